//! Sheets for the mixer.

use super::error::{Diagnostic, Error};
use super::model::Model;
use super::recipe::Recipe;
use super::text::TextOptions;
use crate::batch::{self, Scale, Step};
use crate::model::{self, Violation, evaluate};
use crate::report::{
    BATCH_CSV_NAMES, BatchReport, Verdict, csv_files, json_text, obstacle_error, workbook,
};
use crate::{diagnostic, text};

/// The size of a batch, and the steps in which its ingredients are weighed, all in one unit.
#[derive(Clone, Debug)]
pub struct BatchOptions {
    size: f64,
    step: Step,
}

impl BatchOptions {
    /// One step for every ingredient.
    pub fn new(size: f64, step: f64) -> Self {
        Self {
            size,
            step: Step::Uniform(step),
        }
    }

    /// Each material's step is its value of a linear attribute. A pool is weighed in the largest step of
    /// the materials that it holds.
    pub fn with_steps_from(size: f64, attribute: &str) -> Self {
        Self {
            size,
            step: Step::Attribute(text::clean(attribute.into())),
        }
    }
}

/// A recipe, rounded to a sheet for each pool and product in use.
#[derive(Clone, Debug)]
pub struct Batch {
    model: Model,
    unrounded: model::Recipe,
    rounded: batch::Batch,
    warnings: Vec<Diagnostic>,
}

/// What to weigh into one batch of a pool or product.
#[derive(Clone, Copy, Debug)]
pub struct BatchSheet<'a> {
    model: &'a Model,
    sheet: &'a batch::BatchSheet,
}

impl Model {
    /// Rounds a recipe to batches. In each, the amounts are whole numbers of steps and sum to the size,
    /// the limits of that pool or product hold, and the fractions move as little as can be.
    ///
    /// Without such batches, the error's code is `batch-impossible` if that is proven, and else
    /// `batch-not-found`.
    ///
    /// ```
    /// use blendc::{BatchOptions, Model, SolveOptions};
    ///
    /// let model = Model::parse(
    ///     "material water { cost = 0 }
    ///      material syrup { cost = 2 }
    ///      product drink { volume = 100; direct water, syrup; syrup >= 21% }
    ///      minimize cost",
    /// )?;
    /// let solution = model.solve(&SolveOptions::new())?;
    /// let batch = model.batch(solution.recipe().unwrap(), &BatchOptions::new(10.0, 0.5))?;
    /// let amounts: Vec<_> = batch.sheets().flat_map(|sheet| sheet.amounts()).collect();
    /// assert_eq!(amounts, [("water", 7.5), ("syrup", 2.5)]);
    /// assert!((batch.rounding_cost() - 8.0).abs() < 1e-4);
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn batch(&self, recipe: &Recipe, options: &BatchOptions) -> Result<Batch, Error> {
        let (model, unrounded) = (&self.0.model, recipe.decisions_in(self)?);
        let scale =
            Scale::new(model, options.size, &options.step).map_err(|error| self.error(error))?;
        self.check_structure(&unrounded)?;
        let rounded = batch::round(model, &unrounded, &scale)
            .and_then(|found| {
                found.map_err(|why| obstacle_error(self.subject(), &why, options.size))
            })
            .map_err(|error| self.error(error))?;
        let warnings = BatchReport::new(self.subject(), &unrounded, &rounded).warnings();
        Ok(Batch {
            model: self.clone(),
            warnings: Diagnostic::all(&warnings, &self.0.sources),
            unrounded,
            rounded,
        })
    }

    /// A broken limit can be mended by the rounding, but a broken sum, sign, route or variable cannot.
    fn check_structure(&self, recipe: &model::Recipe) -> Result<(), Error> {
        let violations = evaluate(&self.0.model, recipe).violations;
        let is_structural =
            |it: &&Violation| !matches!(it, Violation::Limit { .. } | Violation::Rule { .. });
        let Some(fault) = violations.iter().find(is_structural) else {
            return Ok(());
        };
        let cause = Verdict::new(self.subject(), recipe).sentence(fault);
        let error = diagnostic::Diagnostic::error(
            "batch-recipe",
            format!("the recipe cannot be rounded: {cause}"),
        );
        Err(self.error(error.hint("`blendc verify` lists all that is wrong with it")))
    }
}

impl Batch {
    /// The names of the files of `to_csv`.
    pub(crate) const CSV_NAMES: [&'static str; 4] = BATCH_CSV_NAMES;

    /// In an order in which they can be mixed: a pool comes before what draws on it.
    pub fn sheets(&self) -> impl ExactSizeIterator<Item = BatchSheet<'_>> {
        (self.rounded.sheets.iter()).map(|sheet| BatchSheet {
            model: &self.model,
            sheet,
        })
    }

    /// The recipe with the fractions of the sheets. It may break limits that several blends share.
    pub fn recipe(&self) -> Recipe {
        Recipe::new(&self.model, self.rounded.recipe.clone())
    }

    /// By how much the objective is worse if the recipe's volumes are made from these sheets.
    pub fn rounding_cost(&self) -> f64 {
        self.report().rounding_cost()
    }

    /// Whether it is proven that no batches of the same ingredients move the fractions less.
    pub fn is_minimal(&self) -> bool {
        self.rounded.is_minimal
    }

    /// The shared limits that the rounding breaks, and the limits that the recipe broke before it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What `blendc batch --json` prints.
    pub fn to_json(&self) -> String {
        json_text(&self.report().json())
    }

    /// The tables that `blendc batch` prints.
    pub fn to_text(&self, options: &TextOptions) -> String {
        options.laid_out(|out| self.report().text(options.detail(), out))
    }

    /// The name and the text of each file of `blendc batch --csv`.
    pub fn to_csv(&self) -> Vec<(&'static str, String)> {
        csv_files(&self.report().csv_tables())
    }

    /// The workbook of `blendc batch --xlsx`.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        workbook(&self.report().csv_tables()).map_err(Error::unplaced)
    }

    /// The page of `blendc batch --html`, for printing.
    pub fn to_html(&self) -> String {
        self.report().html()
    }

    fn report(&self) -> BatchReport<'_> {
        BatchReport::new(self.model.subject(), &self.unrounded, &self.rounded)
    }
}

impl<'a> BatchSheet<'a> {
    /// The name of the pool or product.
    pub fn name(&self) -> &'a str {
        self.model.0.model.blend_name(self.sheet.blend)
    }

    /// Whether it is the sheet of a pool.
    pub fn is_pool(&self) -> bool {
        matches!(self.sheet.blend, model::Blend::Pool(_))
    }

    /// The name of each pool or material that goes in, and its amount.
    pub fn amounts(&self) -> impl Iterator<Item = (&'a str, f64)> + use<'a> {
        let (model, doses) = (&self.model.0.model, self.sheet.doses.iter());
        (doses.filter(|dose| dose.amount > 0.0))
            .map(|dose| (model.part_name(dose.ingredient.part), dose.amount))
    }
}
