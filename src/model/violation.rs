//! The ways in which a recipe can break its model.

use super::definition::{LimitId, Model, Rule, RuleId, RuleKind};
use super::values::Values;
use crate::diagnostic::Span;
use crate::network::{
    Blend, Connectivity, PRESENCE, Part, PoolId, ProductId, Recipe, SparseVector, VariableId,
};

/// A limit may be missed by this much, times its constant side where that is above 1.
pub const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq)]
pub enum Violation {
    /// The limit's side, as it was written, is `value`, which violates the limit by `miss`.
    Limit {
        limit: LimitId,
        value: f64,
        miss: f64,
    },
    /// `value` is the number of materials present, the dose, the amount, or the distance from the hull.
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
    /// The blend draws on all of `pools` in spite of `from one of`.
    SeveralPools {
        blend: Blend,
        pools: Vec<PoolId>,
    },
    /// What enters the pool does not lead back to materials.
    NoSource {
        pool: PoolId,
    },
    /// The variable is outside its range, or is not an integer.
    Variable {
        variable: VariableId,
        value: f64,
    },
    /// The objective as it was written, and in the form that solvers get, differ by more than rounding.
    Disagreement {
        written: f64,
        compiled: f64,
    },
    /// The objective has no value: it is undefined here, or the recipe's numbers are too large.
    Overflow,
}

impl Violation {
    /// The statement that is broken, or the declaration of the pool or product.
    pub fn span(&self, model: &Model) -> Span {
        match *self {
            Self::Limit { limit, .. } => model.limits[limit].span,
            Self::Rule { rule, .. } => model.rules[rule].span,
            Self::NegativeVolume { product, .. } => model.products[product].span,
            Self::NegativePart { blend, .. }
            | Self::NoRoute { blend, .. }
            | Self::Sum { blend, .. }
            | Self::SeveralPools { blend, .. } => model.blend_span(blend),
            Self::NoSource { pool } => model.pools[pool].span,
            Self::Variable { variable, .. } => model.variables[variable].span,
            Self::Disagreement { .. } | Self::Overflow => model.objective.span,
        }
    }
}

/// The violations of routes, of sums of fractions and of the ranges of variables.
pub(super) fn in_decisions(model: &Model, recipe: &Recipe, values: &Values) -> Vec<Violation> {
    let mut found = Vec::new();
    let (matters, connectivity) = (pools_that_matter(model), std::cell::OnceCell::new());
    let is_on_loop = |pool| {
        connectivity
            .get_or_init(|| Connectivity::of(&model.network))
            .is_on_loop(pool)
    };
    for (pool, grounded) in recipe.grounded().into_iter().enumerate() {
        let (blend, mix) = (Blend::Pool(pool), &recipe.pools[pool]);
        if values.pools[pool].volume != 0.0 || !mix.is_empty() || matters[pool] {
            check_mix(model, recipe, blend, &mut found);
        }
        // On a loop that almost nothing enters, the balances are ill-conditioned, and the computed composition may not
        // sum to 1.
        let held = values.pools[pool].composition.sum();
        let sums_to_1 = (held - 1.0).abs() <= TOLERANCE * recipe.pools.len() as f64;
        if mix.main_pool().is_some() && !(grounded && (sums_to_1 || !is_on_loop(pool))) {
            found.push(Violation::NoSource { pool });
        }
    }
    for (product, made) in recipe.products.iter().enumerate() {
        if made.volume < 0.0 || made.volume.is_nan() {
            let value = made.volume;
            found.push(Violation::NegativeVolume { product, value });
        } else if made.is_made() {
            check_mix(model, recipe, Blend::Product(product), &mut found);
        }
    }
    for (variable, (stated, &value)) in model.variables.iter().zip(&recipe.variables).enumerate() {
        let applies = stated
            .when_made
            .is_none_or(|product| recipe.products[product].is_made());
        let slack = TOLERANCE * stated.range.clamp(value).abs().max(1.0);
        let is_fractional = stated.whole && (value - value.round()).abs() > TOLERANCE;
        if applies && (!value.is_finite() || stated.range.distance(value) > slack || is_fractional)
        {
            found.push(Violation::Variable { variable, value });
        }
    }
    found
}

pub(super) fn in_rules(model: &Model, recipe: &Recipe, values: &Values) -> Vec<Violation> {
    let mut found = Vec::new();
    for (rule, stated) in model.rules.iter().enumerate() {
        if let Some(value) = breach(stated, recipe, values) {
            found.push(Violation::Rule { rule, value });
        }
    }
    found
}

/// For each pool, whether a limit, a rule or the objective looks at what it is made of.
fn pools_that_matter(model: &Model) -> Vec<bool> {
    let mut matters = vec![false; model.pools.len()];
    let in_quantities = (model.quantities.iter()).filter_map(|quantity| quantity.per_unit_of());
    for blend in in_quantities.chain(model.rules.iter().filter_map(Rule::blend)) {
        if let Blend::Pool(pool) = blend {
            matters[pool] = true;
        }
    }
    matters
}

fn check_mix(model: &Model, recipe: &Recipe, blend: Blend, found: &mut Vec<Violation>) {
    let (routes, mix) = (model.network.routes(blend), recipe.mix(blend));
    let total = check_parts(blend, &mix.pools, &routes.pools, Part::Pool, found)
        + check_parts(blend, &mix.direct, &routes.direct, Part::Material, found);
    if total.is_nan() || (total - 1.0).abs() > TOLERANCE {
        found.push(Violation::Sum { blend, total });
    }
    let used = mix
        .draws()
        .filter_map(|(pool, share)| (share > PRESENCE).then_some(pool));
    if routes.single_pool && used.clone().count() > 1 {
        let pools = used.collect();
        found.push(Violation::SeveralPools { blend, pools });
    }
}

/// Returns the sum of the fractions.
fn check_parts(
    blend: Blend,
    fractions: &SparseVector,
    routes: &[usize],
    part_at: fn(usize) -> Part,
    found: &mut Vec<Violation>,
) -> f64 {
    let mut total = 0.0;
    for (position, value) in fractions.nonzeros() {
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

/// The value by which the recipe breaks the rule, if it does.
fn breach(rule: &Rule, recipe: &Recipe, values: &Values) -> Option<f64> {
    let composition = |blend: &Blend| &values.blend(*blend).composition;
    match &rule.kind {
        RuleKind::AtMost {
            blend,
            count,
            materials,
        } => {
            let present = materials
                .iter()
                .filter(|&&m| composition(blend)[m] > PRESENCE);
            let present = present.count();
            (present > *count).then_some(present as f64)
        }
        RuleKind::MinimumDose {
            blend,
            materials,
            dose,
        } => {
            let fractions = materials
                .iter()
                .map(|&material| composition(blend)[material]);
            shortfall(fractions, dose - TOLERANCE)
        }
        RuleKind::MinimumLot { amounts, least } => {
            let amounts = amounts
                .iter()
                .map(|&amount| values.quantity(recipe, amount.into()));
            shortfall(amounts, least - TOLERANCE * least.max(1.0))
        }
        RuleKind::Within { blend, hull } => {
            let lapses =
                matches!(*blend, Blend::Product(product) if !recipe.products[product].is_made());
            let distance = (!lapses).then(|| hull.nearest(composition(blend)).1)?;
            (distance > TOLERANCE).then_some(distance)
        }
    }
}

/// The sum of the parts, if one of them is present and the sum is below `least`.
fn shortfall(mut parts: impl Iterator<Item = f64> + Clone, least: f64) -> Option<f64> {
    let sum: f64 = parts.clone().sum();
    (sum < least && parts.any(|part| part > PRESENCE)).then_some(sum)
}
