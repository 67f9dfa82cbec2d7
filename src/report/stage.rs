//! The summary of a stage that `compile` wrote, and the report of `read` on a solver's solution of it.

use super::json::point_json;
use super::number::{count, precise};
use super::terminal::Terminal;
use super::text::Detail;
use super::verdict::Verdict;
use super::wording::Subject;
use crate::format::{Claim, Solver};
use crate::model::Recipe;
use crate::stage::{Compiled, Stage};
use serde_json::{Value, json};

pub fn stage_summary(file: &str, compiled: &Compiled, cautions: &[String]) -> String {
    let milp = &compiled.milp;
    let mut summary = format!(
        "Wrote {} to {file}: {}, {} ({} integer), {}.",
        compiled.stage.name(),
        count(milp.rows.len(), "row"),
        count(milp.columns.len() + 1, "column"),
        milp.integer_count(),
        count(milp.entry_values.len(), "nonzero"),
    );
    for caution in cautions {
        summary += &format!("\n  {caution}");
    }
    summary
}

/// A solver's solution of a stage, in the model's terms.
pub struct Reading<'a> {
    pub subject: Subject<'a>,
    pub stage: Stage,
    /// `None` for AMPL's format, which does not tell.
    pub solver: Option<Solver>,
    pub claim: Claim,
    /// In the model's sense.
    pub stage_objective: Option<f64>,
    pub meets_rows: Option<bool>,
    pub is_badly_scaled: bool,
    pub point: &'a Recipe,
    /// If polishing was asked for: the recipe that it found, if any.
    pub polished: Option<Option<&'a Recipe>>,
}

impl Reading<'_> {
    fn result(&self) -> &Recipe {
        self.polished.flatten().unwrap_or(self.point)
    }

    fn is_recipe(&self) -> bool {
        Verdict::new(self.subject, self.point).is_feasible()
    }

    pub fn json(&self) -> Value {
        let mut document = point_json(self.subject.model, self.result());
        document["solution"] = json!({
            "stage": self.stage,
            "solver": self.solver.map_or(json!("ampl"), |solver| json!(solver)),
            "status": self.claim,
            "objective": self.stage_objective.map(|value| value + 0.0),
            "meets_rows": self.meets_rows,
            "is_recipe": self.is_recipe(),
            "polished": self.polished.flatten().is_some(),
        });
        document
    }

    pub fn text(&self, detail: Detail, out: &mut Terminal) {
        Verdict::new(self.subject, self.result()).text(detail, out);
        let (solver, stage) = (
            self.solver.map_or("The solver", Solver::title),
            self.stage.name(),
        );
        out.heading(&format!("{solver}'s solution of stage {stage}"));
        if let Some(objective) = self.stage_objective {
            let meaning = match (self.stage.is_relaxation(), self.claim) {
                (true, _) if self.is_badly_scaled => {
                    " The model's numbers lie too far apart for that to be trusted as a bound."
                }
                (true, Claim::Optimal) if self.meets_rows != Some(false) => {
                    " The solver calls it optimal, within its own gap and tolerances. That is its own claim, \
                     which blendc has not certified: if it is right, no recipe is better."
                }
                (true, _) => " It is not known to be the optimum, so it is no bound.",
                (false, _) => "",
            };
            out.paragraph(&format!(
                "The stage's objective is {}.{meaning}",
                precise(objective)
            ));
        }
        out.paragraph(match (self.is_recipe(), self.stage.is_relaxation()) {
            (true, _) => "The point is a true recipe.",
            (false, true) => {
                "The point is only a relaxation's, not a recipe: it breaks the true model."
            }
            (false, false) => "The point is not a recipe: it breaks the true model.",
        });
        match self.polished {
            Some(Some(_)) => {
                out.paragraph("The tables show the verified recipe that polishing led to.")
            }
            Some(None) => out.paragraph("Polishing found no recipe near it."),
            None if self.is_recipe() => {}
            None => out.paragraph("`--polish` looks for a recipe near it."),
        }
    }
}
