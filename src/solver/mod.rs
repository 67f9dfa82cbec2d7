//! One small interface to MILP solvers.

#[cfg(feature = "highs")]
mod highs;

#[cfg(feature = "highs")]
pub use self::highs::Highs;
use crate::diagnostic::Diagnostic;
use crate::milp::Milp;
use std::time::Duration;

pub trait MilpSolver: Sync {
    fn name(&self) -> &'static str;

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
    /// By the time limit or on request.
    Stopped,
}

/// Values are in the `Milp`'s own sense, constant included.
#[derive(Clone, Debug)]
pub struct MilpOutcome {
    pub status: MilpStatus,
    /// The best point found.
    pub point: Option<Vec<f64>>,
    /// The solver's dual bound, never its incumbent's value.
    pub bound: Option<f64>,
}

/// HiGHS, in a build that has it.
pub fn built_in() -> Option<&'static dyn MilpSolver> {
    #[cfg(feature = "highs")]
    return Some(&Highs);
    #[cfg(not(feature = "highs"))]
    None
}
