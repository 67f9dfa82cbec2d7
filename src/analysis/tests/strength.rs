//! The bounds that a fixed count of operations proves, so that a weaker relaxation or schedule fails a test.
//!
//! Each gap is from the bound to the best known objective, so the luck of the search for recipes hardly
//! matters. Each limit is a tenth or more above the gap that was measured, because the dense kernels round
//! differently on other processors.

use crate::analysis::solve;
use crate::search::{Hooks, Settings};
use crate::testing::{load, settings};

/// The model, its best known objective, and the largest gap after `WORK`.
const CASES: [(&str, f64, f64); 3] = [
    ("paper-1", 112.479505, 0.031),
    ("cheapest-5", 497.772066, 0.030),
    ("market-5", 360.161722, 0.18),
];
const WORK: u64 = 8_000_000_000;

#[test]
fn a_fixed_count_of_operations_proves_the_known_gaps() {
    for (name, best, largest_gap) in CASES {
        let path = format!("{}/benches/models/{name}.blend", env!("CARGO_MANIFEST_DIR"));
        let (model, program) = load(&std::fs::read_to_string(path).unwrap());
        let settings = Settings {
            work_limit: Some(WORK),
            gap: 1e-4,
            ..settings()
        };
        let outcome = solve(&model, &program, &settings, Hooks::default()).unwrap();
        let gap = model.objective.sense.sign() * (best - outcome.result.bound.unwrap()) / best;
        println!("{name}: {:?}, gap {gap}", outcome.result);
        assert!((0.0..=largest_gap).contains(&gap), "{name}: {gap}");
    }
}
