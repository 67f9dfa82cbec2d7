//! What follows from a recipe's decisions.

use super::definition::Model;
use super::quantity::Quantity;
use crate::network::{Amount, Blend, Flows, PRESENCE, Recipe};

/// The derived values of a pool or product. All are 0 for a product that is not made, and for a
/// pool that is left empty.
#[derive(Clone, Debug)]
pub struct BlendValues {
    pub volume: f64,
    /// The fraction of every material of the model.
    pub composition: Vec<f64>,
    /// The value of every attribute of the model; NaN where it is undefined, or does not exist.
    pub attributes: Vec<f64>,
    pub unit_cost: f64,
}

#[derive(Clone, Debug)]
pub struct Values {
    pub pools: Vec<BlendValues>,
    pub products: Vec<BlendValues>,
    /// The total amount of each material.
    pub usages: Vec<f64>,
    pub cost: f64,
    pub revenue: f64,
    /// For each of `Model::quantities`, in the compiled form; NaN where a formula is undefined.
    pub point: Vec<f64>,
    /// The same for each of `Model::formulas` that a quantity stands for.
    formulas: Vec<f64>,
}

impl Values {
    pub fn of(model: &Model, recipe: &Recipe) -> Self {
        let flows = Flows::of(recipe);
        let mut fees: Vec<Vec<f64>> = model.pools.iter().map(|pool| vec![pool.fee]).collect();
        recipe.carry_downstream(&mut fees);
        let derive = |blend: Blend| {
            let upstream = recipe.mix(blend).pools.iter().zip(&fees);
            let fee = model.fee(blend) + total(upstream.map(|(share, fee)| share * fee[0]));
            let volume = flows.amount(recipe, Amount::Volume(blend));
            BlendValues::new(
                model,
                recipe,
                blend,
                volume,
                flows.composition(blend).to_vec(),
                fee,
            )
        };
        let mut pools: Vec<BlendValues> = model.network.blends().map(derive).collect();
        let products = pools.split_off(model.pools.len());
        let prices = model.products.iter().map(|product| product.price);
        let mut values = Self {
            cost: total(products.iter().map(|made| made.volume * made.unit_cost)),
            revenue: total(
                prices
                    .zip(&products)
                    .map(|(price, made)| price * made.volume),
            ),
            pools,
            products,
            usages: flows.usages,
            point: Vec::with_capacity(model.quantities.len()),
            formulas: vec![0.0; model.formulas.len()],
        };
        for &quantity in &model.quantities {
            if let Quantity::Formula(id) | Quantity::Total(_, id) = quantity {
                let formula = &model.formulas[id];
                if formula
                    .when_made
                    .is_none_or(|product| recipe.products[product].is_made())
                {
                    let operand = formula.operand.value(&values.point);
                    values.formulas[id] = formula
                        .function
                        .map_or(operand, |function| function.value(operand));
                }
            }
            let is_idle = |product: usize| !recipe.products[product].is_made();
            values.point.push(match quantity {
                Quantity::Variable(id) if model.variables[id].when_made.is_some_and(is_idle) => 0.0,
                Quantity::Attribute(blend, id) if model.attributes[id].is_multiplied_out() => {
                    let BlendValues {
                        attributes,
                        composition,
                        ..
                    } = values.blend(blend);
                    match attributes[id] {
                        written
                            if written.is_nan()
                                || composition.iter().all(|&fraction| fraction == 0.0) =>
                        {
                            written
                        }
                        _ => model.attributes[id].polynomial.value(composition),
                    }
                }
                _ => values.quantity(recipe, quantity),
            });
        }
        values
    }

    pub fn blend(&self, blend: Blend) -> &BlendValues {
        match blend {
            Blend::Pool(pool) => &self.pools[pool],
            Blend::Product(product) => &self.products[product],
        }
    }

    /// The value of any quantity. `recipe` is the one that these values are of.
    pub fn quantity(&self, recipe: &Recipe, quantity: Quantity) -> f64 {
        let if_made = |blend: Blend, value: f64| match blend {
            Blend::Product(product) if !recipe.products[product].is_made() => 0.0,
            _ => value,
        };
        match quantity {
            Quantity::Fraction(blend, material) => self.blend(blend).composition[material],
            Quantity::Attribute(blend, attribute) => self.blend(blend).attributes[attribute],
            Quantity::UnitCost(blend) => self.blend(blend).unit_cost,
            Quantity::Draw(blend, pool) => if_made(blend, recipe.mix(blend).pools[pool]),
            Quantity::Pooled(blend) => {
                if_made(blend, total(recipe.mix(blend).pools.iter().copied()))
            }
            Quantity::Volume(blend) => self.blend(blend).volume,
            Quantity::Usage(material) => self.usages[material],
            Quantity::Flow(part, blend) => self.blend(blend).volume * recipe.mix(blend).share(part),
            Quantity::Cost => self.cost,
            Quantity::Revenue => self.revenue,
            Quantity::Used(amount) => f64::from(self.quantity(recipe, amount.into()) > PRESENCE),
            Quantity::Variable(variable) => recipe.variables[variable],
            Quantity::Formula(formula) => self.formulas[formula],
            Quantity::Total(blend, formula) => match self.blend(blend).volume {
                0.0 => 0.0,
                volume => volume * self.formulas[formula],
            },
        }
    }
}

impl BlendValues {
    fn new(
        model: &Model,
        recipe: &Recipe,
        blend: Blend,
        volume: f64,
        composition: Vec<f64>,
        fee: f64,
    ) -> Self {
        let is_empty = composition.iter().all(|&fraction| fraction == 0.0);
        let attributes = if is_empty {
            vec![0.0; model.attributes.len()]
        } else {
            model.attribute_values(blend, &composition, &recipe.variables)
        };
        let costs = model.materials.iter().map(|material| material.cost);
        let of_materials = total(costs.zip(&composition).map(|(cost, part)| cost * part));
        Self {
            volume,
            attributes,
            unit_cost: if is_empty { 0.0 } else { of_materials + fee },
            composition,
        }
    }
}

/// `Iterator::sum` gives -0 for no terms, which would be printed so.
fn total(parts: impl Iterator<Item = f64>) -> f64 {
    parts.fold(0.0, |sum, part| sum + part)
}
