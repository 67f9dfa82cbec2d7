//! A supernodal L·D·Lᵀ factorisation of a quasi-definite matrix, with D = ±1.
//!
//! The matrix is assembled directly in the factor's storage, and the pattern is analysed once for
//! thousands of factorisations of a few hundred unknowns each.

use super::dense::{add_scaled, dot, factor_panel, gram_below};
use super::ordering::{flops_of, supernodes};
use std::ops::Range;

/// The columns of one supernode, stored densely: first their own rows, and then `below`.
struct Panel {
    pivots: Range<usize>,
    below: Vec<u32>,
    offset: usize,
    /// The sign of the panel's pivots in D.
    sign: f64,
    updates: Vec<Update>,
}

/// Where a panel's Schur complement goes in one later panel.
struct Update {
    target: usize,
    /// The range of `below` whose rows are pivots of the target panel.
    columns: Range<usize>,
    /// The target's row for each of `below`, from the first of those columns on.
    rows: Vec<u32>,
}

impl Panel {
    fn height(&self) -> usize {
        self.pivots.len() + self.below.len()
    }

    fn entries(&self) -> Range<usize> {
        self.offset..self.offset + self.height() * self.pivots.len()
    }

    fn row_of(&self, position: u32) -> usize {
        match position as usize {
            position if position < self.pivots.end => position - self.pivots.start,
            _ => self.pivots.len() + self.below.partition_point(|&other| other < position),
        }
    }
}

pub struct Cholesky {
    /// The position of each unknown in the order of elimination.
    positions: Vec<u32>,
    /// The panel that each position belongs to.
    panel_of: Vec<u32>,
    panels: Vec<Panel>,
}

impl Cholesky {
    /// For the arguments, see `ordering::supernodes`.
    pub fn analyse(
        neighbours: Vec<Vec<u32>>,
        first_multiplier: u32,
        most_flops: f64,
    ) -> Option<Self> {
        let mut positions = vec![0; neighbours.len()];
        let supernodes = supernodes(neighbours, first_multiplier, most_flops)?;
        let mut panel_of = Vec::new();
        for (supernode, panel) in supernodes.iter().zip(0..) {
            for &pivot in &supernode.pivots {
                positions[pivot as usize] = panel_of.len() as u32;
                panel_of.push(panel);
            }
        }
        let mut panels: Vec<Panel> = Vec::new();
        for supernode in supernodes {
            let first = positions[supernode.pivots[0] as usize] as usize;
            let below = supernode.below.iter();
            let mut below: Vec<u32> = below.map(|&other| positions[other as usize]).collect();
            below.sort_unstable();
            panels.push(Panel {
                pivots: first..first + supernode.pivots.len(),
                below,
                offset: panels.last().map_or(0, |last| last.entries().end),
                sign: if supernode.pivots[0] < first_multiplier {
                    1.0
                } else {
                    -1.0
                },
                updates: Vec::new(),
            });
        }
        for source in 0..panels.len() {
            panels[source].updates = updates(&panels[source].below, &panels, &panel_of);
        }
        Some(Self {
            positions,
            panel_of,
            panels,
        })
    }

    pub fn entry_count(&self) -> usize {
        self.panels.last().map_or(0, |last| last.entries().end)
    }

    /// The cost of a factorisation: its flops, and the entries that it moves between panels.
    pub fn effort(&self) -> (f64, f64) {
        let of = |panel: &Panel| (panel.pivots.len(), panel.below.len());
        let sizes = self.panels.iter().map(of);
        sizes.fold((0.0, 0.0), |(flops, moved), (width, below)| {
            (
                flops + flops_of(width, below),
                moved + (below * below / 2) as f64,
            )
        })
    }

    /// Where the matrix entry (a, b) is stored. It must be in the sparsity pattern.
    pub fn slot(&self, a: u32, b: u32) -> u32 {
        let (a, b) = (self.positions[a as usize], self.positions[b as usize]);
        let (column, row) = (a.min(b) as usize, a.max(b));
        let panel = &self.panels[self.panel_of[column] as usize];
        (panel.offset + (column - panel.pivots.start) * panel.height() + panel.row_of(row)) as u32
    }

    /// Replaces the matrix by its factor. Returns false if a pivot has the wrong sign.
    pub fn factor(&self, entries: &mut [f64], gram: &mut Vec<f64>) -> bool {
        for panel in &self.panels {
            let (end, height, width) = (panel.entries().end, panel.height(), panel.pivots.len());
            let (done, later) = entries.split_at_mut(end);
            let block = &mut done[panel.offset..];
            if panel.sign < 0.0 {
                for (j, column) in block.chunks_exact_mut(height).enumerate() {
                    column[j..width].iter_mut().for_each(|entry| *entry *= -1.0);
                }
            }
            if !factor_panel(block, height) {
                return false;
            }
            let order = panel.below.len();
            if width > 1 && order > 0 {
                gram.resize(gram.len().max(order * order), 0.0);
                gram_below(block, height, &mut gram[..order * order]);
            }
            for update in &panel.updates {
                let target = &self.panels[update.target];
                for (k, j) in update.columns.clone().enumerate() {
                    let start = target.offset - end + update.rows[k] as usize * target.height();
                    let column = &mut later[start..start + target.height()];
                    let (factor, source) = match width {
                        1 => (panel.sign * block[1 + j], &block[1 + j..]),
                        _ => (panel.sign, &gram[j * order + j..]),
                    };
                    for (&row, value) in update.rows[k..].iter().zip(source) {
                        column[row as usize] -= factor * value;
                    }
                }
            }
        }
        true
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, factor: &[f64], side: &mut [f64], scratch: &mut Vec<f64>) {
        scratch.resize(scratch.len().max(2 * side.len()), 0.0);
        let (x, front) = scratch.split_at_mut(side.len());
        for (&position, &value) in self.positions.iter().zip(&*side) {
            x[position as usize] = value;
        }
        for panel in &self.panels {
            let (width, front) = (panel.pivots.len(), &mut front[..panel.height()]);
            front[..width].copy_from_slice(&x[panel.pivots.clone()]);
            front[width..].fill(0.0);
            for (j, column) in factor[panel.entries()]
                .chunks_exact(front.len())
                .enumerate()
            {
                let value = front[j] / column[j];
                x[panel.pivots.start + j] = value;
                add_scaled(&mut front[j + 1..], -value, &column[j + 1..]);
            }
            for (&position, value) in panel.below.iter().zip(&front[width..]) {
                x[position as usize] += panel.sign * value;
            }
        }
        for panel in self.panels.iter().rev() {
            let (width, front) = (panel.pivots.len(), &mut front[..panel.height()]);
            for (&position, value) in panel.below.iter().zip(&mut front[width..]) {
                *value = x[position as usize];
            }
            let columns = factor[panel.entries()].chunks_exact(front.len());
            for (j, column) in columns.enumerate().rev() {
                let known = dot(&column[j + 1..], &front[j + 1..]);
                front[j] = (x[panel.pivots.start + j] - known) / column[j];
            }
            for (x, value) in x[panel.pivots.clone()].iter_mut().zip(&*front) {
                *x = panel.sign * value;
            }
        }
        for (&position, value) in self.positions.iter().zip(side) {
            *value = x[position as usize];
        }
    }
}

fn updates(below: &[u32], panels: &[Panel], panel_of: &[u32]) -> Vec<Update> {
    let (mut updates, mut start) = (Vec::new(), 0);
    while let Some(&position) = below.get(start) {
        let target = panel_of[position as usize] as usize;
        let end = below.partition_point(|&other| (other as usize) < panels[target].pivots.end);
        let rows = below[start..].iter();
        updates.push(Update {
            target,
            columns: start..end,
            rows: rows.map(|&row| panels[target].row_of(row) as u32).collect(),
        });
        start = end;
    }
    updates
}
