use super::{assert_attribute, errors, load_with_table, valid};
use crate::model::Loaded;
use std::io::{Cursor, Read, Write};
use zip::write::SimpleFileOptions;

/// Written by openpyxl: a sheet of notes, then prices under a title, then a fit.
const WORKBOOK: &[u8] = include_bytes!("../../../tests/fixtures/tables/workbook.xlsx");

fn load(workbook: &[u8]) -> Loaded {
    let model = "attributes from \"t\" materials from \"t\"
                 product mix { volume = 1; direct water, Säure, oil; density <= 1 } maximize mix.gloss";
    load_with_table(model, workbook)
}

/// The workbook with one text replaced in all its parts.
fn edited(old: &str, new: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(WORKBOOK)).unwrap();
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut found = false;
    for index in 0..archive.len() {
        let (mut entry, mut xml) = (archive.by_index(index).unwrap(), String::new());
        entry.read_to_string(&mut xml).unwrap();
        found |= xml.contains(old);
        writer
            .start_file(
                String::from_utf8_lossy(entry.name_raw()),
                SimpleFileOptions::default(),
            )
            .unwrap();
        writer.write_all(xml.replace(old, new).as_bytes()).unwrap();
    }
    assert!(found, "no `{old}` in the workbook");
    writer.finish().unwrap().into_inner()
}

#[test]
fn each_statement_finds_its_sheet_and_percent_cells_are_not_scaled_twice() {
    let model = valid(load(WORKBOOK));
    let costs: Vec<f64> = model
        .materials
        .iter()
        .map(|material| material.cost)
        .collect();
    assert_eq!(costs, [0.002, 1.234, 1.7]);
    let bounds: Vec<f64> = model.limits[..3].iter().map(|limit| limit.bound).collect();
    assert_eq!(bounds, [45.0, 0.2, 0.18]);
    assert_attribute(&model, |water, _, oil| 8.0 - 2.5 * water * oil, "gloss");
}

#[test]
fn a_cell_in_the_far_corner_takes_no_room() {
    let corner = "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>";
    assert!(errors(&load(&edited("</sheetData>", corner))).contains(&"table-empty-cell"));
}

#[test]
fn false_and_huge_sizes_are_refused() {
    let claim = edited(
        "<sheetData>",
        "<sst uniqueCount=\"99999999999\"/><sheetData>",
    );
    assert_eq!(errors(&load(&claim)), ["table-too-large"; 2]);
    // Bytes 24 to 27 of an entry in the archive's directory hold its unpacked size.
    let mut bomb = WORKBOOK.to_vec();
    let entry = bomb
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    bomb[entry + 27] = 0x7f;
    assert_eq!(errors(&load(&bomb)), ["table-too-large"; 2]);
}

#[test]
fn an_address_that_would_wrap_round_is_refused() {
    for address in ["B4294967300", "MWLQKWX4"] {
        let cell = format!("<row><c r=\"{address}\"><v>1</v></c></row></sheetData>");
        assert_eq!(
            errors(&load(&edited("</sheetData>", &cell))),
            ["table-workbook"; 2]
        );
    }
}

#[test]
fn a_placeholder_for_a_formulas_value_is_no_cost_of_zero() {
    let formula = |value| edited("<v>0.002</v>", &format!("<f>1+1</f><v>{value}</v>"));
    assert_eq!(errors(&load(&formula(0))), ["table-not-a-number"]);
    assert_eq!(valid(load(&formula(2))).materials[0].cost, 2.0);
}

#[test]
fn a_limit_merged_over_rows_is_not_left_to_the_first() {
    let merged = |area| {
        edited(
            "<t>south</t></is></c></row></sheetData>",
            &format!(
                "<t>south</t></is></c></row></sheetData><mergeCells><mergeCell ref=\"{area}\"/></mergeCells>"
            ),
        )
    };
    assert_eq!(errors(&load(&merged("D6:D7"))), ["table-not-a-number"]);
    valid(load(&merged("B1:G2")));
}
