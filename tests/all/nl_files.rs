//! AMPL's `.nl` files, and the `.sol` files that come back.

use crate::support::{Folder, assert_close, read_project_file};

/// The side file of a stage, with what SCIP 10 and the AMPL Solver Library wrote as its solution.
fn solved() -> Folder {
    let folder = Folder::with_example("tests/fixtures/solvers/awkward.blend");
    for name in ["exact.nl.side.json", "exact.scip.sol", "exact.asl.sol"] {
        folder.write(
            name,
            read_project_file(&format!("tests/fixtures/solvers/ampl/{name}")),
        );
    }
    folder
}

#[test]
fn a_solution_without_names_comes_back_in_the_models_terms() {
    for file in ["exact.scip.sol", "exact.asl.sol"] {
        let line = format!("read model.blend exact.nl {file} --polish --json");
        let read = solved().line(&line).exits(0).json();
        assert_eq!(read["solution"]["solver"], "ampl");
        assert_close(
            read["solution"]["objective"].as_f64().unwrap(),
            2516.46,
            1e-2,
        );
        assert_close(read["objective"].as_f64().unwrap(), 2516.46, 1e-2);
    }
}

#[test]
fn the_status_of_a_solution_is_read_from_its_last_line() {
    let folder = solved();
    let whole = folder.read("exact.asl.sol");
    let read = |ending: &str| {
        folder.write(
            "a.sol",
            whole.replace("objno 0 0\n", ending).replace('\n', "\r\n"),
        );
        folder.line("read model.blend exact.nl a.sol --json")
    };
    for (ending, status) in [
        ("objno 0 0\n", "optimal"),
        ("objno 0 2\n", "feasible"),
        ("objno 0 100\n", "feasible"),
        ("objno 0 402\nsuffix 0 1 8 0 0\nsstatus\n0 1\n", "feasible"),
        ("objno 0 4", "feasible"),
        ("", "feasible"),
    ] {
        assert_eq!(read(ending).exits(0).json()["solution"]["status"], status);
    }
    read("objno 0 200\n").exits(1).says("infeasible");
    read("objno 0 500\n").exits(1).says("solution-absent");
}

#[test]
fn a_solution_that_is_cut_off_is_refused() {
    let folder = solved();
    let whole = folder.read("exact.asl.sol");
    let values_end = whole.find("objno").unwrap();
    for end in [values_end / 2, values_end - 1] {
        folder.write("a.sol", &whole[..end]);
        folder
            .line("read model.blend exact.nl a.sol")
            .exits(1)
            .says("solution-cut-off");
    }
}

#[test]
fn a_solution_of_another_file_is_refused_even_if_it_is_as_long() {
    let folder = solved();
    let refused = |options: &str, file: &str, sign: &str| {
        folder
            .line(&format!("compile model.blend {options} -o {file}"))
            .exits(0);
        let read = folder.line(&format!("read model.blend {file} exact.scip.sol"));
        read.exits(1).says("solution-of-another-file").says(sign);
    };
    refused("--stage mccormick", "a.nl", "columns, not");
    refused("--stage exact", "a.mps", "it is of an `.nl` file");
    let model = folder.read("model.blend");
    folder.write("model.blend", model.replacen("cost = 6", "cost = 6.5", 1));
    refused("--stage exact", "a.nl", "its stamp's column");
}

#[test]
fn an_nl_file_holds_its_start_and_has_its_names_beside_it() {
    let folder = Folder::with_example("examples/haverly.blend");
    folder.line("solve model.blend -o r.json").exits(0);
    folder
        .line("compile model.blend --stage exact --start r.json -o a.nl")
        .exits(0);
    assert_eq!(
        folder.names(),
        [
            "a.col",
            "a.nl",
            "a.nl.side.json",
            "a.row",
            "model.blend",
            "r.json"
        ]
    );
    // The start, as a solver that did nothing would return it.
    let (file, columns) = (folder.read("a.nl"), folder.read("a.col").lines().count());
    let start = file
        .lines()
        .skip_while(|line| *line != format!("x{columns}"));
    let values = start
        .skip(1)
        .take(columns)
        .map(|line| line.split_once(' ').unwrap().1);
    let values = values.collect::<Vec<_>>().join("\n");
    let rows = folder.read("a.row").lines().count() - 1;
    let counts = format!("{rows}\n0\n{columns}\n{columns}");
    folder.write(
        "a.sol",
        format!("idle\n\nOptions\n3\n1\n1\n0\n{counts}\n{values}\n"),
    );
    let read = folder
        .line("read model.blend a.nl a.sol --json")
        .exits(0)
        .json();
    assert_eq!(read["solution"]["meets_rows"], true);
    assert_close(read["objective"].as_f64().unwrap(), 400.0, 1e-3);
}

#[test]
fn a_stage_with_functions_is_written_only_as_nl() {
    let folder = Folder::with_example("tests/fixtures/stages/yield.blend");
    for line in ["--stage exact -o a.mps", "--stage nlap -o a.lp"] {
        folder
            .line(&format!("compile model.blend {line}"))
            .exits(1)
            .says("needs-nl");
    }
    assert_eq!(folder.names(), ["model.blend"]);
    folder
        .line("compile model.blend --stage all --solver cbc -o out")
        .exits(0);
    for entry in folder.read_json("out/index.json")["files"]
        .as_array()
        .unwrap()
    {
        let (file, stage) = (entry["file"].as_str().unwrap(), &entry["stage"]);
        assert_eq!(file.ends_with(".nl"), stage == "exact" || stage == "nlap");
        assert!(folder.path("out").join(file).is_file());
    }
}

#[test]
fn a_formula_that_is_too_wide_for_a_solver_is_warned_of() {
    let model = read_project_file("tests/fixtures/stages/offset.blend");
    let line = "compile model.blend --stage exact -o a.nl";
    assert!(
        !Folder::with_model(&model)
            .line(line)
            .exits(0)
            .stderr
            .contains("warning")
    );
    let wide = model.replace("5000", "5e7").replace("1250", "1.25e7");
    Folder::with_model(&wide)
        .line(line)
        .exits(0)
        .says("wide-formula");
}
