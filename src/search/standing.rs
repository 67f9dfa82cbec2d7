//! The incumbent, the best proven bound and the clock. They borrow nothing, so they can be read even
//! after the caller has stopped waiting for the search.
//!
//! Values here are to be minimised, like the program's objective.

use super::outcome::{Outcome, Progress, Status, Step};
use super::statistics::Statistics;
use crate::algebra::Sense;
use crate::diagnostic::Diagnostic;
use crate::network::Recipe;
use crate::solver::ClaimedBound;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// Below this share of the objective's size, a difference is rounding.
pub const RESOLUTION: f64 = 1e-9;

/// A panic on one thread ends the whole search anyway, so a poisoned lock needs no care.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Standing {
    pub recipe: Option<Arc<Recipe>>,
    pub objective: f64,
    pub bound: f64,
    /// The best bound that a MILP solver has claimed. It is not proven.
    pub claimed: f64,
    /// The search ends once the bound is this good, even if the gap is open.
    pub enough: Option<ClaimedBound>,
    pub history: Vec<Progress>,
}

/// The part that searches in different programs of one problem have in common.
pub struct Shared {
    pub standing: Mutex<Standing>,
    pub statistics: Mutex<Statistics>,
    pub finished: AtomicBool,
    /// The work so far, in operations.
    pub work: AtomicU64,
    pub started: Instant,
    pub sense: Sense,
    /// The relative gap at which a recipe counts as optimal.
    pub gap: f64,
    /// An objective of 0 has no relative gap, so a value up to this size counts as 0. It is rounding error beside the
    /// objective's largest term, and negligible beside its smallest.
    pub zero_tolerance: f64,
    /// An upper bound on the objective at every point, so a lower bound above this proves infeasibility.
    pub ceiling: f64,
}

impl Shared {
    /// By how much values near an objective must differ for the difference to be more than rounding.
    pub fn resolution(&self, objective: f64) -> f64 {
        if objective.abs() <= self.zero_tolerance {
            self.zero_tolerance
        } else {
            RESOLUTION * objective.abs()
        }
    }

    /// Whether a bound lies further beyond a recipe's objective than rounding explains.
    pub fn refutes(&self, objective: f64, bound: f64) -> bool {
        objective.is_finite() && bound - objective > self.zero_tolerance.max(1e-6 * objective.abs())
    }

    /// A value in the model's sense, if it is finite.
    pub fn shown(&self, value: f64) -> Option<f64> {
        value.is_finite().then(|| self.sense.sign() * value + 0.0)
    }

    pub fn progress(&self, standing: &Standing) -> Progress {
        let met = standing.recipe.is_some()
            && standing.bound >= standing.objective - self.resolution(standing.objective);
        Progress {
            seconds: self.started.elapsed().as_secs_f64(),
            objective: self.shown(standing.objective),
            bound: self.shown(if met {
                standing.objective
            } else {
                standing.bound
            }),
        }
    }

    /// The outcome of a search that has not ended. Infeasibility and a refuted bound are final only
    /// once the limits have been tried with their tolerance, so neither is reported.
    pub fn interim_outcome(&self) -> Outcome {
        let outcome = self.outcome(Vec::new());
        Outcome {
            status: match outcome.status {
                Status::Infeasible => Status::Unknown,
                status => status,
            },
            warnings: Vec::new(),
            ..outcome
        }
    }

    /// The outcome so far. Any bound that the incumbent refutes is withdrawn, also from the steps.
    pub fn outcome(&self, mut steps: Vec<Step>) -> Outcome {
        let standing = lock(&self.standing);
        let (mut result, mut history) = (self.progress(&standing), standing.history.clone());
        let (recipe, bound_so_far) = (standing.recipe.as_deref().cloned(), standing.bound);
        let refutes = |bound| self.refutes(standing.objective, bound);
        let mut warnings = Vec::new();
        if refutes(bound_so_far) {
            let bound = self
                .shown(bound_so_far)
                .map_or("that no recipe exists".to_owned(), |bound| {
                    format!("a bound of {bound}")
                });
            let message = format!(
                "the search derived {bound}, which the verified recipe refutes; no bound is reported"
            );
            warnings.push(
                Diagnostic::warning("bound-refuted", message)
                    .hint("this is a fault in blendc: please report the model"),
            );
            result.bound = None;
            history.iter_mut().for_each(|moment| moment.bound = None);
        }
        for step in &mut steps {
            step.bound = step
                .bound
                .filter(|bound| !refutes(self.sense.sign() * bound));
            step.certified &= step.bound.is_some();
        }
        let claimed = standing.claimed.min(standing.objective);
        let says_more = claimed - 1e-6 * claimed.abs() > bound_so_far && !refutes(standing.claimed);
        history.push(result);
        let status = match recipe {
            Some(_) if result.gap().is_some_and(|gap| gap <= self.gap) => Status::Optimal,
            Some(_) => Status::Feasible,
            None if bound_so_far == f64::INFINITY => Status::Infeasible,
            None => Status::Unknown,
        };
        Outcome {
            status,
            recipe,
            result,
            solver_bound: self.shown(claimed).filter(|_| says_more),
            work: self.work.load(Ordering::Relaxed),
            history,
            steps,
            warnings,
            statistics: lock(&self.statistics).clone(),
            multipliers: None,
        }
    }
}
