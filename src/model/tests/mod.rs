//! What models, tables and recipes are read to mean.

mod formulas;
mod language;
mod lists;
mod networks;
mod overrides;
mod recipes;
mod restated;
mod saved_forms;
mod size;
mod symbols;
mod table_layouts;
mod tables;
mod workbooks;

use super::{Loaded, Model, load_file, load_text};
use crate::diagnostic::Severity;
use std::path::Path;

fn load(text: &str) -> Loaded {
    load_text(Path::new("model.blend"), text, &[])
}

/// Loads `model` from a folder in which `table` is the file `t`.
fn load_with_table(model: impl AsRef<[u8]>, table: impl AsRef<[u8]>) -> Loaded {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t"), table).unwrap();
    std::fs::write(folder.path().join("model.blend"), model).unwrap();
    load_file(&folder.path().join("model.blend"), &[])
}

#[track_caller]
fn valid(loaded: Loaded) -> Model {
    assert!(loaded.model.is_some(), "{:#?}", loaded.diagnostics);
    loaded.model.unwrap()
}

fn codes(loaded: &Loaded) -> Vec<&'static str> {
    loaded.diagnostics.iter().map(|found| found.code).collect()
}

fn errors(loaded: &Loaded) -> Vec<&'static str> {
    let errors = loaded
        .diagnostics
        .iter()
        .filter(|found| found.severity == Severity::Error);
    errors.map(|found| found.code).collect()
}

/// The materials `a`, `b` and `c` in one product, and `statements`.
fn mixture(statements: &str) -> String {
    format!(
        "material a, b, c {{ cost = 1 }}\nproduct mix {{ volume = 1; direct a, b, c }}\nminimize cost\n{statements}"
    )
}

/// All that the model compiles to, without where and how it is written.
fn meaning(model: &Model) -> String {
    let mut model = model.clone();
    (model.symbols, model.objective.written) = Default::default();
    (model.limits.iter_mut()).for_each(|limit| limit.written.source = None);
    (model.attributes.iter_mut()).for_each(|attribute| attribute.expression = None);
    let written = format!("{model:#?}");
    let is_position = |line: &str| {
        ["file:", "start:", "end:"]
            .iter()
            .any(|field| line.trim().starts_with(field))
    };
    written
        .lines()
        .filter(|line| !is_position(line))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Compares the first attribute with `expected` at enough points to pin down a cubic.
#[track_caller]
fn assert_attribute(model: &Model, expected: impl Fn(f64, f64, f64) -> f64, case: &str) {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..30 {
        let point = [rng.f64(), rng.f64(), rng.f64()];
        let (actual, expected) = (
            model.attributes[0].polynomial.value(&point),
            expected(point[0], point[1], point[2]),
        );
        assert!(
            (actual - expected).abs() <= 1e-10 * expected.abs().max(1.0),
            "{case}: {actual} for {expected}"
        );
    }
}

/// The text in each encoding, and with each kind of line end.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        [text.as_bytes(), "# éé ".as_bytes(), b"\xe9"].concat(),
        text.replace('ä', "a\u{308}").into(),
        text.replace(' ', "\u{a0}").into(),
    ]
}
