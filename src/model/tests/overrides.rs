//! Figures that are set from outside the model.

use super::{errors, meaning, valid};
use crate::model::{Loaded, TableFile, TableFiles, load_text_with};

const MODEL: &str = "materials from \"t\" material \"No. 2 oil\" { cost = 7; protein = 0; fat = 9 }
    material maize, soy { fat = 1 }
    attribute feel = 2*maize + 5*soy + 3*maize*soy attribute ratio = protein/fat
    pool tank { inputs all; fee = 1 }
    product feed { from tank; price = 30; volume <= 5; mean(protein^2) >= 90; ratio <= 20; feel >= 1 }
    maximize profit";
const TABLE: &str = "name,cost,protein\nmaize,20,8\nsoy,40,44\n";

fn load(model: &str, table: &str, name: &str, value: f64) -> Loaded {
    let file = TableFile {
        bytes: table.as_bytes().into(),
        is_plain_csv: true,
    };
    let overrides = [(name.to_owned(), value)];
    let overrides = if name.is_empty() { &[] } else { &overrides[..] };
    load_text_with(
        "model.blend".as_ref(),
        model,
        overrides,
        &TableFiles::from([("t".to_owned(), file)]),
    )
}

#[test]
fn setting_a_figure_is_editing_it() {
    for (name, from, to) in [
        ("maize.cost", "maize,20", "maize,6"),
        ("soy.protein", "40,44", "40,6"),
        ("\"No. 2 oil\".cost", "cost = 7", "cost = 6"),
        ("No. 2 oil.fat", "fat = 9", "fat = 6"),
        ("soy.feel", "5*soy", "6*soy"),
        ("feed.price", "price = 30", "price = 6"),
        ("feed.fee", "price = 30", "price = 30; fee = 6"),
        ("tank.fee", "fee = 1", "fee = 6"),
    ] {
        let mut set = valid(load(MODEL, TABLE, name, 6.0));
        set.overrides.clear();
        let edited = valid(load(
            &MODEL.replace(from, to),
            &TABLE.replace(from, to),
            "",
            0.0,
        ));
        assert!(meaning(&set) == meaning(&edited), "{name}");
        assert!(
            meaning(&set) != meaning(&valid(load(MODEL, TABLE, "", 0.0))),
            "{name}"
        );
    }
}

#[test]
fn a_figure_that_is_set_may_be_missing_from_its_table() {
    for (name, table) in [
        ("soy.cost", TABLE.replace("40", "")),
        ("soy.protein", TABLE.replace("44", "")),
    ] {
        assert!(load(MODEL, &table, "", 0.0).model.is_none(), "{name}");
        valid(load(MODEL, &table, name, 40.0));
    }
}

#[test]
fn a_figure_that_the_model_lacks_is_refused_with_the_cause() {
    for (name, hint) in [
        ("maiz.cost", "did you mean `maize`?"),
        ("maize.protien", "did you mean `protein`?"),
        ("tank.price", "a pool's `fee` can be set"),
        ("maize.ratio", "that it is computed from"),
        ("cost", "`MATERIAL.cost`"),
    ] {
        let loaded = load(MODEL, TABLE, name, 1.0);
        assert_eq!(errors(&loaded), ["unknown-param"], "{name}");
        assert!(
            loaded.diagnostics[0].hint.as_ref().unwrap().contains(hint),
            "{:?}",
            loaded.diagnostics
        );
    }
}
