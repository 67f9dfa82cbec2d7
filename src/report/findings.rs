//! The result of `solve` with its prices or conflict, and its headline figures.

use super::evaluated::EvaluatedRecipe;
use super::number::{gap, or_dash, precise, seconds};
use super::wording::Subject;
use crate::analysis::{Conflict, Prices};
use crate::search::{Outcome, Progress, Status};

pub struct Findings<'a> {
    pub subject: Subject<'a>,
    pub outcome: &'a Outcome,
    /// `None` without a recipe, or if the time was up before they were known.
    pub prices: Option<&'a Prices>,
    pub conflict: Option<&'a Conflict>,
    pub seconds: f64,
    pub interrupted: bool,
    /// Whether the tables, the JSON and the page include the statistics of each technique.
    pub with_statistics: bool,
}

pub fn status_name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        Status::Unknown => "unknown",
    }
}

pub fn progress_line(progress: Progress, elapsed: f64) -> String {
    format!(
        "{elapsed:6.1} s  best {:<11} bound {:<11} gap {}",
        or_dash(progress.objective, precise),
        or_dash(progress.bound, precise),
        or_dash(progress.gap(), gap)
    )
}

impl<'a> Findings<'a> {
    pub fn evaluated(&self) -> Option<EvaluatedRecipe<'a>> {
        let recipe = self.outcome.recipe.as_ref()?;
        Some(EvaluatedRecipe::new(self.subject.model, recipe))
    }

    /// A sentence that explains the status.
    pub(super) fn verdict(&self) -> String {
        let ended = if self.interrupted {
            "was interrupted"
        } else {
            "ended"
        };
        let mut verdict = match self.outcome.status {
            Status::Optimal => {
                "The recipe is verified, and no recipe is better than the bound.".into()
            }
            Status::Feasible if self.outcome.result.bound.is_some() => format!(
                "The recipe is verified. The search {ended} with the gap still open: a better \
                 recipe may exist, but none better than the bound."
            ),
            Status::Feasible => format!(
                "The recipe is verified. The search {ended} without a bound: a better recipe may exist."
            ),
            Status::Infeasible => "Proven infeasible: no recipe meets all the limits.".into(),
            Status::Unknown => format!(
                "No recipe was found before the search {ended}. That does not prove that there is \
                 none: try a longer --time-limit, another --seed, or --start."
            ),
        };
        if self.outcome.solver_bound.is_some() {
            verdict += " The solver's bound is the MILP solver's own, and is not proven: the gap \
                        and the status do not rest on it.";
        }
        verdict
    }

    /// The names and values of the headline figures.
    pub(super) fn figures(&self) -> Vec<(&'static str, String)> {
        let result = self.outcome.result;
        let figures = [
            ("status", Some(status_name(self.outcome.status).into())),
            ("objective", result.objective.map(precise)),
            ("bound", result.bound.map(precise)),
            ("solver's bound", self.outcome.solver_bound.map(precise)),
            ("gap", result.gap().map(gap)),
            ("time", Some(seconds(self.seconds))),
        ];
        let known = |(name, value): (_, Option<String>)| Some((name, value?));
        figures.into_iter().filter_map(known).collect()
    }
}
