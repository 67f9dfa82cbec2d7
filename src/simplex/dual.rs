//! One iteration of the dual simplex method, with steepest-edge pricing.

use super::lp::Lp;
use super::meter::Meter;
use super::ratio::RatioTest;
use super::support::{best_scored, larger};
use super::tableau::{Basic, PRIMAL_TOLERANCE, Tableau};
use super::terms::Place;

/// A floor on the steepest-edge weights, which their update formula can drive to 0 by rounding.
const MIN_WEIGHT: f64 = 1e-2;
/// An iteration does one FTRAN on up to three interleaved vectors: the entering column, the pivot row
/// of `B⁻¹` for the update of the weights (Forrest and Goldfarb), and the sum of the bound flips.
const COLUMN: usize = 0;
const EDGE: usize = 1;
const FLIPS: usize = 2;

pub enum Pivoted {
    Done,
    /// The pivot element differs between its row and its column, so the LU factors are inaccurate.
    Inexact,
    /// No variable can enter: the dual is unbounded, which suggests that the LP is infeasible.
    Blocked,
}

/// The slot of the variable that should leave, if any is out of its bounds.
pub fn leaving_slot(tableau: &Tableau) -> Option<usize> {
    best_scored(&tableau.scores[..tableau.factor.length()])
}

pub fn pivot(
    tableau: &mut Tableau,
    lp: &Lp,
    ratio: &mut RatioTest,
    slot: usize,
    meter: &mut Meter,
) -> Pivoted {
    let weight = tableau.row.invert(&mut tableau.factor, slot, meter);
    if !weight.is_finite() {
        return Pivoted::Inexact;
    }
    tableau.basics[slot].weight = weight;
    let leaving = tableau.basics[slot];
    let infeasibility = leaving.value - leaving.bounds.clamp(leaving.value);
    tableau.row.fill(lp, &tableau.factor, meter);
    ratio.find_steps(
        &tableau.row,
        &tableau.nonbasic_move,
        &tableau.reduced,
        infeasibility.signum(),
    );
    meter.add(10 * tableau.row.blocks.list().len());
    let Some(entering) = ratio.choose(
        &tableau.row,
        &lp.bounds,
        infeasibility.abs(),
        PRIMAL_TOLERANCE,
    ) else {
        return Pivoted::Blocked;
    };
    if ratio.flips().len() == 0 {
        exchange::<2>(tableau, lp, ratio, slot, entering, meter)
    } else {
        exchange::<3>(tableau, lp, ratio, slot, entering, meter)
    }
}

/// The place and value of a nonbasic variable's other bound.
fn flipped(tableau: &Tableau, lp: &Lp, variable: usize) -> (Place, f64) {
    match tableau.place[variable] {
        Place::Lower => (Place::Upper, lp.bounds[variable].upper),
        _ => (Place::Lower, lp.bounds[variable].lower),
    }
}

fn exchange<const N: usize>(
    tableau: &mut Tableau,
    lp: &Lp,
    ratio: &RatioTest,
    slot: usize,
    entering: usize,
    meter: &mut Meter,
) -> Pivoted {
    let leaving = tableau.basics[slot];
    tableau.clear_lanes::<N>();
    let lanes = tableau.lanes.as_chunks_mut::<N>().0;
    for slot in tableau.row.support.positions.iter() {
        lanes[slot][EDGE] = tableau.row.inverse[slot];
    }
    let mut work = tableau.add_column::<N>(lp, entering, 1.0, COLUMN);
    let mut infeasibility = leaving.value - leaving.bounds.clamp(leaving.value);
    let place = if infeasibility < 0.0 {
        Place::Lower
    } else {
        Place::Upper
    };
    let mut dual_step = tableau.reduced[entering] / tableau.row.entries[entering];
    let needs_shift = dual_step * infeasibility < 0.0;
    for variable in ratio.flips() {
        let step = flipped(tableau, lp, variable).1 - tableau.value[variable];
        work += tableau.add_column::<N>(lp, variable, step, FLIPS);
    }
    tableau.solve::<N>(meter);
    let pivot = tableau.lanes[N * slot + COLUMN];
    let agrees = (pivot - tableau.row.entries[entering]).abs() < 1e-6 * pivot.abs();
    if !agrees {
        return Pivoted::Inexact;
    }

    for variable in ratio.flips() {
        let (place, value) = flipped(tableau, lp, variable);
        tableau.objective += (value - tableau.value[variable]) * tableau.reduced[variable];
        tableau.set_nonbasic(variable, place, lp.bounds[variable]);
    }
    let lanes = tableau.lanes.as_chunks::<N>().0;
    let flip = |lane: &[f64; N]| lane.get(FLIPS).map_or(0.0, |&change| change);
    infeasibility -= flip(&lanes[slot]);
    if needs_shift {
        tableau.cost[entering] -= tableau.reduced[entering];
        dual_step = 0.0;
    }
    tableau.objective += dual_step * infeasibility;
    let (primal_step, reciprocal) = (infeasibility / pivot, 1.0 / pivot);
    let (basics, scores) = (&mut tableau.basics[..], &mut tableau.scores[..]);
    for slot in tableau.support.positions.iter() {
        let (solved, basic) = (&lanes[slot], &mut basics[slot]);
        basic.value -= primal_step * solved[COLUMN] + flip(solved);
        let multiplier = solved[COLUMN] * reciprocal;
        let weight = basic.weight + multiplier * (multiplier * leaving.weight - 2.0 * solved[EDGE]);
        basic.weight = larger(weight, larger(0.1 * basic.weight, MIN_WEIGHT));
        scores[slot] = basic.score(slot);
    }
    meter.add(150 + work + 4 * tableau.support.positions.list().len() + lanes.len() / 2);
    let entering = Basic {
        variable: entering as u32,
        value: tableau.value[entering] + primal_step,
        bounds: lp.bounds[entering],
        weight: (leaving.weight * reciprocal * reciprocal).max(MIN_WEIGHT),
    };
    tableau.exchange(slot, place, entering, pivot, dual_step);
    Pivoted::Done
}
