//! The basis matrix as LU factors, with product-form updates.
//!
//! The matrix is `[A | -I]`. A basic variable is filed under the row of its pivot, so every vector
//! here is indexed by row.

use super::elimination::Elimination;
use super::{Place, SparseLines};

/// Entries below this are rounding noise, and skipping them keeps the solves sparse.
const NOISE: f64 = 1e-14;
const MOST_UPDATES: usize = 100;
/// In solves.
const REFACTORING_COST: usize = 50;

/// One change of basis: the entering column, in terms of the basis before.
struct Update {
    row: u32,
    pivot: f64,
    /// Its start in `dense_updates`, or else its line in `sparse_updates`.
    dense: bool,
    at: usize,
}

#[derive(Default)]
pub struct Factor {
    elimination: Elimination,
    /// The rows of the pivots on columns of A, in order, with the pivots' reciprocals.
    pivots: Vec<(u32, f64)>,
    /// The rows whose own value is basic. They count as pivots before all others.
    slack_rows: Vec<u32>,
    /// A line for each of `pivots`.
    lower: SparseLines,
    upper: SparseLines,
    /// The transposes: a line for each row.
    lower_by_row: SparseLines,
    upper_by_row: SparseLines,
    updates: Vec<Update>,
    dense_updates: Vec<f64>,
    sparse_updates: SparseLines,
    touched: Vec<u32>,
}

impl Factor {
    /// Factors the basis that `place` names, and fills `basic`. Dependent columns are put out, and
    /// rows without a pivot come in. Returns the work done.
    pub fn build(
        &mut self,
        by_column: &SparseLines,
        place: &mut [Place],
        basic: &mut Vec<u32>,
    ) -> u64 {
        let columns = by_column.line_count();
        let (column_places, row_places) = place.split_at_mut(columns);
        let rows = row_places.len();
        let chosen: Vec<u32> = (0..columns as u32)
            .filter(|&j| column_places[j as usize] == Place::Basic)
            .collect();
        let mut open: Vec<bool> = row_places
            .iter()
            .map(|&place| place != Place::Basic)
            .collect();
        self.elimination.load(by_column, &chosen, &open);
        for lines in [&mut self.lower, &mut self.upper, &mut self.sparse_updates] {
            lines.clear();
        }
        self.pivots.clear();
        self.updates.clear();
        self.dense_updates.clear();
        basic.clear();
        basic.extend(columns as u32..(columns + rows) as u32);
        for &column in &chosen {
            column_places[column as usize] = Place::Lower;
        }
        while let Some(pivot) = self.elimination.step(&mut self.lower) {
            for &(row, value) in self.elimination.finished(pivot.column) {
                self.upper.push(row, value);
            }
            self.upper.end_line();
            self.pivots.push((pivot.row, 1.0 / pivot.value));
            let column = chosen[pivot.column as usize];
            basic[pivot.row as usize] = column;
            column_places[column as usize] = Place::Basic;
            open[pivot.row as usize] = false;
        }
        // The lower factor leaves the unit column of a row without a pivot as it is.
        for row in (0..rows).filter(|&row| open[row]) {
            row_places[row] = Place::Basic;
        }
        self.slack_rows.clear();
        self.slack_rows
            .extend((0..rows as u32).filter(|&row| row_places[row as usize] == Place::Basic));
        self.lower_by_row
            .transpose_from(&self.lower, rows, |pivot| self.pivots[pivot].0);
        self.upper_by_row
            .transpose_from(&self.upper, rows, |pivot| self.pivots[pivot].0);
        std::mem::take(&mut self.elimination.work) * 2 + 12 * self.size() as u64
    }

    /// The entries that one solve may have to read.
    pub fn size(&self) -> usize {
        self.lower.entry_count()
            + self.upper.entry_count()
            + self.pivots.len()
            + self.slack_rows.len()
    }

    pub fn update_count(&self) -> usize {
        self.updates.len()
    }

    /// Whether the updates have cost about as much as new factors would.
    pub fn is_worn(&self) -> bool {
        self.updates.len() >= MOST_UPDATES
            || self.updates.len() * self.update_size() > REFACTORING_COST * self.size()
    }

    /// What the updates add to the cost of a solve, on the scale of `size`.
    pub fn update_size(&self) -> usize {
        self.dense_updates.len() / 4 + self.sparse_updates.entry_count()
    }

    /// Replaces `vector` by `B⁻¹ vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        for (line, &(row, _)) in self.pivots.iter().enumerate() {
            let value = vector[row as usize];
            if value.abs() > NOISE {
                self.lower.add_line_to(line, -value, vector);
            }
        }
        for (line, &(row, reciprocal)) in self.pivots.iter().enumerate().rev() {
            let value = vector[row as usize] * reciprocal;
            if value.abs() > NOISE {
                vector[row as usize] = value;
                self.upper.add_line_to(line, -value, vector);
            } else {
                vector[row as usize] = 0.0;
            }
        }
        for &row in &self.slack_rows {
            vector[row as usize] = -vector[row as usize];
        }
        for update in &self.updates {
            let value = vector[update.row as usize] / update.pivot;
            if value.abs() > NOISE {
                if update.dense {
                    for (entry, column) in vector.iter_mut().zip(&self.dense_updates[update.at..]) {
                        *entry -= value * column;
                    }
                } else {
                    self.sparse_updates.add_line_to(update.at, -value, vector);
                }
            }
            vector[update.row as usize] = value;
        }
    }

    /// Sets `vector` to one row of `B⁻¹`.
    pub fn inverse_row(&mut self, row: usize, vector: &mut [f64]) {
        vector.fill(0.0);
        vector[row] = 1.0;
        // Only the updates' own rows can fill in, so a dense update is read at those alone.
        self.touched.clear();
        self.touched.push(row as u32);
        for update in self.updates.iter().rev() {
            let dot = if update.dense {
                let column = &self.dense_updates[update.at..];
                self.touched
                    .iter()
                    .map(|&row| column[row as usize] * vector[row as usize])
                    .sum()
            } else {
                self.sparse_updates.dot(update.at, vector)
            };
            let entry = &mut vector[update.row as usize];
            let value = (*entry - dot) / update.pivot;
            if *entry == 0.0 && value != 0.0 && !self.touched.contains(&update.row) {
                self.touched.push(update.row);
            }
            *entry = value;
        }
        self.solve_factors_transposed(vector);
    }

    /// Replaces `vector` by `B⁻ᵀ vector`.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for update in self.updates.iter().rev() {
            let dot = if update.dense {
                vector
                    .iter()
                    .zip(&self.dense_updates[update.at..])
                    .map(|(a, b)| a * b)
                    .sum()
            } else {
                self.sparse_updates.dot(update.at, vector)
            };
            vector[update.row as usize] = (vector[update.row as usize] - dot) / update.pivot;
        }
        self.solve_factors_transposed(vector);
    }

    fn solve_factors_transposed(&self, vector: &mut [f64]) {
        let slack = self.slack_rows.iter().map(|&row| (row, -1.0));
        for (row, reciprocal) in slack.chain(self.pivots.iter().copied()) {
            let value = vector[row as usize] * reciprocal;
            if value.abs() > NOISE {
                vector[row as usize] = value;
                self.upper_by_row.add_line_to(row as usize, -value, vector);
            } else {
                vector[row as usize] = 0.0;
            }
        }
        for &row in self
            .slack_rows
            .iter()
            .chain(self.pivots.iter().rev().map(|pivot| &pivot.0))
        {
            let value = vector[row as usize];
            if value.abs() > NOISE {
                self.lower_by_row.add_line_to(row as usize, -value, vector);
            }
        }
    }

    /// Records that the variable with `B⁻¹ a = column` became basic in `row`. Spoils `column`.
    pub fn update(&mut self, row: usize, column: &mut [f64]) {
        let pivot = std::mem::take(&mut column[row]);
        let entries = column.iter().filter(|value| value.abs() > NOISE).count();
        let dense = 5 * entries > column.len();
        let at = if dense {
            self.dense_updates.len()
        } else {
            self.sparse_updates.line_count()
        };
        if dense {
            self.dense_updates.extend_from_slice(column);
        } else {
            for (row, &value) in column
                .iter()
                .enumerate()
                .filter(|entry| entry.1.abs() > NOISE)
            {
                self.sparse_updates.push(row as u32, value);
            }
            self.sparse_updates.end_line();
        }
        self.updates.push(Update {
            row: row as u32,
            pivot,
            dense,
            at,
        });
    }
}
