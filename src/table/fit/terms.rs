//! A table of fitted polynomials: a row for each term, and a column for each attribute.

use super::basis::Basis;
use super::coded_process::CodedProcess;
use super::headings;
use super::layout::{self, Notes};
use super::printed::printed_rows;
use crate::diagnostic::{Diagnostic, Span};
use crate::table::column::{Label, Series};
use crate::table::columns::Columns;
use crate::table::file;
use crate::table::grid::Grid;
use crate::table::heading::Heading;
use crate::table::request::{Reading, Request};
use crate::table::words::TERM;

pub struct FitTable {
    pub terms: Vec<Label>,
    pub attributes: Vec<Series>,
    /// The heading of each attribute's column, whatever the model calls the attribute.
    pub headings: Vec<String>,
    /// What a title says that the variables are.
    pub basis: Option<(Basis, Span)>,
    pub coded_process: Option<CodedProcess>,
    /// The comments in which `blendc fit` keeps the runs, if it made the table.
    pub record: Vec<Label>,
}

pub fn read(bytes: &[u8], request: &Request) -> Reading<FitTable> {
    let mut text = String::new();
    let columns = grid(bytes, request, &mut text)
        .and_then(|(grid, notes)| Ok((Columns::new(grid, request)?, notes)));
    match columns {
        Err(error) => Reading::refused(text, error, request),
        Ok((mut columns, notes)) => {
            let table = table(&mut columns, notes);
            columns.log.finish(text, table)
        }
    }
}

fn grid(bytes: &[u8], request: &Request, text: &mut String) -> Result<(Grid, Notes), Diagnostic> {
    let found = file::grid(bytes, request, &layout::find_header, text);
    let is_plain = found.as_ref().is_ok_and(|grid| match grid.delimiter {
        None => true,
        Some(b'|') => false,
        Some(_) => grid.rows[0].cells.iter().any(layout::is_term_heading),
    });
    let printed = (!is_plain)
        .then(|| printed_rows(text, request.file))
        .flatten();
    let mut grid = match printed.filter(|rows| layout::find_header(rows).is_some()) {
        Some(rows) => Grid::new(rows, 0, Some(b' ')),
        None => found?,
    };
    let mut rows = std::mem::take(&mut grid.above);
    rows.append(&mut grid.rows);
    let notes;
    (grid.rows, notes) = layout::arrange(rows, request.path)?;
    Ok((grid, notes))
}

fn table(columns: &mut Columns, notes: Notes) -> Option<FitTable> {
    let column = columns.take_required(TERM)?;
    let terms = (0..column.cells.len())
        .filter_map(|row| columns.log.label(&column, row))
        .collect();
    let is_statistic = |heading: &Heading| headings::is_statistic(&heading.folded);
    for row in (0..column.cells.len())
        .filter(|&row| columns.is_blank_row(row, is_statistic))
        .collect::<Vec<_>>()
    {
        let error = Diagnostic::error("table-empty-cell", "the term has no coefficient");
        columns
            .log
            .reject(&column, row, error.hint("write 0, or remove the row"));
    }
    let titles: Vec<(Span, String)> = columns
        .remaining
        .iter()
        .map(|it| (it.span, it.title.clone()))
        .collect();
    // Fits that share a table need not share their terms.
    let attributes = columns.attributes(Some(0.0), is_statistic);
    if attributes.is_empty() {
        let message = format!(
            "{}: no column of coefficients stands beside it",
            columns.log.place(&column, None)
        );
        columns
            .log
            .push(Diagnostic::error("table-header", message).at(column.span, "only terms"));
    }
    let title = |series: &Series| {
        titles
            .iter()
            .rfind(|it| it.0 == series.name.span)
            .map(|it| it.1.clone())
    };
    Some(FitTable {
        headings: attributes
            .iter()
            .map(|it| title(it).unwrap_or_default())
            .collect(),
        terms,
        attributes,
        basis: notes.basis,
        coded_process: notes.coded_process,
        record: notes.record,
    })
}
