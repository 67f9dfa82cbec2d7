//! From the polynomial program to a `Milp`.

mod options;

use crate::diagnostic::Diagnostic;
use crate::milp::{ColumnId, Milp};
use crate::model::{Decision, Model, Recipe};
use crate::program::Program;
pub use options::{Encoding, LapForm, Split, Stage, StageOptions};

/// `decision = offset + scale * column`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DecisionColumn {
    pub decision: Decision,
    pub column: ColumnId,
    pub offset: f64,
    pub scale: f64,
}

pub struct Compiled {
    pub stage: Stage,
    pub options: StageOptions,
    pub milp: Milp,
    /// Enough for `Recipe::from_decisions`.
    pub decisions: Vec<DecisionColumn>,
    /// With `tight` at a verified recipe: its objective. Worse recipes may be cut off.
    pub cutoff: Option<f64>,
}

impl Compiled {
    /// The value of every column at a recipe.
    pub fn start(&self, _model: &Model, _program: &Program, _recipe: &Recipe) -> Vec<f64> {
        todo!()
    }
}

/// `at` is where `lap` is linearised, and the recipe that `tight` tightens against.
pub fn compile(
    _model: &Model,
    _program: &Program,
    _stage: Stage,
    _options: StageOptions,
    _at: Option<&Recipe>,
) -> Result<Compiled, Diagnostic> {
    todo!()
}
