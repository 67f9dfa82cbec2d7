//! The facts of a model that relaxations, stages and searches need, since they do not see the model.

use super::classes::pool_classes;
use super::links::{links_of, proportional_products};
use super::reach::Reach;
use super::survey::Survey;
use crate::algebra::Interval;
use crate::model::{Limit, Model, Owner, Quantity, Relation};
use crate::network::RuleKind;
use crate::program::{Names, OperandRange, PoolBlock, ProductBlock, Structure};

/// The operands' ranges are still open.
pub fn structure_of(model: &Model, survey: &Survey) -> Structure {
    let products = model
        .network
        .products
        .iter()
        .zip(&survey.products)
        .zip(proportional_products(model, survey))
        .map(|((routes, facts), proportional)| ProductBlock {
            pooled: facts.pooled,
            least_draw: if routes.single_pool || routes.pools.len() == 1 {
                facts.pooled.lower
            } else {
                0.0
            },
            curved: facts.needs_fractions,
            proportional,
        });
    let pool = |(pool, class): (usize, usize)| PoolBlock {
        capacity: survey.pools[pool].volume.upper,
        fee: model.pools[pool].fee,
        class,
    };
    let classes = pool_classes(model);
    let (links, link_of) = links_of(model, survey, &classes);
    let objective = &model.objective;
    let is_separable = !matches!(
        survey.reaches.of(&objective.expression),
        Reach::Pool(_) | Reach::Coupled
    );
    let lots = model.rules.iter().filter_map(|rule| match rule.kind {
        RuleKind::MinimumLot { least, .. } => Some(least).filter(|least| least.is_normal()),
        _ => None,
    });
    Structure {
        network: model.network.clone(),
        connectivity: survey.connectivity.clone(),
        sense: objective.sense,
        products: products.collect(),
        pools: classes.into_iter().enumerate().map(pool).collect(),
        links,
        link_of,
        separable_constant: is_separable
            .then(|| objective.sense.sign() * objective.expression.constant_term()),
        rules: model.rules.iter().map(|rule| rule.kind.clone()).collect(),
        hull_margin: 0.0,
        operands: vec![
            OperandRange {
                range: Interval::REALS,
                held_from: None
            };
            model.formulas.len()
        ],
        least_amount: model
            .limits
            .iter()
            .filter_map(|limit| stated_amount(model, limit))
            .chain(lots)
            .reduce(f64::min),
        cost_spread: cost_spread(model),
        names: names_of(model),
    }
}

/// The size of the amount that a limit speaks of, if it is linear in amounts alone.
pub fn stated_amount(model: &Model, limit: &Limit) -> Option<f64> {
    let mut largest = 0.0f64;
    for (monomial, c) in limit.expression.terms() {
        model.quantities[monomial.as_var()? as usize].as_amount()?;
        largest = largest.max(c.abs());
    }
    Some((limit.bound / largest).abs()).filter(|amount| amount.is_normal())
}

/// A penalty may be a cost, a fee, or a weight in the objective.
fn cost_spread(model: &Model) -> f64 {
    let spread = |sizes: &mut dyn Iterator<Item = f64>| {
        let sizes = sizes
            .filter(|&size| size != 0.0)
            .map(|size| Interval::point(size.abs()));
        sizes
            .reduce(Interval::hull)
            .map_or(1.0, |range| range.upper / range.lower)
    };
    let fees = model.network.blends().map(|blend| model.fee(blend));
    let mut costs = model
        .materials
        .iter()
        .map(|material| material.cost)
        .chain(fees);
    let terms = model.objective.expression.terms().iter();
    spread(&mut costs) * spread(&mut terms.filter(|term| term.0.degree() > 0).map(|term| term.1))
}

fn names_of(model: &Model) -> Names {
    let limit = |limit: &Limit| {
        let owner = match limit.owner {
            Owner::Material(material) => &model.materials[material].name,
            Owner::Blend(blend) => model.blend_name(blend),
            Owner::Portfolio => "require",
        };
        let first = limit
            .expression
            .variables()
            .next()
            .map(|var| model.quantities[var as usize]);
        let about = match (limit.owner, first) {
            (Owner::Material(_), Some(Quantity::Fraction(blend, _))) => model.blend_name(blend),
            (_, first) => first.map_or("", |quantity| subject(model, quantity)),
        };
        let side = match limit.relation {
            Relation::AtMost => "max",
            Relation::AtLeast => "min",
            Relation::Equal => "eq",
        };
        (owner.to_owned(), about.to_owned(), side)
    };
    Names {
        materials: model
            .materials
            .iter()
            .map(|named| named.name.clone())
            .collect(),
        pools: model.pools.iter().map(|named| named.name.clone()).collect(),
        products: model
            .products
            .iter()
            .map(|named| named.name.clone())
            .collect(),
        variables: (model.variables.iter())
            .map(|variable| match (variable.product, variable.when_made) {
                // The variable belongs to no pool or product that its column could be named after.
                (Some(product), None) => {
                    format!("{} {}", model.products[product].name, variable.name)
                }
                _ => variable.name.clone(),
            })
            .collect(),
        quantities: model
            .quantities
            .iter()
            .map(|&quantity| subject(model, quantity).to_owned())
            .collect(),
        limits: model.limits.iter().map(limit).collect(),
    }
}

fn subject(model: &Model, quantity: Quantity) -> &str {
    match quantity {
        Quantity::Fraction(_, material) => &model.materials[material].name,
        Quantity::Attribute(_, attribute) => &model.attributes[attribute].name,
        Quantity::Draw(_, pool) => &model.pools[pool].name,
        Quantity::Variable(id) => &model.variables[id].name,
        Quantity::UnitCost(_) | Quantity::Cost => "cost",
        Quantity::Pooled(_) => "pooled",
        Quantity::Volume(_) => "volume",
        Quantity::Usage(_) => "usage",
        Quantity::Flow(..) => "flow",
        Quantity::Revenue => "revenue",
        Quantity::Used(_) => "used",
        Quantity::Formula(_) => "formula",
        Quantity::Total(..) => "total",
    }
}
