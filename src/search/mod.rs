//! The search for recipes and bounds.

mod outcome;

use crate::diagnostic::Diagnostic;
use crate::model::{LimitId, MaterialId, Model, Recipe, RuleId};
use crate::program::Program;
pub use outcome::{Emit, Hooks, Method, Outcome, Progress, Settings, Status, Step};
use std::time::Duration;

pub fn solve(
    _model: &Model,
    _program: &Program,
    _settings: &Settings,
    _hooks: Hooks,
) -> Result<Outcome, Diagnostic> {
    todo!()
}

/// A verified local optimum near a point that need not be feasible.
pub fn polish(_model: &Model, _program: &Program, _point: &Recipe) -> Option<Recipe> {
    todo!()
}

/// Local prices at a recipe.
#[derive(Clone, Debug, Default)]
pub struct Prices {
    /// Binding limits, with the change of the objective for each unit that `Limit::bound` rises.
    pub limits: Vec<(LimitId, f64)>,
    /// Unused materials, with the cost below which they would enter; `None` if no cost would do.
    pub entry_costs: Vec<(MaterialId, Option<f64>)>,
}

pub fn prices(_model: &Model, _recipe: &Recipe) -> Prices {
    todo!()
}

/// Limits and rules that are proven infeasible by themselves.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub limits: Vec<LimitId>,
    pub rules: Vec<RuleId>,
    /// Whether each was shown to be needed.
    pub minimal: bool,
    /// Limits with a `Limit::bound` at which the conflict ends, if that one alone is moved.
    pub moves: Vec<(LimitId, f64)>,
}

/// Narrows down why a model is infeasible.
pub fn explain(_model: &Model, _time_limit: Duration, _hooks: Hooks) -> Conflict {
    todo!()
}
