//! Solving a model.

use super::deadline::{overdue_at, wait_for};
use super::error::{Diagnostic, Error};
use super::model::Model;
use super::reasons::{Conflict, Prices};
use super::recipe::Recipe;
use super::solve_options::SolveOptions;
use super::stage_folder::StageFolder;
use super::text::TextOptions;
use crate::analysis;
use crate::report::{Findings, csv_files, json_text, outcome_json, workbook};
use crate::search::{Hooks, Outcome, Status};
use std::time::{Duration, Instant};

/// The prices may run over the time limit by this share of it, or by this long.
const PRICING_OVERRUN: (f64, Duration) = (0.01, Duration::from_millis(250));
/// How long someone who has cancelled waits for prices.
const PRICING_AFTER_CANCEL: Duration = Duration::from_millis(500);

/// What a search found.
#[derive(Clone, Debug)]
pub struct Solution {
    model: Model,
    outcome: Outcome,
    recipe: Option<Recipe>,
    warnings: Vec<Diagnostic>,
    prices: Option<analysis::Prices>,
    conflict: Option<analysis::Conflict>,
    seconds: f64,
    cancelled: bool,
    with_statistics: bool,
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
        self.solve_emitting(options, None)
    }

    /// Also writes the stages that the search meets.
    pub(crate) fn solve_emitting(
        &self,
        options: &SolveOptions,
        folder: Option<&StageFolder>,
    ) -> Result<Solution, Error> {
        let (started, _) = options.clock();
        let options = &options.adapted_to(self)?;
        let outcome = self.search(options, &options.settings(self)?, None, folder)?;
        Ok(Solution {
            model: self.clone(),
            recipe: (outcome.recipe.clone()).map(|decisions| Recipe::new(self, decisions)),
            warnings: (options.start_warning.iter().cloned())
                .chain(Diagnostic::all(&outcome.warnings, &self.0.sources))
                .collect(),
            outcome,
            prices: None,
            conflict: None,
            seconds: started.elapsed().as_secs_f64(),
            cancelled: options.is_cancelled(),
            with_statistics: options.statistics,
        })
    }
}

/// The prices at the outcome's recipe, or the conflict of an infeasible model.
fn explain(
    model: &Model,
    outcome: &Outcome,
    options: &SolveOptions,
    (started, limit): (Instant, Duration),
) -> (Option<analysis::Prices>, Option<analysis::Conflict>) {
    let (parts, began) = (&*model.0, Instant::now());
    if let Some(recipe) = &outcome.recipe {
        let overrun = limit.mul_f64(PRICING_OVERRUN.0).max(PRICING_OVERRUN.1);
        let stop = || {
            started.elapsed() > limit + overrun
                || (options.is_cancelled() && began.elapsed() > PRICING_AFTER_CANCEL)
        };
        let multipliers = outcome.multipliers.as_deref();
        return (
            analysis::prices(&parts.model, &parts.program, recipe, multipliers, &stop),
            None,
        );
    }
    let hooks = Hooks {
        interrupt: options.cancel_flag(),
        ..Hooks::default()
    };
    let time_left = limit.saturating_sub(started.elapsed());
    let is_infeasible = outcome.status == Status::Infeasible;
    (
        None,
        is_infeasible.then(|| analysis::explain(&parts.model, time_left, hooks)),
    )
}

impl Solution {
    /// How far the search got.
    pub fn status(&self) -> Status {
        self.outcome.status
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

    /// A MILP solver's own bound, where that is better than [`bound`](Self::bound) and the recipe does
    /// not refute it. It rests on the solver's tolerances, and decides neither the gap nor the status.
    pub fn solver_bound(&self) -> Option<f64> {
        self.outcome.solver_bound
    }

    /// `|bound - objective| / |objective|`, where that is finite.
    pub fn gap(&self) -> Option<f64> {
        self.outcome.result.gap()
    }

    /// Whether the flag of [`SolveOptions::cancel_on`] was set.
    pub fn was_cancelled(&self) -> bool {
        self.cancelled
    }

    /// What went wrong in the search without ending it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Adds the [prices](Self::prices) at the recipe, or the [conflict](Self::conflict) of an
    /// infeasible model, which the reports then show too. Of the options, it heeds the time limit and
    /// the flag for cancelling.
    ///
    /// ```
    /// use blendc::{Model, SolveOptions};
    ///
    /// let model = Model::parse(
    ///     "material water { cost = 0 }
    ///      material syrup { cost = 2 }
    ///      product drink { volume = 10; direct water, syrup; syrup >= 20% }
    ///      minimize cost",
    /// )?;
    /// let options = SolveOptions::new();
    /// let prices = model.solve(&options)?.explained(&options).prices().unwrap();
    /// let (_, price) = prices.limits().iter().find(|it| it.0.text().contains("syrup")).unwrap();
    /// assert!((price - 20.0).abs() < 1e-6);
    /// # Ok::<(), blendc::Error>(())
    /// ```
    #[must_use]
    pub fn explained(mut self, options: &SolveOptions) -> Self {
        let (began, clock) = (Instant::now(), options.clock());
        let (model, outcome) = (self.model.clone(), self.outcome.clone());
        let deaf = options.without_listener();
        let work = move || explain(&model, &outcome, &deaf, clock);
        if self.model.has_program()
            && let Some(found) = wait_for(overdue_at(clock), || options.is_cancelled(), work)
        {
            (self.prices, self.conflict) = found;
        }
        self.seconds += began.elapsed().as_secs_f64();
        self.cancelled |= options.is_cancelled();
        self
    }

    /// What the binding limits cost, once it is [explained](Self::explained). `None` without a
    /// recipe, or if the time did not suffice.
    pub fn prices(&self) -> Option<Prices> {
        (self.prices.as_ref()).map(|prices| Prices::new(self.model.subject(), prices))
    }

    /// Why the model is infeasible, once it is [explained](Self::explained).
    pub fn conflict(&self) -> Option<Conflict> {
        (self.conflict.as_ref()).map(|conflict| Conflict::new(self.model.subject(), conflict))
    }

    /// The recipe JSON of `blendc solve --json`, up to and including `products`.
    pub fn to_json(&self) -> String {
        json_text(&outcome_json(&self.model.0.model, &self.outcome))
    }

    /// All that `blendc solve --json` prints.
    pub fn to_full_json(&self) -> String {
        json_text(&self.findings().json())
    }

    /// The tables that `blendc solve` prints.
    pub fn to_text(&self, options: &TextOptions) -> String {
        options.laid_out(|out| self.findings().text(options.detail(), out))
    }

    /// The name and the text of each file of `blendc solve --csv`.
    pub fn to_csv(&self) -> Vec<(&'static str, String)> {
        csv_files(&self.findings().csv_tables())
    }

    /// The workbook of `blendc solve --xlsx`. It is an error if a table is too large for a worksheet.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        workbook(&self.findings().csv_tables()).map_err(Error::unplaced)
    }

    /// The page of `blendc solve --html`.
    pub fn to_html(&self) -> String {
        self.findings().html()
    }

    /// The names of all files that `to_csv` may give, whatever the search finds.
    pub(crate) fn csv_names() -> impl Iterator<Item = &'static str> {
        crate::report::csv_names()
    }

    pub(super) fn findings(&self) -> Findings<'_> {
        Findings {
            subject: self.model.subject(),
            outcome: &self.outcome,
            prices: self.prices.as_ref(),
            conflict: self.conflict.as_ref(),
            seconds: self.seconds,
            interrupted: self.cancelled,
            with_statistics: self.with_statistics,
        }
    }
}
