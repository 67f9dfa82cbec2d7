//! Free MPS, in the part of the format on which all solvers agree.
//!
//! It is always a minimisation: CBC ignores `OBJSENSE`, and GLPK rejects it. CBC needs the word
//! `FREE` and one entry a line. An integer column gets both bounds, since the defaults differ, and
//! a lower bound comes first, since a negative upper bound alone is read in three ways.

use super::chunks::write_each;
use super::document::{Dialect, Document};
use super::line::{Text, write_text};
use crate::algebra::Interval;
use crate::milp::{Column, Milp};
use std::io::{self, Write};

pub const DIALECT: Dialect = Dialect {
    ending: "mps",
    write,
    always_minimises: true,
    has_functions: false,
    has_start: false,
    order: None,
    companions: &[],
};

fn write(document: Document, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let (milp, stamp) = (document.milp, document.stamp);
    let (objective, one) = (stamp.objective(), stamp.column());
    let factor = milp.sense.sign() * document.scale;
    let (columns, written) = rayon::join(
        || ByColumn::new(milp),
        || write_head(document, &objective, out),
    );
    written?;

    write_text(out, |text| _ = text.line("COLUMNS"))?;
    let weight = |column| 1 + columns.entries(column).len();
    write_each(out, milp.columns.len(), weight, |column, text| {
        let (data, name) = (milp.columns[column], milp.column_names.get(column));
        let is_integer = |other: usize| milp.columns.get(other).is_some_and(|c| c.integer);
        if data.integer && !is_integer(column.wrapping_sub(1)) {
            text.line(" marker 'MARKER' 'INTORG'");
        }
        // A column that only BOUNDS names is dropped or rejected.
        if data.cost != 0.0 || columns.entries(column).len() == 0 {
            entry(text, name, &objective, factor * data.cost);
        }
        for (row, value) in columns.entries(column) {
            entry(text, name, milp.row_names.get(row), value);
        }
        if data.integer && !is_integer(column + 1) {
            text.line(" marker 'MARKER' 'INTEND'");
        }
    })?;
    write_text(out, |text| {
        entry(text, &one, &objective, factor * milp.constant);
    })?;

    let has_range = |row: &Interval| row.width().is_finite() && !row.is_point();
    write_row_values(out, milp, "RHS", |row| {
        Some(kind_and_side(row).1).filter(|side| *side != 0.0)
    })?;
    if milp.rows.iter().any(has_range) {
        write_row_values(out, milp, "RANGES", |row| {
            has_range(&row).then(|| row.width())
        })?;
    }

    write_text(out, |text| _ = text.line("BOUNDS"))?;
    let write_bounds = |column, text: &mut Text| {
        bounds(text, milp.column_names.get(column), milp.columns[column]);
    };
    write_each(out, milp.columns.len(), |_| 2, write_bounds)?;
    write_text(out, |text| entry(text.word("FX"), "bound", &one, 1.0))?;
    write_each(
        out,
        milp.quadratic.len(),
        |_| 3,
        |term, text| {
            quadratic(text, milp, term);
        },
    )?;
    write_text(out, |text| _ = text.line("ENDATA"))
}

fn write_head(document: Document, objective: &str, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let milp = document.milp;
    write_text(out, |text| {
        text.line("NAME model FREE");
        for comment in document.comments {
            text.put("* ").line(comment);
        }
        text.line("ROWS").word("N").word(objective).end_line();
    })?;
    write_each(
        out,
        milp.rows.len(),
        |_| 1,
        |row, text| {
            let kind = kind_and_side(milp.rows[row]).0;
            text.word(kind).word(milp.row_names.get(row)).end_line();
        },
    )
}

/// A row with two sides is written by its lower one, and its width goes to RANGES.
fn kind_and_side(row: Interval) -> (&'static str, f64) {
    if row.is_point() {
        ("E", row.lower)
    } else if row.lower.is_finite() {
        ("G", row.lower)
    } else {
        ("L", row.upper)
    }
}

fn write_row_values(
    out: &mut (dyn Write + Send),
    milp: &Milp,
    section: &str,
    value_of: impl Fn(Interval) -> Option<f64> + Sync,
) -> io::Result<()> {
    write_text(out, |text| _ = text.line(section))?;
    write_each(
        out,
        milp.rows.len(),
        |_| 1,
        |row, text| {
            if let Some(value) = value_of(milp.rows[row]) {
                entry(text, "side", milp.row_names.get(row), value);
            }
        },
    )
}

fn entry(text: &mut Text, first: &str, second: &str, value: f64) {
    text.word(first).word(second).number(value).end_line();
}

fn bounds(text: &mut Text, name: &str, column: Column) {
    let mut bound = |kind, value| entry(text.word(kind), "bound", name, value);
    if column.bounds.is_point() && !column.integer {
        return bound("FX", column.bounds.lower);
    }
    if column.integer || column.bounds.lower != 0.0 {
        bound("LO", column.bounds.lower);
    }
    bound("UP", column.bounds.upper);
}

/// A row's QCMATRIX is symmetric, and both of its triangles are written.
fn quadratic(text: &mut Text, milp: &Milp, position: usize) {
    let term = milp.quadratic[position];
    if position == 0 || milp.quadratic[position - 1].row != term.row {
        let row = milp.row_names.get(term.row);
        text.put("QCMATRIX").word(row).end_line();
    }
    let [first, second] = [term.first, term.second].map(|c| milp.column_names.get(c as usize));
    if term.first == term.second {
        entry(text, first, first, term.coefficient);
    } else {
        entry(text, first, second, term.coefficient / 2.0);
        entry(text, second, first, term.coefficient / 2.0);
    }
}

/// The matrix, transposed.
struct ByColumn {
    starts: Vec<usize>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl ByColumn {
    fn new(milp: &Milp) -> Self {
        let mut starts = vec![0; milp.columns.len() + 1];
        for &column in &milp.entry_columns {
            starts[column as usize + 1] += 1;
        }
        for column in 0..milp.columns.len() {
            starts[column + 1] += starts[column];
        }
        let count = milp.entry_values.len();
        let (mut rows, mut values, mut next) = (vec![0; count], vec![0.0; count], starts.clone());
        for row in 0..milp.rows.len() {
            for (column, value) in milp.row(row) {
                let place = &mut next[column as usize];
                (rows[*place], values[*place]) = (row as u32, value);
                *place += 1;
            }
        }
        Self {
            starts,
            rows,
            values,
        }
    }

    fn entries(&self, column: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + '_ {
        (self.starts[column]..self.starts[column + 1])
            .map(|place| (self.rows[place] as usize, self.values[place]))
    }
}
