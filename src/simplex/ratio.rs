//! The bound-flipping (long-step) dual ratio test, with Harris's tolerance.
//!
//! As the dual step grows, reduced costs change sign one after another. Each such variable can flip
//! to its other bound, which lowers the slope of the dual objective by |entry| × (upper - lower). The
//! slope starts as the leaving variable's infeasibility. The variable at whose breakpoint the slope
//! would turn negative enters the basis.

use super::pivot_row::PivotRow;
use super::support::{BLOCK, Positions, larger, padded, smaller};
use crate::algebra::Interval;

/// How far a reduced cost may stray to the wrong sign, with the largest cost at 1.
pub const DUAL_TOLERANCE: f64 = 1e-10;
const SMALLEST_ENTRY: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Breakpoint {
    variable: u32,
    /// The step at which its reduced cost reaches 0.
    step: f64,
    /// The magnitude of its entry in the pivot row.
    entry: f64,
}

impl Breakpoint {
    /// The longest step that keeps its reduced cost within the tolerance.
    fn harris_step(&self) -> f64 {
        self.step + DUAL_TOLERANCE / self.entry
    }

    /// How much a flip of this variable lowers the slope of the dual objective.
    fn slope_drop(&self, bounds: &[Interval]) -> f64 {
        self.entry * bounds[self.variable as usize].width()
    }
}

#[derive(Default)]
pub struct RatioTest {
    /// For each of the pivot row's blocks: the steps of its variables, and the least of them.
    /// A step is infinite if its variable cannot enter, or is in `breakpoints` already.
    steps: Vec<[f64; BLOCK]>,
    least_steps: Vec<f64>,
    selected_blocks: Positions,
    breakpoints: Vec<Breakpoint>,
    flips: usize,
}

#[inline(always)]
fn least_of(steps: &[f64; BLOCK]) -> f64 {
    let half: [f64; 4] = std::array::from_fn(|k| smaller(steps[k], steps[k + 4]));
    smaller(smaller(half[0], half[2]), smaller(half[1], half[3]))
}

impl RatioTest {
    /// Finds the steps of the variables that could move the leaving one to its bound.
    /// `direction` is 1 if it lies above, and -1 if below.
    pub fn find_steps(
        &mut self,
        row: &PivotRow,
        nonbasic_move: &[f64],
        reduced: &[f64],
        direction: f64,
    ) {
        let count = row.blocks.list().len();
        if self.steps.len() < count {
            self.steps.resize(count, [0.0; BLOCK]);
        }
        let [entries, nonbasic_move, reduced] = [&row.entries, nonbasic_move, reduced]
            .map(|vector| &vector.as_chunks::<BLOCK>().0[..row.entries.len() / BLOCK]);
        for (block, steps) in row.blocks.iter().zip(&mut self.steps) {
            let (entries, nonbasic_move, reduced) =
                (entries[block], nonbasic_move[block], reduced[block]);
            for k in 0..BLOCK {
                let entry = entries[k] * direction;
                let floor = if entry * nonbasic_move[k] > SMALLEST_ENTRY {
                    f64::NEG_INFINITY
                } else {
                    f64::INFINITY
                };
                steps[k] = larger(reduced[k] / entry, floor);
            }
        }
        self.least_steps.clear();
        self.least_steps
            .extend(self.steps[..count].iter().map(least_of));
        self.least_steps.resize(padded(count), f64::INFINITY);
    }

    fn least_step(&self) -> f64 {
        let blocks = self.least_steps.as_chunks::<BLOCK>().0.iter();
        least_of(&blocks.fold([f64::INFINITY; BLOCK], |least, block| {
            std::array::from_fn(|k| smaller(block[k], least[k]))
        }))
    }

    /// Moves the breakpoints with a step up to `step_limit` into `breakpoints`.
    fn gather(&mut self, row: &PivotRow, step_limit: f64) {
        self.selected_blocks.select(
            self.least_steps
                .iter()
                .map(|&least| least <= step_limit)
                .enumerate(),
        );
        for position in self.selected_blocks.iter() {
            let (steps, first) = (
                &mut self.steps[position],
                BLOCK * row.blocks.list()[position] as usize,
            );
            let mut marks = (0..BLOCK).fold(0u32, |marks, k| {
                marks | u32::from(steps[k] <= step_limit) << k
            });
            while marks != 0 {
                let k = marks.trailing_zeros() as usize;
                marks &= marks - 1;
                self.breakpoints.push(Breakpoint {
                    variable: (first + k) as u32,
                    step: std::mem::replace(&mut steps[k], f64::INFINITY),
                    entry: row.entries[first + k].abs(),
                });
            }
            self.least_steps[position] = least_of(steps);
        }
    }

    /// The entering variable. `None` if the infeasibility exceeds `tolerance` even after all flips.
    pub fn choose(
        &mut self,
        row: &PivotRow,
        bounds: &[Interval],
        infeasibility: f64,
        tolerance: f64,
    ) -> Option<usize> {
        // To avoid sorting all breakpoints, collect them under a step limit that doubles, until their
        // flips would exhaust the slope and all that tie with the last of them are in.
        self.breakpoints.clear();
        let (mut total_drop, mut tied_until) = (0.0, f64::INFINITY);
        loop {
            let least = self.least_step();
            if least == f64::INFINITY || (total_drop >= infeasibility && least > tied_until) {
                break;
            }
            if total_drop < infeasibility {
                tied_until = f64::INFINITY;
            }
            let known = self.breakpoints.len();
            self.gather(
                row,
                (2.0 * least.max(0.0) + 10.0 * DUAL_TOLERANCE).min(f64::MAX),
            );
            for point in &self.breakpoints[known..] {
                total_drop += point.slope_drop(bounds);
                tied_until = smaller(point.harris_step(), tied_until);
            }
        }
        let breakpoints = &mut self.breakpoints[..];
        if total_drop < infeasibility - tolerance || breakpoints.is_empty() {
            return None;
        }
        breakpoints.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));

        // A group holds breakpoints that are tied within the tolerance; its largest entry is its pivot.
        let (mut start, mut slope, mut largest) = (0, infeasibility, 0.0f64);
        let mut chosen = (0, breakpoints[0].variable);
        while start < breakpoints.len() && slope > 0.0 {
            let (mut end, mut limit, mut best) = (start, f64::INFINITY, breakpoints[start]);
            while end < breakpoints.len() && (end == start || breakpoints[end].step <= limit) {
                limit = limit.min(breakpoints[end].harris_step());
                slope -= breakpoints[end].slope_drop(bounds);
                if breakpoints[end].entry > best.entry {
                    best = breakpoints[end];
                }
                end += 1;
            }
            // A longer step is not worth a much smaller pivot.
            largest = largest.max(best.entry);
            if best.entry >= 0.02 * largest.min(1.0) {
                chosen = (start, best.variable);
            }
            start = end;
        }
        self.flips = chosen.0;
        Some(chosen.1 as usize)
    }

    /// The variables that move to their other bounds.
    pub fn flips(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.breakpoints[..self.flips]
            .iter()
            .map(|point| point.variable as usize)
    }
}
