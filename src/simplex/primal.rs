//! Primal simplex iterations, with devex pricing, for when only the costs have changed.
//!
//! They merely bring the basis close to optimal; the dual iterations finish and certify.

use super::ratio::DUAL_TOLERANCE;
use super::{Effort, Place, Simplex};
use crate::algebra::Interval;

/// Basic variables get about this much extra room, against stalling on degenerate vertices.
const ROOM: f64 = 1e-6;
const HARRIS: f64 = 1e-8;
const SMALLEST_PIVOT: f64 = 1e-7;

impl Simplex {
    /// Needs fresh values and reduced costs, and values that are nearly feasible.
    pub(super) fn run_primal(&mut self, effort: &Effort) {
        let true_bounds = self.bounds.clone();
        for row in 0..self.basic.len() {
            self.give_room(self.basic[row] as usize);
        }
        let mut weights = vec![1.0; self.bounds.len()];
        for count in 0..self.bounds.len() {
            let Some(entering) = self.entering_variable(&weights) else {
                break;
            };
            if self.work > effort.most_work
                || (count % 32 == 31 && (effort.stop)())
                || !self.primal_pivot(entering, &mut weights)
            {
                break;
            }
            if self.factor.is_worn() {
                self.refactor();
                self.refresh(false);
            }
        }
        self.bounds = true_bounds;
    }

    fn give_room(&mut self, variable: usize) {
        let (bounds, value) = (&mut self.bounds[variable], self.value[variable]);
        let room = if bounds.is_point() {
            0.0
        } else {
            ROOM * super::noise(variable) * bounds.width().min(1.0)
        };
        *bounds = Interval::new(
            bounds.lower.min(value) - room,
            bounds.upper.max(value) + room,
        );
    }

    fn entering_variable(&self, weights: &[f64]) -> Option<usize> {
        let (mut best, mut best_merit) = (None, 0.0);
        for (variable, ((&reduced, &place), weight)) in self
            .scratch
            .reduced
            .iter()
            .zip(&self.place)
            .zip(weights)
            .enumerate()
        {
            let gain = reduced * [0.0, -1.0, 1.0][place as usize];
            if gain > 10.0 * DUAL_TOLERANCE
                && gain * gain > best_merit * weight
                && !self.bounds[variable].is_point()
            {
                (best, best_merit) = (Some(variable), gain * gain / weight);
            }
        }
        best
    }

    /// Returns false in numerical trouble.
    fn primal_pivot(&mut self, entering: usize, weights: &mut [f64]) -> bool {
        let direction = if self.place[entering] == Place::Lower {
            1.0
        } else {
            -1.0
        };
        let mut column = std::mem::take(&mut self.scratch.column);
        column.fill(0.0);
        self.add_column_to(entering, 1.0, &mut column);
        self.factor.solve(&mut column);
        let blocking = self.blocking_row(&column, direction, self.bounds[entering].width());
        let step = direction * blocking.map_or(self.bounds[entering].width(), |(_, step)| step);
        for (&variable, entry) in self.basic.iter().zip(&column) {
            self.value[variable as usize] -= step * entry;
        }
        self.value[entering] += step;
        self.work +=
            (self.factor.size() + self.factor.update_size() + 6 * self.bounds.len()) as u64;
        let mut sound = true;
        match blocking {
            None => {
                self.place[entering] = if direction > 0.0 {
                    Place::Upper
                } else {
                    Place::Lower
                }
            }
            Some((row, _)) => {
                let (leaving, pivot) = (self.basic[row] as usize, column[row]);
                self.factor.inverse_row(row, &mut self.scratch.inverse_row);
                self.fill_pivot_row();
                let scratch = &mut self.scratch;
                sound = (scratch.pivot_row[entering] - pivot).abs() < 1e-6 * pivot.abs();
                let (dual_step, reference) = (
                    scratch.reduced[entering] / pivot,
                    weights[entering] / (pivot * pivot),
                );
                for ((reduced, weight), entry) in scratch
                    .reduced
                    .iter_mut()
                    .zip(weights.iter_mut())
                    .zip(&scratch.pivot_row)
                {
                    *reduced -= dual_step * entry;
                    *weight = weight.max(reference * entry * entry);
                }
                (
                    scratch.reduced[entering],
                    scratch.reduced[leaving],
                    weights[leaving],
                ) = (0.0, -dual_step, reference.max(1.0));
                if reference > 1e6 {
                    weights.fill(1.0);
                }
                self.place[leaving] = if pivot * direction > 0.0 {
                    Place::Lower
                } else {
                    Place::Upper
                };
                (self.place[entering], self.basic[row], self.weight[entering]) =
                    (Place::Basic, entering as u32, 1.0);
                self.factor.update(row, &mut column);
                self.give_room(entering);
            }
        }
        self.scratch.column = column;
        if !sound {
            self.refactor();
        }
        sound
    }

    /// Harris's two passes: of the rows that block almost first, the one with the largest entry.
    fn blocking_row(&self, column: &[f64], direction: f64, longest: f64) -> Option<(usize, f64)> {
        let blockers = column
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.abs() > SMALLEST_PIVOT)
            .map(|(row, entry)| {
                let (value, bounds) = (
                    self.value[self.basic[row] as usize],
                    self.bounds[self.basic[row] as usize],
                );
                (
                    row,
                    entry.abs(),
                    if entry * direction > 0.0 {
                        value - bounds.lower
                    } else {
                        bounds.upper - value
                    }
                    .max(0.0),
                )
            });
        let reach = blockers
            .clone()
            .fold(f64::INFINITY, |reach, (_, entry, room)| {
                reach.min((room + HARRIS) / entry)
            });
        if reach >= longest {
            return None;
        }
        let chosen = blockers
            .filter(|&(_, entry, room)| room <= reach * entry)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        chosen.map(|(row, entry, room)| (row, room / entry))
    }
}
