//! The library does what the command line does.

mod typed;

use crate::support::{Folder, assert_close, files_below, project_path, read_project_file};
use blendc::{
    CompileOptions, LoadOptions, Method, Model, SolveOptions, Solver, Stage, Status, TextOptions,
};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const DRINK: &str = "
    param least = 20%
    materials from \"prices.csv\"
    product drink {
        volume = 10; direct water, syrup, honey
        syrup >= least
        water >= 50%
    }
    minimize cost";
const PRICES: &[u8] = b"name,cost\nwater,0\nsyrup,2\nhoney,9\n";

fn options() -> SolveOptions {
    SolveOptions::new()
        .time_limit(Duration::from_secs(3000))
        .threads(1)
}

fn drink(least: f64) -> Model {
    let options = LoadOptions::new()
        .table("prices.csv", PRICES)
        .param("least", least);
    Model::parse_with(DRINK, &options).unwrap()
}

#[test]
fn the_command_line_reaches_the_core_only_through_the_library() {
    for file in files_below("src/cli") {
        for path in read_project_file(&file).split("crate::").skip(1) {
            let is_allowed = ["api", "diagnostic", "output"]
                .iter()
                .any(|layer| path.starts_with(layer));
            assert!(
                is_allowed,
                "{file} imports {}",
                path.lines().next().unwrap()
            );
        }
    }
}

#[test]
fn prices_and_conflicts_name_their_limits() {
    let solution = drink(0.2).solve(&options()).unwrap();
    assert!(solution.prices().is_none());
    let solution = solution.explained(&options());
    let prices = solution.prices().unwrap();
    let (limit, price) = prices
        .limits()
        .iter()
        .find(|entry| entry.0.line() == 6)
        .unwrap();
    assert!(limit.text().contains("syrup") && limit.number() == Some(0.2));
    assert_close(*price, 20.0, 1e-6);
    assert_eq!(prices.entry_costs()[0].0, "honey");
    assert!(solution.conflict().is_none());

    let solution = drink(0.7).solve(&options()).unwrap().explained(&options());
    let conflict = solution.conflict().unwrap();
    let (_, move_to) = conflict
        .limits()
        .iter()
        .find(|entry| entry.0.line() == 6)
        .unwrap();
    assert_close(move_to.unwrap(), 0.5, 1e-4);
    assert!(conflict.is_minimal() && solution.prices().is_none());
}

#[test]
fn the_reports_are_those_of_the_command_line() {
    let folder = Folder::with_model(DRINK);
    folder.write("prices.csv", PRICES);
    let run = folder
        .line("solve model.blend --time-limit 3000 --threads 1 --csv csv -o recipe.json")
        .exits(0);
    let model = drink(0.2);
    let solution = model.solve(&options()).unwrap().explained(&options());
    let tables = |text: &str| text.split("\nResult").next().unwrap().to_owned();
    assert_eq!(
        tables(&solution.to_text(&TextOptions::new())),
        tables(&run.stdout)
    );
    for (name, text) in solution
        .to_csv()
        .into_iter()
        .filter(|file| file.0 != "summary.csv")
    {
        assert_eq!(text, folder.read(&format!("csv/{name}")));
    }
    let json: serde_json::Value = serde_json::from_str(&solution.to_full_json()).unwrap();
    assert_eq!(json["prices"], folder.read_json("recipe.json")["prices"]);
    assert!(solution.to_html().contains("<svg"));
    let verification = model
        .verify(&model.load_recipe(folder.path("recipe.json")).unwrap())
        .unwrap();
    assert_eq!(
        verification.to_json(),
        folder.line("verify model.blend recipe.json --json").stdout
    );
}

#[test]
fn a_model_is_loaded_again_without_its_files() {
    let folder = Folder::with_model(DRINK);
    folder.write("prices.csv", PRICES);
    let model = Model::load(folder.path("model.blend")).unwrap();
    drop(folder);
    let cost = |changes: LoadOptions| {
        model
            .with(&changes)
            .unwrap()
            .solve(&options())
            .unwrap()
            .objective()
            .unwrap()
    };
    assert_close(cost(LoadOptions::new().param("least", 0.4)), 8.0, 1e-6);
    let dearer = b"name,cost\nwater,0\nsyrup,3\nhoney,9\n";
    assert_close(
        cost(LoadOptions::new().table("prices.csv", dearer)),
        6.0,
        1e-6,
    );
    let error = model
        .with(&LoadOptions::new().table("price", dearer))
        .unwrap_err();
    assert!(
        error.diagnostics()[0]
            .message()
            .contains("`price` is none of the model's: `prices.csv`")
    );
}

#[test]
fn a_sweep_tells_its_progress_and_can_be_cancelled() {
    let (seen, enough) = (
        Arc::new(Mutex::new(Vec::new())),
        Arc::new(AtomicBool::new(false)),
    );
    let (log, flag) = (seen.clone(), enough.clone());
    let options = options().cancel_on(enough).on_progress(move |progress| {
        log.lock()
            .unwrap()
            .push((progress.swept().unwrap(), progress.objective()));
        flag.fetch_or(progress.swept() == Some(0.3), Ordering::Relaxed);
    });
    let sweep = drink(0.2)
        .sweep("least", &[0.1, 0.7, 0.3, 0.4], &options)
        .unwrap();
    let points: Vec<_> = sweep.points().collect();
    let statuses = [0, 1, 3].map(|index| points[index].status());
    assert_eq!(
        statuses,
        [Status::Optimal, Status::Infeasible, Status::Unknown]
    );
    assert_close(
        points[0]
            .recipe()
            .unwrap()
            .fraction("drink", "syrup")
            .unwrap(),
        0.1,
        1e-6,
    );
    let seen = seen.lock().unwrap();
    assert!(
        seen.iter()
            .any(|report| report.0 == 0.1 && report.1.is_some())
    );
    assert!(seen.iter().all(|report| report.0 != 0.4));
    let error = drink(0.2).sweep("leest", &[0.1], &options).unwrap_err();
    assert!(error.to_string().contains("least"), "{error}");
}

#[test]
fn another_solver_is_run_or_its_solution_is_read() {
    let haverly = Model::load(project_path("examples/haverly.blend")).unwrap();
    let by_cbc = options().method(Method::Paper).solver(Solver::Cbc, None);
    assert_close(
        haverly.solve(&by_cbc).unwrap().objective().unwrap(),
        400.0,
        1e-3,
    );

    let folder = Folder::new();
    let unset = Model::parse_with(DRINK, &LoadOptions::new().table("prices.csv", PRICES)).unwrap();
    let compiled = drink(0.3)
        .compile(&CompileOptions::new().stage(Stage::Mccormick))
        .unwrap();
    compiled.save(folder.path("a.mps")).unwrap();
    folder.cbc("a.mps");
    let read = |model: &Model| model.read_solution(folder.path("a.mps"), folder.path("cbc.sol"));
    let mut reading = read(&unset).unwrap();
    assert!(reading.stage() == Stage::Mccormick && reading.warnings().is_empty());
    assert_close(reading.stage_objective().unwrap(), 6.0, 1e-4);
    assert_close(
        reading
            .polish()
            .unwrap()
            .fraction("drink", "syrup")
            .unwrap(),
        0.3,
        1e-5,
    );
    assert_eq!(
        read(&drink(0.4)).unwrap_err().diagnostics()[0].code(),
        "another-model"
    );
}

#[test]
fn a_recipe_tells_of_its_pools_and_its_variables() {
    let text = "
        material water { cost = 0 }
        material syrup { cost = 2 }
        variable shift from 2 to 3
        pool base { inputs water, syrup; syrup >= 40% }
        pool tank { from base; inputs water }
        product drink { volume = 10; from tank; syrup >= 20%; variable heat from 5 to 9 }
        minimize cost + shift + drink.heat";
    let solution = Model::parse(text).unwrap().solve(&options()).unwrap();
    let recipe = solution.recipe().unwrap();
    for (found, expected) in [
        (recipe.pool_volume("tank"), 10.0),
        (recipe.pool_fraction("tank", "syrup"), 0.2),
        (recipe.variable(None, "shift"), 2.0),
        (recipe.variable(Some("drink"), "heat"), 5.0),
    ] {
        assert_close(found.unwrap(), expected, 1e-3);
    }
    assert_eq!(
        (recipe.pool_volume("drink"), recipe.variable(None, "heat")),
        (None, None)
    );
}
