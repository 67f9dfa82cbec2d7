//! What a search is given, and what it gives back.

use super::statistics::Statistics;
use crate::choice::choices;
use crate::diagnostic::Diagnostic;
use crate::network::Recipe;
use crate::solver::MilpSolver;
use crate::stage::Compiled;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

/// Gives the outcome so far of a search that may still be running.
pub type Interim = Box<dyn Fn() -> Outcome + Send>;

/// Takes a stage, a short name for its file such as `lap-1`, and a sentence on what it is.
pub type Emit<'a> = dyn Fn(&Compiled, &str, &str) -> Result<(), Diagnostic> + Sync + 'a;

/// The search's links to the world outside.
#[derive(Clone, Copy, Default)]
pub struct Hooks<'a> {
    /// For the MILP stages. `Method::Auto` also works without one.
    pub solver: Option<&'a dyn MilpSolver>,
    /// Once set, the search ends with what it has.
    pub interrupt: Option<&'a AtomicBool>,
    /// Called on any thread, whenever the recipe or the bound improves.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
    /// Called with each relaxation and each LAP stage.
    pub emit: Option<&'a Emit<'a>>,
    /// Filled in as the search begins, for a caller who may not wait for its end.
    pub interim: Option<&'a Mutex<Option<Interim>>>,
}

/// Values are in the model's sense.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub seconds: f64,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
}

impl Progress {
    /// `|bound - objective| / |objective|`; `None` if either is missing or the quotient infinite.
    pub fn gap(&self) -> Option<f64> {
        let (objective, bound) = (self.objective?, self.bound?);
        let gap = if bound == objective {
            0.0
        } else {
            (bound - objective).abs() / objective.abs()
        };
        gap.is_finite().then_some(gap)
    }
}

choices! {
    /// How far a search got.
    #[derive(serde::Serialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Status {
        /// There is a recipe, and the gap is within what was asked for.
        Optimal = "optimal",
        /// There is a recipe, and a better one may exist.
        Feasible = "feasible",
        /// It is proven that there is no recipe.
        Infeasible = "infeasible",
        /// No recipe was found in time.
        Unknown = "unknown",
    }
}

/// What one part of the paper's method contributed.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Step {
    /// Such as `algorithm 1`, `algorithm 2, round 1` or `piecewise`.
    pub name: String,
    pub seconds: f64,
    /// The best verified objective after the step.
    pub objective: Option<f64>,
    /// The bound from this step alone, unless a recipe has refuted it.
    pub bound: Option<f64>,
    /// Whether that is proven. If not, it is the MILP solver's own, and rests on its tolerances.
    pub certified: bool,
    /// An unfinished relaxation's incumbent: the other end of the paper's gap interval. No bound.
    pub relaxation_incumbent: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    /// The best recipe, which has passed the exact check.
    pub recipe: Option<Recipe>,
    pub result: Progress,
    /// A MILP solver's own bound, if it is better than the proven one and no recipe refutes it.
    pub solver_bound: Option<f64>,
    /// The operations that the default method has counted.
    #[cfg_attr(not(test), allow(dead_code))]
    pub work: u64,
    /// The progress of the search: a few hundred samples at most, in order of time.
    pub history: Vec<Progress>,
    pub steps: Vec<Step>,
    pub warnings: Vec<Diagnostic>,
    pub statistics: Statistics,
    /// If the model is an LP that was solved as one: the multiplier of each row of its program for prices.
    pub multipliers: Option<Vec<f64>>,
}
