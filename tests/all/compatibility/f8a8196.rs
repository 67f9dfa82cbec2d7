//! What commit f8a8196 stored keeps its meaning, and a program written against it still works.

use super::{assert_fields, assert_holds};
use crate::support::{Folder, assert_close, files_below, project_path};

#[rustfmt::skip]
#[allow(clippy::all)]
#[path = "../../fixtures/f8a8196/client.rs"]
mod client;

/// A copy of the stored files, so that no command can change them, and the paths in it of those
/// with this ending, less the ending.
fn stored(ending: &str) -> (Folder, Vec<String>) {
    const STORED: &str = "tests/fixtures/f8a8196";
    let (folder, mut stems) = (Folder::new(), Vec::new());
    for file in files_below(STORED) {
        let path = &file[STORED.len() + 1..];
        folder.write(path, std::fs::read(project_path(&file)).unwrap());
        stems.extend(path.strip_suffix(ending).map(str::to_owned));
    }
    (folder, stems)
}

#[test]
fn the_client_compiles_and_runs() {
    client::run(Folder::new().root()).unwrap();
}

#[test]
fn each_recipe_verifies_with_the_same_attributes_and_predictions() {
    let (folder, models) = stored(".blend");
    assert_eq!(models.len(), 14);
    for model in models {
        let then = folder.read_json(&format!("{model}.recipe.json"));
        let verify = format!("verify {model}.blend {model}.recipe.json --json");
        let now = folder.line(&verify).exits(0).json();
        for field in ["pools", "products", "variables", "objective", "sense"] {
            assert_holds(&now[field], &then[field], &format!("{model}: {field}"));
        }
    }
}

/// A limit that was lost would leave the stored recipe feasible, but no longer optimal.
#[test]
fn each_model_keeps_its_optimum() {
    let (folder, models) = stored(".blend");
    for model in models {
        let best = folder.read_json(&format!("{model}.recipe.json"))["objective"].as_f64();
        let solve = format!("solve {model}.blend --start {model}.recipe.json --time-limit 3000");
        let now = folder.line(&(solve + " --json")).exits(0).json();
        assert_eq!(now["status"], "optimal", "{model}");
        let (best, found) = (best.unwrap(), now["objective"].as_f64().unwrap());
        assert_close(found, best, 1e-4 * best);
    }
}

#[test]
fn each_side_file_leads_to_the_same_point() {
    let (folder, files) = stored(".side.json");
    assert_eq!(files.len(), 5);
    for file in files {
        let model = file.rsplit_once('.').unwrap().0;
        let then = folder.read_json(&format!("{file}.point.json"));
        let read = format!("read {model}.blend {file} {file}.sol --json");
        let now = folder.line(&read).exits(0).json();
        for field in ["pools", "products", "variables", "objective", "status"] {
            assert_holds(&now[field], &then[field], &format!("{file}: {field}"));
        }
        assert_ne!(now["solution"]["meets_rows"], false, "{file}");
    }
}

#[test]
fn a_fit_has_the_same_terms_and_fields() {
    let (folder, _) = stored(".csv");
    let fit =
        "fit paint/runs.csv --components binder,pigment,filler,water --response scrub,opacity";
    let now = folder.line(&format!("{fit} --json")).exits(0).json();
    let then = folder.read_json("paint/fit.json");
    assert_fields(&now, &then, "fit");
    for response in ["scrub", "opacity"] {
        let [now, then] = [&now, &then].map(|fit| &fit["responses"][response]["terms"]);
        assert_holds(now, then, response);
    }
}
