//! Tables of materials and of fitted terms, from CSV, TSV and xlsx files as people save them.

mod cells;
mod columns;
mod delimited;
mod fit;
mod grid;
mod heading;
mod materials;
mod number;
mod term;
mod workbook;

pub use columns::Label;
pub use fit::FitTable;
pub use heading::Spellings;
pub use materials::{Bound, MaterialTable};
pub use term::{Coding, Pseudo, TermReader};

use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{ImportKind, Name};
use crate::text;
use columns::Columns;
use std::path::Path;

/// How a statement says that its table is to be read.
pub struct Request<'a> {
    pub kind: ImportKind,
    pub path: &'a Path,
    /// The position that the table will have among the sources.
    pub file: u32,
    pub sheet: Option<Name<'a>>,
    pub decimal: Option<char>,
    pub ignored: Vec<Name<'a>>,
    pub spellings: &'a Spellings<'a>,
}

impl Request<'_> {
    fn span(&self, range: std::ops::Range<usize>) -> Span {
        Span {
            file: self.file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// The headings of the columns that the table must have, each with the other names it may have.
    fn required(&self) -> &'static [&'static [&'static str]] {
        match self.kind {
            ImportKind::Materials => &[materials::NAME, materials::COST],
            ImportKind::Attributes => &[fit::TERM],
        }
    }
}

pub enum Table {
    Materials(MaterialTable),
    Fit(FitTable),
}

pub struct Reading {
    /// What the spans point into. For a workbook it is the sheet, a row a line.
    pub text: String,
    /// `None` if any diagnostic is an error.
    pub table: Option<Table>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads the bytes of the file at `request.path`. Their content decides the format, not its ending.
pub fn read(bytes: Vec<u8>, request: &Request) -> Reading {
    let mut text = String::new();
    let grid = text::check_size(request.path, bytes.len()).and_then(|()| {
        if workbook::is_workbook(&bytes) {
            workbook::read(&bytes, request, &mut text)
        } else {
            text = text::decode(request.path, bytes)?;
            delimited::read(&text, request)
        }
    });
    let (table, diagnostics) = match grid.and_then(|grid| Columns::new(grid, request)) {
        Err(error) => (None, vec![error]),
        Ok(mut columns) => {
            let table = match request.kind {
                ImportKind::Materials => materials::read(&mut columns).map(Table::Materials),
                ImportKind::Attributes => fit::read(&mut columns).map(Table::Fit),
            };
            (
                table.filter(|_| !columns.log.has_errors()),
                columns.log.diagnostics,
            )
        }
    };
    Reading {
        text,
        table,
        diagnostics,
    }
}
