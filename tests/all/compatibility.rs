//! What was stored with release 0.1.0, or written against it, still works.

use crate::support::{Folder, Run, assert_close, files_below, project_path, read_project_file};
use serde_json::Value;

mod f8a8196;

#[rustfmt::skip]
#[allow(clippy::all)]
#[path = "../fixtures/format-1/client.rs"]
mod client;

const STORED: &str = "tests/fixtures/format-1";
const MODELS: [&str; 4] = ["feed", "fuel", "plant", "workbook"];

/// A copy of one model's files, so that no command can change them.
fn copy_of(model: &str) -> Folder {
    let folder = Folder::new();
    for file in files_below(&format!("{STORED}/{model}")) {
        let name = file.rsplit('/').next().unwrap();
        folder.write(name, std::fs::read(project_path(&file)).unwrap());
    }
    folder
}

fn stages(folder: &Folder) -> Vec<String> {
    let names = folder.names().into_iter();
    let stages: Vec<String> = names
        .filter_map(|name| Some(name.strip_suffix(".side.json")?.into()))
        .collect();
    assert!(stages.len() >= 6);
    stages
}

fn read(folder: &Folder, stage: &str) -> Run {
    let run = folder
        .line(&format!(
            "read model.blend {stage}.side.json {stage}.sol --json"
        ))
        .exits(0);
    let (then, now) = (folder.read_json(&format!("{stage}.point.json")), run.json());
    for field in ["pools", "products", "objective"] {
        assert_holds(&now[field], &then[field], &format!("{stage}: {field}"));
    }
    for field in ["stage", "solver", "status", "objective", "is_recipe"] {
        assert_holds(
            &now["solution"][field],
            &then["solution"][field],
            &format!("{stage}: {field}"),
        );
    }
    run
}

/// All that `then` says is in `now`. An amount that is left out is 0.
#[track_caller]
fn assert_holds(now: &Value, then: &Value, place: &str) {
    match then {
        Value::Object(fields) => {
            for (name, value) in fields {
                assert_holds(&now[name], value, &format!("{place}.{name}"));
            }
        }
        Value::Number(number) => {
            let (now, then) = (now.as_f64().unwrap_or(0.0), number.as_f64().unwrap());
            assert!(
                (now - then).abs() <= 1e-7 * then.abs().max(1.0),
                "{place}: {now}, not {then}"
            );
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

#[test]
fn a_client_of_the_library_compiles_and_runs() {
    client::run(Folder::new().root()).unwrap();
}

#[test]
fn models_and_their_recipes_keep_their_meaning() {
    for model in MODELS {
        let folder = copy_of(model);
        let overrides = folder.read_json("exact.side.json")["overrides"].take();
        let set = |(name, value)| format!("--set {name}={value}");
        let sets = Vec::from_iter(overrides.as_object().unwrap().iter().map(set)).join(" ");
        let then = folder.read_json("recipe.json");
        let now = folder
            .line(&format!("verify model.blend recipe.json --json {sets}"))
            .exits(0)
            .json();
        for field in ["pools", "products", "objective", "sense"] {
            assert_holds(&now[field], &then[field], &format!("{model}: {field}"));
        }
        let solved = folder.line(&format!(
            "solve model.blend --start recipe.json --time-limit 3000 --json {sets}"
        ));
        let best = then["objective"].as_f64().unwrap();
        assert_close(
            solved.exits(0).json()["objective"].as_f64().unwrap(),
            best,
            1e-4 * best,
        );
    }
}

#[test]
fn the_solutions_of_every_stage_come_back_as_they_did() {
    for model in MODELS {
        let folder = copy_of(model);
        for stage in stages(&folder) {
            let run = read(&folder, &stage);
            assert_ne!(
                run.json()["solution"]["meets_rows"],
                false,
                "{model} {stage}"
            );
        }
    }
}

#[test]
fn a_side_file_still_reads_when_its_stage_is_built_differently() {
    for model in ["feed", "fuel", "plant"] {
        let folder = copy_of(model);
        // With other options, this version surely builds another stage than the one that was solved.
        let mut side = folder.read_json("piecewise.side.json");
        (side["options"]["pieces"], side["options"]["pool_pieces"]) = (3.into(), 3.into());
        folder.write("piecewise.side.json", side.to_string());
        let run = read(&folder, "piecewise").says("rows-not-checked");
        assert!(run.json()["solution"]["meets_rows"].is_null());
    }
}

/// Each field of `then` is in `now`, with the same kind of value. Names of the model are no fields.
#[track_caller]
fn assert_fields(now: &Value, then: &Value, place: &str) {
    let holds_names = [".composition", ".direct", ".pools", ".entry_costs"]
        .iter()
        .any(|end| place.ends_with(end));
    match (now, then) {
        (Value::Object(now), Value::Object(then)) if !holds_names => {
            for (name, value) in then {
                let place = format!("{place}.{name}");
                assert_fields(now.get(name).expect(&place), value, &place);
            }
        }
        (Value::Array(now), Value::Array(then)) if !then.is_empty() => {
            assert_fields(now.first().expect(place), &then[0], place);
        }
        (Value::Null, _) | (_, Value::Null) if !then.is_object() && !then.is_array() => {}
        _ => assert_eq!(
            std::mem::discriminant(now),
            std::mem::discriminant(then),
            "{place}"
        ),
    }
}

#[test]
fn json_and_csv_keep_their_fields() {
    let printed = |name: &str| read_project_file(&format!("{STORED}/printed/{name}"));
    let has_fields = |now: Value, name: &str| {
        assert_fields(&now, &serde_json::from_str(&printed(name)).unwrap(), name)
    };
    let fuel = copy_of("fuel");
    let json = |line: &str, exit| fuel.line(&format!("{line} --json")).exits(exit).json();
    let solved = json("solve model.blend --time-limit 3000 --csv csv", 0);
    assert_fields(&solved, &fuel.read_json("recipe.json"), "solve");
    has_fields(
        json("verify model.blend mccormick.point.json", 3),
        "verify.json",
    );
    let sweep = "sweep model.blend premium_price --from 760 --to 780 --points 2 --time-limit 3000 --csv csv";
    has_fields(json(sweep, 0), "sweep.json");
    let infeasible = copy_of("feed")
        .line("solve model.blend --set least_durability=200 --time-limit 3000 --json");
    has_fields(infeasible.exits(3).json(), "conflict.json");
    if cfg!(feature = "highs") {
        has_fields(
            json(
                "solve model.blend --method paper --gap 0.05 --time-limit 3000",
                0,
            ),
            "paper.json",
        );
        fuel.line("compile model.blend --stage all -o all").exits(0);
        has_fields(fuel.read_json("all/index.json"), "index.json");
    }
    for file in files_below(&format!("{STORED}/printed/csv")) {
        let name = format!("csv/{}", file.rsplit('/').next().unwrap());
        let header = |text: String| text.lines().next().unwrap().to_owned() + ",";
        assert!(
            header(fuel.read(&name)).starts_with(&header(printed(&name))),
            "{name}"
        );
    }
}
