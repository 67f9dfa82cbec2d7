//! What errors look like, and that the manual knows them all.

use crate::support::{Folder, Run, files_below, project_path, read_project_file as read};
use std::collections::BTreeSet;
use std::path::Path;

#[test]
fn each_fixture_gives_only_the_code_that_it_is_named_for() {
    let fixtures = project_path("tests/fixtures/diagnostics");
    for file in files_below("tests/fixtures/diagnostics")
        .iter()
        .filter(|file| file.ends_with(".blend"))
    {
        let path = project_path(file);
        let code = Path::new(file).file_stem().unwrap().to_str().unwrap();
        let mut command = Folder::new().command(&["check", &format!("{code}.blend")]);
        let run = Run::from(command.current_dir(&fixtures).output().unwrap());
        let (error, warning) = (format!("error[{code}]"), format!("warning[{code}]"));
        let mut headings = run
            .stderr
            .lines()
            .filter(|line| line.starts_with("error[") || line.starts_with("warning["));
        let first = headings.next().unwrap_or_default();
        assert!(
            (first == error || first == warning) && headings.all(|line| line == first),
            "{code}: {}",
            run.stderr
        );
        assert_eq!(run.status, Some(i32::from(first == error)), "{code}");
        let source = String::from_utf8_lossy(&std::fs::read(&path).unwrap())
            .replace(|letter: char| letter.is_control() && letter != '\n', "?");
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true, snapshot_path => "snapshots/diagnostics" }, {
            insta::assert_snapshot!(code, format!("{source}\n-----\n{}", run.stderr));
        });
    }
}

#[test]
fn the_manual_lists_exactly_the_codes_in_the_source() {
    let mut used = BTreeSet::new();
    for file in files_below("src")
        .iter()
        .filter(|file| file.ends_with(".rs"))
    {
        let source = read(file);
        let calls =
            ["Diagnostic::error(", "Diagnostic::warning("].map(|call| source.split(call).skip(1));
        let literals = calls
            .into_iter()
            .flatten()
            .filter_map(|after| after.trim_start().strip_prefix('"')?.split('"').next());
        used.extend(literals.map(str::to_owned));
    }
    let manual = read("docs/diagnostics.md");
    let rows = manual
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    let listed: BTreeSet<String> = rows.map(str::to_owned).collect();
    let differing: Vec<_> = used.symmetric_difference(&listed).collect();
    assert!(
        differing.is_empty(),
        "docs/diagnostics.md and src differ in {differing:?}"
    );
}

/// A fence such as `csv prices.csv` is a file for the models after it.
#[test]
fn the_models_in_the_manual_check_without_warnings() {
    for page in ["docs/language.md", "docs/tables.md"] {
        let (folder, text, mut models) = (Folder::new(), read(page), 0);
        for fenced in text.split("```").skip(1).step_by(2) {
            let (kind, body) = fenced.split_once('\n').unwrap();
            if let Some(name) = kind.strip_prefix("csv ") {
                folder.write(name, body);
            } else if kind == "blend" {
                folder.write("model.blend", body);
                assert_eq!(folder.run(&["check", "model.blend"]).exits(0).stderr, "");
                models += 1;
            }
        }
        assert!(models > 1, "{page}");
    }
}

#[test]
fn the_editors_know_every_word_of_the_grammar() {
    let grammar = read("grammar/blend.ebnf");
    let rules = &grammar[grammar.find("model =").unwrap()..grammar.find("(* Tokens *)").unwrap()];
    let is_word =
        |text: &&str| text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_lowercase());
    let words: BTreeSet<&str> = rules.split('"').filter(is_word).collect();
    assert!(words.contains("pseudo"));
    serde_json::from_str::<serde_json::Value>(&read("grammar/blend.tmLanguage.json")).unwrap();
    for file in ["grammar/blend.tmLanguage.json", "grammar/blend.vim"] {
        let text = read(file);
        let known: BTreeSet<&str> = text
            .split(|letter: char| !letter.is_ascii_alphabetic())
            .collect();
        assert!(
            words.is_subset(&known),
            "{file} lacks {:?}",
            words.difference(&known)
        );
    }
}
