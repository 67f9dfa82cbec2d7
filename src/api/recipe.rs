//! Recipes, and what can be asked of them.

use super::error::Error;
use super::model::Model;
use crate::model::{self, Evaluation, Part, Quantity, evaluate};
use crate::report::{Verdict, json_text, point_json};
use crate::text;
use std::fmt;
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

    /// Every product, made or not, in the model's order.
    ///
    /// ```
    /// let model = blendc::Model::load("examples/haverly.blend")?;
    /// let solution = model.solve(&blendc::SolveOptions::new())?;
    /// let recipe = solution.recipe().unwrap();
    /// let made = recipe.products().find(|product| product.volume() > 1.0).unwrap();
    /// assert_eq!(made.name(), "fuel_y");
    /// assert!((made.attribute("sulfur").unwrap() - 1.5).abs() < 1e-3);
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn products(&self) -> impl Iterator<Item = Blend<'_>> {
        self.blends().filter(|blend| !blend.is_pool())
    }

    /// Every pool, in use or not, in the model's order.
    pub fn pools(&self) -> impl Iterator<Item = Blend<'_>> {
        self.blends().filter(Blend::is_pool)
    }

    /// The pool or product of this name.
    pub fn blend(&self, name: &str) -> Option<Blend<'_>> {
        self.blends().find(|blend| blend.name() == name)
    }

    /// An attribute's value in a pool or product; `None` if either name is unknown, or as for
    /// [`Blend::attribute`].
    pub fn attribute(&self, blend: &str, attribute: &str) -> Option<f64> {
        self.blend(blend)?.attribute(attribute)
    }

    /// How much of a material is used in all; `None` if there is no material of that name.
    pub fn usage(&self, material: &str) -> Option<f64> {
        Some(self.value(Quantity::Usage(self.material(material)?)))
    }

    /// The name and the total amount of every material, used or not, in the model's order.
    pub fn usages(&self) -> impl Iterator<Item = (&str, f64)> {
        let materials = self.model.0.model.materials.iter().enumerate();
        materials.map(|(id, material)| (material.name.as_str(), self.value(Quantity::Usage(id))))
    }

    /// The product, name and value of every `variable`, as [`variable`](Self::variable) takes them.
    pub fn variables(&self) -> impl Iterator<Item = (Option<&str>, &str, f64)> {
        let model = &self.model.0.model;
        (model.variables.iter().zip(&self.decisions.variables)).map(|(variable, &value)| {
            let product = variable.product.map(|id| model.products[id].name.as_str());
            (product, variable.name.as_str(), value)
        })
    }

    /// The total cost of materials and fees.
    pub fn cost(&self) -> f64 {
        self.value(Quantity::Cost)
    }

    /// The sum of each product's price times its volume.
    pub fn revenue(&self) -> f64 {
        self.value(Quantity::Revenue)
    }

    /// The recipe JSON, with all derived figures. Its status is `feasible` if it passes the check
    /// of [`Model::verify`], and else `unknown`.
    pub fn to_json(&self) -> String {
        json_text(&point_json(&self.model.0.model, &self.decisions))
    }

    pub(super) fn verdict(&self) -> Verdict<'_> {
        Verdict::new(self.model.subject(), &self.decisions)
    }

    fn blends(&self) -> impl Iterator<Item = Blend<'_>> {
        (self.model.0.model.network.blends()).map(|id| Blend { recipe: self, id })
    }

    fn value(&self, quantity: Quantity) -> f64 {
        self.evaluation().quantity(&self.decisions, quantity)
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

/// A pool or a product in a [`Recipe`].
#[derive(Clone, Copy)]
pub struct Blend<'a> {
    recipe: &'a Recipe,
    id: model::Blend,
}

impl<'a> Blend<'a> {
    /// The name that the model gives it.
    pub fn name(&self) -> &'a str {
        self.model().blend_name(self.id)
    }

    /// Whether it is a pool, and not a product.
    pub fn is_pool(&self) -> bool {
        matches!(self.id, model::Blend::Pool(_))
    }

    /// How much is made of a product, or passes through a pool.
    pub fn volume(&self) -> f64 {
        self.recipe.value(Quantity::Volume(self.id))
    }

    /// The name and the fraction of each material that it holds, by all routes. A product that is
    /// not made holds none.
    pub fn composition(&self) -> impl Iterator<Item = (&'a str, f64)> + use<'a> {
        let Self { recipe, id } = *self;
        let materials = self.model().materials.iter().enumerate();
        let fractions = materials.map(move |(position, material)| {
            (
                material.name.as_str(),
                recipe.value(Quantity::Fraction(id, position)),
            )
        });
        fractions.filter(|&(_, fraction)| fraction != 0.0)
    }

    /// The name of each pool and material that flows straight into it, and the amount.
    pub fn inflows(&self) -> impl Iterator<Item = (&'a str, f64)> + use<'a> {
        let (Self { recipe, id }, model) = (*self, self.model());
        let pools = (0..model.pools.len()).map(Part::Pool);
        let parts = pools.chain((0..model.materials.len()).map(Part::Material));
        let flows = parts.map(move |part| {
            (
                model.part_name(part),
                recipe.value(Quantity::Flow(part, id)),
            )
        });
        flows.filter(|&(_, amount)| amount != 0.0)
    }

    /// An attribute's value. It is `None` for an unknown name, for a blend that holds nothing, and
    /// where the attribute is undefined or a material lacks its value.
    pub fn attribute(&self, name: &str) -> Option<f64> {
        let found = self.attributes().find(|&(known, _)| known == name);
        found.map(|(_, value)| value)
    }

    /// The name and the value of each [attribute](Self::attribute) that has one here.
    pub fn attributes(&self) -> impl Iterator<Item = (&'a str, f64)> + use<'a> {
        let (Self { recipe, id }, is_empty) = (*self, self.is_empty());
        let attributes = self.model().attributes.iter().enumerate();
        let values = attributes.map(move |(position, attribute)| {
            (
                attribute.name.as_str(),
                recipe.value(Quantity::Attribute(id, position)),
            )
        });
        values.filter(move |(_, value)| value.is_finite() && !is_empty)
    }

    /// The cost of one unit, with the fees so far; `None` for a blend that holds nothing.
    pub fn unit_cost(&self) -> Option<f64> {
        (!self.is_empty()).then(|| self.recipe.value(Quantity::UnitCost(self.id)))
    }

    fn is_empty(&self) -> bool {
        self.composition().next().is_none()
    }

    fn model(&self) -> &'a model::Model {
        &self.recipe.model.0.model
    }
}

impl fmt::Debug for Blend<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("Blend"))
            .field("name", &self.name())
            .field("volume", &self.volume())
            .finish_non_exhaustive()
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
}
