//! The ways in which a recipe can break its model.

use super::{
    Blend, Evaluation, LimitId, MaterialId, Model, PoolId, ProductId, Quantity, Recipe, Rule,
    RuleId, RuleKind,
};
use crate::diagnostic::Span;

/// A material or pool counts as present in a blend above this fraction.
pub const PRESENCE: f64 = 1e-9;

/// A limit may be missed by this much, times its constant side where that is above 1.
pub const TOLERANCE: f64 = 1e-6;

/// One of the things that a pool or product is mixed from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Material(MaterialId),
    Pool(PoolId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Violation {
    /// The limit's expression is `value`, which lies `miss` outside what it allows.
    Limit {
        limit: LimitId,
        value: f64,
        miss: f64,
    },
    /// `value` is the number of materials present, or the dose.
    Rule {
        rule: RuleId,
        value: f64,
    },
    NegativeVolume {
        product: ProductId,
        value: f64,
    },
    NegativePart {
        blend: Blend,
        part: Part,
        value: f64,
    },
    /// The model has no route from `part` into `blend`.
    NoRoute {
        blend: Blend,
        part: Part,
        value: f64,
    },
    /// The parts do not sum to 1.
    Sum {
        blend: Blend,
        total: f64,
    },
    /// The product draws on all of `pools` in spite of `from one of`.
    SeveralPools {
        product: ProductId,
        pools: Vec<PoolId>,
    },
    /// The recipe's numbers are so large that the objective has no value.
    Overflow,
}

impl Violation {
    /// The statement that is broken, or the declaration of the pool or product.
    pub fn span(&self, model: &Model) -> Span {
        match *self {
            Self::Limit { limit, .. } => model.limits[limit].span,
            Self::Rule { rule, .. } => model.rules[rule].span,
            Self::NegativeVolume { product, .. } | Self::SeveralPools { product, .. } => {
                model.products[product].span
            }
            Self::NegativePart { blend, .. }
            | Self::NoRoute { blend, .. }
            | Self::Sum { blend, .. } => match blend {
                Blend::Pool(pool) => model.pools[pool].span,
                Blend::Product(product) => model.products[product].span,
            },
            Self::Overflow => model.objective.span,
        }
    }
}

pub(super) fn find(model: &Model, recipe: &Recipe, values: &Evaluation) -> Vec<Violation> {
    let mut found = Vec::new();
    for (pool, composition) in recipe.pools.iter().enumerate() {
        let blend = Blend::Pool(pool);
        let idle = values.pools[pool].volume == 0.0 && composition.iter().all(|&part| part == 0.0);
        if !idle || composition_matters(model, blend) {
            let inputs = &model.pools[pool].inputs;
            let total = check_parts(blend, composition, inputs, Part::Material, &mut found);
            check_sum(blend, total, &mut found);
        }
    }
    for product in 0..model.products.len() {
        check_product(model, recipe, product, &mut found);
    }
    for (limit, (stated, value)) in model.limits.iter().zip(&values.limits).enumerate() {
        let Some(value) = *value else { continue };
        let miss = if value.is_finite() {
            stated.allowed().distance(value)
        } else {
            f64::INFINITY
        };
        if miss > stated.tolerance {
            found.push(Violation::Limit { limit, value, miss });
        }
    }
    for (rule, stated) in model.rules.iter().enumerate() {
        if let Some(value) = breach(stated, &values.blend(stated.blend).composition) {
            found.push(Violation::Rule { rule, value });
        }
    }
    if !values.objective.is_finite() {
        found.push(Violation::Overflow);
    }
    found
}

/// Whether a limit, a rule or the objective looks at what the blend is made of.
fn composition_matters(model: &Model, blend: Blend) -> bool {
    let per_unit = |quantity: &Quantity| match *quantity {
        Quantity::Fraction(of, _) | Quantity::Attribute(of, _) | Quantity::UnitCost(of) => {
            of == blend
        }
        _ => false,
    };
    model.quantities.iter().any(per_unit) || model.rules.iter().any(|rule| rule.blend == blend)
}

fn check_product(model: &Model, recipe: &Recipe, product: ProductId, found: &mut Vec<Violation>) {
    let (routes, made) = (&model.products[product], &recipe.products[product]);
    if made.volume < 0.0 || made.volume.is_nan() {
        let value = made.volume;
        found.push(Violation::NegativeVolume { product, value });
    }
    if !made.is_made() {
        return;
    }
    let blend = Blend::Product(product);
    let total = check_parts(blend, &made.pools, &routes.pools, Part::Pool, found)
        + check_parts(blend, &made.direct, &routes.direct, Part::Material, found);
    check_sum(blend, total, found);
    let used = (0..made.pools.len()).filter(|&pool| made.pools[pool] > PRESENCE);
    if routes.single_pool && used.clone().count() > 1 {
        let pools = used.collect();
        found.push(Violation::SeveralPools { product, pools });
    }
}

/// Returns the sum of the fractions.
fn check_parts(
    blend: Blend,
    fractions: &[f64],
    routes: &[usize],
    part_at: fn(usize) -> Part,
    found: &mut Vec<Violation>,
) -> f64 {
    let mut total = 0.0;
    for (position, &value) in fractions.iter().enumerate() {
        total += value;
        let part = part_at(position);
        if value < -PRESENCE {
            found.push(Violation::NegativePart { blend, part, value });
        } else if value > PRESENCE && routes.binary_search(&position).is_err() {
            found.push(Violation::NoRoute { blend, part, value });
        }
    }
    total
}

fn check_sum(blend: Blend, total: f64, found: &mut Vec<Violation>) {
    if total.is_nan() || (total - 1.0).abs() > TOLERANCE {
        found.push(Violation::Sum { blend, total });
    }
}

/// The count or dose by which `composition` breaks the rule, if it does.
fn breach(rule: &Rule, composition: &[f64]) -> Option<f64> {
    match &rule.kind {
        RuleKind::AtMost { count, materials } => {
            let present = materials.iter().filter(|&&m| composition[m] > PRESENCE);
            let present = present.count();
            (present > *count).then_some(present as f64)
        }
        RuleKind::MinimumDose { material, dose } => {
            let fraction = composition[*material];
            (fraction > PRESENCE && fraction < dose - TOLERANCE).then_some(fraction)
        }
    }
}
