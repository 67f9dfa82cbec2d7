//! `blendc read`, on files that solvers wrote earlier and on ones that they write now.

use crate::support::{Folder, assert_close, project_path};

fn fixture(name: &str) -> String {
    project_path(&format!("tests/fixtures/solvers/{name}"))
}

/// These side files are of format 1, and must open in every later version.
#[test]
fn stored_solutions_of_all_six_solvers_come_back_in_the_models_terms() {
    let files = [
        "highs.sol",
        "highs.sparse",
        "cbc.sol",
        "cbc.all",
        "glpk.sol",
        "glpk.report",
        "scip.sol",
        "gurobi.sol",
        "cplex.sol",
    ];
    for file in files {
        let [model, compiled, solution] = [
            "awkward.blend",
            "written/mip.mps",
            &format!("written/mip.{file}"),
        ]
        .map(fixture);
        let read = Folder::new()
            .run(&["read", &model, &compiled, &solution, "--json"])
            .exits(0)
            .json();
        assert!(file.starts_with(read["solution"]["solver"].as_str().unwrap()));
        assert_close(
            read["solution"]["objective"].as_f64().unwrap(),
            2633.7613,
            2e-3,
        );
        assert_close(
            read["pools"]["inf"]["composition"]["Säure 50%"]
                .as_f64()
                .unwrap(),
            0.3,
            1e-5,
        );
        assert_eq!(read["products"]["2e5 <= x"]["volume"], 120.0);
        assert_eq!(
            (&read["status"], &read["solution"]["is_recipe"]),
            (&"unknown".into(), &false.into())
        );
    }
}

#[test]
fn algorithm_1_can_be_run_by_hand() {
    let folder = Folder::with_example("examples/first.blend");
    let best = folder
        .line("solve model.blend --set rich_foam=62 --json")
        .exits(0)
        .json();
    folder
        .line("compile model.blend --set rich_foam=62 --stage lap -o lap-1.mps")
        .exits(0);
    folder.cbc("lap-1.mps");
    // The side file remembers the param.
    folder
        .line("read model.blend lap-1.mps cbc.sol -o point.json")
        .exits(0)
        .prints("is not a recipe");
    folder
        .line("compile model.blend --set rich_foam=62 --stage lap --at point.json -o lap-2.lp")
        .exits(0);
    folder.tool("glpsol --lp lap-2.lp -w glpk.sol");
    let run = folder
        .line("read model.blend lap-2.lp glpk.sol --polish -o recipe.json")
        .exits(0);
    assert_eq!(run.prints("polishing led to").stderr, "");
    let verified = folder
        .line("verify model.blend recipe.json --set rich_foam=62 --json")
        .exits(0)
        .json();
    assert_close(
        verified["objective"].as_f64().unwrap() / best["objective"].as_f64().unwrap(),
        1.0,
        1e-4,
    );
}

#[test]
fn a_relaxations_point_is_told_from_a_recipe() {
    let folder = Folder::with_example("examples/haverly.blend");
    for (stage, verdict) in [
        ("mccormick", "only a relaxation's"),
        ("lap", "is a true recipe"),
    ] {
        folder
            .line(&format!("compile model.blend --stage {stage} -o a.mps"))
            .exits(0);
        folder.cbc("a.mps");
        folder
            .line("read model.blend a.mps.side.json cbc.sol")
            .exits(0)
            .prints(verdict);
    }
}

fn solved_haverly() -> Folder {
    let folder = Folder::with_example("examples/haverly.blend");
    folder
        .line("compile model.blend --stage mccormick -o a.mps")
        .exits(0);
    folder.cbc("a.mps");
    folder
}

#[test]
fn a_changed_price_is_another_model_and_a_changed_comment_is_not() {
    let folder = solved_haverly();
    let text = folder.read("model.blend");
    folder.write("model.blend", format!("# A note.\n{text}"));
    assert_eq!(
        folder
            .line("read model.blend a.mps cbc.sol")
            .exits(0)
            .stderr,
        ""
    );
    folder.write("model.blend", text.replace("cost = 16", "cost = 13"));
    folder
        .line("read model.blend a.mps cbc.sol")
        .exits(1)
        .says("another-model")
        .says("a.mps");
    // All names are as before; only the stamp shows that the solution is stale.
    folder
        .line("compile model.blend --stage mccormick -o a.mps")
        .exits(0);
    folder
        .line("read model.blend a.mps cbc.sol")
        .exits(1)
        .says("`cbc.sol` is not a solution of `a.mps`");
}

#[test]
fn damaged_files_are_refused_by_name() {
    let folder = solved_haverly();
    let (solution, side) = (folder.read("cbc.sol"), folder.read("a.mps.side.json"));
    for (text, cause) in [
        (&solution[..solution.len() / 2], "`bad.sol` is cut off"),
        ("", "`bad.sol` is cut off"),
        (
            &*solution.replacen(" 1 ", " 1,5 ", 2),
            "of `bad.sol` is not as its solver writes it",
        ),
        (
            "Welcome to the CBC MILP Solver\n",
            "`bad.sol` is not a solution file",
        ),
    ] {
        folder.write("bad.sol", text);
        folder
            .line("read model.blend a.mps bad.sol -o point.json")
            .exits(1)
            .says(cause);
    }
    assert!(!folder.path("point.json").exists());
    folder
        .line("read model.blend a.mps cbc.sol -o cbc.sol")
        .exits(1)
        .says("already uses it");
    folder
        .line("read model.blend b.mps cbc.sol")
        .exits(1)
        .says("b.mps.side.json");
    folder.write(
        "a.mps.side.json",
        side.replace("\"format\": 1", "\"format\": 2"),
    );
    folder
        .line("read model.blend a.mps cbc.sol")
        .exits(1)
        .says("has format 2");
    folder.write("a.mps.side.json", &side[..side.len() / 2]);
    folder
        .line("read model.blend a.mps cbc.sol")
        .exits(1)
        .says("not a complete side file");
}

#[test]
fn a_point_that_breaks_rows_is_not_called_a_bound() {
    let folder = solved_haverly();
    let solution = folder.read("cbc.sol");
    let kept: Vec<&str> = solution
        .lines()
        .filter(|line| !line.contains("_volume"))
        .collect();
    folder.write("cbc.sol", kept.join("\n") + "\n");
    folder
        .line("read model.blend a.mps cbc.sol")
        .exits(0)
        .says("solution-breaks-rows")
        .prints("it is no bound");
}
