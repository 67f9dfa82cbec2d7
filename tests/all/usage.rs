//! Arguments and exit status.

use crate::support::Folder;

#[test]
fn help_is_a_result_and_wrong_usage_is_status_2() {
    let folder = Folder::new();
    folder.run(&["--help"]).exits(0).prints("Exit status");
    folder.run(&[]).exits(2).says("Usage");
    folder.run(&["chek"]).exits(2).says("check");
}

#[test]
fn a_bad_assignment_is_refused_with_its_cause() {
    let folder = Folder::new();
    for (assignment, cause) in [
        ("budget", "budget=250"),
        ("=3", "name is missing"),
        ("budget=2,5", "decimal point"),
        ("budget=nan", "not a finite number"),
        ("budget=1e999", "not a finite number"),
        ("budget=much", "not a number"),
    ] {
        let run = folder.run(&["check", "model.blend", "--set", assignment]);
        run.exits(2).says(cause);
    }
}

#[test]
fn check_sums_up_a_model_with_its_params_as_set() {
    let folder = Folder::with_model(crate::solve_command::RATION);
    let run = folder.run(&["check", "model.blend", "--set", "need = 250%"]);
    run.exits(0)
        .prints("3 materials, 0 pools, 1 product, 2 limits")
        .prints("param need = 2.5")
        .prints("minimize cost");
    folder
        .run(&["check", "missing.blend"])
        .exits(1)
        .says("missing.blend");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::new()
            .run(&["completions", shell])
            .exits(0)
            .prints("time-limit");
    }
}
