//! Long rows that are read often, kept as short dense runs for vector instructions.
//!
//! The row of a product's attribute has most of its entries in adjacent columns.

use super::sparse::SparseLines;

const RUN: usize = 4;
const SHORTEST_ROW: usize = 12;
/// Packing a row costs about as much as this many uses.
const USES: u32 = 6;

#[derive(Clone, Copy, Default)]
struct Row {
    uses: u32,
    /// Its part of `runs`; empty unless it is packed.
    start: u32,
    end: u32,
}

#[derive(Default)]
pub struct PackedRows {
    rows: Vec<Row>,
    /// Each run's first column divided by `RUN`, and its entries.
    runs: Vec<(usize, [f64; RUN])>,
    /// Scratch space while a row is being packed: the index of its run at each multiple of `RUN` columns.
    run_at: Vec<usize>,
}

impl PackedRows {
    pub fn clear(&mut self) {
        self.rows.clear();
        self.runs.clear();
    }

    /// `target += factor * row`, where `target` is padded to a multiple of `BLOCK`. Returns the work done.
    #[inline(always)]
    pub fn add_to(
        &mut self,
        lines: &SparseLines,
        row: usize,
        factor: f64,
        target: &mut [f64],
    ) -> usize {
        if lines.line(row).len() >= SHORTEST_ROW {
            if self.rows.len() <= row {
                self.rows.resize(lines.line_count(), Row::default());
            }
            let Row { uses, start, end } = self.rows[row];
            if start < end {
                let (runs, target) = (
                    &self.runs[start as usize..end as usize],
                    target.as_chunks_mut::<RUN>().0,
                );
                for (position, values) in runs {
                    let run = &mut target[*position];
                    *run = std::array::from_fn(|k| run[k] + factor * values[k]);
                }
                return runs.len();
            }
            self.rows[row].uses = uses.saturating_add(1);
            if uses == USES {
                self.pack(lines, row, target.len());
            }
        }
        lines.add_line_to(row, factor, target) * 2 / 3
    }

    fn pack(&mut self, lines: &SparseLines, row: usize, width: usize) {
        self.run_at.resize(width / RUN, 0);
        let start = self.runs.len();
        for (position, value) in lines.line(row) {
            let (position, offset) = (position as usize / RUN, position as usize % RUN);
            let run = &mut self.run_at[position];
            if *run < start || self.runs.get(*run).is_none_or(|found| found.0 != position) {
                *run = self.runs.len();
                self.runs.push((position, [0.0; RUN]));
            }
            self.runs[*run].1[offset] = value;
        }
        // Runs that are less than half full save nothing.
        if RUN * (self.runs.len() - start) > 2 * lines.line(row).len() {
            self.runs.truncate(start);
        }
        (self.rows[row].start, self.rows[row].end) = (start as u32, self.runs.len() as u32);
    }
}
