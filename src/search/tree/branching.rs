//! Where to split a box.
//!
//! An integer variable at a fractional value comes first. Otherwise each variable is judged by the dual-weighted error
//! of its monomials and functions, times its pseudocost.

use super::case::Case;
use crate::algebra::{Interval, Var};
use crate::search::settings::TreeSettings;
use crate::search::state::lock;

#[derive(Clone, Copy)]
pub struct Branch {
    pub var: Var,
    pub at: f64,
    /// The dual-weighted error of the variable; 0 for a branch on a fractional integer variable.
    pub error: f64,
}

impl Branch {
    pub fn parts(self, case: &Case, bounds: Interval) -> [Interval; 2] {
        let (below, above) = if case.program.roles[self.var as usize].is_whole() {
            let below = self.at.floor().clamp(bounds.lower, bounds.upper - 1.0);
            (below, below + 1.0)
        } else {
            (self.at, self.at)
        };
        [
            Interval::new(bounds.lower, below),
            Interval::new(above, bounds.upper),
        ]
    }
}

/// The solved LP of a node.
pub struct Relaxed {
    /// The box that it was solved on, before any narrowing.
    pub bounds: Vec<Interval>,
    pub point: Vec<f64>,
    pub errors: Vec<f64>,
}

pub fn choose(
    settings: &TreeSettings,
    case: &Case,
    bounds: &[Interval],
    relaxed: &Relaxed,
) -> Vec<Branch> {
    let (program, point) = (&case.program, &relaxed.point);
    let integers = (0..bounds.len())
        .filter(|&var| program.roles[var].is_whole() && bounds[var].width() >= 1.0);
    let fractionality = |var: usize| (point[var] - point[var].round()).abs();
    let most_fractional = integers
        .max_by(|&a, &b| fractionality(a).total_cmp(&fractionality(b)))
        .map(|var| Branch {
            var: var as Var,
            at: point[var],
            error: 0.0,
        });
    if most_fractional.is_some_and(|branch| fractionality(branch.var as usize) > 1e-7) {
        return Vec::from_iter(most_fractional);
    }
    let pseudocosts = lock(&case.pseudocosts);
    let share = |var: Var| bounds[var as usize].width() / program.bounds[var as usize].width();
    let score = |var: Var| {
        let left = bounds[var as usize].width() / relaxed.bounds[var as usize].width();
        (relaxed.errors[var as usize] * left * pseudocosts.expected(settings, var)
            + f64::MIN_POSITIVE.sqrt())
            * share(var).powf(0.25)
    };
    let can_split = |&var: &Var| {
        let range = bounds[var as usize];
        let finest = if program.roles[var as usize].is_whole() {
            0.5
        } else {
            1e-13 * range.magnitude()
        };
        share(var) > settings.narrowest && range.width() > finest
    };
    let candidates = case
        .lifting
        .nonlinear
        .iter()
        .copied()
        .filter(can_split)
        .map(|var| (score(var), var));
    let mut candidates: Vec<(f64, Var)> = candidates.collect();
    if candidates.is_empty() {
        return Vec::from_iter(most_fractional);
    }
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let best = candidates
        .iter()
        .rev()
        .take(settings.strong_candidates.max(1));
    best.map(|&(_, var)| branch_on(var, settings, case, bounds, relaxed))
        .collect()
}

fn branch_on(
    var: Var,
    settings: &TreeSettings,
    case: &Case,
    bounds: &[Interval],
    relaxed: &Relaxed,
) -> Branch {
    let point = &relaxed.point;
    let range = bounds[var as usize];
    let position = ((point[var as usize] - range.lower) / range.width()).clamp(0.0, 1.0);
    // Split at 0 if a function has a kink, an inflection or a pole there: it is then convex or concave on each part.
    let has_corner = range.lower < 0.0
        && range.upper > 0.0
        && case
            .lifting
            .applications
            .iter()
            .any(|applied| applied.operand == var && applied.function.has_corner());
    Branch {
        var,
        at: if has_corner {
            0.0
        } else {
            range.at(0.5 + settings.pull_of_point * (position - 0.5))
        },
        error: relaxed.errors[var as usize],
    }
}
