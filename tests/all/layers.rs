//! That imports run one way: between the folders of `src`, and among the files of each.

use crate::support::{files_below, read_project_file as read};
use std::collections::{BTreeMap, BTreeSet};

/// Those on the left must work without those on the right, though these lie above them.
const FORBIDDEN: [(&[&str], &[&str]); 2] = [
    (
        &["program", "relax", "milp", "stage", "search"],
        &["model", "formulation", "syntax", "table"],
    ),
    (
        &["cli", "python"],
        &[
            "model",
            "program",
            "formulation",
            "stage",
            "search",
            "analysis",
        ],
    ),
];

type Module = Vec<String>;

/// Each module of the product, with its code but for comments and tests.
fn modules() -> BTreeMap<Module, String> {
    let is_product =
        |file: &String| file.ends_with(".rs") && !file.contains("test") && !file.contains("fuzz");
    let module = |file: String| {
        let path = file["src/".len()..].trim_end_matches(".rs").split('/');
        let path = path.filter(|part| !["mod", "lib", "main"].contains(part));
        let text = read(&file);
        let code = text
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .lines();
        let code: Vec<&str> = code
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        (path.map(str::to_owned).collect(), code.join("\n"))
    };
    files_below("src")
        .into_iter()
        .filter(is_product)
        .map(module)
        .collect()
}

/// The paths that a use tree such as `a::{b, c::D}` names, and the text after it.
fn paths(tree: &str) -> (Vec<Module>, &str) {
    let tree = tree.trim_start();
    if let Some(mut rest) = tree.strip_prefix('{') {
        let mut all = Vec::new();
        while !rest.trim_start().starts_with('}') {
            let (some, after) = paths(rest);
            all.extend(some);
            rest = after[after.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return (all, &rest.trim_start()[1..]);
    }
    let end = tree.find(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let (word, rest) = tree.split_at(end.unwrap_or(tree.len()));
    let (tails, rest) = rest
        .strip_prefix("::")
        .map_or((vec![Vec::new()], rest), paths);
    (
        tails
            .into_iter()
            .map(|tail| [vec![word.to_owned()], tail].concat())
            .collect(),
        rest,
    )
}

/// The modules that define what a module names, through any re-exports.
fn imports(all: &BTreeMap<Module, String>, module: &Module) -> BTreeSet<Module> {
    let code = &all[module];
    let starts = ["crate::", "super::"]
        .into_iter()
        .flat_map(|word| code.match_indices(word));
    let named = starts
        .filter(|(at, _)| !code[..*at].ends_with("::") && !code[..*at].ends_with("pub(in "))
        .flat_map(|(at, _)| paths(&code[at..]).0);
    named
        .map(|path| resolve(all, module.clone(), &path))
        .collect()
}

fn resolve(all: &BTreeMap<Module, String>, mut place: Module, path: &[String]) -> Module {
    for word in path {
        let child = [place.clone(), vec![word.clone()]].concat();
        match word.as_str() {
            "crate" => place.clear(),
            "super" => drop(place.pop()),
            _ if all.contains_key(&child) => place = child,
            _ => {
                let mut uses = all[&place]
                    .split("use ")
                    .skip(1)
                    .flat_map(|tree| paths(tree).0);
                let is_module = |path: &Module| {
                    ["crate", "super"].contains(&&*path[0])
                        || all.contains_key(&[&place[..], &path[..1]].concat())
                };
                let source = uses
                    .find(|path| path.len() > 1 && path.last() == Some(word) && is_module(path));
                return source.map_or(place.clone(), |path| resolve(all, place.clone(), &path));
            }
        }
    }
    place
}

#[test]
fn each_layer_imports_only_what_it_may() {
    let page = read("docs/architecture.md");
    let table = page.split("\n## ").next().unwrap().lines();
    let layers: Vec<&str> = table
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
        .collect();
    let depth = |layer: &str| layers.iter().position(|own| *own == layer).expect(layer);
    let (all, mut wrong) = (modules(), Vec::new());
    for (module, code) in all.iter().filter(|own| !own.0.is_empty()) {
        let named = code.split("crate::").skip(1).flat_map(|tree| paths(tree).0);
        for other in named
            .map(|path| path[0].clone())
            .filter(|other| layers.contains(&&**other))
        {
            let is_forbidden = FORBIDDEN
                .iter()
                .any(|(own, others)| own.contains(&&*module[0]) && others.contains(&&*other));
            if depth(&other) > depth(&module[0]) || is_forbidden {
                wrong.push(format!("{} imports {other}", module.join("::")));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn only_the_command_line_uses_clap() {
    let users = modules()
        .into_iter()
        .filter(|(_, code)| code.contains("clap::"));
    let layers: BTreeSet<String> = users.map(|(module, _)| module[0].clone()).collect();
    assert_eq!(layers, BTreeSet::from(["cli".to_owned()]));
}

/// A folder counts as one among its siblings, and a `mod.rs` as importing all of its children.
#[test]
fn no_folder_has_a_circle_of_imports() {
    let (all, mut arcs) = (modules(), BTreeSet::new());
    for module in all.keys() {
        for other in imports(&all, module) {
            let common = module
                .iter()
                .zip(&other)
                .take_while(|(a, b)| a == b)
                .count();
            let sibling = |path: &Module| path[..path.len().min(common + 1)].join("::");
            if common > 0 && *module != other {
                arcs.insert((sibling(module), sibling(&other)));
            }
        }
        let parent = &module[..module.len().saturating_sub(1)];
        arcs.extend((!parent.is_empty()).then(|| (parent.join("::"), module.join("::"))));
    }
    assert!(arcs.contains(&("search::auto".into(), "search::state".into())));
    // What is left once all ends have been cut off lies on circles, or between them.
    loop {
        let before = arcs.clone();
        arcs.retain(|(from, to)| {
            before.iter().any(|arc| arc.1 == *from) && before.iter().any(|arc| arc.0 == *to)
        });
        if arcs == before {
            break;
        }
    }
    assert_eq!(arcs, BTreeSet::new());
}
