//! Reads single cells as names and numbers.

use super::advice;
use super::column::{Column, Label};
use super::grid::Cell;
use super::heading::Heading;
use super::number::Readings;
use super::request::{Reading, Request};
use super::units::split_unit;
use crate::diagnostic::{
    ColumnReport, ColumnRole, Diagnostic, MAX_DIAGNOSTICS, Severity, SkippedRow, Span, TableReport,
    shorten,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Reads cells, and keeps what is wrong with them and what became of each row and column.
pub struct Log<'a> {
    pub request: &'a Request<'a>,
    /// The number and span of the header, and then of each row.
    pub lines: Vec<(usize, Span)>,
    /// Rows whose cells may not be under their headings.
    pub broken_rows: BTreeMap<usize, Diagnostic>,
    /// The row in the file of each cell that a long layout has moved to another.
    pub moved_cells: FxHashMap<Span, usize>,
    /// Cells for which a long layout has a second, different value.
    pub disputed_cells: FxHashMap<Span, Diagnostic>,
    pub diagnostics: Vec<Diagnostic>,
    pub report: TableReport,
}

/// The decimal mark of those numbers that can be read in only one way. It is an error if they have both marks.
pub fn evident_mark(columns: &[Column]) -> Result<Option<char>, ()> {
    let cells = columns
        .iter()
        .flat_map(|column| column.cells.iter().flatten());
    let mut marks = cells
        .filter(|cell| cell.stored.is_none())
        .filter_map(|cell| Readings::of(&cell.text)?.evident_mark());
    let first = marks.next();
    if marks.all(|mark| Some(mark) == first) {
        Ok(first)
    } else {
        Err(())
    }
}

impl<'a> Log<'a> {
    pub fn new(request: &'a Request<'a>, lines: Vec<(usize, Span)>, report: TableReport) -> Self {
        Self {
            request,
            lines,
            broken_rows: BTreeMap::new(),
            moved_cells: FxHashMap::default(),
            disputed_cells: FxHashMap::default(),
            diagnostics: Vec::new(),
            report,
        }
    }

    /// Ends the reading. The table is returned only if there was no error.
    pub fn finish<T>(mut self, text: String, table: Option<T>) -> Reading<T> {
        self.report.skipped_rows.sort_by_key(|row| row.number);
        let cause = match self.has_errors() {
            true => "an error stopped the reading",
            false => "the model takes nothing from it",
        };
        let unexplained = |column: &&mut ColumnReport| {
            column.role == ColumnRole::Unused && column.detail.is_empty()
        };
        for column in self.report.columns.iter_mut().filter(unexplained) {
            column.detail = cause.to_owned();
        }
        Reading {
            text,
            table: table.filter(|_| !self.has_errors()),
            diagnostics: self.diagnostics,
            report: self.report,
        }
    }

    /// Makes a column, which is reported as unused until `describe` says otherwise.
    pub fn add_column(
        &mut self,
        title: String,
        span: Span,
        unit: Option<&str>,
        cells: Vec<Option<Cell>>,
    ) -> Column {
        let mut column = Column {
            id: self.report.columns.len(),
            heading: Heading::new(&title),
            title,
            meaning: None,
            span,
            cells,
            mark: None,
        };
        unit.inspect(|unit| column.heading.add_unit(unit));
        column.move_unit_to_heading();
        self.report.columns.push(ColumnReport {
            heading: column.title.clone(),
            role: ColumnRole::Unused,
            detail: column.why_no_numbers().unwrap_or_default(),
        });
        column
    }

    pub fn describe(&mut self, column: &Column, role: ColumnRole, detail: impl Into<String>) {
        let report = &mut self.report.columns[column.id];
        (report.role, report.detail) = (role, detail.into());
        if let Some(scale) = column.scale() {
            report.detail = format!("{} {scale}", report.detail).trim().to_owned();
        }
    }

    /// Reports that a row below the header is not read. `text` is its name, or else its first cell.
    pub fn skip(&mut self, row: usize, text: &str, reason: &'static str) {
        self.report.skipped_rows.push(SkippedRow {
            number: self.lines[row + 1].0,
            text: text.to_owned(),
            reason,
        });
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        let alike = self
            .diagnostics
            .iter()
            .filter(|earlier| earlier.severity == diagnostic.severity);
        if alike.count() <= MAX_DIAGNOSTICS {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    pub fn refuse_broken_rows(&mut self) {
        for error in std::mem::take(&mut self.broken_rows).into_values() {
            self.push(error);
        }
    }

    /// The file and one of its lines in words.
    pub fn line(&self, number: usize) -> String {
        let line = if self.request.transposed {
            "column"
        } else {
            "row"
        };
        format!("`{}`, {line} {number}", self.request.path.display())
    }

    /// The file, row and column in words. A row of `None` means the header.
    pub fn place(&self, column: &Column, row: Option<usize>) -> String {
        let moved = || {
            self.moved_cells
                .get(&column.cells[row?].as_ref()?.span)
                .copied()
        };
        let line = self.line(moved().unwrap_or(self.lines[row.map_or(0, |row| row + 1)].0));
        let across = if self.request.transposed {
            "row"
        } else {
            "column"
        };
        format!("{line}, {across} `{}`", shorten(&column.title))
    }

    /// Adds the place to a diagnostic whose message is the cause.
    pub fn placed(&self, column: &Column, row: usize, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.message = format!("{}: {}", self.place(column, Some(row)), diagnostic.message);
        match &column.cells[row] {
            Some(cell) => diagnostic.at(cell.span, "this cell"),
            None => diagnostic.at(self.lines[row + 1].1, "in this row"),
        }
    }

    pub fn reject(&mut self, column: &Column, row: usize, diagnostic: Diagnostic) {
        self.push(self.placed(column, row, diagnostic));
    }

    pub fn heading_twice(&mut self, first: &Column, second: &Column) {
        let message = format!(
            "{}: the column `{}` means the same",
            self.place(second, None),
            shorten(&first.title)
        );
        let lines = [second, first].map(|column| advice::ignore(&column.title));
        self.push(
            Diagnostic::error("table-duplicate", message)
                .at(second.span, "again")
                .at(first.span, "first here")
                .hint(self.request.advice.paste("to leave one out", &lines)),
        );
    }

    /// The text of a cell that must have one.
    pub fn label(&mut self, column: &Column, row: usize) -> Option<Label> {
        let Some(cell) = &column.cells[row] else {
            let error =
                Diagnostic::error("table-empty-cell", "the cell is empty, but its row is not");
            self.reject(column, row, error);
            return None;
        };
        Some(Label {
            text: cell.text.clone(),
            span: cell.span,
            place: self.place(column, Some(row)),
        })
    }

    /// The value of a cell that is not blank.
    pub fn number(&mut self, column: &Column, row: usize) -> Option<f64> {
        let value = self.read(column, row)?;
        value.map_err(|error| self.push(error)).ok()
    }

    /// The value of a cell that is not empty, after any factor of its column.
    pub fn read(&self, column: &Column, row: usize) -> Option<Result<f64, Diagnostic>> {
        let cell = column.cells[row].as_ref()?;
        if let Some(error) = self.disputed_cells.get(&cell.span) {
            return Some(Err(error.clone()));
        }
        let value = self.as_written(column, cell).and_then(|value| {
            let scaled = column.scale().map_or(value, |scale| scale.apply(value));
            let too_large =
                || Diagnostic::error("table-bad-value", "the number is too large for its factor");
            scaled.is_finite().then_some(scaled).ok_or_else(too_large)
        });
        Some(value.map_err(|error| self.placed(column, row, error)))
    }

    /// The value of a cell of coefficients. `blank` is the value of a blank cell, if blanks are allowed.
    pub fn coefficient(&mut self, column: &Column, row: usize, blank: Option<f64>) -> f64 {
        let leave_out = || {
            self.request.advice.paste(
                "correct it; or, to leave the column out",
                &[advice::ignore(&column.title)],
            )
        };
        let mut error = match (
            column.filled(row).and_then(|_| self.read(column, row)),
            blank,
        ) {
            (Some(Ok(value)), _) | (None, Some(value)) => return value,
            (Some(Err(error)), _) => error,
            (None, None) => self.placed(
                column,
                row,
                Diagnostic::error("table-empty-cell", "the cell is empty"),
            ),
        };
        error.hint = error.hint.or_else(|| Some(leave_out()));
        self.push(error);
        0.0
    }

    /// `8.5%` beside `46` is likely meant as 8.5 and 46.
    pub fn warn_of_mixed_percent(&mut self, column: &Column, values: &[f64]) {
        let in_percent = |row: usize| {
            column
                .filled(row)
                .is_some_and(|cell| cell.text.contains('%'))
        };
        if (0..values.len()).any(in_percent)
            && let Some(row) = (0..values.len()).find(|&row| values[row] > 1.0 && !in_percent(row))
        {
            let message = format!(
                "this is read as {}, while other cells are in percent",
                values[row]
            );
            let warning = Diagnostic::warning("table-mixed-percent", message);
            self.reject(
                column,
                row,
                warning.hint("write `%` in all cells of the column, or in none"),
            );
        }
    }

    /// Accountants write `(2.5)` for −2.5, and tables of food composition for an estimate of 2.5.
    pub fn warn_of_brackets(&mut self, column: &Column, values: &[f64]) {
        let in_brackets = |row: usize| {
            let cell = column.filled(row).filter(|_| values[row] < 0.0)?;
            Some((
                row,
                &cell.text,
                cell.text.strip_prefix('(')?.strip_suffix(')')?,
            ))
        };
        if let Some((row, text, size)) = (0..values.len()).find_map(in_brackets) {
            let message = format!("`{}` is read as a negative number", shorten(text));
            let line = format!("{} as {}", advice::quoted(text), size.replace(',', "."));
            let hint = self.request.advice.paste(
                "write a minus sign if it is one; if it is an estimate",
                &[line],
            );
            self.reject(
                column,
                row,
                Diagnostic::warning("table-bad-value", message).hint(hint),
            );
        }
    }

    fn as_written(&self, column: &Column, cell: &Cell) -> Result<f64, Diagnostic> {
        if let Some(value) = cell.stored.or_else(|| self.request.substitute(&cell.text)) {
            return Ok(value);
        }
        let (text, shown) = (&cell.text, || shorten(&cell.text));
        let Some(readings) = Readings::of(text) else {
            let cause = match split_unit(text) {
                Some(_) => "has a unit that the rest of its column does not share",
                None => "is not a number",
            };
            return Err(Diagnostic::error(
                "table-not-a-number",
                format!("`{}` {cause}", shown()),
            ));
        };
        let with = |mark| {
            if mark == '.' {
                readings.with_point
            } else {
                readings.with_comma
            }
        };
        if let Some(mark) = self.request.decimal {
            let message = || {
                format!(
                    "`{}` is not a number with `{mark}` as its decimal mark",
                    shown()
                )
            };
            return with(mark).ok_or_else(|| Diagnostic::error("table-not-a-number", message()));
        }
        let (a, b) = match (readings.with_point, readings.with_comma) {
            (Some(a), Some(b)) if a != b => (a, b),
            (a, b) => return Ok(a.or(b).unwrap_or_default()),
        };
        // A number's only mark is never taken for a thousands separator, unless the model says so.
        column
            .mark
            .filter(|&mark| text.contains(mark))
            .and_then(with)
            .ok_or_else(|| {
                let mut choices = [(a, "decimal point"), (b, "decimal comma")];
                choices.rotate_left(usize::from(column.mark == Some(',')));
                let [(a, _), (b, _)] = choices;
                let lines = choices.map(|choice| choice.1.to_owned());
                Diagnostic::error(
                    "table-ambiguous-number",
                    format!("`{}` is ambiguous: it could be {a} or {b}", shown()),
                )
                .hint(
                    self.request
                        .advice
                        .paste(&format!("for {a} or for {b}"), &lines),
                )
            })
    }
}
