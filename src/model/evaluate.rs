//! What follows from a recipe's decisions, and whether the model allows it.

use super::violation::{self, Violation};
use super::{Blend, Model, ProductRecipe, Quantity, Recipe};

/// The derived values of a pool or product. All are 0 for a product that is not made, and for a
/// pool that is left empty.
#[derive(Clone, Debug)]
pub struct BlendValues {
    pub volume: f64,
    /// The fraction of every material of the model.
    pub composition: Vec<f64>,
    /// The value of every attribute of the model.
    pub attributes: Vec<f64>,
    pub unit_cost: f64,
}

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub objective: f64,
    /// The value of each limit's expression; `None` where the limit lapses.
    pub limits: Vec<Option<f64>>,
    pub violations: Vec<Violation>,
    pub pools: Vec<BlendValues>,
    pub products: Vec<BlendValues>,
    /// The total amount of each material.
    pub usages: Vec<f64>,
    pub cost: f64,
    pub revenue: f64,
}

impl Evaluation {
    /// Whether every limit, rule, route and sum holds.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    pub fn blend(&self, blend: Blend) -> &BlendValues {
        match blend {
            Blend::Pool(pool) => &self.pools[pool],
            Blend::Product(product) => &self.products[product],
        }
    }

    /// The value of any quantity. `recipe` is the one that was evaluated.
    pub fn quantity(&self, recipe: &Recipe, quantity: Quantity) -> f64 {
        let if_made = |product: usize, value: f64| {
            if recipe.products[product].is_made() {
                value
            } else {
                0.0
            }
        };
        match quantity {
            Quantity::Fraction(blend, material) => self.blend(blend).composition[material],
            Quantity::Attribute(blend, attribute) => self.blend(blend).attributes[attribute],
            Quantity::UnitCost(blend) => self.blend(blend).unit_cost,
            Quantity::Draw(product, pool) => if_made(product, recipe.products[product].pools[pool]),
            Quantity::Pooled(product) => if_made(
                product,
                total(recipe.products[product].pools.iter().copied()),
            ),
            Quantity::Volume(blend) => self.blend(blend).volume,
            Quantity::Usage(material) => self.usages[material],
            Quantity::FlowIntoPool(material, pool) => {
                self.pools[pool].volume * self.pools[pool].composition[material]
            }
            Quantity::FlowFromPool(pool, product) => {
                self.products[product].volume * recipe.products[product].pools[pool]
            }
            Quantity::FlowDirect(material, product) => {
                self.products[product].volume * recipe.products[product].direct[material]
            }
            Quantity::Cost => self.cost,
            Quantity::Revenue => self.revenue,
        }
    }
}

pub fn evaluate(model: &Model, recipe: &Recipe) -> Evaluation {
    let mut drawn = vec![0.0; model.pools.len()];
    let products: Vec<BlendValues> = (recipe.products.iter())
        .map(|product| mix_product(model, recipe, product, &mut drawn))
        .collect();
    let pools = (recipe.pools.iter().zip(drawn))
        .map(|(composition, volume)| derive(model, volume, composition.clone()))
        .collect();
    let mut usages = vec![0.0; model.materials.len()];
    for product in &products {
        add_scaled(&mut usages, product.volume, &product.composition);
    }
    let prices = model.products.iter().map(|product| product.price);
    let mut evaluation = Evaluation {
        objective: 0.0,
        limits: Vec::new(),
        violations: Vec::new(),
        cost: total(products.iter().map(|made| made.volume * made.unit_cost)),
        revenue: total(
            prices
                .zip(&products)
                .map(|(price, made)| price * made.volume),
        ),
        pools,
        products,
        usages,
    };

    let point: Vec<f64> = (model.quantities.iter())
        .map(|&quantity| evaluation.quantity(recipe, quantity))
        .collect();
    evaluation.objective = model.objective.expression.value(&point);
    evaluation.limits = (model.limits.iter())
        .map(|limit| {
            let applies =
                (limit.when_made).is_none_or(|product| recipe.products[product].is_made());
            applies.then(|| limit.expression.value(&point))
        })
        .collect();
    evaluation.violations = violation::find(model, recipe, &evaluation);
    evaluation
}

/// Also adds what the product takes from each pool to `drawn`.
fn mix_product(
    model: &Model,
    recipe: &Recipe,
    product: &ProductRecipe,
    drawn: &mut [f64],
) -> BlendValues {
    if !product.is_made() {
        return derive(model, 0.0, vec![0.0; model.materials.len()]);
    }
    let mut composition = product.direct.clone();
    for (pool, &share) in product.pools.iter().enumerate() {
        if share != 0.0 {
            add_scaled(&mut composition, share, &recipe.pools[pool]);
            drawn[pool] += share * product.volume;
        }
    }
    derive(model, product.volume, composition)
}

fn derive(model: &Model, volume: f64, composition: Vec<f64>) -> BlendValues {
    let attributes = if composition.iter().all(|&fraction| fraction == 0.0) {
        vec![0.0; model.attributes.len()]
    } else {
        (model.attributes.iter())
            .map(|attribute| attribute.polynomial.value(&composition))
            .collect()
    };
    let costs = model.materials.iter().map(|material| material.cost);
    BlendValues {
        volume,
        attributes,
        unit_cost: total(costs.zip(&composition).map(|(cost, part)| cost * part)),
        composition,
    }
}

fn add_scaled(sum: &mut [f64], factor: f64, parts: &[f64]) {
    for (sum, part) in sum.iter_mut().zip(parts) {
        *sum += factor * part;
    }
}

/// `Iterator::sum` gives -0 for no terms, which would be printed so.
fn total(parts: impl Iterator<Item = f64>) -> f64 {
    parts.fold(0.0, |sum, part| sum + part)
}
