//! `--set` and `sweep` on a cost, a price, or a material's value of an attribute.

use crate::support::{Folder, assert_close};
use serde_json::Value;

fn mill() -> Folder {
    let folder = Folder::with_model(
        "materials from \"matrix.csv\"
         product feed { volume = 100; price = 300; direct all; protein >= 18 }
         maximize profit",
    );
    folder.write(
        "matrix.csv",
        "name,cost,protein\nMaize,200,8\nSoy meal,400,48\n",
    );
    folder
}

fn objective(result: &Value) -> f64 {
    result["objective"].as_f64().unwrap()
}

#[test]
fn any_figure_can_be_set() {
    let folder = mill();
    for (assignment, profit) in [
        ("Maize.cost=100", 12_500.0),
        ("Soy meal.protein=28", 0.0),
        ("\"Soy meal\".\"protein\"=28", 0.0),
        ("feed.price=310", 6000.0),
    ] {
        let run = folder.run(&["solve", "model.blend", "--json", "--set", assignment]);
        assert_close(objective(&run.exits(0).json()), profit, 0.1);
    }
    folder
        .line("check model.blend --set Maize.cost=100")
        .exits(0)
        .prints("set Maize.cost = 100");
    folder
        .line("check model.blend --set Maze.cost=1")
        .exits(1)
        .says("did you mean `Maize`?");
    folder
        .line("check model.blend --set Maize.protien=1")
        .exits(1)
        .says("did you mean `protein`?");
}

#[test]
fn a_cost_can_be_swept_past_the_end_of_its_range() {
    let folder = mill();
    let line = "sweep model.blend Maize.cost --from 100 --to 500 --points 3 --json";
    let sweep = folder.line(line).exits(0).json();
    for (point, profit) in [12_500.0, -2500.0, -10_000.0].into_iter().enumerate() {
        assert_close(objective(&sweep["points"][point]), profit, 0.1);
    }
    folder
        .line(&format!("{line} --set Maize.cost=1"))
        .exits(2)
        .says("is swept");
    folder
        .line(&line.replace("Maize", "Maze"))
        .exits(1)
        .says("did you mean `Maize`?");
}

#[test]
fn a_figure_that_was_set_for_a_file_holds_when_its_solution_is_read() {
    let folder = mill();
    folder
        .line("compile model.blend --stage mccormick -o a.lp --set Maize.cost=100")
        .exits(0);
    folder.cbc("a.lp");
    assert_close(
        objective(
            &folder
                .line("read model.blend a.lp cbc.sol --json")
                .exits(0)
                .json(),
        ),
        12_500.0,
        0.1,
    );
}
