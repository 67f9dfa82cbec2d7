//! Leaves out rows: those that `where` does not pick, and those that a worksheet hides.

use super::advice;
use super::grid::{Cell, Grid, Hidden, Row};
use super::meanings;
use super::number::Readings;
use super::request::Request;
use crate::diagnostic::{ColumnReport, ColumnRole, Diagnostic, SkippedRow, shorten};
use crate::syntax::{HiddenRows, Name};
use indexmap::IndexSet;

/// Reasons to skip a row of the file. In a transposed table they are given for a column.
pub const NOT_PICKED: &str = "not picked by `where`";
pub const ABOVE_THE_TABLE: &str = "above the table";

/// Keeps the rows that every `where` picks. Returns the columns in which all of those rows have the same value.
pub fn pick(
    header: &Row,
    rows: &mut Vec<Row>,
    request: &Request,
    skipped: &mut Vec<SkippedRow>,
) -> Result<Vec<usize>, Diagnostic> {
    let titles: Vec<&str> = header.cells.iter().map(|cell| &*cell.text).collect();
    let mut constant = Vec::new();
    for (heading, wanted) in &request.filters {
        let column = match meanings::find_one(&titles, *heading, request) {
            Err(_) if heading.text == meanings::UNTITLED => {
                header.cells[0].column.saturating_sub(1)
            }
            found => header.cells[found?].column,
        };
        let cells = || rows.iter().filter_map(|row| row.cell(column));
        if let Some(absent) = wanted
            .iter()
            .find(|value| !cells().any(|cell| says(cell, value)))
        {
            let present: IndexSet<&str> = cells().map(|cell| &*cell.text).collect();
            let message = format!(
                "no row of `{}` has `{}` under `{}`",
                request.path.display(),
                shorten(absent.text),
                shorten(heading.text)
            );
            let mut error =
                Diagnostic::error("table-setting", message).at(absent.span, "picks no row");
            error.hint =
                (!present.is_empty()).then(|| format!("its rows have {}", advice::listed(present)));
            return Err(error);
        }
        let is_picked = |row: &Row| {
            row.cell(column)
                .is_some_and(|cell| wanted.iter().any(|value| says(cell, value)))
        };
        skipped.extend(
            rows.extract_if(.., |row| !is_picked(row))
                .map(|row| row.skipped(NOT_PICKED)),
        );
        constant.extend((wanted.len() == 1).then_some(column));
    }
    Ok(constant)
}

/// Texts are compared in any case. A number without quotes also finds `2.0` for `2`.
fn says(cell: &Cell, value: &Name) -> bool {
    let number =
        |text: &str| Readings::of(text).and_then(|found| found.with_point.or(found.with_comma));
    cell.text.to_lowercase() == value.text.trim().to_lowercase()
        || (!value.quoted
            && number(value.text).is_some_and(|value| number(&cell.text) == Some(value)))
}

/// `where` picks rows of the file, which in a transposed table become columns.
pub fn before_transposing(grid: &mut Grid, request: &Request) -> Result<(), Diagnostic> {
    let (mut below, mut skipped) = (grid.rows.split_off(1), Vec::new());
    let constant = pick(&grid.rows[0], &mut below, request, &mut skipped)?;
    grid.rows.append(&mut below);
    // If the model supplies the headings, the column that `where` tests would be mistaken for a material.
    for row in grid
        .rows
        .iter_mut()
        .filter(|_| !request.headings.is_empty())
    {
        if row
            .cells
            .iter()
            .any(|cell| !constant.contains(&cell.column))
        {
            row.cells.retain(|cell| !constant.contains(&cell.column));
        }
    }
    let titles = grid.above.drain(..).map(|row| row.skipped(ABOVE_THE_TABLE));
    grid.report
        .columns
        .extend(titles.chain(skipped).map(|row| ColumnReport {
            heading: row.text,
            role: ColumnRole::Unused,
            detail: row.reason.to_owned(),
        }));
    Ok(())
}

/// Hidden rows are read, as a spreadsheet's own formulas read them, but with a warning until the
/// model says whether they count.
pub fn hidden(
    rows: &mut Vec<Row>,
    hidden: &Hidden,
    request: &Request,
    skipped: &mut Vec<SkippedRow>,
) -> Option<Diagnostic> {
    if request.hidden == Some(HiddenRows::Skip) {
        let unseen = rows.extract_if(.., |row| hidden.has_row(row.number));
        skipped.extend(unseen.map(|row| row.skipped("hidden")));
    }
    let has_values =
        |row: &&Row| hidden.has_row(row.number) && row.cells.iter().any(Cell::is_number);
    let unseen: Vec<&Row> = rows.iter().filter(has_values).collect();
    let first = unseen.first().filter(|_| request.hidden.is_none())?;
    let names = unseen.iter().map(|row| row.name());
    let message = format!(
        "`{}` has hidden {}, which are read like the others: {}",
        request.path.display(),
        if request.transposed {
            "columns"
        } else {
            "rows"
        },
        advice::listed(names)
    );
    let lines = ["skip hidden", "read hidden"].map(str::to_owned);
    let hint = request
        .advice
        .paste("to leave them out, or to keep them", &lines);
    Some(
        Diagnostic::warning("table-hidden-rows", message)
            .at(first.span, "hidden")
            .hint(hint),
    )
}
