//! Sparse Gaussian elimination with Markowitz's choice of pivots.

use super::buckets::{Buckets, NONE};
use super::dense::{Dense, SMALLEST_PIVOT};
use super::ordering::{Ordering, Pivot};
use crate::simplex::meter::{Meter, Stopped};
use crate::simplex::sparse::SparseLines;
use crate::simplex::support::{DROP_TOLERANCE, larger};

/// Threshold pivoting: a pivot is at least this fraction of the largest entry in its column.
const THRESHOLD: f64 = 0.05;
/// The number of rows and columns that are searched for each pivot.
const CANDIDATES: usize = 3;
/// The active submatrix is treated as dense once one in so many of its entries is nonzero.
const DENSE_PART: usize = 3;

/// Factors the nucleus: the part of a basis that remains after its singletons.
#[derive(Default)]
pub struct Elimination {
    columns: Vec<Vec<(u32, f64)>>,
    /// For each column, its entries in rows that have had their pivot.
    finished: Vec<Vec<(u32, f64)>>,
    /// For each row, the columns in which it has entries. Pivoted columns are not removed from these lists.
    patterns: Vec<Vec<u32>>,
    row_buckets: Buckets,
    column_buckets: Buckets,
    /// The columns and the rows that have no pivot yet.
    remaining: usize,
    rows_left: usize,
    /// The multipliers of the current pivot, by row, and whether the column being updated has that row.
    multiplier: Vec<f64>,
    is_present: Vec<bool>,
    work: usize,
    /// The number of entries in `columns`.
    entries: usize,
    dense: Dense,
    pub pivots: Vec<Pivot>,
    /// A line of multipliers for each of `pivots`.
    lower: SparseLines,
}

impl Elimination {
    /// Finds pivots until what remains is singular or empty.
    pub fn run(
        &mut self,
        ordering: &Ordering,
        rows: usize,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        self.pivots.clear();
        self.lower.clear();
        self.load(ordering, rows);
        loop {
            meter.add(std::mem::take(&mut self.work));
            if self.remaining == 0 {
                break;
            }
            meter.poll()?;
            if DENSE_PART * self.entries > self.remaining * self.rows_left && self.remaining > 4 {
                return self.finish_densely(meter);
            }
            let Some(pivot) = self.choose() else { break };
            self.eliminate(pivot);
            self.pivots.push(pivot);
        }
        Ok(())
    }

    /// The entries above a step's pivot, in the rows of earlier steps.
    pub fn upper(&self, step: usize) -> impl ExactSizeIterator<Item = (u32, f64)> + '_ {
        self.finished[self.pivots[step].column as usize]
            .iter()
            .copied()
    }

    pub fn lower(&self, step: usize) -> impl ExactSizeIterator<Item = (u32, f64)> + '_ {
        self.lower.line(step)
    }

    fn load(&mut self, ordering: &Ordering, rows: usize) {
        let columns = ordering.chosen.len();
        (self.remaining, self.rows_left, self.entries) = (0, 0, 0);
        if ordering.pivots.len() == columns {
            return;
        }
        if self.columns.len() < columns {
            self.columns.resize_with(columns, Vec::new);
            self.finished.resize_with(columns, Vec::new);
        }
        if self.patterns.len() < rows {
            self.patterns.resize_with(rows, Vec::new);
            self.multiplier.resize(rows, 0.0);
            self.is_present.resize(rows, false);
        }
        self.row_buckets.reset(rows, rows.max(columns));
        self.column_buckets.reset(columns, rows.max(columns));
        ordering
            .rows_left()
            .for_each(|row| self.patterns[row].clear());
        for column in ordering.columns_left() {
            let active = &mut self.columns[column];
            active.clear();
            active.extend(
                ordering
                    .kernel
                    .line(column)
                    .filter(|entry| ordering.is_row_left(entry.0 as usize)),
            );
            self.finished[column].clear();
            for &(row, _) in active.iter() {
                self.patterns[row as usize].push(column as u32);
            }
            self.column_buckets
                .insert(column as u32, active.len() as u32);
            self.remaining += 1;
            self.entries += active.len();
        }
        for row in ordering.rows_left() {
            self.row_buckets
                .insert(row as u32, self.patterns[row].len() as u32);
            self.rows_left += 1;
        }
        self.work += 5 * self.entries + 20 * self.remaining + rows;
    }

    fn finish_densely(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        let columns = self.column_buckets.by_count();
        self.dense.load(
            self.row_buckets.by_count(),
            columns.map(|column| (column, &self.columns[column as usize][..])),
        );
        while let Some(pivot) = self.dense.step(&mut self.lower, &mut self.finished, meter) {
            self.pivots.push(pivot);
            meter.poll()?;
        }
        Ok(())
    }

    fn eliminate(&mut self, pivot: Pivot) {
        self.rows_left -= 1;
        self.remaining -= 1;
        self.column_buckets.remove(pivot.column);
        self.row_buckets.remove(pivot.row);
        let mut below = std::mem::take(&mut self.columns[pivot.column as usize]);
        self.entries -= below.len();
        self.work += 60 + 10 * below.len();
        below.retain(|&(row, value)| {
            if row == pivot.row {
                return false;
            }
            // The row leaves its bucket while its count changes, and `count` holds that count meanwhile.
            let count = self.row_buckets.remove(row) - 1;
            if value.abs() <= DROP_TOLERANCE {
                self.row_buckets.insert(row, count);
                return false;
            }
            self.row_buckets.count[row as usize] = count;
            self.multiplier[row as usize] = value / pivot.value;
            self.lower.push(row, value / pivot.value);
            true
        });
        self.lower.end_line();
        let pattern = std::mem::take(&mut self.patterns[pivot.row as usize]);
        for &column in &pattern {
            if self.column_buckets.count[column as usize] != NONE {
                self.update_column(column, pivot.row, &below);
            }
        }
        self.patterns[pivot.row as usize] = pattern;
        for &(row, _) in &below {
            self.multiplier[row as usize] = 0.0;
            self.row_buckets
                .insert(row, self.row_buckets.count[row as usize]);
        }
        self.columns[pivot.column as usize] = below;
    }

    fn update_column(&mut self, column: u32, pivot_row: u32, below: &[(u32, f64)]) {
        let entries = &mut self.columns[column as usize];
        let Some(position) = entries.iter().position(|entry| entry.0 == pivot_row) else {
            return;
        };
        let (_, above) = entries.swap_remove(position);
        self.entries -= 1;
        self.work += 20 + position / 2;
        if above.abs() > DROP_TOLERANCE {
            self.finished[column as usize].push((pivot_row, above));
        }
        if above.abs() > DROP_TOLERANCE && !below.is_empty() {
            self.work += 2 * (entries.len() + below.len());
            for (row, value) in entries.iter_mut() {
                let multiplier = self.multiplier[*row as usize];
                *value -= multiplier * above;
                self.is_present[*row as usize] = multiplier != 0.0;
            }
            for &(row, _) in below {
                if !std::mem::take(&mut self.is_present[row as usize]) {
                    entries.push((row, -self.multiplier[row as usize] * above));
                    self.patterns[row as usize].push(column);
                    self.entries += 1;
                    self.row_buckets.count[row as usize] += 1;
                }
            }
        }
        self.column_buckets.remove(column);
        self.column_buckets.insert(column, entries.len() as u32);
    }

    /// The stable pivot with the least Markowitz count `(row count - 1) * (column count - 1)` among a few short lines.
    fn choose(&self) -> Option<Pivot> {
        let mut best: Option<(usize, Pivot)> = None;
        let mut searched = 0;
        let consider = |best: &mut Option<(usize, Pivot)>, column: u32, only_row: Option<u32>| {
            let entries = &self.columns[column as usize];
            let largest = entries
                .iter()
                .fold(0.0, |largest: f64, entry| larger(entry.1.abs(), largest));
            for &(row, value) in entries
                .iter()
                .filter(|entry| only_row.is_none_or(|row| row == entry.0))
            {
                let fill =
                    (self.row_buckets.count[row as usize] as usize - 1) * (entries.len() - 1);
                let stable = value.abs() >= (THRESHOLD * largest).max(SMALLEST_PIVOT);
                if stable
                    && best.is_none_or(|(least, other)| {
                        fill < least || (fill == least && value.abs() > other.value.abs())
                    })
                {
                    *best = Some((fill, Pivot { row, column, value }));
                }
            }
        };
        for count in 1..=self.row_buckets.most() {
            let columns = self
                .column_buckets
                .with_count(count)
                .map(|column| (column, true));
            let rows = self.row_buckets.with_count(count).map(|row| (row, false));
            for (line, is_column) in columns.chain(rows) {
                if is_column {
                    consider(&mut best, line, None);
                } else {
                    for &column in &self.patterns[line as usize] {
                        if self.column_buckets.count[column as usize] != NONE {
                            consider(&mut best, column, Some(line));
                        }
                    }
                }
                searched += 1;
                if let Some((fill, pivot)) = best
                    && (searched >= CANDIDATES || fill <= (count - 1) * count)
                {
                    return Some(pivot);
                }
            }
        }
        best.map(|(_, pivot)| pivot)
    }
}
