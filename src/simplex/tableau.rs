//! A basis with its values and reduced costs: what the dual and the primal iterations share.

use super::factor::{Factor, MAX_UPDATES};
use super::lp::Lp;
use super::meter::{Meter, Stopped};
use super::pivot_row::PivotRow;
use super::ratio::DUAL_TOLERANCE;
use super::support::{Support, larger, padded, tagged_score};
use super::terms::Place;
use crate::algebra::Interval;

pub const PRIMAL_TOLERANCE: f64 = 1e-9;

/// The basic variable of a slot, which is a position in the LU factors.
#[derive(Clone, Copy)]
pub struct Basic {
    pub variable: u32,
    pub value: f64,
    pub bounds: Interval,
    /// The dual steepest-edge weight: the squared norm of its row of `B⁻¹`, or an estimate.
    pub weight: f64,
}

impl Basic {
    const RETIRED: Self = Self {
        variable: u32::MAX,
        value: 0.0,
        bounds: Interval::REALS,
        weight: 1.0,
    };

    pub fn is_live(&self) -> bool {
        self.variable != Self::RETIRED.variable
    }

    /// The dual steepest-edge score infeasibility²/weight; the largest leaves the basis.
    #[inline(always)]
    pub fn score(&self, slot: usize) -> f64 {
        let distance = larger(
            self.bounds.lower - self.value,
            self.value - self.bounds.upper,
        );
        let score = distance * distance / self.weight;
        tagged_score(score, distance > PRIMAL_TOLERANCE, slot)
    }
}

/// A pseudo-random factor from 0.5 to 1.5 that is the same for a variable in every solve.
pub fn jitter(variable: usize) -> f64 {
    0.5 + ((variable as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as f64
        / f64::from(1 << 24)
}

#[derive(Default)]
pub struct Tableau {
    /// The basis status, value and weight of every variable. A basic one's value and weight are as of the last
    /// `store`.
    pub place: Vec<Place>,
    pub value: Vec<f64>,
    pub weight: Vec<f64>,
    /// The direction in which a variable can move from its bound: 1, -1, or 0 if it is basic or fixed.
    pub nonbasic_move: Vec<f64>,
    /// The costs: scaled, perturbed, and shifted where a reduced cost had the wrong sign.
    pub cost: Vec<f64>,
    pub cost_scale: f64,
    pub reduced: Vec<f64>,
    /// The objective of the current basic solution, with the costs of `cost`.
    pub objective: f64,
    /// The basic variable of each slot.
    pub basics: Vec<Basic>,
    pub scores: Vec<f64>,
    pub factor: Factor,
    pub is_factored: bool,
    pub row: PivotRow,
    /// The right-hand sides of one FTRAN, interleaved so that `Factor::solve` handles them in one pass.
    pub lanes: Vec<f64>,
    pub support: Support,
}

impl Tableau {
    /// Takes the LP's costs, each perturbed by about `perturbation` times the largest.
    pub fn set_costs(&mut self, lp: &Lp, perturbation: f64) {
        let largest = lp
            .cost
            .iter()
            .fold(0.0, |largest, cost| larger(cost.abs(), largest));
        self.cost_scale = if largest > 0.0 { largest } else { 1.0 };
        self.cost.clear();
        self.cost
            .extend(lp.cost.iter().enumerate().map(|(column, cost)| {
                let cost = cost / self.cost_scale;
                cost + perturbation * (0.1 + cost.abs()) * jitter(column)
            }));
        self.cost.resize(padded(lp.bounds.len()), 0.0);
    }

    /// Copies the basic variables' values and weights out of their slots.
    pub fn store(&mut self) {
        for basic in self.basics.iter().filter(|basic| basic.is_live()) {
            self.value[basic.variable as usize] = basic.value;
            self.weight[basic.variable as usize] = basic.weight;
        }
    }

    /// Factors the basis anew. The values and the reduced costs must then be refreshed.
    pub fn refactor(&mut self, lp: &Lp, meter: &mut Meter) -> Result<(), Stopped> {
        self.store();
        self.basics.clear();
        self.is_factored = false;
        self.factor.build(lp, &mut self.place, meter)?;
        self.is_factored = true;
        self.basics
            .extend(self.factor.variables().iter().map(|&variable| Basic {
                variable,
                weight: self.weight[variable as usize],
                ..Basic::RETIRED
            }));
        Ok(())
    }

    pub fn refresh_reduced_costs(&mut self, lp: &Lp, meter: &mut Meter) {
        let duals = &mut self.lanes;
        duals.clear();
        duals.extend(self.basics.iter().map(|basic| {
            self.cost
                .get(basic.variable as usize)
                .map_or(0.0, |&cost| cost)
        }));
        duals.resize(self.factor.length(), 0.0);
        self.factor.solve_transposed(duals, meter);
        self.reduced.clone_from(&self.cost);
        let mut work = self.support.find(duals, |&dual| dual) + lp.bounds.len();
        for slot in self.support.positions.iter() {
            let row = self.factor.row_of_slot()[slot] as usize;
            work += 10 + lp.rows.add_line_to(row, -duals[slot], &mut self.reduced);
            self.reduced[lp.columns() + row] += duals[slot];
        }
        for basic in self.basics.iter().filter(|basic| basic.is_live()) {
            self.reduced[basic.variable as usize] = 0.0;
        }
        meter.add(work);
    }

    /// Moves each nonbasic variable to the bound at which its reduced cost is dual feasible.
    pub fn flip_to_dual_feasibility(&mut self) {
        for (place, &reduced) in self.place.iter_mut().zip(&self.reduced) {
            let feasible = if reduced > 0.0 {
                Place::Lower
            } else {
                Place::Upper
            };
            *place = std::hint::select_unpredictable(
                reduced.abs() > 10.0 * DUAL_TOLERANCE,
                feasible,
                *place,
            );
        }
    }

    pub fn refresh_values(&mut self, lp: &Lp, meter: &mut Meter) {
        self.nonbasic_move.clear();
        let variables = self.place.iter().zip(&lp.bounds).zip(&mut self.value);
        self.nonbasic_move
            .extend(variables.map(|((&place, &bounds), value)| {
                *value = [0.0, bounds.lower, bounds.upper][place as usize];
                nonbasic_move(place, bounds)
            }));
        self.nonbasic_move.resize(padded(lp.bounds.len()), 0.0);
        self.clear_lanes::<1>();
        let mut moved = std::mem::take(&mut self.support.positions);
        moved.select(self.value.iter().map(|&value| value != 0.0).enumerate());
        let (mut work, mut objective) = (3 * lp.bounds.len() + 5 * self.basics.len(), 0.0);
        for variable in moved.iter() {
            work += self.add_column::<1>(lp, variable, -self.value[variable], 0);
            objective += self.cost[variable] * self.value[variable];
        }
        self.support.positions = moved;
        self.solve::<1>(meter);
        self.basics.iter_mut().for_each(|basic| basic.value = 0.0);
        for slot in self.support.positions.iter() {
            self.basics[slot].value = self.lanes[slot];
        }
        self.scores.clear();
        self.scores
            .resize(padded(lp.row_count() + MAX_UPDATES), 0.0);
        for (slot, basic) in self
            .basics
            .iter_mut()
            .enumerate()
            .filter(|(_, basic)| basic.is_live())
        {
            basic.bounds = lp.bounds[basic.variable as usize];
            objective += self.cost[basic.variable as usize] * basic.value;
            self.scores[slot] = basic.score(slot);
        }
        self.objective = objective;
        meter.add(work);
    }

    /// Whether the basic solution is primal feasible; false if a value is NaN.
    pub fn is_feasible(&self) -> bool {
        let holds = |basic: &Basic| {
            basic.value.is_finite() && basic.bounds.distance(basic.value) <= PRIMAL_TOLERANCE
        };
        self.basics
            .iter()
            .filter(|basic| basic.is_live())
            .all(holds)
    }

    pub fn clear_lanes<const N: usize>(&mut self) {
        self.lanes.clear();
        self.lanes.resize(N * self.factor.length(), 0.0);
    }

    /// Adds a multiple of a variable's column to a lane, and returns the work done.
    #[inline(always)]
    pub fn add_column<const N: usize>(
        &mut self,
        lp: &Lp,
        variable: usize,
        multiple: f64,
        lane: usize,
    ) -> usize {
        let (slots, lanes) = (self.factor.slot_of_row(), self.lanes.as_chunks_mut::<N>().0);
        if let Some(row) = variable.checked_sub(lp.columns()) {
            lanes[slots[row] as usize][lane] -= multiple;
            return 3;
        }
        for (row, value) in lp.by_column.line(variable) {
            lanes[slots[row as usize] as usize][lane] += multiple * value;
        }
        10 + lp.by_column.line(variable).len()
    }

    pub fn solve<const N: usize>(&mut self, meter: &mut Meter) {
        self.factor
            .solve::<N>(self.lanes.as_chunks_mut().0, &mut self.support, meter);
    }

    /// Puts a nonbasic variable at a bound.
    pub fn set_nonbasic(&mut self, variable: usize, place: Place, bounds: Interval) {
        self.place[variable] = place;
        self.value[variable] = if place == Place::Lower {
            bounds.lower
        } else {
            bounds.upper
        };
        self.nonbasic_move[variable] = nonbasic_move(place, bounds);
    }

    /// The variable in `slot` leaves for `place`. The reduced costs move by `dual_step` times the pivot row.
    pub fn exchange(
        &mut self,
        slot: usize,
        place: Place,
        entering: Basic,
        pivot: f64,
        dual_step: f64,
    ) {
        let leaving = std::mem::replace(&mut self.basics[slot], Basic::RETIRED);
        let (from, to) = (leaving.variable as usize, entering.variable as usize);
        self.row.subtract_from(&mut self.reduced, dual_step);
        (self.reduced[to], self.reduced[from]) = (0.0, -dual_step);
        self.set_nonbasic(from, place, leaving.bounds);
        (self.place[to], self.nonbasic_move[to]) = (Place::Basic, 0.0);
        let new_slot = self.factor.update(slot, pivot);
        self.basics.push(entering);
        (self.scores[slot], self.scores[new_slot]) = (0.0, entering.score(new_slot));
    }
}

#[inline(always)]
fn nonbasic_move(place: Place, bounds: Interval) -> f64 {
    [0.0, 1.0, -1.0][place as usize * usize::from(!bounds.is_point())]
}
