//! Solving a model.

use super::{Diagnostic, Error, Model, Recipe};
use crate::report::{json_text, outcome_json};
use crate::search::{self, Hooks, Outcome, Settings};
use crate::solver;
use std::time::Duration;

pub const LONGEST_TIME: Duration = Duration::from_secs(365 * 24 * 3600);
pub const MOST_THREADS: usize = 1024;

/// What can be chosen about a search. The defaults are those of `blendc solve`.
#[derive(Clone, Debug, Default)]
pub struct SolveOptions {
    time_limit: Option<Duration>,
    gap: Option<f64>,
    threads: Option<usize>,
    seed: u64,
    start: Option<Recipe>,
}

impl SolveOptions {
    /// 60 seconds, a gap of 1e-4, all cores and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Wall clock, from the call of [`Model::solve`]. More than a year counts as a year.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit.min(LONGEST_TIME));
        self
    }

    /// Stops once `|bound - objective| / |objective|` is at most this; from 0 to 1.
    #[must_use]
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = Some(gap);
        self
    }

    /// From 1 to 1024.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// For the random choices of the search.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Continues from a recipe, which need not be feasible.
    #[must_use]
    pub fn start(mut self, recipe: &Recipe) -> Self {
        self.start = Some(recipe.clone());
        self
    }

    fn settings(&self, model: &Model) -> Result<Settings, Error> {
        if let Some(gap) = self.gap.filter(|gap| !(0.0..=1.0).contains(gap)) {
            return Err(Error::bad_option(format!(
                "the gap must be from 0 to 1, not {gap}"
            )));
        }
        if let Some(threads) = self.threads.filter(|n| !(1..=MOST_THREADS).contains(n)) {
            let message = format!("threads must be from 1 to {MOST_THREADS}, not {threads}");
            return Err(Error::bad_option(message));
        }
        let usual = Settings::default();
        Ok(Settings {
            time_limit: self.time_limit.unwrap_or(usual.time_limit),
            gap: self.gap.unwrap_or(usual.gap),
            threads: self.threads.unwrap_or(usual.threads),
            seed: self.seed,
            start: self
                .start
                .as_ref()
                .map(|start| start.decisions_in(model))
                .transpose()?,
            ..usual
        })
    }
}

/// How far a search got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// There is a recipe, and the gap is within what was asked for.
    Optimal,
    /// There is a recipe, and a better one may exist.
    Feasible,
    /// It is proven that there is no recipe.
    Infeasible,
    /// No recipe was found in time.
    Unknown,
}

/// What a search found.
#[derive(Clone, Debug)]
pub struct Solution {
    model: Model,
    outcome: Outcome,
    recipe: Option<Recipe>,
    warnings: Vec<Diagnostic>,
}

impl Model {
    /// Searches for the best recipe, and for a bound on how much better any other could be.
    ///
    /// ```
    /// use blendc::{Model, SolveOptions, Status};
    /// use std::time::Duration;
    ///
    /// let model = Model::load("examples/haverly.blend")?;
    /// let solution = model.solve(&SolveOptions::new().time_limit(Duration::from_secs(30)))?;
    /// assert_eq!(solution.status(), Status::Optimal);
    /// assert!((solution.objective().unwrap() - 400.0).abs() < 0.1);
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn solve(&self, options: &SolveOptions) -> Result<Solution, Error> {
        let (parts, settings) = (&*self.0, options.settings(self)?);
        let solver = solver::built_in();
        let hooks = Hooks {
            solver: solver.as_deref(),
            ..Hooks::default()
        };
        let outcome = search::solve(&parts.model, &parts.program, &settings, hooks)
            .map_err(|error| self.error(error))?;
        let warnings = outcome
            .warnings
            .iter()
            .map(|found| Diagnostic::new(found, &parts.sources));
        Ok(Solution {
            model: self.clone(),
            recipe: outcome
                .recipe
                .clone()
                .map(|decisions| Recipe::new(self, decisions)),
            warnings: warnings.collect(),
            outcome,
        })
    }
}

impl Solution {
    /// How far the search got.
    pub fn status(&self) -> Status {
        match self.outcome.status {
            search::Status::Optimal => Status::Optimal,
            search::Status::Feasible => Status::Feasible,
            search::Status::Infeasible => Status::Infeasible,
            search::Status::Unknown => Status::Unknown,
        }
    }

    /// The best recipe. It has passed the check of [`Model::verify`].
    pub fn recipe(&self) -> Option<&Recipe> {
        self.recipe.as_ref()
    }

    /// The objective of the best recipe.
    pub fn objective(&self) -> Option<f64> {
        self.outcome.result.objective
    }

    /// No recipe of the true, nonlinear model has a better objective.
    pub fn bound(&self) -> Option<f64> {
        self.outcome.result.bound
    }

    /// `|bound - objective| / |objective|`, where that is finite.
    pub fn gap(&self) -> Option<f64> {
        self.outcome.result.gap()
    }

    /// What went wrong in the search without ending it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The recipe JSON of `blendc solve --json`, up to and including `products`.
    pub fn to_json(&self) -> String {
        json_text(&outcome_json(&self.model.0.model, &self.outcome))
    }
}
