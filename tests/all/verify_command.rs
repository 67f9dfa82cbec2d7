//! `blendc verify`.

use crate::solve_command::{POOLED, words};
use crate::support::{Folder, Run};
use serde_json::{Value, json};

fn optimum() -> Value {
    json!({
        "format": 1,
        "objective": 12345,
        "pools": { "tank": { "composition": { "light": 1 } } },
        "products": {
            "sour": { "volume": 0 },
            "sweet": { "volume": 200, "pools": { "tank": 0.5 }, "direct": { "bought": 0.5 } }
        }
    })
}

fn verify(recipe: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = Folder::with_model(POOLED);
    folder.write("recipe.json", recipe);
    folder.run(&[&["verify", "model.blend", "recipe.json"], flags].concat())
}

#[test]
fn derived_figures_are_recomputed() {
    let found = verify(optimum().to_string(), &["--json"]).exits(0).json();
    assert_eq!(found["feasible"], true);
    assert_eq!(found["objective"], 400.0);
    assert_eq!(found["violations"], json!([]));
    assert_eq!(found["products"]["sweet"]["attributes"]["sulfur"], 1.5);
    verify(optimum().to_string(), &[])
        .exits(0)
        .prints("every limit holds");
}

#[test]
fn each_broken_limit_is_listed_with_its_line() {
    let mut recipe = optimum();
    recipe["products"]["sweet"]["volume"] = json!(250);
    recipe["pools"]["tank"]["composition"] = json!({ "heavy": 1 });
    let text = words(&verify(recipe.to_string(), &[]).exits(3).stdout);
    for line in [
        "model.blend:12 sweet: volume <= 200 is missed by 50: it is 250\n",
        "model.blend:12 sweet: sulfur <= 1.5 is missed by 1: it is 2.5\n",
        "sulfur 2.5! <= 1.5\n",
        "not feasible: 2 faults\n",
    ] {
        assert!(text.contains(line), "no `{line}`:\n{text}");
    }
    let found = verify(recipe.to_string(), &["--json"]).exits(3).json();
    assert_eq!(found["feasible"], false);
    let sulfur = &found["violations"][1];
    assert_eq!([&sulfur["value"], &sulfur["limit"]], [2.5, 1.5]);
    assert_eq!([&sulfur["kind"], &sulfur["file"]], ["limit", "model.blend"]);
}

#[test]
fn routes_sums_and_signs_are_checked() {
    for (direct, kind, sentence) in [
        (json!({ "light": 0.5 }), "route", "takes 50% of light"),
        (json!({ "bought": 0.4 }), "sum", "sum to 0.9, not to 1"),
        (json!({ "bought": -0.5 }), "negative", "bought is negative"),
    ] {
        let mut recipe = optimum();
        recipe["products"]["sweet"]["direct"] = direct;
        let run = verify(recipe.to_string(), &["--json"])
            .exits(3)
            .prints(sentence);
        assert_eq!(run.json()["violations"][0]["kind"], kind);
    }
}

#[test]
fn a_recipe_that_powershell_saved_is_read() {
    let text = format!("\u{feff}{:#}", optimum()).replace('\n', "\r\n");
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        verify(utf16, &["--json"]).exits(0).json()["objective"],
        400.0
    );
}

#[test]
fn a_bad_file_is_an_error_that_names_it() {
    let good = optimum().to_string();
    for (text, cause) in [
        (good[..good.len() / 2].to_owned(), "JSON"),
        (good.replace("\"format\":1", "\"format\":2"), "format 2"),
        (good.replace("light", "ligth"), "ligth"),
    ] {
        verify(text, &[]).exits(1).says("recipe.json").says(cause);
    }
    let run = Folder::with_model(POOLED).run(&["verify", "model.blend", "missing.json"]);
    run.exits(1).says("missing.json");
}
