//! Which pools are alike, so that a search need try only one of them.

use crate::algebra::{Monomial, Polynomial};
use crate::model::{Model, Owner, Quantity};
use crate::network::{Blend, Part, PoolId, RuleKind};
use rustc_hash::FxHashMap;

fn pool_in(quantity: Quantity) -> Option<PoolId> {
    match quantity {
        Quantity::Fraction(Blend::Pool(pool), _)
        | Quantity::Attribute(Blend::Pool(pool), _)
        | Quantity::UnitCost(Blend::Pool(pool))
        | Quantity::Volume(Blend::Pool(pool))
        | Quantity::Pooled(Blend::Pool(pool))
        | Quantity::Total(Blend::Pool(pool), _)
        | Quantity::Draw(_, pool)
        | Quantity::Flow(_, Blend::Pool(pool))
        | Quantity::Flow(Part::Pool(pool), _) => Some(pool),
        Quantity::Used(amount) => pool_in(amount.into()),
        _ => None,
    }
}

/// The same quantity of the first pool, for those that a pool's own limit can hold.
fn of_first_pool(quantity: Quantity) -> Quantity {
    let first = Blend::Pool(0);
    match quantity {
        Quantity::Fraction(_, material) => Quantity::Fraction(first, material),
        Quantity::Attribute(_, attribute) => Quantity::Attribute(first, attribute),
        Quantity::UnitCost(_) => Quantity::UnitCost(first),
        Quantity::Volume(_) => Quantity::Volume(first),
        other => other,
    }
}

/// For each pool, the first pool with which it could trade names without changing the model.
pub fn pool_classes(model: &Model) -> Vec<PoolId> {
    let network = &model.network;
    let mut singled_out: Vec<bool> = network
        .pools
        .iter()
        .map(|routes| !routes.pools.is_empty())
        .collect();
    let (mut limits, mut rules) = (
        vec![Vec::new(); model.pools.len()],
        vec![Vec::new(); model.pools.len()],
    );
    let mut named: Vec<Quantity> = Vec::new();
    let mut name = |expression: &Polynomial| {
        named.extend(
            expression
                .variables()
                .map(|var| model.quantities[var as usize]),
        )
    };
    name(&model.objective.expression);
    model
        .formulas
        .iter()
        .for_each(|formula| name(&formula.operand));
    for limit in &model.limits {
        let Owner::Blend(Blend::Pool(pool)) = limit.owner else {
            name(&limit.expression);
            continue;
        };
        let term = |&(monomial, c): &(Monomial, f64)| {
            let factors = monomial
                .factors()
                .iter()
                .map(|&var| of_first_pool(model.quantities[var as usize]));
            (factors.collect::<Vec<_>>(), c)
        };
        limits[pool].push((
            limit
                .expression
                .terms()
                .iter()
                .map(term)
                .collect::<Vec<_>>(),
            limit.allowed(),
        ));
    }
    for mut rule in model.rules.iter().map(|rule| rule.kind.clone()) {
        match &mut rule {
            RuleKind::MinimumLot { amounts, .. } => {
                named.extend(amounts.iter().map(|&amount| Quantity::from(amount)))
            }
            RuleKind::AtMost { blend, .. }
            | RuleKind::MinimumDose { blend, .. }
            | RuleKind::Within { blend, .. } => {
                if let Blend::Pool(pool) = std::mem::replace(blend, Blend::Pool(0)) {
                    rules[pool].push(rule);
                }
            }
        }
    }
    named
        .into_iter()
        .filter_map(pool_in)
        .for_each(|pool| singled_out[pool] = true);
    let mut users = vec![Vec::new(); model.pools.len()];
    for blend in network.blends() {
        (network.routes(blend).pools.iter()).for_each(|&pool| users[pool].push(blend));
    }
    // For each fee and set of arcs, the first pool of each class that has them.
    let mut firsts: FxHashMap<_, Vec<PoolId>> = FxHashMap::default();
    let class = |pool: PoolId| {
        if singled_out[pool] {
            return pool;
        }
        let fee = (model.pools[pool].fee + 0.0).to_bits();
        let candidates = firsts
            .entry((fee, &network.pools[pool].direct, &users[pool]))
            .or_default();
        let is_alike =
            |&first: &PoolId| limits[first] == limits[pool] && rules[first] == rules[pool];
        candidates
            .iter()
            .copied()
            .find(is_alike)
            .unwrap_or_else(|| {
                candidates.push(pool);
                pool
            })
    };
    (0..model.pools.len()).map(class).collect()
}
