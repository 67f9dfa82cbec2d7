//! `blendc batch`, and the workbook of `--xlsx`.

use crate::result_files::{assert_row, rows};
use crate::solve_command::POOLED;
use crate::support::{Folder, assert_close, files_below, read_project_file};
use calamine::{Data, Reader};
use serde_json::{Value, json};

const FEED: &str = r#"
material maize  { cost = 200; protein = 8;  step = 0.01; usage <= 70.3 }
material "007"  { cost = 430; protein = 46; step = 0.01 }
material "=salt" { cost = 100; protein = 0; step = 0.001 }
product feed { volume = 100; direct all; protein >= 17; "=salt" = 0.5% }
minimize cost
"#;

fn solved(model: &str) -> Folder {
    let folder = Folder::with_model(model);
    folder.line("solve model.blend -o recipe.json").exits(0);
    folder
}

/// Checks the amounts of each sheet, and has `verify` recompute the recipe from them alone. Returns the
/// limits that it finds broken.
fn recomputed(folder: &Folder, model: &str, batch: &Value, size: f64) -> Vec<Value> {
    let mut recipe = folder.read_json("recipe.json");
    let pools = recipe["pools"].clone();
    for (kind, materials) in [("pools", "inputs"), ("products", "direct")] {
        for (name, sheet) in batch[kind].as_object().unwrap() {
            let mut entry = json!({ "volume": recipe[kind][name]["volume"] });
            let mut total = 0.0;
            for (part, amount) in sheet["amounts"].as_object().unwrap() {
                let (amount, step) = (
                    amount.as_f64().unwrap(),
                    sheet["steps"][part].as_f64().unwrap(),
                );
                assert_close(amount / step, (amount / step).round(), 1e-9);
                entry[if pools.get(part).is_some() {
                    "pools"
                } else {
                    materials
                }][part] = json!(amount / size);
                total += amount;
            }
            assert_close(total, size, 1e-12 * size);
            recipe[kind][name] = entry;
        }
    }
    folder.write("weighed.json", recipe.to_string());
    let verdict = folder
        .run(&["verify", model, "weighed.json", "--json"])
        .json();
    assert_close(
        verdict["objective"].as_f64().unwrap(),
        batch["objective"].as_f64().unwrap(),
        1e-6,
    );
    verdict["violations"].as_array().unwrap().clone()
}

#[test]
fn a_sheet_meets_its_limits_and_tells_the_cost_and_the_shared_limits() {
    // Maize is at its limit of 70.3%. The salt leaves 1.99, and 1.41 is the nearest step for maize.
    let folder = solved(FEED);
    let line = "batch model.blend recipe.json --size 2 --step step";
    let run = folder
        .line(&format!("{line} --json --csv out --html sheet.html"))
        .exits(0);
    let batch = run.says("batch-shared-limit").json();
    assert_eq!(
        batch["products"]["feed"]["amounts"],
        json!({"maize": 1.41, "007": 0.58, "=salt": 0.01})
    );
    assert_close(batch["rounding_cost"].as_f64().unwrap(), -0.2 * 230.0, 1e-6);
    assert_eq!(
        (&batch["minimal"], &batch["shared_limits"][0]["holds"]),
        (&json!(true), &json!(false))
    );
    let broken = recomputed(&folder, "model.blend", &batch, 2.0);
    assert_eq!(broken.len(), 1);
    assert_close(broken[0]["value"].as_f64().unwrap(), 70.5, 1e-9);
    assert_row(
        &rows(&folder, "out/batch.csv"),
        &["feed", "maize", "material"],
        &[1.41, 0.01, 0.705, 0.703],
    );
    assert_row(
        &rows(&folder, "out/batch_limits.csv"),
        &["maize: usage <= 70.3", "model.blend:2"],
        &[70.5, 70.3],
    );
    assert!(folder.read("sheet.html").contains(">1.410<"));
    folder
        .line(line)
        .exits(0)
        .prints("feed: a batch of 2")
        .prints("1.410")
        .prints("broken");
}

#[test]
fn a_pool_is_rounded_to_the_side_on_which_its_products_hold() {
    // The product is all pool, and the nearest step of the pool, 0.8 of `sour`, is too sour for it.
    let folder = solved(
        "material sour { cost = 1; sulfur = 3 }\nmaterial sweet { cost = 2; sulfur = 1 }
         pool tank { inputs sour, sweet }\npool blender { from tank }\npool idle { inputs sweet }
         product fuel { volume = 10; from blender; sulfur <= 2.58 }
         product none { volume <= 0; from idle }\nminimize cost",
    );
    let batch = folder
        .line("batch model.blend recipe.json --size 1 --step 0.1 --json")
        .exits(0)
        .json();
    assert_eq!(
        batch["pools"]["tank"]["amounts"],
        json!({"sour": 0.7, "sweet": 0.3})
    );
    assert_eq!(batch["pools"]["blender"]["amounts"], json!({"tank": 1.0}));
    assert_eq!(
        (batch["pools"].get("idle"), batch["products"].get("none")),
        (None, None)
    );
    assert_eq!(
        recomputed(&folder, "model.blend", &batch, 1.0),
        Vec::<Value>::new()
    );
}

#[test]
fn pools_with_a_nonlinear_attribute_get_sheets_that_verify() {
    let folder = Folder::new();
    for path in files_below("examples/feed") {
        folder.write(path.rsplit('/').next().unwrap(), read_project_file(&path));
    }
    folder.line("solve mill.blend -o recipe.json").exits(0);
    let batch = folder
        .line("batch mill.blend recipe.json --size 2000 --step 1 --json")
        .exits(0)
        .json();
    assert_eq!(batch["products"].as_object().unwrap().len(), 3);
    for broken in recomputed(&folder, "mill.blend", &batch, 2000.0) {
        assert!(
            broken["text"].as_str().unwrap().contains("usage"),
            "{broken}"
        );
    }
}

#[test]
fn without_a_batch_the_limit_and_the_step_are_named() {
    let folder = solved(FEED);
    let batch = |options: &str| folder.line(&format!("batch model.blend recipe.json {options}"));
    (batch("--size 1 --step 0.02")
        .exits(3)
        .says("batch-impossible")
        .says("feed: =salt = 0.5%"))
    .says("the step of `=salt` is 0.02, which is larger than its dose of 0.005");
    batch("--size 1 --step 0.002")
        .exits(3)
        .says("the step of `=salt` is 0.002, and its dose is 0.005");
    batch("--size 1 --step 0.0003")
        .exits(3)
        .says("is a sum of whole steps");
    batch("--size 1 --step 2")
        .exits(3)
        .says("is a sum of whole steps");
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = solved(&format!(
        "{FEED}attribute curve = maize^2\nattribute some = 0.01*maize"
    ));
    for (options, status, cause) in [
        ("--size 0 --step 1", 2, "above 0"),
        ("--size 1 --step -1", 2, "above 0"),
        ("--size 1 --step 0,5", 2, "decimal point"),
        ("--size 1 --step 1%", 2, "percentage"),
        ("--size 1 --step stpe", 1, "did you mean `step`?"),
        ("--size 1 --step curve", 1, "not linear"),
        (
            "--size 1 --step some",
            1,
            "`007` is in the recipe, but `some` gives it no step",
        ),
        ("--size 1 --step 1e-12", 1, "too small"),
        (
            "--size 2 --step step --html recipe.json",
            1,
            "already uses it",
        ),
    ] {
        folder
            .line(&format!("batch model.blend recipe.json {options}"))
            .exits(status)
            .says(cause);
    }
    let batch = |direct: &str| {
        folder.write(
            "other.json",
            format!(r#"{{"products": {{"feed": {{"volume": 100, "direct": {direct}}}}}}}"#),
        );
        folder.line("batch model.blend other.json --size 2 --step step")
    };
    batch(r#"{"maize": 0.5}"#).exits(1).says("sum to 0.5");
    batch(r#"{"maize": 0.5, "007": 0.5}"#)
        .exits(0)
        .says("before it is rounded")
        .prints("=salt is added");
}

/// Each worksheet must be its CSV file, but for the apostrophes that guard names there.
fn assert_workbook_is_the_csv_files(folder: &Folder, command: &str, tables: usize) {
    let name = command.split(' ').next().unwrap();
    folder
        .line(&format!("{command} --csv {name} --xlsx {name}/all.xlsx"))
        .exits(0);
    let mut workbook =
        calamine::open_workbook_auto(folder.path(&format!("{name}/all.xlsx"))).unwrap();
    let worksheets = workbook.worksheets();
    assert!(worksheets.len() >= tables);
    assert_eq!(
        worksheets.len() + 1,
        std::fs::read_dir(folder.path(name)).unwrap().count()
    );
    for (title, cells) in worksheets {
        let field = |cell: &Data| match cell {
            Data::String(text) if text.starts_with('=') => format!("\"'{text}\""),
            Data::String(text) => format!("\"{text}\""),
            Data::Float(value) => ryu::Buffer::new()
                .format(*value)
                .trim_end_matches(".0")
                .into(),
            other => other.to_string(),
        };
        let lines = cells
            .rows()
            .map(|row| row.iter().map(field).collect::<Vec<_>>().join(",") + "\n");
        let csv = folder
            .read(&format!("{name}/{title}.csv"))
            .replace("\"\"", "");
        assert_eq!(lines.collect::<String>(), csv);
    }
}

#[test]
fn the_workbook_has_the_csv_tables_with_numbers_as_numbers_and_names_as_text() {
    let folder = solved(&format!(
        "{FEED}param least = 16\nproduct feed {{ protein >= least }}"
    ));
    assert_workbook_is_the_csv_files(&folder, "solve model.blend", 9);
    assert_workbook_is_the_csv_files(
        &folder,
        "batch model.blend recipe.json --size 2 --step step",
        4,
    );
    assert_workbook_is_the_csv_files(
        &folder,
        "sweep model.blend least --from 16 --to 18 --points 2",
        1,
    );
    Folder::with_model(POOLED)
        .line("solve model.blend --xlsx model.blend")
        .exits(1)
        .says("already uses it");
}

#[test]
fn an_added_material_and_a_far_move_are_reported() {
    // With `a` and `b` alone, no whole percentage meets both limits. Some `c` makes room.
    let model = "material a { cost = 1; x = 1; y = 0 }\nmaterial b { cost = 1; x = 0; y = 1 }
        material c { cost = 9; x = 1; y = 1 }\nproduct p { volume = 1; direct all; x >= 0.3333; y >= 0.6667 }
        minimize cost";
    let folder = solved(model);
    let line = "batch model.blend recipe.json --size 100 --step 1";
    folder.line(line).exits(0).prints("c is added");
    folder.write(
        "model.blend",
        model.replace("x >= 0.3333; y >= 0.6667", "x >= 0.6"),
    );
    folder
        .line(line)
        .exits(0)
        .says("the sheet of `p` is far from the recipe");
}
