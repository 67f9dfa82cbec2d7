//! Solving over the values of one param.

use super::error::{Diagnostic, Error};
use super::load_options::LoadOptions;
use super::model::Model;
use super::progress::Progress;
use super::recipe::Recipe;
use super::solve_options::SolveOptions;
use super::text::TextOptions;
use crate::model::{self, evaluate};
use crate::report::{self, json_text};
use crate::search::{self, Status};
use std::fmt;
use std::time::Instant;

/// The share of the time limit by which the way back may run over it.
const OVERRUN: f64 = 0.01;

/// What was found at each value of a param.
pub struct Sweep {
    model: Model,
    param: String,
    points: Vec<report::SweepPoint>,
    /// For each point: the warnings of its search, or why there was none.
    remarks: Vec<Result<Vec<Diagnostic>, Error>>,
}

/// One value of a [`Sweep`].
#[derive(Clone, Copy)]
pub struct SweepPoint<'a> {
    sweep: &'a Sweep,
    index: usize,
}

impl Model {
    /// Solves at each value in turn, from the recipe before. A value whose gap stays open is also
    /// offered the recipe of the next.
    ///
    /// `param` names a param, or a figure such as `maize.cost`, `maize.protein` or `feed.price`.
    ///
    /// The time limit is for the whole sweep: each value gets an equal share of what is left. A value
    /// that is not reached, or at which the model has an [error](SweepPoint::error), is
    /// [`Status::Unknown`].
    ///
    /// ```
    /// use blendc::{Model, SolveOptions};
    ///
    /// let model = Model::load("examples/first.blend")?;
    /// let sweep = model.sweep("rich_foam", &[55.0, 60.0], &SolveOptions::new())?;
    /// let costs: Vec<f64> = sweep.points().filter_map(|point| point.objective()).collect();
    /// assert!(costs[0] < costs[1]);
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn sweep(
        &self,
        param: &str,
        values: &[f64],
        options: &SolveOptions,
    ) -> Result<Sweep, Error> {
        let ((started, limit), mut settings) = (options.clock(), options.settings(self)?);
        options.check_solver()?;
        if values.is_empty() || !values.iter().all(|value| value.is_finite()) {
            return Err(Error::bad_option(
                "a sweep needs values, and all must be finite".into(),
            ));
        }
        let mut sweep = Sweep {
            model: self.clone(),
            param: param.into(),
            points: values
                .iter()
                .map(|&value| report::SweepPoint::unsolved(value))
                .collect(),
            remarks: vec![Ok(Vec::new()); values.len()],
        };
        if self.params().all(|known| known.0 != param) {
            // The checker says what is wrong with the name, unless it is only spelled otherwise.
            sweep.model_at(values[0])?;
        }
        for (index, &value) in values.iter().enumerate() {
            let time_left = limit.saturating_sub(started.elapsed());
            if options.is_cancelled() || time_left.is_zero() {
                break;
            }
            let deadline = Instant::now() + time_left.div_f64((values.len() - index) as f64);
            options.tell(Progress::at_start(Some(value)));
            sweep.remarks[index] = sweep.model_at(value).and_then(|model| {
                settings.time_limit = deadline.saturating_duration_since(Instant::now());
                let found = model.search(options, &settings, Some(value), None)?;
                settings.start = found.recipe.clone().or(settings.start.take());
                sweep.points[index] = report::SweepPoint::new(
                    &model.0.model,
                    value,
                    found.status,
                    found.result,
                    found.recipe,
                );
                Ok(Diagnostic::all(&found.warnings, &model.0.sources))
            });
        }
        sweep.pass_recipes_back(started + limit.mul_f64(1.0 + OVERRUN), settings.gap);
        Ok(sweep)
    }
}

impl Sweep {
    /// The name of the file of `to_csv`.
    pub(crate) const CSV_NAME: &'static str = report::SWEEP_CSV;

    /// In the order of the values.
    pub fn points(&self) -> impl ExactSizeIterator<Item = SweepPoint<'_>> {
        (0..self.points.len()).map(|index| SweepPoint { sweep: self, index })
    }

    /// What `blendc sweep --json` prints.
    pub fn to_json(&self) -> String {
        json_text(&self.report().json())
    }

    /// The table and the plot that `blendc sweep` prints.
    pub fn to_text(&self, options: &TextOptions) -> String {
        options.laid_out(|out| self.report().text(out))
    }

    /// The file `sweep.csv` of `blendc sweep --csv`.
    pub fn to_csv(&self) -> String {
        self.report().csv_table().to_text()
    }

    /// The workbook of `blendc sweep --xlsx`. It is an error if the table is too large for a worksheet.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        report::workbook(&[self.report().csv_table()]).map_err(Error::unplaced)
    }

    /// The page of `blendc sweep --html`.
    pub fn to_html(&self) -> String {
        self.report().html()
    }

    fn report(&self) -> report::Sweep<'_> {
        report::Sweep {
            subject: self.model.subject(),
            param: &self.param,
            points: &self.points,
        }
    }

    /// It is built anew each time, since a thousand large models would fill the memory.
    fn model_at(&self, value: f64) -> Result<Model, Error> {
        self.model
            .with(&LoadOptions::new().param(&self.param, value))
    }

    /// Offers each unfinished value the recipe of the next, which its search did not know.
    fn pass_recipes_back(&mut self, deadline: Instant, gap: f64) {
        let mut offer: Option<model::Recipe> = None;
        for index in (0..self.points.len()).rev() {
            let point = &self.points[index];
            let is_open = point.status == Status::Feasible
                || (point.status == Status::Unknown && point.result.bound.is_some());
            if let Some(recipe) = offer.as_ref().filter(|_| is_open)
                && Instant::now() < deadline
                && let Ok(model) = self.model_at(point.value)
                && let Some(better) = improved(point, &model.0.model, recipe, gap)
            {
                self.points[index] = better;
            }
            offer = self.points[index].recipe.clone().or(offer);
        }
    }
}

/// The point with `recipe`, if that passes the exact check there and is better.
fn improved(
    point: &report::SweepPoint,
    model: &model::Model,
    recipe: &model::Recipe,
    gap: f64,
) -> Option<report::SweepPoint> {
    let (sign, evaluation) = (model.objective.sense.sign(), evaluate(model, recipe));
    let objective = evaluation.objective;
    let is_better = |than: f64| sign * objective < sign * than;
    if !evaluation.is_feasible() || !point.result.objective.is_none_or(is_better) {
        return None;
    }
    let result = search::Progress {
        objective: Some(objective),
        // Within the limits' tolerance, a recipe can pass the bound by a hair.
        bound: (point.result.bound).map(|bound| if is_better(bound) { objective } else { bound }),
        ..point.result
    };
    let status = match result.gap() {
        Some(found) if found <= gap => Status::Optimal,
        _ => Status::Feasible,
    };
    Some(report::SweepPoint::new(
        model,
        point.value,
        status,
        result,
        Some(recipe.clone()),
    ))
}

impl<'a> SweepPoint<'a> {
    /// Of the param.
    pub fn value(&self) -> f64 {
        self.found().value
    }

    /// How far the search got.
    pub fn status(&self) -> Status {
        self.found().status
    }

    /// The objective of the best recipe.
    pub fn objective(&self) -> Option<f64> {
        self.found().result.objective
    }

    /// No recipe has a better objective at this value.
    pub fn bound(&self) -> Option<f64> {
        self.found().result.bound
    }

    /// `|bound - objective| / |objective|`, where that is finite.
    pub fn gap(&self) -> Option<f64> {
        self.found().result.gap()
    }

    /// The best recipe. Each call builds the model at this value again.
    pub fn recipe(&self) -> Option<Recipe> {
        let decisions = self.found().recipe.clone()?;
        Some(Recipe::new(
            &self.sweep.model_at(self.value()).ok()?,
            decisions,
        ))
    }

    /// What went wrong in the search without ending it.
    pub fn warnings(&self) -> &'a [Diagnostic] {
        self.sweep.remarks[self.index]
            .as_deref()
            .unwrap_or_default()
    }

    /// Why the model could not be built or solved at this value.
    pub fn error(&self) -> Option<&'a Error> {
        self.sweep.remarks[self.index].as_ref().err()
    }

    fn found(&self) -> &'a report::SweepPoint {
        &self.sweep.points[self.index]
    }
}

impl fmt::Debug for Sweep {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_list().entries(self.points()).finish()
    }
}

impl fmt::Debug for SweepPoint<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("SweepPoint"))
            .field("value", &self.value())
            .field("status", &self.status())
            .field("objective", &self.objective())
            .finish_non_exhaustive()
    }
}
