//! Sparse Gaussian elimination with Markowitz's choice of pivots.

use super::SparseLines;

/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.05;
const SMALLEST_PIVOT: f64 = 1e-9;
const NEGLIGIBLE: f64 = 1e-14;
/// Rows and columns to weigh for each pivot.
const CANDIDATES: usize = 3;
const NONE: u32 = u32::MAX;

/// Items in doubly linked lists, one list for each count.
#[derive(Default)]
struct Buckets {
    first: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
    count: Vec<u32>,
}

impl Buckets {
    fn reset(&mut self, items: usize, most: usize) {
        for (list, length) in [
            (&mut self.first, most + 2),
            (&mut self.next, items),
            (&mut self.previous, items),
            (&mut self.count, items),
        ] {
            list.clear();
            list.resize(length, NONE);
        }
    }

    fn insert(&mut self, item: u32, count: u32) {
        let head = std::mem::replace(&mut self.first[count as usize], item);
        (self.next[item as usize], self.previous[item as usize]) = (head, NONE);
        self.count[item as usize] = count;
        if head != NONE {
            self.previous[head as usize] = item;
        }
    }

    /// Returns the count that the item had.
    fn remove(&mut self, item: u32) -> u32 {
        let (next, previous) = (self.next[item as usize], self.previous[item as usize]);
        let count = std::mem::replace(&mut self.count[item as usize], NONE);
        match previous {
            NONE => self.first[count as usize] = next,
            _ => self.next[previous as usize] = next,
        }
        if next != NONE {
            self.previous[next as usize] = previous;
        }
        count
    }

    fn with_count(&self, count: usize) -> impl Iterator<Item = u32> + '_ {
        let present = |item: u32| (item != NONE).then_some(item);
        std::iter::successors(present(self.first[count]), move |&item| {
            present(self.next[item as usize])
        })
    }
}

#[derive(Clone, Copy)]
pub struct Pivot {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The part of a matrix that is still to be eliminated.
#[derive(Default)]
pub struct Elimination {
    columns: Vec<Vec<(u32, f64)>>,
    /// For each column, its entries in rows that have had their pivot.
    finished: Vec<Vec<(u32, f64)>>,
    /// For each row, its columns; those that have had their pivot are not struck out.
    patterns: Vec<Vec<u32>>,
    row_buckets: Buckets,
    column_buckets: Buckets,
    remaining: usize,
    /// The multipliers of the current pivot, by row, and whether each has met an entry.
    multiplier: Vec<f64>,
    met: Vec<bool>,
    pub work: u64,
}

impl Elimination {
    /// Takes the lines `chosen` of `matrix` as columns. Rows that are not `open` have had their pivot.
    pub fn load(&mut self, matrix: &SparseLines, chosen: &[u32], open: &[bool]) {
        let (rows, columns) = (open.len(), chosen.len());
        self.remaining = columns;
        if self.columns.len() < columns {
            self.columns.resize_with(columns, Vec::new);
            self.finished.resize_with(columns, Vec::new);
        }
        if self.patterns.len() < rows {
            self.patterns.resize_with(rows, Vec::new);
            self.multiplier.resize(rows, 0.0);
            self.met.resize(rows, false);
        }
        self.patterns[..rows].iter_mut().for_each(Vec::clear);
        self.row_buckets.reset(rows, rows.max(columns));
        self.column_buckets.reset(columns, rows.max(columns));
        for (column, &line) in chosen.iter().enumerate() {
            let (active, finished) = (&mut self.columns[column], &mut self.finished[column]);
            active.clear();
            finished.clear();
            for (row, value) in matrix.line(line as usize) {
                if open[row as usize] {
                    active.push((row, value));
                    self.patterns[row as usize].push(column as u32);
                } else {
                    finished.push((row, value));
                }
            }
            self.column_buckets
                .insert(column as u32, active.len() as u32);
        }
        for row in (0..rows).filter(|&row| open[row]) {
            self.row_buckets
                .insert(row as u32, self.patterns[row].len() as u32);
        }
    }

    /// The column's entries above its pivot.
    pub fn finished(&self, column: u32) -> &[(u32, f64)] {
        &self.finished[column as usize]
    }

    /// Eliminates with the next pivot, and writes its multipliers as a line of `lower`.
    /// `None` once what remains is singular or empty.
    pub fn step(&mut self, lower: &mut SparseLines) -> Option<Pivot> {
        let pivot = self.choose()?;
        self.remaining -= 1;
        self.column_buckets.remove(pivot.column);
        self.row_buckets.remove(pivot.row);
        let mut below = std::mem::take(&mut self.columns[pivot.column as usize]);
        below.retain(|&(row, value)| {
            if row == pivot.row {
                return false;
            }
            // Out of its list while its count changes; `count` holds it meanwhile.
            let count = self.row_buckets.remove(row) - 1;
            if value.abs() <= NEGLIGIBLE {
                self.row_buckets.insert(row, count);
                return false;
            }
            self.row_buckets.count[row as usize] = count;
            self.multiplier[row as usize] = value / pivot.value;
            lower.push(row, value / pivot.value);
            true
        });
        lower.end_line();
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
        Some(pivot)
    }

    fn update_column(&mut self, column: u32, pivot_row: u32, below: &[(u32, f64)]) {
        let entries = &mut self.columns[column as usize];
        let Some(position) = entries.iter().position(|entry| entry.0 == pivot_row) else {
            return;
        };
        let (_, above) = entries.swap_remove(position);
        if above.abs() > NEGLIGIBLE {
            self.finished[column as usize].push((pivot_row, above));
        }
        if above.abs() > NEGLIGIBLE && !below.is_empty() {
            self.work += (entries.len() + below.len()) as u64;
            for (row, value) in entries.iter_mut() {
                let multiplier = self.multiplier[*row as usize];
                *value -= multiplier * above;
                self.met[*row as usize] = multiplier != 0.0;
            }
            for &(row, _) in below {
                if !std::mem::take(&mut self.met[row as usize]) {
                    entries.push((row, -self.multiplier[row as usize] * above));
                    self.patterns[row as usize].push(column);
                    self.row_buckets.count[row as usize] += 1;
                }
            }
        }
        self.column_buckets.remove(column);
        self.column_buckets.insert(column, entries.len() as u32);
    }

    /// The stable pivot with the least `(row count - 1) * (column count - 1)` among a few short lines.
    fn choose(&self) -> Option<Pivot> {
        if self.remaining == 0 {
            return None;
        }
        let mut best: Option<(usize, Pivot)> = None;
        let mut weighed = 0;
        let weigh = |best: &mut Option<(usize, Pivot)>, column: u32, only_row: Option<u32>| {
            let entries = &self.columns[column as usize];
            let largest = entries
                .iter()
                .fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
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
        for count in 1..self.row_buckets.first.len() {
            let columns = self
                .column_buckets
                .with_count(count)
                .map(|column| (column, true));
            let rows = self.row_buckets.with_count(count).map(|row| (row, false));
            for (line, is_column) in columns.chain(rows) {
                if is_column {
                    weigh(&mut best, line, None);
                } else {
                    for &column in &self.patterns[line as usize] {
                        if self.column_buckets.count[column as usize] != NONE {
                            weigh(&mut best, column, Some(line));
                        }
                    }
                }
                weighed += 1;
                if let Some((fill, pivot)) = best
                    && (weighed >= CANDIDATES || fill <= (count - 1) * count)
                {
                    return Some(pivot);
                }
            }
        }
        best.map(|(_, pivot)| pivot)
    }
}
