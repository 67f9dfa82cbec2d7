//! Recipes and their exact check.

use super::error::Error;
use super::model::Model;
use super::text::TextOptions;
use crate::model::{self, Evaluation, evaluate};
use crate::report::{Verdict, json_text, point_json};
use crate::text;
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// What goes into each pool and product of a model, and how much of each product is made.
///
/// It can be given to another model with the same names, such as the same file with other params.
#[derive(Clone, Debug)]
pub struct Recipe {
    model: Model,
    decisions: model::Recipe,
    /// Worked out when a derived figure is first asked for.
    evaluation: OnceLock<Evaluation>,
}

impl Recipe {
    pub(super) fn new(model: &Model, decisions: model::Recipe) -> Self {
        Self {
            model: model.clone(),
            evaluation: OnceLock::new(),
            decisions,
        }
    }

    pub(super) fn is_of(&self, model: &Model) -> bool {
        Arc::ptr_eq(&self.model.0, &model.0)
    }

    /// Another model may list the same names in another order.
    pub(super) fn decisions_in(&self, model: &Model) -> Result<model::Recipe, Error> {
        if self.is_of(model) {
            return Ok(self.decisions.clone());
        }
        Ok(model.parse_recipe(&self.to_json())?.decisions)
    }

    /// How much of a product is made; `None` if there is no product of that name.
    pub fn volume(&self, product: &str) -> Option<f64> {
        Some(self.decisions.products[self.product(product)?].volume)
    }

    /// A material's fraction of a product, by all routes; `None` if either name is unknown.
    pub fn fraction(&self, product: &str, material: &str) -> Option<f64> {
        Some(
            self.evaluation().products[self.product(product)?].composition
                [self.material(material)?],
        )
    }

    /// How much passes through a pool; `None` if there is no pool of that name.
    pub fn pool_volume(&self, pool: &str) -> Option<f64> {
        Some(self.evaluation().pools[self.pool(pool)?].volume)
    }

    /// A material's fraction of a pool, by all routes; `None` if either name is unknown.
    pub fn pool_fraction(&self, pool: &str, material: &str) -> Option<f64> {
        Some(self.evaluation().pools[self.pool(pool)?].composition[self.material(material)?])
    }

    /// The value of a `variable` of a product, or of one that is declared outside any.
    pub fn variable(&self, product: Option<&str>, name: &str) -> Option<f64> {
        let owner = match product {
            Some(product) => Some(self.product(product)?),
            None => None,
        };
        let variables = &self.model.0.model.variables;
        let id = variables
            .iter()
            .position(|known| known.name == name && known.product == owner)?;
        Some(self.decisions.variables[id])
    }

    /// The recipe JSON, with all derived figures. Its status is `feasible` if it passes the check
    /// of [`Model::verify`], and else `unknown`.
    pub fn to_json(&self) -> String {
        json_text(&point_json(&self.model.0.model, &self.decisions))
    }

    fn verdict(&self) -> Verdict<'_> {
        Verdict::new(self.model.subject(), &self.decisions)
    }

    fn evaluation(&self) -> &Evaluation {
        self.evaluation
            .get_or_init(|| evaluate(&self.model.0.model, &self.decisions))
    }

    fn material(&self, name: &str) -> Option<usize> {
        let materials = &self.model.0.model.materials;
        materials.iter().position(|known| known.name == name)
    }

    fn pool(&self, name: &str) -> Option<usize> {
        let pools = &self.model.0.model.pools;
        pools.iter().position(|known| known.name == name)
    }

    fn product(&self, name: &str) -> Option<usize> {
        let products = &self.model.0.model.products;
        products.iter().position(|known| known.name == name)
    }
}

/// What the exact check says of a recipe.
#[derive(Clone, Debug)]
pub struct Verification {
    recipe: Recipe,
    objective: f64,
    violations: Vec<Violation>,
}

/// A limit, rule, route or sum that a recipe breaks. It displays as a sentence.
#[derive(Clone, Debug)]
pub struct Violation(String);

impl std::fmt::Display for Violation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl Verification {
    /// Whether nothing is broken.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    /// The objective, recomputed from the decisions alone.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// All that is broken.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// What `blendc verify --json` prints.
    pub fn to_json(&self) -> String {
        json_text(&self.recipe.verdict().json())
    }

    /// The tables that `blendc verify` prints.
    pub fn to_text(&self, options: &TextOptions) -> String {
        options.laid_out(|out| self.recipe.verdict().text(options.detail(), out))
    }
}

impl Model {
    /// Reads the decisions from a recipe JSON document. They need not be feasible.
    pub fn parse_recipe(&self, json: &str) -> Result<Recipe, Error> {
        let decisions = model::Recipe::from_json(&self.0.model, json);
        Ok(Recipe::new(
            self,
            decisions.map_err(|error| self.error(error))?,
        ))
    }

    /// As [`parse_recipe`](Self::parse_recipe), from a file.
    pub fn load_recipe(&self, path: impl AsRef<Path>) -> Result<Recipe, Error> {
        let path = path.as_ref();
        let text = text::read_bytes(path).and_then(|bytes| text::decode(path, bytes));
        match model::Recipe::from_json(&self.0.model, &text.map_err(Error::unplaced)?) {
            Ok(decisions) => Ok(Recipe::new(self, decisions)),
            Err(mut error) => {
                error.message = format!("{}: {}", path.display(), error.message);
                Err(Error::unplaced(error))
            }
        }
    }

    /// Recomputes a recipe from its decisions, and checks it against every limit. It is an error
    /// only if the recipe comes from a model with other names.
    ///
    /// ```
    /// let model = blendc::Model::parse(
    ///     "material water { cost = 0 }
    ///      material syrup { cost = 2 }
    ///      product drink { volume = 10; direct water, syrup; syrup >= 20% }
    ///      minimize cost",
    /// )?;
    /// let recipe = model.parse_recipe(
    ///     r#"{"products": {"drink": {"volume": 10, "direct": {"water": 0.9, "syrup": 0.1}}}}"#,
    /// )?;
    /// let verification = model.verify(&recipe)?;
    /// assert!(!verification.is_feasible());
    /// assert_eq!(verification.objective(), 2.0);
    /// assert!(verification.violations()[0].to_string().contains("syrup >= 20%"));
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn verify(&self, recipe: &Recipe) -> Result<Verification, Error> {
        let recipe = Recipe::new(self, recipe.decisions_in(self)?);
        let verdict = recipe.verdict();
        Ok(Verification {
            objective: verdict.objective(),
            violations: verdict.sentences().into_iter().map(Violation).collect(),
            recipe: recipe.clone(),
        })
    }
}
