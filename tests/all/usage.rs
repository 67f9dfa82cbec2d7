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
