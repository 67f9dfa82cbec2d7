//! Feeds the readers with mutations of the files in `fuzz/seeds`. The tests run a few hundred cases
//! from a fixed seed; `fuzz/run` runs the same targets for minutes.

mod mutate;
mod targets;

use fastrand::Rng;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const QUICK_CASES: usize = 400;

/// In a long run, a case that takes longer counts as a finding.
const SLOW_CASE: Duration = Duration::from_secs(20);

const MAX_CORPUS: usize = 2000;

/// Runs one input, panics if a promise is broken, and says in a few words how the input fared.
type Target<'a> = &'a dyn Fn(&[u8]) -> String;

fn project_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The files in the folders, in a fixed order.
fn seeds(folders: &[&str]) -> Vec<Vec<u8>> {
    let entries = folders
        .iter()
        .flat_map(|folder| std::fs::read_dir(project_path(folder)).unwrap());
    let mut paths: Vec<PathBuf> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
        .collect();
    paths.sort();
    paths
        .iter()
        .map(|path| std::fs::read(path).unwrap())
        .collect()
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap())
}

/// An input with an outcome not seen before joins the corpus, which steers the search without
/// measuring coverage.
fn fuzz(name: &str, mut corpus: Vec<Vec<u8>>, target: Target) {
    let duration = setting("FUZZ_SECONDS").map(Duration::from_secs);
    let mut rng = Rng::with_seed(setting("FUZZ_SEED").unwrap_or(0));
    let mut outcomes: std::collections::HashSet<String> =
        corpus.iter().map(|seed| target(seed)).collect();
    let (start, seed_count) = (Instant::now(), corpus.len());
    let (mut cases, mut findings) = (0, Vec::new());
    while duration.map_or(cases < QUICK_CASES, |duration| start.elapsed() < duration)
        && findings.len() < 20
    {
        let among = if rng.bool() { seed_count } else { corpus.len() };
        let input = mutate::mutated(&corpus[rng.usize(..among)], &corpus, &mut rng);
        let began = Instant::now();
        let outcome = catch_unwind(AssertUnwindSafe(|| target(&input)));
        cases += 1;
        match outcome {
            Ok(outcome) if duration.is_none() || began.elapsed() < SLOW_CASE => {
                if outcomes.insert(outcome) && corpus.len() < MAX_CORPUS {
                    corpus.push(input);
                }
            }
            _ => {
                let path = project_path(&format!("target/fuzz/{name}-{cases}"));
                std::fs::create_dir_all(project_path("target/fuzz")).unwrap();
                std::fs::write(&path, input).unwrap();
                findings.push(path);
            }
        }
    }
    println!(
        "{name}: {cases} cases in {:.0} s, {} kinds of outcome, {} findings",
        start.elapsed().as_secs_f64(),
        outcomes.len(),
        findings.len()
    );
    assert!(findings.is_empty(), "these inputs failed: {findings:#?}");
    assert!(outcomes.len() > 3, "the mutations reach too little");
}
