//! A plain sparse mixed-integer model. The files that are written and the models that are solved
//! in process both come from it.

mod names;
mod nonlinear;

use crate::algebra::{Interval, Sense};
pub use names::{Names, position_of};
pub use nonlinear::{ColumnId, FunctionTerm, QuadraticTerm};

/// Rows and columns are scaled to about 1. This is ten times the loosest tolerance of any solver,
/// and leaves room for files with six digits.
const SOLVER_TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    /// Finite in every stage.
    pub bounds: Interval,
    pub cost: f64,
    pub integer: bool,
}

/// Every row has a finite side and a linear entry, and names a column once. No entry is 0.
#[derive(Clone, Debug)]
pub struct Milp {
    pub sense: Sense,
    /// Added to the objective, which is linear and in the model's units.
    pub constant: f64,
    pub columns: Vec<Column>,
    pub column_names: Names,
    pub rows: Vec<Interval>,
    pub row_names: Names,
    /// Row `r` has the entries `row_starts[r]..row_starts[r + 1]`.
    pub row_starts: Vec<usize>,
    pub entry_columns: Vec<ColumnId>,
    pub entry_values: Vec<f64>,
    /// In order of row. Only the stages `nlap` and `exact` have any.
    pub quadratic: Vec<QuadraticTerm>,
    /// In order of row, and likewise only in `nlap` and `exact`.
    pub functions: Vec<FunctionTerm>,
    /// Where a local solver starts if it is given no recipe. Empty in the linear stages.
    pub initial_point: Vec<f64>,
}

impl Milp {
    pub fn new(sense: Sense) -> Self {
        Self {
            sense,
            constant: 0.0,
            columns: Vec::new(),
            column_names: Names::new('x'),
            rows: Vec::new(),
            row_names: Names::new('r'),
            row_starts: vec![0],
            entry_columns: Vec::new(),
            entry_values: Vec::new(),
            quadratic: Vec::new(),
            functions: Vec::new(),
            initial_point: Vec::new(),
        }
    }

    /// Adds a column without cost, named after the words of `label`.
    pub fn add_column(&mut self, label: &[&str], bounds: Interval, integer: bool) -> ColumnId {
        self.column_names.push(label);
        self.columns.push(Column {
            bounds,
            cost: 0.0,
            integer,
        });
        (self.columns.len() - 1) as ColumnId
    }

    /// Adds a row exactly as given.
    pub fn push_row(
        &mut self,
        label: &[&str],
        allowed: Interval,
        entries: impl IntoIterator<Item = (ColumnId, f64)>,
    ) {
        self.row_names.push(label);
        self.rows.push(allowed);
        for (column, value) in entries {
            self.entry_columns.push(column);
            self.entry_values.push(value);
        }
        self.row_starts.push(self.entry_columns.len());
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = (ColumnId, f64)> + '_ {
        let entries = self.row_starts[row]..self.row_starts[row + 1];
        self.entry_columns[entries.clone()]
            .iter()
            .copied()
            .zip(self.entry_values[entries].iter().copied())
    }

    pub fn products_in(&self, row: usize) -> &[QuadraticTerm] {
        nonlinear::in_row(&self.quadratic, row, |term| term.row)
    }

    pub fn functions_in(&self, row: usize) -> &[FunctionTerm] {
        nonlinear::in_row(&self.functions, row, |term| term.row)
    }

    pub fn has_integers(&self) -> bool {
        self.columns.iter().any(|column| column.integer)
    }

    pub fn integer_count(&self) -> usize {
        self.columns.iter().filter(|column| column.integer).count()
    }

    /// Whether a point is feasible within `SOLVER_TOLERANCE`.
    pub fn admits(&self, point: &[f64]) -> bool {
        self.violation(point) <= SOLVER_TOLERANCE
    }

    pub fn objective(&self, point: &[f64]) -> f64 {
        self.constant
            + self
                .columns
                .iter()
                .zip(point)
                .map(|(column, value)| column.cost * value)
                .sum::<f64>()
    }

    /// The largest violation of a row, a bound or integrality at `point`.
    pub fn violation(&self, point: &[f64]) -> f64 {
        let at = |column: ColumnId| point[column as usize];
        let mut activity: Vec<f64> = (0..self.rows.len())
            .map(|row| {
                self.row(row)
                    .map(|(column, value)| value * at(column))
                    .sum()
            })
            .collect();
        for term in &self.quadratic {
            activity[term.row] += term.coefficient * at(term.first) * at(term.second);
        }
        for term in &self.functions {
            activity[term.row] += term.value(point);
        }
        if activity.iter().any(|value| value.is_nan()) {
            return f64::INFINITY;
        }
        let rows = self
            .rows
            .iter()
            .zip(activity)
            .map(|(allowed, value)| allowed.distance(value));
        let columns = self.columns.iter().zip(point).map(|(column, &value)| {
            let fractional = if column.integer {
                (value - value.round()).abs()
            } else {
                0.0
            };
            column.bounds.distance(value).max(fractional)
        });
        rows.chain(columns).fold(0.0, f64::max)
    }
}
