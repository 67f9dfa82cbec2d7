//! What a MILP solver is given, and what it gives back.

use crate::algebra::Sense;
use crate::diagnostic::Diagnostic;
use crate::milp::Milp;
use std::time::Duration;

pub trait MilpSolver: Sync {
    /// False for another program, which the user has asked for by name.
    fn runs_in_process(&self) -> bool {
        false
    }

    /// Solves a linear model on one thread.
    fn solve(&self, milp: &Milp, job: &Job) -> Result<MilpOutcome, Diagnostic>;
}

pub struct Job<'a> {
    pub time_limit: Duration,
    /// The relative gap at which to stop.
    pub gap: f64,
    /// A value for every column, which the solver may ignore.
    pub start: Option<&'a [f64]>,
    /// Polled while the solver runs; true ends it at once.
    pub cancelled: &'a (dyn Fn() -> bool + Sync),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MilpStatus {
    Optimal,
    Infeasible,
    /// Stopped by the time limit, or on request.
    Stopped,
}

/// A bound that rests on a solver's tolerances, or on a phrase in its log. It is not a number, so
/// that it cannot be taken for a proof: it can be compared and shown, and no more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClaimedBound(f64);

impl ClaimedBound {
    pub(super) fn new(bound: f64) -> Self {
        Self(bound)
    }

    #[cfg(test)]
    pub fn for_tests(bound: f64) -> Self {
        Self(bound)
    }

    /// Whether it is tighter than a given bound on the minimised objective.
    pub fn exceeds(self, sense: Sense, bound: f64) -> bool {
        sense.sign() * self.0 > bound
    }

    pub fn stronger(self, other: Self, sense: Sense) -> Self {
        if other.exceeds(sense, sense.sign() * self.0) {
            other
        } else {
            self
        }
    }

    /// The value for a report, which must label it as the solver's unproven claim.
    pub fn shown(self) -> f64 {
        self.0
    }
}

/// Objective values are in the `Milp`'s sense, constant included.
#[derive(Clone, Debug)]
pub struct MilpOutcome {
    pub status: MilpStatus,
    /// The best point found.
    pub point: Option<Vec<f64>>,
    /// The solver's dual bound, never its incumbent's value.
    pub bound: Option<ClaimedBound>,
    /// A multiplier for each row of a pure LP, from HiGHS in process, also if it was stopped early.
    /// They are for the objective as it is minimised, and positive where the lower side binds.
    pub duals: Option<Vec<f64>>,
}

/// Solvers' tolerances are absolute, so they get the objective with its largest cost near 1000.
pub fn objective_scale(milp: &Milp) -> f64 {
    let costs = milp.columns.iter().map(|column| column.cost.abs());
    match costs.fold(0.0, f64::max) {
        0.0 => 1.0,
        largest => (1e3 / largest).log2().round().min(900.0).exp2(),
    }
}
