//! `blendc sweep`.

use crate::result_files::rows;
use crate::solve_command::{RATION, assert_figure, words};
use crate::support::{Folder, Run, assert_close};

fn sweep(folder: &Folder, args: &str) -> Run {
    let line = format!("sweep model.blend {args}");
    folder.run(&line.split(' ').collect::<Vec<_>>())
}

#[test]
fn each_value_gets_its_own_optimum_and_a_recipe_that_verifies() {
    let folder = Folder::with_model(RATION);
    let found = sweep(&folder, "need --from 10 --to 40 --points 4 --json")
        .exits(0)
        .json();
    let points = found["points"].as_array().unwrap();
    assert_eq!(points.len(), 4);
    for (point, need) in points.iter().zip([10.0, 20.0, 30.0]) {
        assert_eq!(point["value"], need);
        assert_figure(&point["objective"], 10.0 * need);
        folder.write("point.json", point.to_string());
        let set = format!("need={need}");
        folder
            .run(&["verify", "model.blend", "point.json", "--set", &set])
            .exits(0);
    }
    assert_eq!(points[3]["status"], "infeasible");
}

#[test]
fn it_writes_a_table_and_a_plot() {
    let folder = Folder::with_model(RATION);
    let run = sweep(
        &folder,
        "need --from 35 --to 15 --points 3 --csv . --html page.html",
    )
    .exits(0);
    let text = words(&run.stdout);
    for line in ["35 infeasible - - - -\n", "15 optimal 150 10 ", "15 o\n"] {
        assert!(text.contains(line), "no `{line}`:\n{text}");
    }
    let sheet = rows(&folder, "sweep.csv");
    assert_eq!(sheet[0][..3], ["35", "infeasible", ""]);
    assert_close(sheet[1][6].parse().unwrap(), 75.0, 1e-3);
    assert!(
        folder
            .read("page.html")
            .contains("<title>best recipe at 25: 250</title>")
    );
}

#[test]
fn a_value_that_breaks_the_model_does_not_cost_the_others() {
    let folder = Folder::with_model(&RATION.replace("protein >= need", "protein >= 20 / need"));
    let run = sweep(&folder, "need --from -1 --to 1 --points 3 --json")
        .exits(1)
        .says("need = 0");
    let points = &run.json()["points"];
    assert_figure(&points[0]["objective"], 100.0);
    assert_eq!(points[1]["status"], "unknown");
    assert_figure(&points[2]["objective"], 200.0);
}

#[test]
fn its_exit_status_names_the_trouble() {
    let folder = Folder::with_model(RATION);
    sweep(&folder, "need --from 31 --to 32 --points 2").exits(3);
    sweep(&folder, "nead --from 1 --to 2").exits(1).says("need");
    sweep(&folder, "need --from 1 --to 1")
        .exits(2)
        .says("same value");
    sweep(&folder, "need --from 1 --to nan")
        .exits(2)
        .says("finite");
    sweep(&folder, "need --from 1 --to 2 --points 1")
        .exits(2)
        .says("--points");
    sweep(&folder, "need --from 1 --to 2 --set need=3")
        .exits(2)
        .says("swept");
}
