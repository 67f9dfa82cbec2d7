//! One fit as a program prints it, among the titles and tables of its report.

use super::basis::Basis;
use super::headings::{self, Role, is_footer, is_programs_header, is_rule};
use crate::diagnostic::Span;
use crate::table::grid::{Cell, Row};

pub struct Section {
    /// The number of the row that it starts with.
    pub row: usize,
    /// The response, or a word such as `Estimate`.
    pub heading: Cell,
    pub is_equation: bool,
    pub basis: Option<(Basis, Span)>,
    /// The row, its term and its coefficient.
    pub entries: Vec<(usize, Option<Cell>, Option<Cell>)>,
}

/// A cell that stands where `other` does, with another text.
pub fn cell_like(other: &Cell, text: &str) -> Cell {
    Cell {
        column: other.column,
        text: text.to_owned(),
        stored: None,
        span: other.span,
    }
}

fn copy(cell: &Cell) -> Cell {
    Cell {
        stored: cell.stored,
        ..cell_like(cell, &cell.text)
    }
}

pub fn basis_in(row: &Row) -> Option<(Basis, Span)> {
    (row.cells.iter()).find_map(|cell| Some((Basis::named_in(&cell.text)?, cell.span)))
}

/// Whether a printed fit starts at the first of `rows`.
pub fn starts_fit(rows: &[Row]) -> bool {
    table_columns(rows).is_some() || equation_start(rows).is_some()
}

pub fn sections(rows: &[Row]) -> Vec<Section> {
    let (mut sections, mut basis, mut next) = (Vec::new(), None, 0);
    while next < rows.len() {
        match table(&rows[next..]).or_else(|| equation(&rows[next..])) {
            Some((section, length)) => {
                sections.push(Section { basis, ..section });
                (basis, next) = (None, next + length);
            }
            // Design-Expert's notes on one equation stand above the title of the next.
            None if is_footer(&rows[next].cells[0].text) => next += 1,
            None => (basis, next) = (basis_in(&rows[next]).or(basis), next + 1),
        }
    }
    if let [only] = &mut sections[..] {
        only.basis = only.basis.or(basis);
    }
    sections
}

/// The heading of the coefficients, and the columns of the terms and the coefficients.
fn table_columns(rows: &[Row]) -> Option<(&Cell, usize, usize)> {
    let header = rows.first()?;
    if !is_programs_header(header.cells.iter().map(|cell| cell.text.as_str())) {
        return None;
    }
    let first = rows[1..]
        .iter()
        .take(2)
        .find(|row| !is_rule(&row.cells[0].text))?;
    let with = |role| (header.cells.iter()).find(|cell| headings::role(&cell.text) == Some(role));
    let heading = with(Role::Coefficient)?;
    let term = match with(Role::Term) {
        Some(term) => term.column,
        None => first.cells.iter().find(|cell| !cell.is_number())?.column,
    };
    // R's `write.table` starts the headings above the names of the rows.
    let is_shifted = with(Role::Term).is_none() && header.cell(term).is_some();
    let column = heading.column + usize::from(is_shifted);
    let is_value = |cell: &Cell| cell.is_number() || cell.text == "NA";
    (first.cell(column).is_some_and(is_value) && first.cell(term).is_some())
        .then_some((heading, term, column))
}

/// The fit in a table that starts `rows`, and the number of rows that it takes.
fn table(rows: &[Row]) -> Option<(Section, usize)> {
    let (heading, term, column) = table_columns(rows)?;
    let is_entry =
        |row: &Row| row.cell(term).is_some() && row.cell(column).is_some_and(Cell::is_number);
    let texts = |row: &Row| {
        row.cells
            .iter()
            .map(|cell| cell.text.clone())
            .collect::<Vec<_>>()
    };
    let is_skipped = |row: &Row| {
        is_rule(&row.cells[0].text)
            || row.cells[0].text.starts_with("# ")
            || row.cells[0].text == "#"
            || texts(row) == texts(&rows[0])
            // R has left the term out of the fit, since the others determine it.
            || (row.cells.len() > 2 && row.cells[1..].iter().all(|cell| cell.text == "NA"))
    };
    let length = extent(rows, is_entry, is_skipped);
    let entry = |row: &Row| {
        (
            row.number,
            row.cell(term).map(copy),
            row.cell(column).map(copy),
        )
    };
    let entries = rows[1..length].iter().filter(|row| !is_skipped(row));
    let section = Section {
        row: rows[0].number,
        heading: copy(heading),
        is_equation: false,
        basis: None,
        entries: entries.map(entry).collect(),
    };
    Some((section, length))
}

/// Design-Expert's `strength =`: the response, and the intercept if it follows on the same row.
fn equation_start(rows: &[Row]) -> Option<(Cell, Option<Cell>)> {
    let (header, first) = (rows.first()?, rows.get(1)?);
    if header.cells.len() > 3 || !first.cells[0].is_number() || first.cells.len() > 3 {
        return None;
    }
    let texts: Vec<&str> = header.cells.iter().map(|cell| cell.text.as_str()).collect();
    let joined = texts.join(" ");
    let (response, intercept) = joined.split_once('=')?;
    let intercept = match intercept.trim() {
        "" => None,
        text => Some(cell_like(header.cells.last()?, text))
            .filter(Cell::is_number)
            .map(Some)?,
    };
    let response = Some(response.trim()).filter(|name| !name.is_empty())?;
    Some((cell_like(&header.cells[0], response), intercept))
}

fn equation(rows: &[Row]) -> Option<(Section, usize)> {
    let (heading, intercept) = equation_start(rows)?;
    let length = extent(rows, |row| row.cells[0].is_number(), |_| false);
    let constant = |cell: &Cell| Some(cell_like(cell, "1"));
    let entry = |row: &Row| match &row.cells[..] {
        [value] if value.is_number() => (row.number, constant(value), Some(copy(value))),
        [value, term] => (row.number, Some(copy(term)), Some(copy(value))),
        [value, sign, term] if sign.text == "*" => {
            (row.number, Some(copy(term)), Some(copy(value)))
        }
        cells => (row.number, cells.last().map(copy), None),
    };
    let intercept = intercept.map(|value| (rows[0].number, constant(&value), Some(value)));
    let section = Section {
        row: rows[0].number,
        heading,
        is_equation: true,
        basis: None,
        entries: (intercept
            .into_iter()
            .chain(rows[1..length].iter().map(entry)))
        .collect(),
    };
    Some((section, length))
}

/// The number of rows of the fit that starts `rows`. A row without a term and a coefficient ends the fit only after a
/// blank line, and if no such entry follows. So a faulty row in the middle is reported, and the rows after it are not
/// lost.
fn extent(
    rows: &[Row],
    is_entry: impl Fn(&Row) -> bool,
    is_skipped: impl Fn(&Row) -> bool,
) -> usize {
    let starts_other = |index: usize| {
        let row = &rows[index];
        is_footer(&row.cells[0].text)
            || (!is_entry(row) && !is_skipped(row) && starts_fit(&rows[index..]))
    };
    let limit = (1..rows.len()).find(|&index| starts_other(index));
    let limit = limit.unwrap_or(rows.len());
    let last = (1..limit).rfind(|&index| is_entry(&rows[index]));
    let is_apart = |&index: &usize| {
        rows[index].number > rows[index - 1].number + 1
            || basis_in(&rows[index]).is_some()
            || is_rule(&rows[index].cells[0].text)
    };
    (last.unwrap_or(0) + 1..limit)
        .find(is_apart)
        .unwrap_or(limit)
}
