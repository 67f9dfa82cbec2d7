//! What an editor needs: symbols that survive errors, and places in the file as it was saved.

use super::{errors, load, load_with_table, valid};
use crate::model::symbols::{Kind, Origin};
use crate::network::Blend;

#[test]
fn symbols_and_their_uses_survive_errors() {
    let loaded = load(
        "material oil, wax { cost = 1 }\nparam k = 2,5\nattribute q = k*oil + nothing
         group fats = oil, wax product mix { direct fats; q <= <= 1; wax >= k }\nminimize",
    );
    assert!(loaded.model.is_none() && errors(&loaded).contains(&"unknown-name"));
    let symbols = &loaded.symbols;
    let uses_of = |name: &str| -> Vec<Option<&str>> {
        let uses = symbols
            .uses
            .iter()
            .filter(|used| Some(used.symbol) == symbols.get(name));
        let uses = uses.inspect(|used| assert_eq!(loaded.sources.text(used.span), name));
        uses.map(|used| used.by.map(|by| &*symbols[by].text))
            .collect()
    };
    assert_eq!(uses_of("oil"), [None, Some("q")]);
    assert_eq!(uses_of("k"), [Some("q"), None]);
    assert_eq!(uses_of("fats"), [None]);
    for name in ["oil", "k", "q", "fats", "mix"] {
        assert_eq!(
            loaded
                .sources
                .text(symbols[symbols.get(name).unwrap()].span),
            name
        );
    }
}

#[test]
fn a_symbol_knows_the_table_or_the_product_that_it_comes_from() {
    let model = valid(load_with_table(
        "materials from \"t\" product a, b { direct all; volume = 1; variable t from 0 to 1; t <= oil } minimize cost",
        "name,cost\noil,1\n",
    ));
    let symbols = &model.symbols;
    assert_eq!(symbols[symbols.get("oil").unwrap()].span.file, 1);
    let (name, product) = (symbols.get("t").unwrap(), symbols.get("b"));
    let id = symbols.variable(name.id, Some(Blend::Product(1))).unwrap();
    assert_eq!(model.variables[id].product, Some(1));
    let origin = symbols[Kind::VariableInstance.symbol(id)].origin;
    assert_eq!(
        origin,
        Origin::Instance {
            of: name,
            within: product
        }
    );
}

#[test]
fn a_span_maps_back_to_the_file_as_it_was_saved() {
    let pieces = [
        "\r\n",
        "\r",
        "\n",
        " ",
        "\u{a0}",
        "\u{200b}",
        "\u{feff}",
        "# ≥ 😀 e\u{301}\u{301} \u{212b}\r\n",
        "#\u{2028}",
    ];
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let mut noise = || -> String {
            (0..rng.usize(..6))
                .map(|_| pieces[rng.usize(..pieces.len())])
                .collect()
        };
        let (first, second) = (noise(), noise());
        let before = format!("{first}material \"😀\" {{ cost = 1 }}\r\nrequire 1\u{a0}≥ {second}");
        let name = "Ma\u{308}\u{ad}is";
        let saved = format!("{before}{name}\u{200b}{} minimize cost", noise());
        let loaded = load(&saved);
        let error = loaded
            .diagnostics
            .iter()
            .find(|found| found.code == "unknown-name")
            .expect(&saved);
        let range = loaded.sources.range(error.labels[0].0);
        assert_eq!(
            &saved[range.start.offset..range.end.offset],
            name,
            "{saved:?}"
        );
        let lines = before.replace("\r\n", "\n");
        let lines: Vec<&str> = lines.split(['\r', '\n']).collect();
        let last = lines[lines.len() - 1];
        assert_eq!(
            (
                range.start.line,
                range.start.column,
                range.start.utf16_column
            ),
            (
                lines.len(),
                last.chars().count() + 1,
                last.encode_utf16().count() + 1
            ),
            "{saved:?}"
        );
    }
}

#[test]
fn a_byte_order_mark_is_no_column() {
    let text = "\u{feff}require x ≥ 1";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        let loaded = load_with_table(bytes, "");
        let start = loaded
            .sources
            .range(loaded.diagnostics[0].labels[0].0)
            .start;
        assert_eq!((start.line, start.column, start.offset), (1, 9, 11));
    }
}
