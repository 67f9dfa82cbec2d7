//! The cells under their headings.

use super::advice;
use super::cells::{Log, evident_mark};
use super::column::{Column, Label, Series};
use super::fill::fill;
use super::grid::{self, Cell, Grid, MAX_CELLS, Row};
use super::heading::{Heading, fold};
use super::request::Request;
use super::words::NAME;
use super::{filter, layout, meanings, pivot};
use crate::diagnostic::{ColumnRole, Diagnostic, TableReport};
use crate::syntax::ImportKind;
use rustc_hash::FxHashMap;

/// A table's columns. The reader of each kind of table removes those that it gives a role.
pub struct Columns<'a> {
    pub remaining: Vec<Column>,
    pub log: Log<'a>,
}

impl<'a> Columns<'a> {
    pub fn new(mut grid: Grid, request: &'a Request<'a>) -> Result<Self, Diagnostic> {
        let mut rows = std::mem::take(&mut grid.rows);
        if rows.is_empty() {
            return Err(grid::no_header(&[], request));
        }
        let mut header = rows.remove(0);
        let mut report = TableReport {
            path: request.path.to_owned(),
            range: request.range.as_ref().map(ToString::to_string),
            transposed: request.transposed,
            header_row: request.headings.is_empty().then_some(header.number),
            ..grid.report
        };
        let skipped = &mut report.skipped_rows;
        rows.retain(|row| {
            let reason = (is_comment(row, request).then_some("a comment or a rule"))
                .or_else(|| same_texts(row, &header).then_some("repeats the header"));
            skipped.extend(reason.map(|reason| row.skipped(reason)));
            reason.is_none()
        });
        let units = match request.kind {
            _ if !request.headings.is_empty() => FxHashMap::default(),
            ImportKind::Attributes => {
                layout::complete_header(&mut header, &mut Vec::new(), &mut rows)
            }
            _ => layout::complete_header(&mut header, &mut grid.above, &mut rows),
        };
        skipped.extend(grid.above.iter().map(|row| row.skipped("above the header")));
        let constant = match request.transposed {
            true => Vec::new(),
            false => filter::pick(&header, &mut rows, request, skipped)?,
        };
        grid.warnings
            .extend(filter::hidden(&mut rows, &grid.hidden, request, skipped));
        let total = rows.pop_if(|row| {
            ["total", "totals", "sum", "grandtotal"].contains(&fold(&row.cells[0].text).as_str())
        });
        skipped.extend(
            total
                .iter()
                .map(|row| row.skipped("totals or requirements")),
        );
        if rows.is_empty() {
            let message = format!("`{}` has no rows below its header", request.path.display());
            return Err(Diagnostic::error("table-header", message).at(header.span, "the header"));
        }
        if rows.len().saturating_mul(header.cells.len()) > MAX_CELLS {
            return Err(grid::too_large(request));
        }
        let lines = std::iter::once(&header)
            .chain(&rows)
            .map(|row| (row.number, row.span));
        let mut log = Log::new(request, lines.collect(), report);
        log.diagnostics = grid.warnings;
        if let Some(row) = total {
            let message = format!("{}: a row of totals is not read", log.line(row.number));
            log.push(Diagnostic::warning("table-total-row", message).at(row.span, "skipped"));
        }
        let delimiter = grid.delimiter.filter(|_| !request.transposed);
        let (mut remaining, mut picking) = (Vec::new(), Vec::new());
        for (position, column) in fill(&mut log, header, rows, &units, delimiter) {
            picking.extend(constant.contains(&position).then_some(column.id));
            remaining.push(column);
        }
        let mut columns = Self { remaining, log };
        columns.apply_settings(&picking)?;
        columns.settle_marks(grid.delimiter);
        Ok(columns)
    }

    /// Applies the statement's settings. `picking` are the ids of the columns in which `where` has left only one
    /// value.
    fn apply_settings(&mut self, picking: &[usize]) -> Result<(), Diagnostic> {
        let Self { remaining, log } = self;
        let request = log.request;
        let mut ignored = request.ignored.clone();
        meanings::drop_ignored(remaining, &mut ignored, log);
        if let Some(pivot) = &request.pivot {
            *remaining = pivot::widen(std::mem::take(remaining), pivot, log)?;
            meanings::drop_ignored(remaining, &mut ignored, log);
        }
        for name in ignored {
            log.push(meanings::nothing_to_ignore(remaining, name, request));
        }
        for (alias, span) in &request.aliases {
            if let Err(error) = meanings::apply(remaining, alias, *span, request) {
                log.push(error);
            }
        }
        if matches!(request.kind, ImportKind::Materials | ImportKind::Products) {
            meanings::join_names(remaining, log);
        }
        let only_picks = |column: &mut Column| {
            picking.contains(&column.id)
                && column.meaning.is_none()
                && !NAME.contains(&&*column.heading.stem)
        };
        for column in remaining.extract_if(.., only_picks) {
            log.describe(&column, ColumnRole::Layout, "picks the rows");
        }
        log.report.rows_read = log.lines.len() - 1;
        Ok(())
    }

    /// The table's decimal mark is that of the numbers which can be read in only one way. If there are none, it is the
    /// point, except in a file with semicolons, which are the separator where the comma is the decimal mark.
    fn settle_marks(&mut self, delimiter: Option<u8>) {
        let mark = match evident_mark(&self.remaining) {
            Ok(Some(mark)) => Some(mark),
            Ok(None) => (delimiter != Some(b';')).then_some('.'),
            Err(()) => None,
        };
        for column in &mut self.remaining {
            column.mark = mark.or_else(|| evident_mark(std::slice::from_ref(column)).ok()?);
        }
    }

    /// Removes the column to which `as` gives one of `names`, or else the one whose heading comes first in `names`.
    pub fn take(&mut self, names: &[impl AsRef<str>]) -> Option<Column> {
        let names = || names.iter().map(AsRef::as_ref);
        let is_said = |column: &mut Column| {
            column.meaning.is_some() && names().any(|name| column.heading.stem == name)
        };
        let mut found: Vec<Column> = self.remaining.extract_if(.., is_said).collect();
        if found.is_empty() {
            let name = names().find(|name| {
                self.remaining
                    .iter()
                    .any(|column| column.heading.stem == *name)
            })?;
            found = self.take_all(|stem| stem == name);
        }
        if let [first, second, ..] = &found[..] {
            self.log.heading_twice(first, second);
        }
        found.into_iter().next()
    }

    /// Removes the columns whose heading, without its unit, passes a test.
    pub fn take_all(&mut self, test: impl Fn(&str) -> bool) -> Vec<Column> {
        let passes = |column: &mut Column| test(&column.heading.stem);
        self.remaining.extract_if(.., passes).collect()
    }

    /// As `take`, and it is an error if there is none.
    pub fn take_required(&mut self, names: &[&str]) -> Option<Column> {
        let column = self.take(names);
        if let Some(column) = &column {
            self.log.describe(column, ColumnRole::Name, "");
        } else {
            let request = self.log.request;
            let message = format!("`{}` has no column `{}`", request.path.display(), names[0]);
            let texts = self
                .remaining
                .iter()
                .filter(|column| !column.is_mostly_numbers());
            let lines: Vec<String> = texts
                .map(|column| advice::alias(&column.title, names[0]))
                .collect();
            let mut error = Diagnostic::error("table-header", message);
            error.hint =
                (!lines.is_empty()).then(|| request.advice.paste("to say which it is", &lines));
            self.log.push(error);
        }
        column
    }

    /// Whether the row has no value in any remaining column, except those that `is_aside` picks out.
    pub fn is_blank_row(&self, row: usize, is_aside: impl Fn(&Heading) -> bool) -> bool {
        let mut counted = self
            .remaining
            .iter()
            .filter(|column| !is_aside(&column.heading));
        counted.all(|column| column.filled(row).is_none())
    }

    /// Takes the remaining columns as coefficients, except columns of text that the model does not name, and those
    /// that `is_aside` picks out. `blank` is the value of a blank cell, if blanks are allowed.
    pub fn attributes(
        &mut self,
        blank: Option<f64>,
        is_aside: impl Fn(&Heading) -> bool,
    ) -> Vec<Series> {
        let columns = std::mem::take(&mut self.remaining);
        let names = self.log.request.spellings.names_of(&columns, |_| false);
        let mut named: FxHashMap<&str, &Column> = FxHashMap::default();
        let mut attributes = Vec::new();
        for (column, name) in columns.iter().zip(names) {
            if name.is_none() && (!column.has_numbers() || is_aside(&column.heading)) {
                if column.has_numbers() {
                    self.log
                        .describe(column, ColumnRole::Unused, "it holds a statistic");
                }
                continue;
            }
            let name = name.unwrap_or(&column.title);
            if let Some(first) = named.insert(name, column) {
                self.log.heading_twice(first, column);
            }
            let values: Vec<f64> = (0..column.cells.len())
                .map(|row| self.log.coefficient(column, row, blank))
                .collect();
            self.log.warn_of_mixed_percent(column, &values);
            self.log.describe(column, ColumnRole::Attribute, name);
            let place = self.log.place(column, None);
            attributes.push(Series {
                name: Label {
                    text: name.to_owned(),
                    span: column.span,
                    place,
                },
                values,
            });
        }
        attributes
    }
}

/// Whether the row is a comment, or a rule as under the header of a table in Markdown.
/// In the plain CSV of a data frame, a row
/// with several cells is data, even if its name is `# 2 oil`.
fn is_comment(row: &Row, request: &Request) -> bool {
    let is_from_frame = request.delimiter.is_some();
    let first = &row.cells[0];
    let is_rule = |cell: &Cell| {
        cell.text.len() > 2 && cell.text.chars().all(|letter| "-:=+_".contains(letter))
    };
    row.cells.iter().all(is_rule)
        || (row.cells.len() == 1 && first.text == "#")
        || ((row.cells.len() == 1 || (first.column == 0 && !is_from_frame))
            && first.text.starts_with("# "))
}

fn same_texts(row: &Row, other: &Row) -> bool {
    row.cells
        .iter()
        .map(|cell| &cell.text)
        .eq(other.cells.iter().map(|cell| &cell.text))
}
