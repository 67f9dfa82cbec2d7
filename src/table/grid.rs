//! The cells of a file, before they mean anything.

use super::advice;
use super::number::{self, Readings};
use super::request::Request;
use super::units::split_unit;
use crate::diagnostic::{Diagnostic, SkippedRow, Span, TableReport};
use crate::syntax::ImportKind;
use std::ops::RangeInclusive;

/// The most cells that a table may have, empty ones included.
pub const MAX_CELLS: usize = 5_000_000;

/// The header must be among this many first rows that are not empty.
pub const MAX_HEADER_ROW: usize = 100;

#[derive(Clone, Debug)]
pub struct Cell {
    pub column: usize,
    /// The cell's text: trimmed, with single spaces, and never empty.
    pub text: String,
    /// The value, where a workbook stores the cell as a number.
    pub stored: Option<f64>,
    pub span: Span,
}

impl Cell {
    /// Whether it is a number, perhaps with a unit.
    pub fn is_number(&self) -> bool {
        Readings::of(&self.text).is_some() || split_unit(&self.text).is_some()
    }

    /// Whether it is neither a number nor a sign for a missing one.
    pub fn is_word(&self) -> bool {
        !self.is_number() && !number::is_blank(&self.text)
    }
}

#[derive(Debug)]
pub struct Row {
    /// From 1, as an editor or spreadsheet shows it.
    pub number: usize,
    /// The cells that are not empty, from left to right. There is at least one.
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

    /// Its first word, or else its first cell.
    pub fn name(&self) -> &str {
        &self
            .cells
            .iter()
            .find(|cell| cell.is_word())
            .unwrap_or(&self.cells[0])
            .text
    }

    pub fn skipped(&self, reason: &'static str) -> SkippedRow {
        SkippedRow {
            number: self.number,
            text: self.name().to_owned(),
            reason,
        }
    }
}

/// Leaves out the cells that lie outside the request's `range`.
pub fn crop(rows: &mut Vec<Row>, request: &Request) {
    let Some(range) = &request.range else {
        return;
    };
    rows.retain_mut(|row| {
        row.cells
            .retain(|cell| range.columns.contains(&cell.column));
        row.width = row.width.min(range.columns.end() + 1);
        if let Some((first, last)) = row.cells.first().zip(row.cells.last()) {
            row.span = first.span.to(last.span);
        }
        range.rows.contains(&row.number) && !row.cells.is_empty()
    });
}

/// The rows and the columns that a worksheet hides, both counted from 1.
#[derive(Clone, Default)]
pub struct Hidden {
    pub rows: Vec<RangeInclusive<usize>>,
    pub columns: Vec<RangeInclusive<usize>>,
}

impl Hidden {
    /// Whether a row is hidden. The ranges must be in ascending order.
    pub fn has_row(&self, number: usize) -> bool {
        let next = self.rows.partition_point(|rows| *rows.end() < number);
        self.rows
            .get(next)
            .is_some_and(|rows| rows.contains(&number))
    }
}

/// Gives the position of the header among the first rows of a file or sheet, if they have one.
pub type Finder<'f> = &'f dyn Fn(&[Row]) -> Option<usize>;

pub struct Grid {
    /// Titles and notes.
    pub above: Vec<Row>,
    /// From the header on.
    pub rows: Vec<Row>,
    /// `None` for a workbook.
    pub delimiter: Option<u8>,
    pub hidden: Hidden,
    pub warnings: Vec<Diagnostic>,
    /// The start of the table's report: its worksheet, and the rows that transposing has left out.
    pub report: TableReport,
}

impl Grid {
    pub fn new(mut rows: Vec<Row>, header: usize, delimiter: Option<u8>) -> Self {
        Self {
            rows: rows.split_off(header),
            above: rows,
            delimiter,
            hidden: Hidden::default(),
            warnings: Vec::new(),
            report: TableReport::default(),
        }
    }
}

/// The words of a cell with one space between them.
pub fn tidy(text: &str) -> String {
    let mut words = text.split_whitespace();
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |text, word| text + " " + word)
}

/// `rows` are the first of the file.
pub fn no_header(rows: &[Row], request: &Request) -> Diagnostic {
    let (wanted, hint) = match request.kind {
        ImportKind::Attributes => (
            "with `term`",
            "one row must hold the heading `term`, and a heading for each attribute",
        ),
        _ => (
            "over columns of numbers",
            "one row must hold headings, such as `name` and `cost`, with tabs, semicolons or commas between them",
        ),
    };
    let message = format!("`{}` has no header row {wanted}", request.path.display());
    let mut diagnostic = Diagnostic::error("table-header", message).hint(hint);
    let Some(row) = rows.iter().rev().max_by_key(|row| row.cells.len()) else {
        return diagnostic;
    };
    if request.kind != ImportKind::Attributes && row.cells.iter().any(Cell::is_number) {
        let others = (2..=row.cells.len()).map(|column| format!(", \"column {column}\""));
        let lines = [
            format!("headings name{}", others.collect::<String>()),
            advice::alias(&row.cells[0].text, "name"),
        ];
        let purpose = "to supply a heading for each column, such as `cost`, or to say that this row is the header";
        diagnostic.hint = Some(request.advice.paste(purpose, &lines));
    }
    diagnostic.at(row.span, "is this the header?")
}

pub fn too_large(request: &Request) -> Diagnostic {
    let message = format!(
        "`{}` has more than {} million cells",
        request.path.display(),
        MAX_CELLS / 1_000_000
    );
    Diagnostic::error("table-too-large", message)
}
