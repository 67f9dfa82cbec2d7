//! What can be chosen about a search.

use super::error::Error;
use super::model::Model;
use super::progress::Progress;
use super::recipe::Recipe;
use crate::format::Solver;
use crate::search::{Method, Settings};
use crate::solver::{self, External, MilpSolver};
use crate::stage::StageOptions;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub const LONGEST_TIME: Duration = Duration::from_secs(365 * 24 * 3600);
pub const MOST_THREADS: usize = 1024;
/// The fraction of the time limit that the search gets. The rest is for the prices and the reports.
const SEARCH_SHARE: f64 = 0.99;

/// What can be chosen about a search. The defaults are those of `blendc solve`.
#[derive(Clone, Debug, Default)]
pub struct SolveOptions {
    time_limit: Option<Duration>,
    gap: Option<f64>,
    threads: Option<usize>,
    seed: u64,
    start: Option<Recipe>,
    method: Method,
    solver: Option<Solver>,
    solver_path: Option<PathBuf>,
    cancel: Option<Arc<AtomicBool>>,
    listener: Option<Listener>,
    pub(crate) stages: StageOptions,
    /// Techniques that are off. Their names follow the search, and are no lasting interface.
    pub(crate) without: Vec<String>,
    /// Whether the reports show what each technique did.
    pub(crate) statistics: bool,
    /// When the time limit began, if before the call.
    pub(crate) since: Option<Instant>,
    /// How the names of the start differed from the model's.
    pub(crate) start_warning: Option<super::error::Diagnostic>,
}

/// The wrapper keeps `SolveOptions` fit for `catch_unwind`, as it has always been.
#[derive(Clone)]
struct Listener(Arc<AssertUnwindSafe<Box<Callback>>>);

type Callback = dyn Fn(Progress) + Send + Sync;

impl fmt::Debug for Listener {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Listener")
    }
}

impl SolveOptions {
    /// 60 seconds, a gap of 1e-4, all cores and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Wall clock, from the call that takes these options. More than a year counts as a year.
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

    /// The number of threads, from 1 to 1024.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// The seed of the random choices of the search.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Continues from a recipe, which need not be feasible. It may be that of an earlier version of the
    /// model: names that have left or joined it since are a warning.
    #[must_use]
    pub fn start(mut self, recipe: &Recipe) -> Self {
        self.start = Some(recipe.clone());
        self
    }

    /// Another method than [`Method::Auto`].
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// The solver of MILP stages. Without a `program`, the solver's usual one is looked up on `PATH`.
    #[must_use]
    pub fn solver(mut self, solver: Solver, program: Option<&Path>) -> Self {
        (self.solver, self.solver_path) = (Some(solver), program.map(Path::to_owned));
        self
    }

    /// Once the flag is set, the search ends soon, with the best recipe and the bound so far.
    #[must_use]
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel = Some(flag);
        self
    }

    /// Called when the recipe or the bound improves. Calls come from the search's threads, which
    /// wait for them, and may overtake each other.
    ///
    /// ```
    /// use blendc::{Model, SolveOptions};
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// // The first recipe is good enough.
    /// let enough = Arc::new(AtomicBool::new(false));
    /// let options = SolveOptions::new().cancel_on(enough.clone()).on_progress(move |progress| {
    ///     enough.fetch_or(progress.objective().is_some(), Ordering::Relaxed);
    /// });
    /// let solution = Model::load("examples/portfolio.blend")?.solve(&options)?;
    /// assert!(solution.was_cancelled() && solution.recipe().is_some());
    /// # Ok::<(), blendc::Error>(())
    /// ```
    #[must_use]
    pub fn on_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.listener = Some(Listener(Arc::new(AssertUnwindSafe(Box::new(callback)))));
        self
    }

    /// The names that `without` may hold.
    pub(crate) fn optional_techniques() -> impl Iterator<Item = &'static str> {
        crate::search::optional_techniques()
    }

    /// With a start in the model's own names, if it was made for another model.
    pub(super) fn adapted_to(&self, model: &Model) -> Result<Self, Error> {
        match self.start.as_ref().filter(|start| !start.is_of(model)) {
            Some(start) => self.clone().start_json(model, &start.to_json()),
            None => Ok(self.clone()),
        }
    }

    /// Continues from a recipe JSON. Names that it does not share with the model become a warning.
    pub(crate) fn start_json(mut self, model: &Model, json: &str) -> Result<Self, Error> {
        let (start, warning) = model.parse_start(json)?;
        (self.start, self.start_warning) = (Some(start), warning);
        Ok(self)
    }

    pub(super) fn without_listener(&self) -> Self {
        Self {
            listener: None,
            ..self.clone()
        }
    }

    pub(super) fn tell(&self, progress: Progress) {
        if let Some(listener) = &self.listener {
            (listener.0.0)(progress);
        }
    }

    pub(super) fn cancel_flag(&self) -> Option<&AtomicBool> {
        self.cancel.as_deref()
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel_flag()
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// When the time limit began, and how long it is.
    pub(super) fn clock(&self) -> (Instant, Duration) {
        let limit = self
            .time_limit
            .unwrap_or_else(|| Settings::default().time_limit);
        (self.since.unwrap_or_else(Instant::now), limit)
    }

    /// `None` if none is asked for, and the build has no HiGHS.
    pub(super) fn milp_solver(&self) -> Result<Option<Box<dyn MilpSolver>>, Error> {
        let (path, built_in) = (self.solver_path.as_deref(), solver::built_in());
        match self.solver {
            None => Ok(built_in),
            Some(Solver::Highs) if built_in.is_some() && path.is_none() => Ok(built_in),
            Some(solver) => match External::find(solver, path) {
                Ok(found) => Ok(Some(Box::new(found))),
                Err(error) => Err(Error::unplaced(error)),
            },
        }
    }

    /// Fails if the solver's program cannot be found.
    pub(crate) fn check_solver(&self) -> Result<(), Error> {
        self.milp_solver().map(drop)
    }

    pub(super) fn settings(&self, model: &Model) -> Result<Settings, Error> {
        if let Some(gap) = self.gap.filter(|gap| !(0.0..=1.0).contains(gap)) {
            return Err(Error::bad_option(format!(
                "the gap must be from 0 to 1, not {gap}"
            )));
        }
        if let Some(threads) = self.threads.filter(|n| !(1..=MOST_THREADS).contains(n)) {
            let message = format!("threads must be from 1 to {MOST_THREADS}, not {threads}");
            return Err(Error::bad_option(message));
        }
        let start = (self.adapted_to(model)?.start).map(|start| start.decisions_in(model));
        let (usual, (started, limit)) = (Settings::default(), self.clock());
        Ok(Settings {
            time_limit: limit
                .mul_f64(SEARCH_SHARE)
                .saturating_sub(started.elapsed()),
            gap: self.gap.unwrap_or(usual.gap),
            threads: self.threads.unwrap_or(usual.threads),
            seed: self.seed,
            method: self.method,
            stage: self.stages,
            start: start.transpose()?,
            without: self.without.clone(),
            ..usual
        })
    }
}
