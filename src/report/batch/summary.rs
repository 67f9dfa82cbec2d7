//! A recipe before and after rounding, side by side.

use crate::batch::{Batch, BatchSheet, Requirement, broken_requirements, has_moved_far, movement};
use crate::diagnostic::Diagnostic;
use crate::model::{Quantity, Recipe, RuleKind};
use crate::report::evaluated::EvaluatedRecipe;
use crate::report::limit_status::limit_tone;
use crate::report::number::{count, fraction};
use crate::report::table::Tone;
use crate::report::wording::Subject;
use rustc_hash::FxHashSet;

const MOST_LABELS: usize = 10;

pub struct BatchReport<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) batch: &'a Batch,
    pub(super) before: EvaluatedRecipe<'a>,
    pub(super) after: EvaluatedRecipe<'a>,
}

/// A limit or rule that involves more than one sheet, and that the rounding moves or leaves broken.
pub(super) struct SharedLimit {
    pub requirement: Requirement,
    /// Its value as written; `None` for a rule that has no single value.
    pub before: Option<f64>,
    pub after: Option<f64>,
    pub was_binding: bool,
    pub holds: bool,
}

impl<'a> BatchReport<'a> {
    /// `recipe` is the one that was rounded.
    pub fn new(subject: Subject<'a>, recipe: &'a Recipe, batch: &'a Batch) -> Self {
        Self {
            subject,
            batch,
            before: EvaluatedRecipe::new(subject.model, recipe),
            after: EvaluatedRecipe::new(subject.model, &batch.recipe),
        }
    }

    /// By how much the objective is worse after rounding, at the recipe's volumes.
    pub fn rounding_cost(&self) -> f64 {
        let change = self.after.evaluation.objective - self.before.evaluation.objective;
        self.subject.model.objective.sense.sign() * change + 0.0
    }

    /// The sum of the absolute changes of the sheet's fractions.
    pub(super) fn movement(&self, sheet: &BatchSheet) -> f64 {
        movement(&sheet.doses, self.batch.size)
    }

    /// Those that are broken come first, then those that were binding.
    pub(super) fn shared_limits(&self) -> Vec<SharedLimit> {
        let model = self.subject.model;
        let sheets = self.batch.sheets.iter();
        let on_sheets: FxHashSet<_> = sheets.flat_map(|sheet| &sheet.requirements).collect();
        let broken = FxHashSet::from_iter(broken_requirements(&self.after.evaluation.violations));
        let limits = (0..model.limits.len()).map(Requirement::Limit);
        let mut shared = Vec::new();
        for requirement in limits.chain((0..model.rules.len()).map(Requirement::Rule)) {
            let [before, after] = [&self.before, &self.after].map(|it| value(it, requirement));
            let has_moved = (before.zip(after))
                .is_some_and(|(a, b)| (a - b).abs() > 1e-9 * a.abs().max(b.abs()));
            let holds = !broken.contains(&requirement);
            if !on_sheets.contains(&requirement) && (has_moved || !holds) {
                let was_binding = matches!(requirement, Requirement::Limit(id)
                    if limit_tone(&model.limits[id], &self.before.evaluation) == Tone::Binding);
                shared.push(SharedLimit {
                    requirement,
                    before,
                    after,
                    was_binding,
                    holds,
                });
            }
        }
        shared.sort_by_key(|limit| (limit.holds, !limit.was_binding));
        shared
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let labelled = |warning: Diagnostic, requirements: Vec<Requirement>| {
            (requirements.iter().take(MOST_LABELS)).fold(warning, |warning, &it| {
                warning.at(it.span(self.subject.model), self.subject.requirement(it))
            })
        };
        let mut warnings = Vec::new();
        let broken_before = broken_requirements(&self.before.evaluation.violations);
        let mut broken_after = broken_requirements(&self.after.evaluation.violations);
        broken_after.retain(|it| !broken_before.contains(it));
        if !broken_before.is_empty() {
            let message = format!(
                "the recipe breaks {} before it is rounded",
                count(broken_before.len(), "limit")
            );
            let warning = Diagnostic::warning("batch-recipe-broken", message)
                .hint("each sheet is moved until it meets its own limits; solve again for the best recipe");
            warnings.push(labelled(warning, broken_before));
        }
        if !broken_after.is_empty() {
            let message = format!(
                "if the recipe's volumes are made from these sheets, they break {}",
                count(broken_after.len(), "shared limit")
            );
            let warning = Diagnostic::warning("batch-shared-limit", message)
                .hint("a sheet meets only the limits of its own pool or product; use finer steps, or leave a margin in the model");
            warnings.push(labelled(warning, broken_after));
        }
        for sheet in
            (self.batch.sheets.iter()).filter(|it| has_moved_far(&it.doses, self.batch.size))
        {
            let (name, moved) = (
                self.subject.model.blend_name(sheet.blend),
                fraction(self.movement(sheet)),
            );
            let message = format!(
                "the sheet of `{name}` is far from the recipe: its fractions move by {moved} in all"
            );
            warnings.push(Diagnostic::warning("batch-far", message).hint(
                "the limits leave little room near the recipe; use finer steps, or another batch size",
            ));
        }
        warnings
    }
}

fn value(evaluated: &EvaluatedRecipe, requirement: Requirement) -> Option<f64> {
    let (model, evaluation) = (evaluated.model, &evaluated.evaluation);
    match requirement {
        Requirement::Limit(id) => {
            evaluation.limits[id].map(|_| model.limits[id].written_value(evaluation))
        }
        Requirement::Rule(id) => match &model.rules[id].kind {
            RuleKind::MinimumLot { amounts, .. } => Some(
                amounts
                    .iter()
                    .map(|&it| evaluated.value(Quantity::from(it)))
                    .sum(),
            ),
            _ => None,
        },
    }
}
