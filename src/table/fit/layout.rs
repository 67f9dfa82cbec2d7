//! Finds the fit among the rows of a file, and gives it a header with the heading `term`.

use super::basis::Basis;
use super::coded_process::CodedProcess;
use super::headings::{self, Role, is_rule};
use super::section::{Section, basis_in, cell_like, sections, starts_fit};
use crate::diagnostic::{Diagnostic, Span};
use crate::output::unescape_formulas;
use crate::table::column::Label;
use crate::table::grid::{Cell, MAX_HEADER_ROW, Row};
use crate::table::heading::Heading;
use crate::table::words::TERM;
use indexmap::IndexMap;
use std::path::Path;

/// The comment below which `blendc fit` keeps the runs. The number of the format follows.
pub const RECORD_START: &str = "# blendc fit format ";

/// What the rows of a file say beside the coefficients.
#[derive(Default)]
pub struct Notes {
    pub basis: Option<(Basis, Span)>,
    pub coded_process: Option<CodedProcess>,
    /// The comments from `RECORD_START` on.
    pub record: Vec<Label>,
}

enum Start {
    /// A header with a column for each attribute, and rows to the end of the file.
    Table(usize),
    /// What a statistics program prints.
    Report(usize),
}

pub fn find_header(rows: &[Row]) -> Option<usize> {
    start(rows).map(|(Start::Table(header) | Start::Report(header))| header)
}

fn start(rows: &[Row]) -> Option<Start> {
    let top = || 0..rows.len().min(MAX_HEADER_ROW);
    let heads = |index: usize, test: &dyn Fn(&Cell) -> bool| {
        rows[index].cells.len() > 1 && rows[index].cells.iter().any(test)
    };
    let named = top().find(|&index| heads(index, &is_term_heading));
    let report = top().find(|&index| starts_fit(&rows[index..]));
    match (named, report) {
        (Some(named), _) if report.is_none_or(|report| named < report) => Some(Start::Table(named)),
        (_, Some(report)) => Some(Start::Report(report)),
        // R and pandas write the names of the rows under an empty heading.
        _ => (top().find(|&index| {
            let below = rows.get(index + 1).map(|row| &row.cells[0]);
            let is_first = index == 0 || rows[..index].iter().all(|row| row.cells.len() == 1);
            let has_row_names = below.is_some_and(|it| it.column < rows[index].cells[0].column);
            (is_first && has_row_names)
                || heads(index, &|cell| {
                    headings::role(&cell.text) == Some(Role::Term)
                })
        }))
        .map(Start::Table),
    }
}

pub fn is_term_heading(cell: &Cell) -> bool {
    TERM.contains(&Heading::new(&cell.text).stem.as_str())
}

/// The header and the rows below it, from all the rows of a file that has one.
pub fn arrange(mut rows: Vec<Row>, path: &Path) -> Result<(Vec<Row>, Notes), Diagnostic> {
    let record = take_record(&mut rows, path);
    let is_comment = |row: &&Row| row.cells[0].text.starts_with("# ");
    let in_comments = rows.iter().filter(is_comment).find_map(basis_in);
    let noted = rows.iter().find_map(CodedProcess::noted_in);
    let (rows, basis) = match start(&rows) {
        Some(Start::Table(header)) => {
            let basis = rows[..=header].iter().rev().find_map(basis_in);
            let mut rows = rows.split_off(header);
            rows.retain(|row| !row.cells.iter().all(|cell| is_rule(&cell.text)));
            for cell in &mut rows[0].cells {
                cell.text = unescape_formulas(&cell.text);
            }
            name_the_terms(&mut rows, path)?;
            (rows, basis)
        }
        _ => join(sections(&rows), path)?,
    };
    let basis = basis.or(in_comments);
    let coded_title = basis.filter(|basis| basis.0.is_coded());
    let notes = Notes {
        basis,
        coded_process: noted.or(coded_title.map(|title| CodedProcess::Likely(title.1))),
        record,
    };
    Ok((rows, notes))
}

fn take_record(rows: &mut Vec<Row>, path: &Path) -> Vec<Label> {
    let start = rows
        .iter()
        .position(|row| row.cells[0].text.starts_with(RECORD_START));
    let is_comment = |row: &mut Row| row.cells[0].text.starts_with("# ");
    let label = |row: Row| Label {
        text: unescape_formulas(&row.cells[0].text),
        span: row.span,
        place: format!("`{}`, row {}", path.display(), row.number),
    };
    let range = start.unwrap_or(rows.len())..;
    rows.extract_if(range, is_comment).map(label).collect()
}

/// Without a heading of `TERM`, the terms are the first column that is not of numbers: what comes
/// before it only counts the rows.
fn name_the_terms(rows: &mut [Row], path: &Path) -> Result<(), Diagnostic> {
    let Some((header, body)) = rows.split_first_mut() else {
        return Ok(());
    };
    if header.cells.iter().any(is_term_heading) {
        return Ok(());
    }
    let body: Vec<&Row> = (body
        .iter()
        .filter(|row| !row.cells[0].text.starts_with('#')))
    .collect();
    let Some(first) = body.first() else {
        return Ok(());
    };
    let has_text = |column: usize| {
        let mut cells = body.iter().filter_map(|row| row.cell(column));
        cells.any(|cell| !cell.is_number() && cell.text.contains(char::is_alphabetic))
    };
    let columns = || {
        first
            .cells
            .iter()
            .map(|cell| cell.column)
            .filter(|&it| has_text(it))
    };
    let role = |column| header.cell(column).map(|cell| headings::role(&cell.text));
    let chosen = (columns().find(|&column| role(column) != Some(None)))
        .or_else(|| columns().next())
        .or((body.len() == 1 && first.cells[0].text == "1").then_some(first.cells[0].column));
    let Some(column) = chosen else {
        let message = format!("`{}` has no column of terms", path.display());
        return Err(Diagnostic::error("table-header", message)
            .at(first.cells[0].span, "a number, and no term")
            .hint("save the terms too, under the heading `term`"));
    };
    match (header.cells).binary_search_by_key(&column, |cell| cell.column) {
        Ok(position) => TERM[0].clone_into(&mut header.cells[position].text),
        Err(position) => {
            let mut cell = cell_like(&header.cells[0], TERM[0]);
            (cell.column, cell.span) = (column, header.span);
            header.cells.insert(position, cell);
        }
    }
    Ok(())
}

type Joined = (Vec<Row>, Option<(Basis, Span)>);

/// A report may give one fit in several bases, of which the plainest is read, and several responses.
fn join(mut sections: Vec<Section>, path: &Path) -> Result<Joined, Diagnostic> {
    let rank = |section: &Section| {
        let basis = section.basis.map(|basis| basis.0.min(Basis::Pseudo));
        (basis.is_none(), basis, !section.is_equation)
    };
    let is_mixed = sections.iter().any(|section| section.basis.is_some());
    let best = sections.iter().map(rank).min();
    if is_mixed {
        sections.retain(|section| Some(rank(section)) == best);
    }
    let basis = sections.iter().find_map(|section| section.basis);
    let Some(first) = sections.first() else {
        return Ok((Vec::new(), None));
    };
    let mut header = Row {
        number: first.row,
        cells: vec![Cell {
            column: 0,
            ..cell_like(&first.heading, TERM[0])
        }],
        width: sections.len() + 1,
        span: first.heading.span,
    };
    // A term that one fit lists twice has two rows, so that it is reported.
    let mut terms: IndexMap<(String, usize), Row> = IndexMap::new();
    for (section, column) in sections.into_iter().zip(1..) {
        let heading = section.heading;
        if let Some(earlier) = header.cells.iter().find(|it| it.text == heading.text) {
            let message = format!("`{}` holds several fits of one name", path.display());
            return Err(Diagnostic::error("table-duplicate", message)
                .at(heading.span, "another")
                .at(earlier.span, "the first")
                .hint("keep one in each file, or head each with the name of its response"));
        }
        let mut repeats: IndexMap<String, usize> = IndexMap::new();
        for (number, term, value) in section.entries {
            let spans = || term.iter().chain(&value).map(|cell| cell.span);
            let span = spans().min().zip(spans().max()).map(|(a, b)| a.to(b));
            let text = term.as_ref().map_or("", |term| &term.text).to_owned();
            let repeat = repeats.entry(text.clone()).or_default();
            *repeat += 1;
            let row = terms.entry((text, *repeat)).or_insert_with(|| Row {
                number,
                cells: Vec::from_iter(term.map(|cell| Cell { column: 0, ..cell })),
                width: header.width,
                span: span.unwrap_or(heading.span),
            });
            row.cells.extend(value.map(|cell| Cell { column, ..cell }));
        }
        header.cells.push(Cell { column, ..heading });
    }
    let body = terms.into_values().filter(|row| !row.cells.is_empty());
    Ok((std::iter::once(header).chain(body).collect(), basis))
}
