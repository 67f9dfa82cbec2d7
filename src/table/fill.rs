//! Sorts the cells of rows into columns.

use super::cells::Log;
use super::column::Column;
use super::grid::{Cell, Row};
use super::layout;
use super::meanings::UNTITLED;
use super::range::column_letters;
use super::request::Request;
use crate::diagnostic::{ColumnReport, ColumnRole, Diagnostic, Span};
use crate::syntax::ImportKind;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// `units` are those of a row of units, by column. Each column comes with its position in the file.
pub fn fill(
    log: &mut Log,
    header: Row,
    rows: Vec<Row>,
    units: &FxHashMap<usize, String>,
    delimiter: Option<u8>,
) -> Vec<(usize, Column)> {
    let request = log.request;
    let mut titles: Vec<(usize, String, Span)> = (header.cells.into_iter())
        .map(|cell| (cell.column, cell.text, cell.span))
        .collect();
    let (first, last) = (titles[0].0, titles[titles.len() - 1].0);
    // Left of the table, R and pandas write the names of the rows, or number them.
    let has_name = |row: &Row| row.cell(first - 1).is_some_and(|cell| !cell.is_number());
    if request.kind != ImportKind::Attributes && first > 0 && rows.iter().any(has_name) {
        titles.insert(0, (first - 1, UNTITLED.to_owned(), header.span));
    }
    let mut cells: Vec<Vec<Option<Cell>>> = (titles.iter())
        .map(|_| rows.iter().map(|_| None).collect())
        .collect();
    let (mut stray_reported, mut untitled) = (false, BTreeSet::new());
    for (index, row) in rows.into_iter().enumerate() {
        // A remark to the right of the last heading is harmless, but a number there means that the row's cells have
        // shifted.
        let beyond = |cell: &&Cell| cell.column > last;
        let spills = delimiter.is_some()
            && (row.cells.iter().filter(beyond))
                .any(|cell| cell.column >= header.width || cell.is_number());
        if spills || (delimiter == Some(b',') && row.width > header.width && has_split_number(&row))
        {
            log.broken_rows
                .insert(index, layout::too_many_cells(&row, request));
        }
        for cell in row.cells {
            let position = titles.binary_search_by_key(&cell.column, |title| title.0);
            untitled.extend(position.err().map(|_| cell.column));
            match position {
                Ok(position) => cells[position][index] = Some(cell),
                Err(_) if cell.column < first || spills || stray_reported => {}
                Err(_) => {
                    stray_reported = true;
                    let place = log.line(row.number);
                    let message = match request.transposed {
                        true => format!("{place}: cells without a heading are not read"),
                        false => format!(
                            "{place}, column {}: cells without a heading are not read",
                            cell.column + 1
                        ),
                    };
                    log.push(
                        Diagnostic::warning("table-stray-cell", message)
                            .at(cell.span, "no heading"),
                    );
                }
            }
        }
    }
    if request.kind != ImportKind::Materials {
        log.refuse_broken_rows();
    }
    let mut columns = Vec::new();
    let distinct = distinct_titles(&titles, units, request);
    for (((position, _, span), title), cells) in titles.into_iter().zip(distinct).zip(cells) {
        let unit = units.get(&position).map(String::as_str);
        columns.push((position, log.add_column(title, span, unit, cells)));
    }
    log.report
        .columns
        .extend(untitled.into_iter().map(|column| ColumnReport {
            heading: match request.transposed {
                true => format!("(entry {})", column + 1),
                false => format!("(column {})", column_letters(column)),
            },
            role: ColumnRole::Unused,
            detail: "it has no heading".to_owned(),
        }));
    columns
}

/// A title that comes twice gets its unit or its position, so that a setting can name it.
fn distinct_titles(
    titles: &[(usize, String, Span)],
    units: &FxHashMap<usize, String>,
    request: &Request,
) -> Vec<String> {
    let mut distinct: Vec<String> = titles.iter().map(|title| title.1.clone()).collect();
    let across = if request.transposed {
        "entry"
    } else {
        "column"
    };
    let marks: [&dyn Fn(usize) -> Option<String>; 2] =
        [&|position| units.get(&position).cloned(), &|position| {
            Some(format!("{across} {}", position + 1))
        }];
    for mark in marks {
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        for title in &distinct {
            *counts.entry(title.clone()).or_default() += 1;
        }
        for (title, original) in distinct
            .iter_mut()
            .zip(titles)
            .filter(|(title, _)| counts[*title] > 1)
        {
            if let Some(mark) = mark(original.0) {
                *title = format!("{title} ({mark})");
            }
        }
    }
    distinct
}

/// Whether two cells side by side may be one number with a comma in it.
fn has_split_number(row: &Row) -> bool {
    let digit = |letter: char| letter.is_ascii_digit();
    row.cells.windows(2).any(|pair| {
        pair[0].span.end + 1 == pair[1].span.start
            && pair[0].text.trim_start_matches('-').chars().all(digit)
            && pair[1].text.starts_with(digit)
    })
}
