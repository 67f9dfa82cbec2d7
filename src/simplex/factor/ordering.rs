//! Row and column singletons, the pivots that need no elimination. Most of a basis is triangular once
//! it is permuted.

use crate::simplex::lp::Lp;
use crate::simplex::sparse::SparseLines;
use crate::simplex::terms::Place;

/// A smaller singleton is left to the elimination, which may find a better pivot.
const SMALLEST_SINGLETON: f64 = 1e-5;
/// The count of a row or column that has been pivoted on. Counting down never brings it to 1.
const PIVOTED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Pivot {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The entries of a row or column in the active submatrix.
#[derive(Clone, Copy)]
struct Tally {
    count: u32,
    /// The xor of their positions, which is the position itself once one entry is left.
    positions: u32,
}

#[derive(Default)]
pub struct Ordering {
    /// The basic columns, and their entries in the rows whose slack is not basic.
    pub chosen: Vec<u32>,
    pub kernel: SparseLines,
    kernel_by_row: SparseLines,
    /// A pivot's column is an index into `chosen`.
    pub pivots: Vec<Pivot>,
    /// The number of column singletons. They come first in `pivots`, and the row singletons follow.
    pub column_singletons: usize,
    columns: Vec<Tally>,
    rows: Vec<Tally>,
    queue: Vec<u32>,
}

impl Ordering {
    /// Returns the work done.
    pub fn find(&mut self, lp: &Lp, place: &[Place]) -> usize {
        let (column_places, row_places) = place.split_at(lp.columns());
        self.chosen.clear();
        self.chosen.extend(
            (0..)
                .zip(column_places)
                .filter(|(_, place)| **place == Place::Basic)
                .map(|(column, _)| column),
        );
        self.kernel.clear();
        let mut work = 0;
        for &column in &self.chosen {
            let entries = lp.by_column.line(column as usize);
            work += entries.len();
            self.kernel.push_marked(
                entries.map(|(row, value)| (row, value, row_places[row as usize] != Place::Basic)),
            );
            self.kernel.end_line();
        }
        self.kernel_by_row
            .transpose_from(&self.kernel, row_places.len());
        tally(&self.kernel, &mut self.columns);
        tally(&self.kernel_by_row, &mut self.rows);

        // A singleton of one kind leaves the counts of the other kind as they are.
        self.pivots.clear();
        let (columns, rows, queue) = (&mut self.columns, &mut self.rows, &mut self.queue);
        pivot_on_singletons(
            columns,
            rows,
            &self.kernel_by_row,
            queue,
            |column, row, value| {
                self.pivots.push(Pivot { row, column, value });
            },
        );
        self.column_singletons = self.pivots.len();
        pivot_on_singletons(rows, columns, &self.kernel, queue, |row, column, value| {
            self.pivots.push(Pivot { row, column, value });
        });
        work + 5 * self.kernel.entry_count() + 30 * self.chosen.len() + 2 * place.len()
    }

    /// The columns that have no pivot yet.
    pub fn columns_left(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.columns.len()).filter(|&column| is_active(self.columns[column]))
    }

    pub fn rows_left(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.rows.len()).filter(|&row| self.is_row_left(row))
    }

    pub fn is_row_left(&self, row: usize) -> bool {
        is_active(self.rows[row])
    }
}

fn is_active(tally: Tally) -> bool {
    (1..PIVOTED / 2).contains(&tally.count)
}

fn tally(lines: &SparseLines, tallies: &mut Vec<Tally>) {
    tallies.clear();
    tallies.extend((0..lines.line_count()).map(|line| Tally {
        count: lines.line(line).len() as u32,
        positions: lines.line(line).fold(0, |all, entry| all ^ entry.0),
    }));
}

/// Pivots on each of `lines` that has one entry left, and removes the line that crosses it there.
/// In first-in, first-out order, consecutive steps of a triangular solve seldom depend on each other.
fn pivot_on_singletons(
    lines: &mut [Tally],
    crossing: &mut [Tally],
    crossing_entries: &SparseLines,
    queue: &mut Vec<u32>,
    mut take: impl FnMut(u32, u32, f64),
) {
    queue.resize(lines.len() + 1, 0);
    let (mut head, mut tail) = (0, 0);
    for (line, tally) in lines.iter().enumerate() {
        queue[tail] = line as u32;
        tail += usize::from(tally.count == 1);
    }
    while head < tail {
        let line = queue[head];
        head += 1;
        let Tally {
            count: 1,
            positions: other,
        } = lines[line as usize]
        else {
            continue;
        };
        let mut entries = crossing_entries.line(other as usize);
        let value = entries
            .find(|entry| entry.0 == line)
            .map_or(0.0, |entry| entry.1);
        if value.abs() < SMALLEST_SINGLETON {
            continue;
        }
        take(line, other, value);
        (lines[line as usize].count, crossing[other as usize].count) = (PIVOTED, PIVOTED);
        for (position, _) in crossing_entries.line(other as usize) {
            let tally = &mut lines[position as usize];
            tally.count -= 1;
            tally.positions ^= other;
            queue[tail] = position;
            tail += usize::from(tally.count == 1);
        }
    }
}
