//! Solves with the basis matrix, and Forrest and Tomlin's update of its factors.
//!
//! The matrix is `[A | -I]`. Vectors are indexed by *slot*, the order in which U is triangular:
//! first the rows whose slack is basic, then the pivots on columns of A. An update retires
//! the leaving variable's slot and opens a new last one, so nothing is ever moved.

use super::elimination::Elimination;
use super::ordering::Ordering;
use super::triangle::Triangle;
use crate::simplex::lp::Lp;
use crate::simplex::meter::{Meter, Stopped};
use crate::simplex::sparse::SparseLines;
use crate::simplex::support::{DROP_TOLERANCE, Support, padded};
use crate::simplex::terms::Place;

pub const MAX_UPDATES: usize = 150;
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub struct Factor {
    ordering: Ordering,
    elimination: Elimination,
    slot_of_row: Vec<u32>,
    row_of_slot: Vec<u32>,
    /// The variable of each slot when the factors were built.
    variables: Vec<u32>,
    slacks: usize,
    /// The reciprocals of U's diagonal; 0 for a retired slot.
    reciprocals: Vec<f64>,
    lower: Triangle,
    lower_by_row: Triangle,
    /// Each column is divided by its diagonal entry.
    upper: Triangle,
    upper_by_row: Triangle,
    /// For each update, the slot that it retired, with that slot's diagonal entry.
    retired: Vec<(u32, f64)>,
    /// For each update, the row eta: the retired slot's row of `U⁻¹`.
    etas: SparseLines,
    /// For each update, the spike: the new slot's column of U.
    spikes: SparseLines,
    support: Support,
    build_work: usize,
    /// The work that the updates have added to the solves since the last factorisation.
    update_work: usize,
}

impl Factor {
    /// Factors the basis that `place` names. Dependent columns leave it, and the slacks of
    /// rows without a pivot enter. If it is stopped, `place` is as it was and the factors are useless.
    pub fn build(
        &mut self,
        lp: &Lp,
        place: &mut [Place],
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let before = meter.work();
        meter.add(self.ordering.find(lp, place));
        self.elimination
            .run(&self.ordering, lp.row_count(), meter)?;
        self.assign_slots(lp, place);
        self.write_triangles(lp);
        self.retired.clear();
        self.etas.clear();
        self.spikes.clear();
        meter.add(5 * (self.lower.entry_count() + self.upper.entry_count()) + 10 * lp.row_count());
        (self.build_work, self.update_work) = ((meter.work() - before) as usize, 0);
        Ok(())
    }

    fn assign_slots(&mut self, lp: &Lp, place: &mut [Place]) {
        let (rows, chosen) = (lp.row_count(), &self.ordering.chosen);
        let pivots = self.ordering.pivots.iter().chain(&self.elimination.pivots);
        self.slacks = rows - pivots.clone().count();
        self.slot_of_row.clear();
        self.slot_of_row.resize(rows, NONE);
        self.row_of_slot.resize(rows, 0);
        self.variables.resize(rows, 0);
        self.reciprocals.clear();
        self.reciprocals.resize(self.slacks, -1.0);
        chosen
            .iter()
            .for_each(|&column| place[column as usize] = Place::Lower);
        for (slot, pivot) in (self.slacks..).zip(pivots) {
            self.slot_of_row[pivot.row as usize] = slot as u32;
            self.row_of_slot[slot] = pivot.row;
            self.variables[slot] = chosen[pivot.column as usize];
            self.reciprocals.push(1.0 / pivot.value);
        }
        let slots = self.slot_of_row.iter_mut().enumerate();
        for (next, (row, slot)) in slots.filter(|(_, slot)| **slot == NONE).enumerate() {
            *slot = next as u32;
            self.row_of_slot[next] = row as u32;
            self.variables[next] = (lp.columns() + row) as u32;
        }
        self.variables
            .iter()
            .for_each(|&variable| place[variable as usize] = Place::Basic);
    }

    /// A row without a pivot counts as a slack's, and is not eliminated.
    fn write_triangles(&mut self, lp: &Lp) {
        let slot_of_row = &self.slot_of_row[..];
        let first_eliminated = self.slacks + self.ordering.pivots.len();
        self.lower.reset(self.slacks);
        self.upper.reset(self.slacks);
        for slot in self.slacks..lp.row_count() {
            let reciprocal = self.reciprocals[slot];
            let entries = || {
                let line = lp.by_column.line(self.variables[slot] as usize);
                line.map(|(row, value)| (slot_of_row[row as usize], value * reciprocal))
            };
            let above = slot.min(first_eliminated) as u32;
            self.upper.extend_marked(entries(), |target| target < above);
            if let Some(step) = slot.checked_sub(first_eliminated) {
                let renamed = |(row, value): (u32, f64)| (slot_of_row[row as usize], value);
                let upper = self.elimination.upper(step).map(renamed);
                self.upper.extend_marked(
                    upper.map(|(target, value)| (target, value * reciprocal)),
                    |_| true,
                );
                self.lower
                    .extend_marked(self.elimination.lower(step).map(renamed), |target| {
                        target > slot as u32
                    });
            } else if slot >= self.slacks + self.ordering.column_singletons {
                self.lower
                    .extend_marked(entries(), |target| target > slot as u32);
            }
            self.lower.end_line();
            self.upper.end_line();
        }
        self.lower.finish();
        self.upper.finish();
        self.lower_by_row.transpose_from(&self.lower);
        self.upper_by_row.transpose_from(&self.upper);
    }

    pub fn variables(&self) -> &[u32] {
        &self.variables
    }

    pub fn slot_of_row(&self) -> &[u32] {
        &self.slot_of_row
    }

    pub fn row_of_slot(&self) -> &[u32] {
        &self.row_of_slot
    }

    /// The length of the vectors that the solves take.
    pub fn length(&self) -> usize {
        padded(self.reciprocals.len())
    }

    pub fn update_count(&self) -> usize {
        self.retired.len()
    }

    /// Whether new factors would lower the mean cost of a pivot.
    pub fn needs_refactoring(&self) -> bool {
        self.retired.len() >= MAX_UPDATES || self.update_work > 2 * self.build_work
    }

    /// FTRAN: applies `B⁻¹` to `N` interleaved vectors. Lane 0 is the entering column, if `update` follows.
    /// The result is only valid on `support`, which lists where any lane but lane 1 is not zero:
    /// lane 1 is for a dense vector that matters only where the others do.
    pub fn solve<const N: usize>(
        &mut self,
        vector: &mut [[f64; N]],
        support: &mut Support,
        meter: &mut Meter,
    ) {
        let rows = self.row_of_slot.len();
        let mut work = self.lower.solve_forward(self.slacks, vector);
        for (update, &(slot, diagonal)) in self.retired.iter().enumerate() {
            vector[rows + update] = self
                .etas
                .dot_lanes(update, vector)
                .map(|sum| sum * diagonal);
            vector[slot as usize] = [0.0; N];
        }
        work += self.support.find(vector, |lanes| lanes[0]);
        self.spikes.truncate(self.retired.len());
        self.spikes.extend(
            self.support
                .positions
                .iter()
                .map(|slot| (slot as u32, vector[slot][0])),
        );
        self.spikes.end_line();
        let mut update_work = self.etas.entry_count() + 20 * self.retired.len();
        for update in (0..self.retired.len()).rev() {
            let factors =
                vector[rows + update].map(|value| -value * self.reciprocals[rows + update]);
            if factors.iter().map(|factor| factor.abs()).sum::<f64>() > DROP_TOLERANCE {
                update_work += self.spikes.add_line_to_lanes(update, factors, vector);
            }
        }
        work += self.upper.solve_backward(self.slacks, vector);
        work += support.find(vector, |lanes| {
            lanes
                .get(2)
                .map_or(lanes[0], |third| lanes[0].abs() + third.abs())
        });
        for slot in support.positions.iter() {
            vector[slot] = vector[slot].map(|value| value * self.reciprocals[slot]);
        }
        self.update_work += update_work;
        meter.add(work + update_work + support.positions.list().len());
    }

    /// Turns a zero `vector` into the row of `B⁻¹` for `slot`, which `update` may then retire.
    pub fn inverse_row(&mut self, slot: usize, vector: &mut [f64], meter: &mut Meter) {
        let (rows, lanes) = (self.row_of_slot.len(), vector.as_chunks_mut().0);
        lanes[slot] = [self.reciprocals[slot]];
        if slot < self.slacks {
            meter.add(self.upper_by_row.apply_line(slot, lanes));
        }
        if slot < rows {
            meter.add(
                self.upper_by_row
                    .solve_forward(slot.max(self.slacks), lanes),
            );
        }
        self.solve_spikes_transposed(slot.saturating_sub(rows), vector, meter);
        meter.add(self.support.find(vector, |&value| value));
        self.etas.truncate(self.retired.len());
        self.etas.extend(
            self.support
                .positions
                .iter()
                .map(|slot| (slot as u32, vector[slot])),
        );
        self.etas.end_line();
        self.solve_lower_transposed(vector, meter);
    }

    /// BTRAN: replaces `vector` by `B⁻ᵀ vector`.
    pub fn solve_transposed(&mut self, vector: &mut [f64], meter: &mut Meter) {
        vector
            .iter_mut()
            .zip(&self.reciprocals)
            .for_each(|(value, reciprocal)| *value *= reciprocal);
        meter.add(
            self.upper_by_row
                .solve_forward::<1>(0, vector.as_chunks_mut().0),
        );
        self.solve_spikes_transposed(0, vector, meter);
        self.solve_lower_transposed(vector, meter);
    }

    fn solve_spikes_transposed(&mut self, first: usize, vector: &mut [f64], meter: &mut Meter) {
        let (rows, mut update_work) = (self.row_of_slot.len(), 0);
        self.retired
            .iter()
            .for_each(|&(slot, _)| vector[slot as usize] = 0.0);
        for update in first..self.retired.len() {
            let reciprocal = self.reciprocals[rows + update];
            if reciprocal != 0.0 {
                vector[rows + update] -= reciprocal * self.spikes.dot(update, vector);
                update_work += 10 + self.spikes.line(update).len() * 2 / 3;
            }
        }
        self.update_work += update_work;
        meter.add(update_work);
    }

    fn solve_lower_transposed(&mut self, vector: &mut [f64], meter: &mut Meter) {
        let (rows, mut update_work) = (self.row_of_slot.len(), 0);
        for (update, &(_, diagonal)) in self.retired.iter().enumerate().rev() {
            let value = std::mem::take(&mut vector[rows + update]);
            update_work += 5;
            if value.abs() > DROP_TOLERANCE {
                update_work += 10 + self.etas.add_line_to(update, value * diagonal, vector);
            }
        }
        self.update_work += update_work;
        meter.add(
            update_work
                + self
                    .lower_by_row
                    .solve_backward::<1>(self.slacks, vector.as_chunks_mut().0),
        );
    }

    /// Exchanges the variable of the last `inverse_row` for that of the last `solve`, whose entry
    /// in `slot` was `pivot`. Returns the new slot.
    pub fn update(&mut self, slot: usize, pivot: f64) -> usize {
        let reciprocal = std::mem::take(&mut self.reciprocals[slot]);
        if slot < self.row_of_slot.len() {
            self.upper.erase_line(slot);
            self.upper_by_row.erase_line(slot);
        }
        self.retired.push((slot as u32, 1.0 / reciprocal));
        self.reciprocals.push(reciprocal / pivot);
        self.reciprocals.len() - 1
    }
}
