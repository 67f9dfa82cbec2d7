//! Gaussian elimination with partial pivoting, for the last part of a factorisation, once fill-in has made it dense.

use super::ordering::Pivot;
use crate::simplex::meter::Meter;
use crate::simplex::sparse::SparseLines;
use crate::simplex::support::DROP_TOLERANCE;

pub const SMALLEST_PIVOT: f64 = 1e-9;

#[derive(Default)]
pub struct Dense {
    /// Column by column. The rows that have had their pivot are swapped to the top.
    matrix: Vec<f64>,
    rows: Vec<u32>,
    columns: Vec<u32>,
    position_of_row: Vec<usize>,
    rows_done: usize,
    columns_done: usize,
}

impl Dense {
    /// The columns are taken in the order given.
    pub fn load<'a>(
        &mut self,
        rows: impl Iterator<Item = u32>,
        columns: impl Iterator<Item = (u32, &'a [(u32, f64)])>,
    ) {
        self.rows.clear();
        self.rows.extend(rows);
        let last = self.rows.iter().max().map_or(0, |&row| row as usize);
        self.position_of_row.resize(last + 1, 0);
        for (position, &row) in self.rows.iter().enumerate() {
            self.position_of_row[row as usize] = position;
        }
        self.columns.clear();
        self.matrix.clear();
        for (column, entries) in columns {
            let start = self.matrix.len();
            self.matrix.resize(start + self.rows.len(), 0.0);
            for &(row, value) in entries {
                self.matrix[start + self.position_of_row[row as usize]] = value;
            }
            self.columns.push(column);
        }
        (self.rows_done, self.columns_done) = (0, 0);
    }

    /// Eliminates the next column that has a pivot. Its multipliers become a line of `lower`,
    /// and its entries above the pivot are added to its list in `upper`.
    pub fn step(
        &mut self,
        lower: &mut SparseLines,
        upper: &mut [Vec<(u32, f64)>],
        meter: &mut Meter,
    ) -> Option<Pivot> {
        let (height, top) = (self.rows.len(), self.rows_done);
        let (column, best) = loop {
            let column = *self.columns.get(self.columns_done)?;
            let pivot_column = &self.matrix[self.columns_done * height..][..height];
            self.columns_done += 1;
            let best = (top..height).max_by_key(|&row| pivot_column[row].abs().to_bits())?;
            if pivot_column[best].abs() >= SMALLEST_PIVOT {
                break (column, best);
            }
        };
        let (pivot_column, later) =
            self.matrix[(self.columns_done - 1) * height..].split_at_mut(height);
        pivot_column.swap(top, best);
        self.rows.swap(top, best);
        let (value, reciprocal) = (pivot_column[top], 1.0 / pivot_column[top]);
        let above = self
            .rows
            .iter()
            .copied()
            .zip(pivot_column[..top].iter().copied());
        upper[column as usize].extend(above.filter(|entry| entry.1.abs() > DROP_TOLERANCE));
        let multipliers = &mut pivot_column[top + 1..];
        multipliers
            .iter_mut()
            .for_each(|entry| *entry *= reciprocal);
        let below = self.rows[top + 1..].iter().zip(&*multipliers);
        lower.push_marked(below.map(|(&row, &entry)| (row, entry, entry.abs() > DROP_TOLERANCE)));
        lower.end_line();
        let mut work = 4 * height;
        for other in later.chunks_exact_mut(height) {
            other.swap(top, best);
            let above = other[top];
            work += 3;
            if above.abs() > DROP_TOLERANCE {
                for (entry, multiplier) in other[top + 1..].iter_mut().zip(&*multipliers) {
                    *entry -= above * multiplier;
                }
                work += 3 + multipliers.len() / 5;
            }
        }
        meter.add(work);
        self.rows_done += 1;
        Some(Pivot {
            row: self.rows[top],
            column,
            value,
        })
    }
}
