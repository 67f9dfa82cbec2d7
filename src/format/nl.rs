//! AMPL's `.nl` format as text (D. M. Gay, *Writing .nl Files*), with its files of names.
//!
//! The file has no names and no types. The header counts each kind of row and column, and they must
//! come in that order. A solution is a bare list of values, so the stamp's column is fixed at
//! `Stamp::mark`, which comes back in it.

use super::chunks::write_each;
use super::document::{Dialect, Document};
use super::line::{Text, write_text};
use crate::algebra::{Interval, Sense};
use crate::milp::{Column, ColumnId, FunctionTerm, Milp};
use std::io::{self, Write};

pub const DIALECT: Dialect = Dialect {
    ending: "nl",
    write,
    always_minimises: false,
    has_functions: true,
    has_start: true,
    order: Some(|milp| Layout::of(milp).columns),
    companions: &[("col", write_column_names), ("row", write_row_names)],
};

/// The kinds of column, in the format's order. The objective is linear, so its kinds do not occur.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Nonlinear,
    NonlinearInteger,
    Linear,
    Binary,
    Integer,
}

/// The file's order of columns, the stamp's among them, and of rows, the nonlinear ones first.
struct Layout {
    /// The kind and the position in the file of each column.
    kinds: Vec<Kind>,
    places: Vec<usize>,
    /// The column and the row at each position in the file.
    columns: Vec<ColumnId>,
    rows: Vec<usize>,
    nonlinear_rows: usize,
}

/// A row's index with each column of its nonlinear terms.
fn nonlinear_entries(milp: &Milp) -> impl Iterator<Item = (usize, ColumnId)> + '_ {
    let factors = (milp.quadratic.iter())
        .flat_map(|term| [term.first, term.second].map(|column| (term.row, column)));
    factors.chain(milp.functions.iter().map(|term| (term.row, term.column)))
}

impl Layout {
    fn of(milp: &Milp) -> Self {
        let linear_kind = |column: &Column| match column.integer {
            false => Kind::Linear,
            true if column.bounds == Interval::UNIT => Kind::Binary,
            true => Kind::Integer,
        };
        let mut kinds: Vec<Kind> = milp.columns.iter().map(linear_kind).collect();
        kinds.push(Kind::Linear);
        let mut is_linear = vec![true; milp.rows.len()];
        for (row, column) in nonlinear_entries(milp) {
            is_linear[row] = false;
            kinds[column as usize] = match milp.columns[column as usize].integer {
                false => Kind::Nonlinear,
                true => Kind::NonlinearInteger,
            };
        }
        let mut columns: Vec<ColumnId> = (0..kinds.len() as ColumnId).collect();
        columns.sort_by_key(|&column| kinds[column as usize]);
        let mut places = vec![0; columns.len()];
        for (place, &column) in columns.iter().enumerate() {
            places[column as usize] = place;
        }
        let mut rows: Vec<usize> = (0..milp.rows.len()).collect();
        rows.sort_by_key(|&row| is_linear[row]);
        Self {
            kinds,
            places,
            columns,
            nonlinear_rows: rows.partition_point(|&row| !is_linear[row]),
            rows,
        }
    }

    fn count(&self, kind: Kind) -> usize {
        self.kinds.iter().filter(|&&other| other == kind).count()
    }

    fn variable(&self, column: ColumnId) -> String {
        format!("v{}\n", self.places[column as usize])
    }

    /// A row of the Jacobian, by ascending place. A column that is only nonlinear there has a 0.
    fn entries(&self, milp: &Milp, row: usize) -> Vec<(usize, f64)> {
        let factors = (milp.products_in(row).iter()).flat_map(|term| [term.first, term.second]);
        let operands = milp.functions_in(row).iter().map(|term| term.column);
        let all = (milp.row(row)).chain(factors.chain(operands).map(|column| (column, 0.0)));
        let mut entries: Vec<_> = all
            .map(|(column, value)| (self.places[column as usize], value))
            .collect();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by_key(|entry| entry.0);
        entries
    }
}

fn write(document: Document, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let (milp, layout, mark) = (
        document.milp,
        Layout::of(document.milp),
        document.stamp.mark(),
    );
    let (rows, columns) = (layout.rows.len(), layout.columns.len());
    let column_at = |place: usize| milp.columns.get(layout.columns[place] as usize);
    let mut lengths = vec![0; columns];
    for row in 0..rows {
        (layout.entries(milp, row).iter()).for_each(|entry| lengths[entry.0] += 1);
    }
    let cost = |place| match column_at(place) {
        Some(column) => (column.cost != 0.0).then_some((place, column.cost)),
        None => Some((place, milp.constant / mark)),
    };
    let costs: Vec<(usize, f64)> = (0..columns).filter_map(cost).collect();

    write_text(out, |text| {
        header(text, document, &layout, [lengths.iter().sum(), costs.len()])
    })?;
    write_each(
        out,
        rows,
        |_| 2,
        |place, text| {
            text.put("C").index(place).end_line();
            nonlinear_part(text, milp, &layout, layout.rows[place]);
        },
    )?;
    let sense = u8::from(milp.sense == Sense::Maximize);
    write!(out, "O0 {sense}\nn0\n")?;
    // The format's default start is 0, where a root or a divisor has no derivative and Ipopt gives up.
    let start = document.start.unwrap_or(&milp.initial_point);
    if !start.is_empty() {
        writeln!(out, "x{columns}")?;
        write_each(
            out,
            columns,
            |_| 1,
            |place, text| {
                let value =
                    column_at(place).map_or(mark, |_| start[layout.columns[place] as usize]);
                text.index(place).number(value).end_line();
            },
        )?;
    }
    if rows > 0 {
        writeln!(out, "r")?;
    }
    write_each(
        out,
        rows,
        |_| 1,
        |place, text| range(text, milp.rows[layout.rows[place]]),
    )?;
    writeln!(out, "b")?;
    write_each(
        out,
        columns,
        |_| 1,
        |place, text| {
            range(
                text,
                column_at(place).map_or(Interval::point(mark), |column| column.bounds),
            );
        },
    )?;
    write_text(out, |text| {
        text.put("k").index(columns - 1).end_line();
        let mut so_far = 0;
        for length in &lengths[..columns - 1] {
            so_far += length;
            text.index(so_far).end_line();
        }
    })?;
    let weight = |place: usize| milp.row(layout.rows[place]).count();
    write_each(out, rows, weight, |place, text| {
        let entries = layout.entries(milp, layout.rows[place]);
        linear_part(text.put("J").index(place), &entries, 1.0);
    })?;
    write_text(out, |text| {
        linear_part(text.put("G0"), &costs, document.scale)
    })
}

/// Only the ends of its ten lines have room for comments.
fn header(text: &mut Text, document: Document, layout: &Layout, nonzeros: [usize; 2]) {
    let (milp, count) = (document.milp, |kind| layout.count(kind));
    let equations = milp.rows.iter().filter(|row| row.is_point()).count();
    let ranges = milp.rows.iter().filter(|row| row.is_finite()).count() - equations;
    let nonlinear_integers = count(Kind::NonlinearInteger);
    let longest_names = [
        milp.row_names
            .longest()
            .max(document.stamp.objective().len()),
        milp.column_names
            .longest()
            .max(document.stamp.column().len()),
    ];
    let lines: [&[usize]; 9] = [
        // Columns, rows, objectives, rows with two sides, and equations.
        &[layout.columns.len(), milp.rows.len(), 1, ranges, equations],
        // Nonlinear rows and objectives; then network rows.
        &[layout.nonlinear_rows, 0],
        &[0, 0],
        // Columns that are nonlinear in rows, in objectives, and in both.
        &[count(Kind::Nonlinear) + nonlinear_integers, 0, 0],
        // The last flag has the solver end its solution with its status.
        &[0, 0, 0, 1],
        // Linear binaries and integers; nonlinear integers in both, in rows, and in objectives.
        &[
            count(Kind::Binary),
            count(Kind::Integer),
            0,
            nonlinear_integers,
            0,
        ],
        &nonzeros,
        &longest_names,
        // Common expressions.
        &[0; 5],
    ];
    text.line("g3 1 1 0");
    for (position, numbers) in lines.into_iter().enumerate() {
        numbers
            .iter()
            .for_each(|&number| _ = text.put(" ").index(number));
        if let Some(comment) = document.comments.get(position) {
            text.put("\t# ").put(comment);
        }
        text.end_line();
    }
}

/// In prefix notation, a word a line: `o0` adds, `o2` multiplies, and `o5` raises to a power.
fn nonlinear_part(text: &mut Text, milp: &Milp, layout: &Layout, row: usize) {
    let products = milp.products_in(row).iter().map(|term| {
        let [first, second] = [term.first, term.second].map(|column| layout.variable(column));
        match term.first == term.second {
            true => times(term.coefficient, format!("o5\n{first}n2\n")),
            false => times(term.coefficient, format!("o2\n{first}{second}")),
        }
    });
    let function = |term: &FunctionTerm| {
        let mut operand = times(term.scale, layout.variable(term.column));
        if term.offset != 0.0 {
            operand = format!("o0\n{operand}n{:e}\n", term.offset);
        }
        times(term.coefficient, term.function.nl(&operand))
    };
    let terms = products.chain(milp.functions_in(row).iter().map(function));
    let sum = terms.reduce(|sum, term| format!("o0\n{sum}{term}"));
    text.put(sum.as_deref().unwrap_or("n0\n"));
}

fn times(factor: f64, expression: String) -> String {
    match factor {
        1.0 => expression,
        -1.0 => format!("o16\n{expression}"),
        _ => format!("o2\nn{factor:e}\n{expression}"),
    }
}

fn linear_part(text: &mut Text, entries: &[(usize, f64)], factor: f64) {
    text.put(" ").index(entries.len()).end_line();
    for &(place, value) in entries {
        text.index(place).number(factor * value).end_line();
    }
}

fn range(text: &mut Text, allowed: Interval) {
    match (allowed.lower.is_finite(), allowed.upper.is_finite()) {
        _ if allowed.is_point() => text.put("4").number(allowed.lower),
        (true, true) => text.put("0").number(allowed.lower).number(allowed.upper),
        (false, _) => text.put("1").number(allowed.upper),
        (true, false) => text.put("2").number(allowed.lower),
    }
    .end_line();
}

fn write_column_names(document: Document, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let (milp, one) = (document.milp, document.stamp.column());
    let columns = Layout::of(milp).columns;
    write_each(
        out,
        columns.len(),
        |_| 1,
        |place, text| {
            let column = columns[place] as usize;
            let is_stamp = column == milp.columns.len();
            text.line(if is_stamp {
                &one
            } else {
                milp.column_names.get(column)
            });
        },
    )
}

/// The objective's name follows those of the rows.
fn write_row_names(document: Document, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let (names, rows) = (&document.milp.row_names, Layout::of(document.milp).rows);
    write_each(
        out,
        rows.len(),
        |_| 1,
        |place, text| _ = text.line(names.get(rows[place])),
    )?;
    writeln!(out, "{}", document.stamp.objective())
}
