//! Which products must be made, and the limits that are met by making nothing.

use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::diagnostic::Diagnostic;
use crate::model::definition::{Formula, Model};
use crate::model::expression::{Member, Reference};
use crate::model::findings::{Findings, as_written};
use crate::model::limit::Limit;
use crate::model::quantity::Quantity;
use crate::network::{Blend, ProductId};

/// The product of which the quantity is the volume or a total.
fn amount_of(quantity: Quantity) -> Option<ProductId> {
    match quantity {
        Quantity::Volume(Blend::Product(product)) | Quantity::Total(Blend::Product(product), _) => {
            Some(product)
        }
        _ => None,
    }
}

fn fails_at_zero(limit: &Limit) -> bool {
    limit.allowed().distance(0.0) > limit.tolerance
}

/// For each product, the first limit that by itself keeps its volume from being 0.
pub fn demands(model: &Model) -> Vec<Option<&Limit>> {
    let mut demands = vec![None; model.products.len()];
    for limit in model
        .limits
        .iter()
        .filter(|limit| limit.when_made.is_none() && fails_at_zero(limit))
    {
        let mut products = limit
            .expression
            .variables()
            .map(|var| amount_of(model.quantities[var as usize]));
        if let Some(Some(product)) = products.next()
            && products.all(|other| other == Some(product))
        {
            demands[product].get_or_insert(limit);
        }
    }
    demands
}

/// For each quantity, whether it is 0 where a product's volume is.
fn vanishing(model: &Model) -> Vec<bool> {
    let mut vanishing: Vec<bool> = Vec::with_capacity(model.quantities.len());
    for &quantity in &model.quantities {
        vanishing.push(match quantity {
            Quantity::Formula(id) => {
                let Formula {
                    function, operand, ..
                } = &model.formulas[id];
                let vanishes = |term: &(Monomial, f64)| {
                    term.0.factors().iter().any(|&var| vanishing[var as usize])
                };
                function.is_none_or(|function| function.value(0.0) == 0.0)
                    && operand.terms().iter().all(vanishes)
            }
            _ => amount_of(quantity).is_some(),
        });
    }
    vanishing
}

/// Warns of a limit such as `energy*volume >= 2000`, which asks for an amount, but does not apply if the product is
/// not made.
pub fn warn(model: &Model, findings: &mut Findings) {
    let demands = demands(model);
    let vanishing = vanishing(model);
    let vanishes = |monomial: &Monomial| {
        monomial
            .factors()
            .iter()
            .any(|&var| vanishing[var as usize])
    };
    let is_total = |term: &(Monomial, f64)| {
        let is_volume = |var: Var| matches!(model.quantities[var as usize], Quantity::Volume(_));
        vanishes(&term.0) && !term.0.factors().iter().copied().all(is_volume)
    };
    for limit in &model.limits {
        let Some(product) = limit
            .when_made
            .filter(|&product| demands[product].is_none())
        else {
            continue;
        };
        let is_demand = |expression: &Polynomial, allowed: Interval| {
            expression.terms().iter().any(is_total)
                && allowed.distance(expression.constant_term()) > limit.written_tolerance()
        };
        if is_demand(&limit.expression, limit.allowed())
            || (limit.is_restated()
                && is_demand(&limit.written_expression(), limit.written_allowed()))
        {
            let message = format!(
                "this limit applies only if `{}` is made, so making nothing meets it",
                as_written(&model.products[product].name)
            );
            findings.push(
                    Diagnostic::warning("lapsed-total", message)
                        .at(limit.span, "holds a per-unit name")
                        .hint(format!("write `total({0})` for `{0}*volume`: a limit on totals and `volume` alone always applies", first_name(model, limit))),
                );
        }
    }
}

/// The first attribute or material that the limit names.
fn first_name(model: &Model, limit: &Limit) -> String {
    let sides = limit
        .written
        .source
        .iter()
        .flat_map(|source| &source.0.sides);
    let name = sides
        .flat_map(|side| &side.names)
        .find_map(|name| match name.0 {
            Reference::Member(Member::Attribute(id)) => Some(&*model.attributes[id].name),
            Reference::Member(Member::Share(part)) => Some(model.part_name(part)),
            _ => None,
        });
    as_written(name.unwrap_or("NAME"))
}
