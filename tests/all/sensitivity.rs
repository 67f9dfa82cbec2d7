//! Cost ranges and contributions in each report.

use crate::result_files::{assert_row, rows};
use crate::support::{Folder, assert_close};
use serde_json::{Value, json};

const FEED: &str = "
material maize { cost = 200; protein = 8;  ash = 1 }
material soy   { cost = 430; protein = 48; ash = 6 }
material fish  { cost = 1350; protein = 65; ash = 15 }
product feed { volume = 100; direct all; protein >= 18 }
minimize cost
";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_linear_model_has_exact_ranges_and_plain_contributions() {
    let folder = Folder::with_model(FEED);
    let run = folder
        .line("solve model.blend -o r.json --csv out --html page.html")
        .exits(0);
    run.prints("Costs over which the recipe stays\n")
        .prints("What each material contributes to feed");
    // Soy gives way to the mix of maize and fish that has its protein: 200 + 1150 × 40/57.
    let (result, upper) = (folder.read_json("r.json"), 200.0 + 1150.0 * 40.0 / 57.0);
    let ranges = &result["prices"]["cost_ranges"];
    assert_close(number(&ranges["soy"]["lower"]), 200.0, 1e-6);
    assert_close(number(&ranges["soy"]["upper"]), upper, 1e-6);
    assert_eq!(
        (&ranges["soy"]["exact"], ranges.get("fish")),
        (&json!(true), None)
    );
    let contributions = &result["contributions"]["feed"];
    assert_close(number(&contributions["protein"]["soy"]), 12.0, 1e-4);
    assert_eq!(contributions.get("ash"), None);
    assert_row(
        &rows(&folder, "out/cost_ranges.csv"),
        &["soy"],
        &[430.0, 200.0, upper],
    );
    assert_row(
        &rows(&folder, "out/contributions.csv"),
        &["feed", "protein", "maize"],
        &[0.75, 6.0],
    );
    assert!(folder.read("page.html").contains("1007.02"));
}

#[test]
fn a_nonlinear_attribute_is_split_by_blending_values() {
    // One function, as a polynomial and as a formula. At a = 1/4 it is 3, with slopes of 12 and 4.
    let folder = Folder::with_model(
        "material a { cost = 2 }\nmaterial b { cost = 1 }
         attribute foam = 16*a*b\nattribute froth = sqrt(256*a^2*b^2 + 0.000001)
         product p { volume = 1; direct all; foam >= 3; froth <= 10 }\nminimize cost",
    );
    let result = folder.line("solve model.blend --json").exits(0).json();
    for attribute in ["foam", "froth"] {
        let parts = &result["contributions"]["p"][attribute];
        assert_close(number(&parts["a"]), 0.25 * 9.0, 1e-3);
        assert_close(number(&parts["b"]), 0.75 * 1.0, 1e-3);
    }
    assert_eq!(result["prices"]["cost_ranges"]["a"]["exact"], false);
    folder
        .line("solve model.blend")
        .exits(0)
        .prints("the recipe stays (local)");
}
