//! What all threads of a search share: the best verified recipe, the best bound, and the clock.
//!
//! Values here are to be minimised, like the program's objective.

use super::{Hooks, Progress, Settings};
use crate::model::{Model, Recipe, evaluate};
use crate::program::{Program, Propagator, Survey};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const LONGEST_HISTORY: usize = 400;
/// Below this share of the objective's size, a difference is rounding.
const RESOLUTION: f64 = 1e-9;

/// A panic on one thread ends the whole search anyway, so a poisoned lock needs no care.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Standing {
    recipe: Option<Arc<Recipe>>,
    objective: f64,
    bound: f64,
    history: Vec<Progress>,
}

pub struct Board<'a> {
    /// The model that recipes are checked against.
    pub model: &'a Model,
    /// The model that `program` was built from: the same, or with its limits widened by their tolerance.
    pub stated: &'a Model,
    pub program: &'a Program,
    pub propagator: Propagator,
    pub survey: Survey,
    pub settings: &'a Settings,
    pub hooks: Hooks<'a>,
    started: Instant,
    /// Of the objective.
    largest_term: f64,
    /// An objective of 0 has no relative gap. Up to this size, a value counts as 0: it is rounding
    /// beside the largest term, and negligible beside the least.
    nothing: f64,
    /// No point has a higher objective, so a bound above this shows that there is none.
    ceiling: f64,
    standing: Arc<Mutex<Standing>>,
    finished: Arc<AtomicBool>,
}

impl<'a> Board<'a> {
    pub fn new(
        model: &'a Model,
        stated: &'a Model,
        program: &'a Program,
        settings: &'a Settings,
        hooks: Hooks<'a>,
        started: Instant,
    ) -> Self {
        let sizes = program.objective_sizes();
        let largest_term = sizes.last().copied().unwrap_or(0.0);
        let standing = Standing {
            recipe: None,
            objective: f64::INFINITY,
            bound: f64::NEG_INFINITY,
            history: Vec::new(),
        };
        let looseness = program
            .loose_volume(stated)
            .map_or(1.0, |loose| loose.largest / loose.amount);
        let least_term = sizes.first().copied().unwrap_or(0.0) / looseness;
        Self {
            model,
            stated,
            program,
            propagator: Propagator::new(program),
            survey: Survey::of(stated),
            settings,
            hooks,
            started,
            largest_term,
            nothing: (RESOLUTION * largest_term).min(RESOLUTION.max(1e-6 * least_term)),
            ceiling: program.objective.range(&program.bounds).upper
                + 1e-6
                    * if largest_term > 0.0 {
                        largest_term
                    } else {
                        1.0
                    },
            standing: Arc::new(Mutex::new(standing)),
            finished: Arc::default(),
        }
    }

    /// The same recipe, bound and clock, for a search in another program of the model.
    pub fn on<'b>(&'b self, program: &'b Program) -> Board<'b> {
        let (model, stated) = (self.model, self.stated);
        Board {
            nothing: self.nothing,
            ceiling: self.ceiling,
            standing: Arc::clone(&self.standing),
            finished: Arc::clone(&self.finished),
            ..Board::new(
                model,
                stated,
                program,
                self.settings,
                self.hooks,
                self.started,
            )
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn time_left(&self) -> Duration {
        self.settings.time_limit.saturating_sub(self.elapsed())
    }

    pub fn should_stop(&self) -> bool {
        self.is_called_off() || self.time_left().is_zero()
    }

    /// By the user, or because the search has reached its goal.
    pub fn is_called_off(&self) -> bool {
        let interrupted = self
            .hooks
            .interrupt
            .is_some_and(|flag| flag.load(Ordering::Relaxed));
        interrupted || self.finished.load(Ordering::Relaxed)
    }

    pub fn finish(&self) {
        self.finished.store(true, Ordering::Relaxed);
    }

    pub fn recipe(&self) -> Option<Arc<Recipe>> {
        lock(&self.standing).recipe.clone()
    }

    /// Infinite while there is no recipe.
    pub fn objective(&self) -> f64 {
        lock(&self.standing).objective
    }

    /// Infinite once the program is proven infeasible.
    pub fn bound(&self) -> f64 {
        lock(&self.standing).bound
    }

    /// A scale for the objective that is never 0: the best recipe's, or else that of the largest term.
    pub fn objective_size(&self) -> f64 {
        [self.objective().abs(), self.largest_term, 1.0]
            .into_iter()
            .find(|size| size.is_normal() && *size >= 1e-3 * self.largest_term)
            .unwrap_or(1.0)
    }

    /// How far below an objective a bound may lie and still end the search.
    pub fn tolerance(&self, objective: f64) -> f64 {
        if objective.is_finite() {
            (self.settings.gap * objective.abs()).max(self.resolution(objective))
        } else {
            0.0
        }
    }

    fn resolution(&self, objective: f64) -> f64 {
        if objective.abs() <= self.nothing {
            self.nothing
        } else {
            RESOLUTION * objective.abs()
        }
    }

    /// Whether the bound lies further beyond a verified recipe than rounding explains.
    pub fn is_contradictory(&self) -> bool {
        let standing = lock(&self.standing);
        standing.recipe.is_some()
            && standing.bound - standing.objective
                > self.nothing.max(1e-6 * standing.objective.abs())
    }

    /// Checks a recipe exactly, and keeps it if it is the best. Returns its value if it holds.
    pub fn offer(&self, recipe: &Recipe) -> Option<f64> {
        let evaluation = evaluate(self.model, recipe);
        let objective = self.model.objective.sense.sign() * evaluation.objective;
        if !evaluation.is_feasible() || !objective.is_finite() {
            return None;
        }
        let mut standing = lock(&self.standing);
        if objective < standing.objective {
            (standing.objective, standing.recipe) = (objective, Some(Arc::new(recipe.clone())));
            self.announce(&mut standing);
        }
        Some(objective)
    }

    pub fn raise_bound(&self, bound: f64) {
        let mut standing = lock(&self.standing);
        if bound > standing.bound {
            standing.bound = if bound > self.ceiling {
                f64::INFINITY
            } else {
                bound
            };
            self.announce(&mut standing);
        }
    }

    fn announce(&self, standing: &mut Standing) {
        if standing.bound >= standing.objective - self.tolerance(standing.objective) {
            self.finish();
        }
        let progress = self.progress(standing);
        // The last entry is the latest; it stays once it is far enough from the one before.
        let spacing = progress.seconds * 8.0 / LONGEST_HISTORY as f64;
        if let [.., before, last] = standing.history[..]
            && last.seconds - before.seconds < spacing
            && before.gap().is_some()
        {
            standing.history.pop();
        }
        standing.history.push(progress);
        if let Some(report) = self.hooks.progress {
            report(progress);
        }
    }

    fn progress(&self, standing: &Standing) -> Progress {
        let met = standing.recipe.is_some()
            && standing.bound >= standing.objective - self.resolution(standing.objective);
        let bound = if met {
            standing.objective
        } else {
            standing.bound
        };
        Progress {
            seconds: self.elapsed().as_secs_f64(),
            objective: self.shown(standing.objective),
            bound: self.shown(bound),
        }
    }

    /// A value in the model's sense, if it is finite.
    pub fn shown(&self, value: f64) -> Option<f64> {
        value
            .is_finite()
            .then(|| self.model.objective.sense.sign() * value + 0.0)
    }

    /// The result, and the way there.
    pub fn summary(&self) -> (Progress, Vec<Progress>) {
        let standing = lock(&self.standing);
        let result = self.progress(&standing);
        (
            result,
            standing.history.iter().copied().chain([result]).collect(),
        )
    }
}
