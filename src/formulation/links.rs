//! The links, which are the limits that couple products, and the products whose value is proportional to their volume.

use super::reach::Reach;
use super::survey::{Survey, as_range, closure};
use crate::algebra::{Monomial, Polynomial, Var};
use crate::model::{Model, Owner, Quantity};
use crate::network::{Blend, PoolId, RuleKind};
use crate::program::Link;
use indexmap::IndexMap;

/// The links, and each limit's link. Like pools have the same limits in the same order.
pub fn links_of(
    model: &Model,
    survey: &Survey,
    classes: &[PoolId],
) -> (Vec<Link>, Vec<Option<usize>>) {
    let (mut members, mut seen) = (IndexMap::new(), vec![0; classes.len()]);
    let mut link_of = vec![None; model.limits.len()];
    for (id, limit) in model.limits.iter().enumerate() {
        if survey.reaches.of(&limit.expression) != Reach::Separable {
            continue;
        }
        let key = match limit.owner {
            Owner::Blend(Blend::Pool(pool)) => {
                seen[pool] += 1;
                (Some(classes[pool]), seen[pool])
            }
            _ => (None, id),
        };
        let entry = members.entry(key);
        link_of[id] = Some(entry.index());
        entry.or_insert((limit, 0.0)).1 += 1.0;
    }
    let links = members.into_values().map(|(limit, count)| Link {
        allowed: limit.allowed().scaled(count),
        bound: count * limit.bound,
    });
    (links.collect(), link_of)
}

/// `ProductBlock::proportional` for each product.
pub fn proportional_products(model: &Model, survey: &Survey) -> Vec<bool> {
    let is_standard = |j| survey.connectivity.is_standard(Blend::Product(j));
    let mut proportional: Vec<bool> = (0..model.products.len()).map(is_standard).collect();
    let is_extensive = |var: Var| {
        matches!(
            model.quantities[var as usize],
            Quantity::Volume(_) | Quantity::Flow(..) | Quantity::Total(..) | Quantity::Used(_)
        )
    };
    let grows = |monomial: Monomial| {
        closure(model, monomial.factors().iter().copied(), true)
            .into_iter()
            .filter(|&var| is_extensive(var))
            .count()
    };
    let is_linear = |monomial: Monomial| {
        let alone = monomial.as_var().map(|var| model.quantities[var as usize]);
        grows(monomial)
            == usize::from(matches!(
                alone,
                Some(Quantity::Volume(_) | Quantity::Flow(..) | Quantity::Total(..))
            ))
    };
    let mut note = |expression: &Polynomial, is_priced: bool| {
        for &(monomial, _) in expression.terms() {
            if let Reach::Product(j) = survey.reaches.of_term(monomial) {
                proportional[j] &= if is_priced {
                    is_linear(monomial)
                } else {
                    grows(monomial) == 0
                };
            }
        }
    };
    note(&model.objective.expression, true);
    for limit in &model.limits {
        let is_a_range = limit.when_made.is_none()
            && matches!(as_range(model, limit), Some((Quantity::Volume(_), _)));
        if !is_a_range {
            note(
                &limit.expression,
                survey.reaches.of(&limit.expression) == Reach::Separable,
            );
        }
    }
    for rule in &model.rules {
        let RuleKind::MinimumLot { amounts, .. } = &rule.kind else {
            continue;
        };
        for &amount in amounts {
            if let Reach::Product(j) = survey.reaches.of_quantity(model, amount.into()) {
                proportional[j] = false;
            }
        }
    }
    // The rules above do not cover a term that multiplies a product's quantities by variables of the top level.
    proportional.iter_mut().for_each(|own| {
        *own &= model
            .variables
            .iter()
            .all(|variable| variable.when_made.is_some())
    });
    proportional
}
