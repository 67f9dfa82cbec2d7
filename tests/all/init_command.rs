//! `blendc init`.

use crate::support::{Folder, assert_close, project_path};

const PRICES: &str = "name,cost,protein\noats,200,10\nbeans,400,30\n";

fn with(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    files
        .iter()
        .for_each(|(name, text)| folder.write(name, text));
    folder
}

/// The first model of the tables, and its optimum with these statements in the product.
#[track_caller]
fn first(files: &[(&str, &str)], limits: &str) -> (String, f64) {
    let folder = with(files);
    let names: Vec<&str> = files.iter().map(|file| file.0).collect();
    folder
        .line(&format!("init {} -o model.blend", names.join(" ")))
        .exits(0);
    let text = folder.read("model.blend");
    folder.write("model.blend", format!("{text}product blend {{ {limits} }}"));
    let run = folder.line("solve model.blend --json --quiet").exits(0);
    assert_eq!(run.stderr, "", "{text}");
    (text, run.json()["objective"].as_f64().unwrap())
}

#[test]
fn it_overwrites_no_file() {
    let folder = with(&[("t.csv", PRICES), ("model.blend", "mine")]);
    for name in ["model.blend", "t.csv"] {
        folder
            .line(&format!("init t.csv -o {name}"))
            .exits(1)
            .says("exists already");
    }
    assert_eq!(
        (&*folder.read("model.blend"), &*folder.read("t.csv")),
        ("mine", PRICES)
    );
}

#[test]
fn a_table_that_cannot_be_read_leaves_no_model() {
    let folder = with(&[
        ("words.csv", "only words\nand more\n"),
        ("free.csv", "name,cost,max usage\na,1,ask\n"),
    ]);
    folder
        .line("init words.csv -o m.blend")
        .exits(1)
        .says("`words.csv` has no header");
    folder
        .line("init free.csv -o m.blend")
        .exits(1)
        .says("`ask` is not a number");
    folder
        .line("init none.csv -o m.blend")
        .exits(1)
        .says("cannot read `none.csv`");
    assert_eq!(folder.names(), ["free.csv", "words.csv"]);
}

#[test]
fn the_model_names_its_tables_from_its_own_folder() {
    let folder = with(&[("data/t.csv", PRICES), ("models/other", "")]);
    folder
        .line("init data/t.csv -o models/m.blend")
        .exits(0)
        .prints("2 materials and 1 attribute");
    assert!(folder.read("models/m.blend").contains("\"../data/t.csv\""));
    folder.line("solve models/m.blend").exits(0);
    folder
        .line("init data/t.csv")
        .exits(0)
        .prints("from \"data/t.csv\"")
        .prints("# 10 <= protein <= 30");
}

#[test]
fn a_second_table_is_turned_joined_and_converted() {
    let (_, cost) = first(
        &[
            ("p.csv", "Code,Feed,Price\nA1,oats,200\nB2,beans,400\n"),
            ("a.csv", ",Oats,Beans,Rye\nprotein,10,30,9\n"),
        ],
        "protein >= 15",
    );
    assert_close(cost, 250.0, 1e-6);
    let (_, cost) = first(
        &[
            ("a.csv", "name,cost (EUR/t),Ca (%)\noats,200,0.1\n"),
            ("b.csv", "name,cost (EUR/kg),Ca (g/kg)\nshell,0.5,360\n"),
        ],
        "Ca >= 3.69",
    );
    assert_close(cost, 230.0, 1e-6);
}

#[test]
fn tables_of_other_things_are_left_out_with_a_word() {
    let others = [
        (
            "specs.csv",
            "name,price,min protein,max fat\nstarter,300,18,5\n",
            "# products from \"specs.csv\" { ignore \"max fat\"; volume = 1; direct all }",
        ),
        (
            "needs.csv",
            "Nutrient,Min,Max\nprotein,18,22\nfat,2,5\n",
            "# products from \"needs.csv\"",
        ),
        (
            "april.csv",
            "name,cost\noats,210\nbeans,390\n",
            "# materials from \"april.csv\"",
        ),
        (
            "fit.csv",
            "term,gloss\noats,2\noats*beans,3\n",
            "# attributes from \"fit.csv\"",
        ),
    ];
    for (name, table, line) in others {
        let (text, cost) = first(&[("t.csv", PRICES), (name, table)], "protein >= 15");
        assert!(text.contains(line), "{text}");
        assert_close(cost, 250.0, 1e-6);
    }
}

#[test]
fn the_model_solves_whatever_the_table_lacks_or_demands() {
    for (table, line, optimum) in [
        ("Food,protein\noats,10\nbeans,30\n", "cost = 1", 1.0),
        (
            "name,cost,min usage,max usage\noats,2,30,50\nbeans,4,,60\n",
            "volume = 100",
            300.0,
        ),
        (
            "name,cost,min usage,max usage\noats,2,30,35\nbeans,4,,10\n",
            "volume = 30",
            60.0,
        ),
        (
            "name,cost,max fraction\noats,2,0.2\nbeans,4,0.3\n",
            "ignore \"max fraction\"",
            2.0,
        ),
        (
            "name,cost,max fraction\noats,2,60\nbeans,4,100\n",
            "as max fraction / 100",
            2.8,
        ),
        (
            "name,cost,Max %DM\noats,2,0.6\nbeans,4,1\n",
            "as max fraction * 1",
            2.8,
        ),
        (",Corn,Soy\nProtein,8,44\nFat,3,1\n", "transposed", 1.0),
        (
            "name,cost,fat\noats,2,1\nLower bound,0,5\n",
            "1 <= fat <= 1",
            2.0,
        ),
        ("name,cost\noats,1\noats,2\nbeans,4\n", "all but oats", 4.0),
        ("name,cost\nall,1\nblend,2\ncost,3\n", "product", 1.0),
        (
            "name;cost;fat\noats;1.200;0,5\nbeans;1.400;2\n",
            "decimal comma",
            1200.0,
        ),
        (
            "name,Price (EUR),Price (USD)\noats,2,1\nbeans,4,5\n",
            "\"Price (EUR)\" as cost",
            2.0,
        ),
        (
            "name,cost,Fat,Fat\n\"12\"\" pizza\",2,1,2\nbeans,,5,6\n",
            "\"Fat (column 4)\" as",
            2.0,
        ),
    ] {
        let folder = with(&[("t.csv", table)]);
        folder.line("init t.csv -o model.blend").exits(0);
        let text = folder.read("model.blend");
        assert!(text.contains(line), "{text}");
        let run = folder.line("solve model.blend --json --quiet").exits(0);
        assert_close(run.json()["objective"].as_f64().unwrap(), optimum, 1e-6);
    }
}

#[test]
fn each_sheet_of_a_workbook_is_a_table() {
    let folder = Folder::new();
    let workbook = project_path("tests/fixtures/tables/workbook.xlsx");
    folder
        .run(&["init", &workbook, "-o", "model.blend"])
        .exits(0)
        .prints("3 materials")
        .says("fitted terms");
    folder.line("solve model.blend").exits(0);
}
