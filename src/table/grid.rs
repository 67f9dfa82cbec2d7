//! The cells of a file, before they mean anything.

use super::Request;
use super::heading::Heading;
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::ImportKind;

/// The most cells that a table may have, empty ones included.
pub const MAX_CELLS: usize = 5_000_000;

/// The header must be among this many first rows that are not empty.
pub const MAX_HEADER_ROW: usize = 100;

#[derive(Debug)]
pub struct Cell {
    pub column: usize,
    /// Trimmed, with single spaces, and never empty.
    pub text: String,
    /// The value, where a workbook stores the cell as a number.
    pub stored: Option<f64>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Row {
    /// From 1, as an editor or spreadsheet shows it.
    pub number: usize,
    /// Those that are not empty, from left to right. There is at least one.
    pub cells: Vec<Cell>,
    /// The number of cells, with the empty ones.
    pub width: usize,
    pub span: Span,
}

impl Row {
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        let position = self.cells.binary_search_by_key(&column, |cell| cell.column);
        position.ok().map(|position| &self.cells[position])
    }
}

pub struct Grid {
    /// From the header on.
    pub rows: Vec<Row>,
    /// `None` for a workbook.
    pub delimiter: Option<u8>,
}

/// The words of a cell with one space between them.
pub fn tidy(text: &str) -> String {
    let mut words = text.split_whitespace();
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |text, word| text + " " + word)
}

/// The position of the header, which titles and notes may precede.
pub fn find_header(rows: &[Row], request: &Request) -> Option<usize> {
    let named = rows.iter().take(MAX_HEADER_ROW).position(|row| {
        row.cells.len() > 1
            && request
                .required()
                .iter()
                .all(|names| has_heading(row, names))
    });
    // R writes the terms as names of rows, under an empty heading.
    let row_names = || match rows {
        [header, first, ..] => header.cells[0].column == 1 && first.cells[0].column == 0,
        _ => false,
    };
    // So does Excel's regression, below its other tables.
    let is_excels = |row: &Row| row.cells[0].column == 1 && row.cells[0].text == "Coefficients";
    let unnamed = || {
        rows.iter()
            .take(MAX_HEADER_ROW)
            .position(is_excels)
            .or(row_names().then_some(0))
    };
    named.or_else(|| unnamed().filter(|_| request.kind == ImportKind::Attributes))
}

fn has_heading(row: &Row, names: &[&str]) -> bool {
    row.cells
        .iter()
        .any(|cell| names.contains(&Heading::new(&cell.text).stem.as_str()))
}

/// `rows` are the first of the file.
pub fn no_header(rows: &[Row], request: &Request) -> Diagnostic {
    let required = request.required();
    let wanted: Vec<String> = required
        .iter()
        .map(|names| format!("`{}`", names[0]))
        .collect();
    let message = format!(
        "`{}` has no header row with {}",
        request.path.display(),
        wanted.join(" and ")
    );
    let diagnostic = Diagnostic::error("table-header", message).hint(match request.kind {
        ImportKind::Materials => "one row must hold the headings `name` and `cost`",
        ImportKind::Attributes => {
            "one row must hold the heading `term`, and a heading for each attribute"
        }
    });
    let nearly = rows
        .iter()
        .find(|row| required.iter().any(|names| has_heading(row, names)));
    match nearly.or(rows.first()) {
        Some(row) => diagnostic.at(row.span, "is this the header?"),
        None => diagnostic,
    }
}

pub fn too_large(request: &Request) -> Diagnostic {
    let message = format!(
        "`{}` has more than {} million cells",
        request.path.display(),
        MAX_CELLS / 1_000_000
    );
    Diagnostic::error("table-too-large", message)
}
