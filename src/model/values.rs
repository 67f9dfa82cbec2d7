//! What follows from a recipe's decisions.

use super::definition::Model;
use super::quantity::Quantity;
use crate::network::{Amount, Blend, Flows, PRESENCE, Recipe, SparseVector};

/// The derived values of a pool or product. All are 0 for a product that is not made, and for a
/// pool that is left empty.
#[derive(Clone, Debug)]
pub struct BlendValues {
    pub volume: f64,
    /// The fraction of each material.
    pub composition: SparseVector,
    /// The value of every attribute of the model; NaN where it is undefined, or does not exist.
    pub attributes: Vec<f64>,
    pub unit_cost: f64,
}

#[derive(Clone, Debug)]
pub struct Values {
    pub pools: Vec<BlendValues>,
    pub products: Vec<BlendValues>,
    /// The total amount of each material.
    pub usages: SparseVector,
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
        let mut fees: Vec<f64> = model.pools.iter().map(|pool| pool.fee).collect();
        recipe.carry_downstream(&mut fees);
        let mut zeros = vec![0.0; model.materials.len()];
        let derive = |blend: Blend| {
            let upstream = recipe.mix(blend).draws();
            let fee = model.fee(blend) + total(upstream.map(|(pool, share)| share * fees[pool]));
            let composition = flows.composition(blend);
            let of_materials = (composition.nonzeros())
                .map(|(material, part)| model.materials[material].cost * part);
            let (attributes, unit_cost) = if composition.is_zero() {
                (vec![0.0; model.attributes.len()], 0.0)
            } else {
                let attributes =
                    |dense: &[f64]| model.attribute_values(blend, dense, &recipe.variables);
                (
                    composition.with_dense(&mut zeros, attributes),
                    total(of_materials) + fee,
                )
            };
            BlendValues {
                volume: flows.amount(recipe, Amount::Volume(blend)),
                composition: composition.clone(),
                attributes,
                unit_cost,
            }
        };
        let mut pools: Vec<BlendValues> = model.network.blends().map(derive).collect();
        let products = pools.split_off(model.pools.len());
        let prices = model.products.iter().map(|product| product.price);
        let mut values = Self {
            cost: 0.0,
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
        let paid = |(sink, amount): (Blend, f64)| amount * values.blend(sink).unit_cost;
        values.cost = total(recipe.sinks().map(paid));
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
                        written if written.is_nan() || composition.is_zero() => written,
                        _ => composition.with_dense(&mut zeros, |dense| {
                            model.attributes[id].polynomial.value(dense)
                        }),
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
            Quantity::Pooled(blend) => if_made(blend, recipe.mix(blend).pools.sum()),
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

/// `Iterator::sum` gives -0 for no terms, which would be printed so.
fn total(parts: impl Iterator<Item = f64>) -> f64 {
    parts.fold(0.0, |sum, part| sum + part)
}
