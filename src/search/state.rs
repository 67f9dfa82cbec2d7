//! What all threads of a search share: the incumbent, the best proven bound, and the clock.
//!
//! Values here are to be minimised, like the program's objective.

use super::outcome::{Hooks, Outcome, Step};
use super::settings::Settings;
pub use super::standing::lock;
use super::standing::{RESOLUTION, Shared, Standing};
use super::statistics::{Statistics, Tally};
use crate::algebra::Sense;
use crate::network::{PRESENCE, Recipe};
use crate::program::{Fbbt, Problem, Program, Structure};
use crate::solver::ClaimedBound;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

const LONGEST_HISTORY: usize = 400;

pub struct Search<'a> {
    pub problem: &'a dyn Problem,
    /// The problem's program, or a part of it that holds all better recipes.
    pub program: &'a Program,
    pub structure: &'a Structure,
    pub settings: &'a Settings,
    pub hooks: Hooks<'a>,
    fbbt: OnceLock<Fbbt>,
    /// The magnitude of the objective's largest term.
    largest_term: f64,
    shared: Arc<Shared>,
}

impl<'a> Search<'a> {
    pub fn new(
        problem: &'a dyn Problem,
        settings: &'a Settings,
        hooks: Hooks<'a>,
        started: Instant,
    ) -> Self {
        let program = problem.program();
        let sizes = program.objective_sizes();
        let largest_term = sizes.last().copied().unwrap_or(0.0);
        let looseness = program
            .loose_volume()
            .map_or(1.0, |loose| loose.largest / loose.amount);
        let least_term = sizes.first().copied().unwrap_or(0.0) / looseness;
        let standing = Standing {
            recipe: None,
            objective: f64::INFINITY,
            bound: f64::NEG_INFINITY,
            claimed: f64::NEG_INFINITY,
            enough: None,
            history: Vec::new(),
        };
        let shared = Arc::new(Shared {
            standing: Mutex::new(standing),
            statistics: Mutex::default(),
            finished: AtomicBool::new(false),
            work: AtomicU64::new(0),
            started,
            sense: program.structure.sense,
            gap: settings.gap,
            zero_tolerance: (RESOLUTION * largest_term).min(RESOLUTION.max(1e-6 * least_term)),
            ceiling: program.objective.range(&program.bounds).upper
                + 1e-6
                    * if largest_term > 0.0 {
                        largest_term
                    } else {
                        1.0
                    },
        });
        if let Some(slot) = hooks.interim {
            let shared = Arc::clone(&shared);
            *lock(slot) = Some(Box::new(move || shared.interim_outcome()));
        }
        Self {
            problem,
            program,
            structure: &program.structure,
            settings,
            hooks,
            fbbt: OnceLock::new(),
            largest_term,
            shared,
        }
    }

    /// The same incumbent, bound and clock, for a search in another program of the problem.
    pub fn on<'b>(&'b self, program: &'b Program) -> Search<'b> {
        Search {
            program,
            fbbt: OnceLock::new(),
            largest_term: program.objective_sizes().last().copied().unwrap_or(0.0),
            shared: Arc::clone(&self.shared),
            ..*self
        }
    }

    pub fn fbbt(&self) -> &Fbbt {
        self.fbbt.get_or_init(|| Fbbt::new(self.program))
    }

    pub fn statistics(&self) -> MutexGuard<'_, Statistics> {
        lock(&self.shared.statistics)
    }

    fn standing(&self) -> MutexGuard<'_, Standing> {
        lock(&self.shared.standing)
    }

    pub fn elapsed(&self) -> Duration {
        self.shared.started.elapsed()
    }

    /// Under a work limit the clock does not count: the time is endless until the work is used up.
    pub fn time_left(&self) -> Duration {
        match self.settings.work_limit {
            None => self.settings.time_limit.saturating_sub(self.elapsed()),
            Some(limit) if self.work() < limit => Duration::MAX,
            Some(_) => Duration::ZERO,
        }
    }

    /// The operations of all steps that have ended.
    pub fn work(&self) -> u64 {
        self.shared.work.load(Ordering::Relaxed)
    }

    pub fn charge(&self, work: u64) {
        self.shared.work.fetch_add(work, Ordering::Relaxed);
    }

    pub fn should_stop(&self) -> bool {
        self.is_called_off() || self.time_left().is_zero()
    }

    /// Whether the search has been stopped, by the user or because it has reached its goal.
    pub fn is_called_off(&self) -> bool {
        self.is_interrupted() || self.shared.finished.load(Ordering::Relaxed)
    }

    /// Whether the user has stopped the search.
    pub fn is_interrupted(&self) -> bool {
        let flag = self.hooks.interrupt;
        flag.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn finish(&self) {
        self.shared.finished.store(true, Ordering::Relaxed);
    }

    /// From now on, a recipe with a proven bound as good as the claim ends the search.
    pub fn settle_for(&self, claim: ClaimedBound) {
        self.standing().enough = Some(claim);
    }

    /// Records a MILP solver's unproven bound on an objective of this sense, for the report only. In a badly scaled
    /// program the solver's tolerances make it meaningless, so it is dropped.
    pub fn note_claim(&self, claim: ClaimedBound, sense: Sense) {
        if !self.program.is_badly_scaled() {
            let mut standing = self.standing();
            standing.claimed = standing.claimed.max(sense.sign() * claim.shown());
        }
    }

    pub fn recipe(&self) -> Option<Arc<Recipe>> {
        self.standing().recipe.clone()
    }

    /// The incumbent's objective; infinite while there is no recipe.
    pub fn objective(&self) -> f64 {
        self.standing().objective
    }

    /// The best proven bound; infinite once the program is proven infeasible.
    pub fn bound(&self) -> f64 {
        self.standing().bound
    }

    /// A scale for the objective that is never 0: the incumbent's, or else that of the largest term.
    pub fn objective_size(&self) -> f64 {
        [self.objective().abs(), self.largest_term, 1.0]
            .into_iter()
            .find(|size| size.is_normal() && *size >= 1e-3 * self.largest_term)
            .unwrap_or(1.0)
    }

    /// How far below an objective a bound may lie and still end the search.
    pub fn tolerance(&self, objective: f64) -> f64 {
        if objective.is_finite() {
            (self.settings.gap * objective.abs()).max(self.shared.resolution(objective))
        } else {
            0.0
        }
    }

    /// Whether a bound lies further beyond the incumbent than rounding explains.
    pub fn refutes(&self, bound: f64) -> bool {
        self.shared.refutes(self.objective(), bound)
    }

    /// Checks a recipe exactly, and keeps it if it is the best. Tiny shares that are rounding error are removed first,
    /// unless the recipe needs them. Returns its objective if it is feasible.
    pub fn offer(&self, recipe: &Recipe) -> Option<f64> {
        let as_given = self.problem.verify(recipe);
        let cleaned = recipe
            .without_traces(PRESENCE)
            .and_then(|clean| Some((self.problem.verify(&clean)?, clean)));
        let cleaned = cleaned.filter(|clean| {
            as_given.is_none_or(|given| clean.0 <= given + self.shared.resolution(given))
        });
        let objective = cleaned.as_ref().map(|clean| clean.0).or(as_given)?;
        let mut standing = self.standing();
        if objective < standing.objective {
            let recipe = cleaned.map_or_else(|| recipe.clone(), |clean| clean.1);
            (standing.objective, standing.recipe) = (objective, Some(Arc::new(recipe)));
            self.announce(&mut standing);
        }
        Some(objective)
    }

    /// Keeps a recipe with fewer ingredients than the incumbent, if it passes the exact check and is
    /// as good but for rounding, and the rounding does not open the gap again.
    pub fn offer_simpler(&self, recipe: &Recipe) {
        let recipe = recipe
            .without_traces(PRESENCE)
            .unwrap_or_else(|| recipe.clone());
        let Some(objective) = self.problem.verify(&recipe) else {
            return;
        };
        let mut standing = self.standing();
        let is_closed = |objective: f64| standing.bound >= objective - self.tolerance(objective);
        let is_as_good = objective
            <= standing.objective + self.shared.resolution(standing.objective)
            && is_closed(objective) >= is_closed(standing.objective);
        let is_simpler = |best: &Recipe| recipe.arcs_in_use() < best.arcs_in_use();
        if is_as_good && standing.recipe.as_deref().is_some_and(is_simpler) {
            (standing.objective, standing.recipe) = (objective, Some(Arc::new(recipe)));
        }
    }

    /// Records a bound that a certificate proves. The type `ClaimedBound` keeps a solver's unproven bound from being
    /// passed here.
    pub fn raise_bound(&self, bound: f64) {
        let mut standing = self.standing();
        if bound > standing.bound {
            standing.bound = if bound > self.shared.ceiling {
                f64::INFINITY
            } else {
                bound
            };
            self.announce(&mut standing);
        }
    }

    /// Counts one call of a technique that has just ended, and moved a value to be minimised from
    /// `before` to `after`.
    pub fn credit(&self, technique: &'static str, started: Instant, before: f64, after: f64) {
        let gain = Some(before - after).filter(|gain| gain.is_finite() && *gain > 0.0);
        let tally = Tally {
            calls: 1,
            seconds: started.elapsed().as_secs_f64(),
            successes: u64::from(after < before),
            gain: gain.unwrap_or(0.0),
        };
        self.statistics().add(technique, tally);
    }

    fn announce(&self, standing: &mut Standing) {
        let is_enough = standing.recipe.is_some()
            && standing
                .enough
                .is_some_and(|claim| !claim.exceeds(self.structure.sense, standing.bound));
        if is_enough || standing.bound >= standing.objective - self.tolerance(standing.objective) {
            self.finish();
        }
        let progress = self.shared.progress(standing);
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

    /// A value in the model's sense, if it is finite.
    pub fn shown(&self, value: f64) -> Option<f64> {
        self.shared.shown(value)
    }

    /// The outcome so far. Any bound that the incumbent refutes is withdrawn, also from the steps.
    pub fn outcome(&self, steps: Vec<Step>) -> Outcome {
        self.shared.outcome(steps)
    }
}
