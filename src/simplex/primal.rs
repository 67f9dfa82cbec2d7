//! Primal simplex iterations, with devex pricing, for when only the costs have changed.
//!
//! They merely bring the basis close to optimal; the dual iterations finish and certify.

use super::lp::Lp;
use super::meter::{Meter, Stopped};
use super::ratio::DUAL_TOLERANCE;
use super::support::{BLOCK, best_scored, larger, smaller, tagged_score};
use super::tableau::{Basic, Tableau, jitter};
use super::terms::Place;
use crate::algebra::Interval;

/// The bounds of basic variables are relaxed by about this much, to prevent stalling on degenerate
/// vertices.
const BOUND_PERTURBATION: f64 = 1e-6;
/// The infeasibility that the first pass of Harris's ratio test allows.
const HARRIS_TOLERANCE: f64 = 1e-8;
const SMALLEST_PIVOT: f64 = 1e-7;

#[derive(Default)]
pub struct Primal {
    /// The devex reference weight of every variable.
    weights: Vec<f64>,
    scores: Vec<f64>,
    /// For each slot of the entering column: the step at which it blocks, and its entry's magnitude.
    blockers: Vec<[f64; 2]>,
}

impl Primal {
    /// Needs fresh values and reduced costs, and values that are nearly feasible.
    pub fn run(
        &mut self,
        tableau: &mut Tableau,
        lp: &mut Lp,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let true_bounds = lp.bounds.clone();
        let result = self.iterate(tableau, lp, meter);
        lp.bounds = true_bounds;
        result
    }

    fn iterate(
        &mut self,
        tableau: &mut Tableau,
        lp: &mut Lp,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        for basic in tableau.basics.iter_mut().filter(|basic| basic.is_live()) {
            perturb_bounds(basic, lp);
        }
        self.weights.clear();
        self.weights.resize(tableau.nonbasic_move.len(), 1.0);
        self.score_all(tableau);
        for _ in 0..lp.bounds.len() {
            let Some(entering) = best_scored(&self.scores) else {
                break;
            };
            meter.check()?;
            if !self.pivot(tableau, lp, entering, meter) {
                return tableau.refactor(lp, meter);
            }
            if tableau.factor.needs_refactoring() {
                tableau.refactor(lp, meter)?;
                tableau.refresh_reduced_costs(lp, meter);
                tableau.refresh_values(lp, meter);
                self.score_all(tableau);
            }
        }
        Ok(())
    }

    fn score_all(&mut self, tableau: &Tableau) {
        let variables = tableau
            .reduced
            .iter()
            .zip(&tableau.nonbasic_move)
            .zip(&self.weights);
        self.scores.clear();
        self.scores.extend(variables.enumerate().map(
            |(variable, ((reduced, nonbasic_move), &weight))| {
                score(-reduced * nonbasic_move, weight, variable)
            },
        ));
    }

    /// Returns false in numerical trouble.
    fn pivot(
        &mut self,
        tableau: &mut Tableau,
        lp: &mut Lp,
        entering: usize,
        meter: &mut Meter,
    ) -> bool {
        let (direction, bounds) = (tableau.nonbasic_move[entering], lp.bounds[entering]);
        tableau.clear_lanes::<1>();
        meter.add(tableau.add_column::<1>(lp, entering, 1.0, 0));
        tableau.solve::<1>(meter);
        let blocking = self.blocking_slot(tableau, direction, bounds.width());
        let step = direction * blocking.map_or(bounds.width(), |(_, step)| step);
        for slot in tableau.support.positions.iter() {
            tableau.basics[slot].value -= step * tableau.lanes[slot];
        }
        meter.add(150 + 5 * self.blockers.len() + self.scores.len() / 4);
        let end = |direction: f64| {
            if direction > 0.0 {
                Place::Upper
            } else {
                Place::Lower
            }
        };
        let Some((slot, _)) = blocking else {
            tableau.set_nonbasic(entering, end(direction), bounds);
            self.scores[entering] = 0.0;
            return true;
        };
        let (leaving, pivot) = (tableau.basics[slot].variable as usize, tableau.lanes[slot]);
        let length = tableau.row.invert(&mut tableau.factor, slot, meter);
        tableau.row.fill(lp, &tableau.factor, meter);
        let agrees = (tableau.row.entries[entering] - pivot).abs() < 1e-6 * pivot.abs();
        if !agrees {
            return false;
        }
        let mut basic = Basic {
            variable: entering as u32,
            value: tableau.value[entering] + step,
            bounds,
            weight: (length / (pivot * pivot)).max(1e-2),
        };
        perturb_bounds(&mut basic, lp);
        let dual_step = tableau.reduced[entering] / pivot;
        tableau.exchange(slot, end(-pivot * direction), basic, pivot, dual_step);

        let reference = self.weights[entering] / (pivot * pivot);
        self.weights[leaving] = reference.max(1.0);
        if reference > 1e6 {
            self.weights.fill(1.0);
            self.score_all(tableau);
            return true;
        }
        fn block_of(vector: &[f64], block: usize) -> [f64; BLOCK] {
            vector.as_chunks().0[block]
        }
        for block in tableau.row.blocks.iter() {
            let (entries, weights) = (
                block_of(&tableau.row.entries, block),
                block_of(&self.weights, block),
            );
            let (reduced, nonbasic_move) = (
                block_of(&tableau.reduced, block),
                block_of(&tableau.nonbasic_move, block),
            );
            let weights: [f64; BLOCK] =
                std::array::from_fn(|k| larger(reference * entries[k] * entries[k], weights[k]));
            self.weights.as_chunks_mut().0[block] = weights;
            self.scores.as_chunks_mut::<BLOCK>().0[block] = std::array::from_fn(|k| {
                score(
                    -reduced[k] * nonbasic_move[k],
                    weights[k],
                    BLOCK * block + k,
                )
            });
        }
        meter.add(8 * tableau.row.blocks.list().len());
        true
    }

    /// Harris's ratio test. The first pass finds the longest step within the tolerance; the second takes
    /// the largest pivot among the slots that block by then. `None` if the entering variable reaches
    /// its other bound first.
    fn blocking_slot(
        &mut self,
        tableau: &Tableau,
        direction: f64,
        longest: f64,
    ) -> Option<(usize, f64)> {
        let mut step_limit = f64::INFINITY;
        self.blockers.clear();
        self.blockers
            .extend(tableau.support.positions.iter().map(|slot| {
                let (entry, basic) = (tableau.lanes[slot] * direction, &tableau.basics[slot]);
                if entry.abs() <= SMALLEST_PIVOT {
                    return [f64::INFINITY, 0.0];
                }
                let reciprocal = 1.0 / entry;
                let ends = [basic.bounds.lower, basic.bounds.upper]
                    .map(|end| (basic.value - end) * reciprocal);
                let step = larger(larger(ends[0], ends[1]), 0.0);
                step_limit = smaller(step + HARRIS_TOLERANCE * reciprocal.abs(), step_limit);
                [step, entry.abs()]
            }));
        if step_limit >= longest {
            return None;
        }
        let blockers = tableau.support.positions.iter().zip(&self.blockers);
        let chosen = blockers
            .filter(|(_, [step, _])| *step <= step_limit)
            .max_by(|a, b| a.1[1].total_cmp(&b.1[1]));
        chosen.map(|(slot, &[step, _])| (slot, step))
    }
}

/// The devex score gain²/weight, where `gain` is the fall of the objective for each unit of the move.
#[inline(always)]
fn score(gain: f64, weight: f64, variable: usize) -> f64 {
    tagged_score(gain * gain / weight, gain > 10.0 * DUAL_TOLERANCE, variable)
}

fn perturb_bounds(basic: &mut Basic, lp: &mut Lp) {
    let (variable, bounds) = (basic.variable as usize, basic.bounds);
    let shift = BOUND_PERTURBATION * jitter(variable) * bounds.width().min(1.0);
    basic.bounds = Interval::new(
        bounds.lower.min(basic.value) - shift,
        bounds.upper.max(basic.value) + shift,
    );
    lp.bounds[variable] = basic.bounds;
}
