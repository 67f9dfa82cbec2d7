//! A stage that has been built, and the mapping between its columns and recipes.

use super::meaning::{Meaning, column_values};
use super::options::{Stage, StageOptions};
use crate::diagnostic::Diagnostic;
use crate::milp::{ColumnId, Milp};
use crate::network::{Decision, Recipe};
use crate::program::Program;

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
    /// With `tight` or `--tighten` at a verified recipe: its objective. Worse recipes may be cut off.
    pub cutoff: Option<f64>,
    /// The point that it was built at.
    pub at: Option<Recipe>,
    pub warnings: Vec<Diagnostic>,
    pub(super) meanings: Vec<Meaning>,
}

impl Compiled {
    /// The value of every column at a recipe.
    pub fn start(&self, program: &Program, recipe: &Recipe) -> Vec<f64> {
        column_values(&self.milp, &self.meanings, &program.point(recipe))
    }

    /// The decisions at a solver's point.
    pub fn recipe(&self, program: &Program, columns: &[f64]) -> Recipe {
        let value = |link: &DecisionColumn| {
            let column = link.column as usize;
            let value = match self.milp.columns[column].integer {
                true => columns[column].round(),
                false => columns[column],
            };
            (link.decision, link.offset + link.scale * value)
        };
        Recipe::from_decisions(&program.structure.network, self.decisions.iter().map(value))
    }
}
