//! Where to split a box.
//!
//! A fractional binary comes first. Otherwise each variable is judged by the dual-weighted error
//! of its monomials, times what splitting it has so far gained for each unit of such error.

use super::Case;
use crate::algebra::{Interval, Var};
use crate::search::board::lock;

/// A range this narrow, as a share of the first, is not split again.
const NARROWEST: f64 = 1e-9;
/// How much of its weight an earlier split keeps with each new one.
const MEMORY: f64 = 0.98;
const TRUST_IN_HISTORY: f64 = 1.5;
/// A range is split this share of the way from its middle to the LP's point.
const PULL_OF_POINT: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Branch {
    pub var: Var,
    pub at: f64,
    pub error: f64,
}

impl Branch {
    pub fn parts(self, case: &Case, bounds: Interval) -> [Interval; 2] {
        match case.program.roles[self.var as usize].is_binary() {
            true => [Interval::point(0.0), Interval::point(1.0)],
            false => [
                Interval::new(bounds.lower, self.at),
                Interval::new(self.at, bounds.upper),
            ],
        }
    }
}

pub struct History {
    /// For each variable: the sum of gain over error, and the number of splits.
    yields: Vec<(f64, f64)>,
    total: (f64, f64),
}

impl History {
    pub fn new(variables: usize) -> Self {
        Self {
            yields: vec![(0.0, 0.0); variables],
            total: (1.0, 1.0),
        }
    }

    pub fn record(&mut self, branch: Branch, gain: f64) {
        if branch.error > 0.0 {
            let gain = (gain / branch.error).clamp(0.0, 10.0).sqrt();
            for (sum, count) in [&mut self.yields[branch.var as usize], &mut self.total] {
                *sum = *sum * MEMORY + gain;
                *count = *count * MEMORY + 1.0;
            }
        }
    }

    fn expected(&self, var: Var) -> f64 {
        let (sum, count) = self.yields[var as usize];
        // An untried variable is thought a little better than the average, so that it gets its turn.
        ((sum + 2.0 * self.total.0 / self.total.1) / (count + 1.0) + 1e-3).powf(TRUST_IN_HISTORY)
    }
}

/// `solved` is the box on which `point` and `errors` were found, before it was narrowed to `bounds`.
pub fn choose(
    case: &Case,
    bounds: &[Interval],
    solved: &[Interval],
    point: &[f64],
    errors: &[f64],
) -> Option<Branch> {
    let program = &case.program;
    let binaries =
        (0..bounds.len()).filter(|&var| program.roles[var].is_binary() && !bounds[var].is_point());
    let doubt = |var: usize| point[var].min(1.0 - point[var]);
    let binary = binaries
        .max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
        .map(|var| Branch {
            var: var as Var,
            at: 0.5,
            error: 0.0,
        });
    if binary.is_some_and(|branch| doubt(branch.var as usize) > 1e-7) {
        return binary;
    }
    let history = lock(&case.history);
    let share = |var: Var| bounds[var as usize].width() / program.bounds[var as usize].width();
    let merit = |var: Var| {
        let left = bounds[var as usize].width() / solved[var as usize].width();
        (errors[var as usize] * left * history.expected(var) + f64::MIN_POSITIVE.sqrt())
            * share(var).powf(0.25)
    };
    let splittable = |&var: &Var| {
        share(var) > NARROWEST && bounds[var as usize].width() > 1e-13 * bounds[var as usize].upper
    };
    let candidates = case
        .lifting
        .nonlinear
        .iter()
        .copied()
        .filter(splittable)
        .map(|var| (merit(var), var));
    let Some((_, var)) = candidates.max_by(|a, b| a.0.total_cmp(&b.0)) else {
        return binary;
    };
    let range = bounds[var as usize];
    let position = ((point[var as usize] - range.lower) / range.width()).clamp(0.0, 1.0);
    Some(Branch {
        var,
        at: range.at(0.5 + PULL_OF_POINT * (position - 0.5)),
        error: errors[var as usize],
    })
}
