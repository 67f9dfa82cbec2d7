//! A recipe with its evaluation, and with the bounds that limits put on single quantities.

use super::limit_status::{implied_range, is_binding_at, limit_tone};
use super::table::Tone;
use crate::algebra::Interval;
use crate::model::{
    AttributeId, Blend, Evaluation, MaterialId, Model, Part, Quantity, Recipe, RuleKind, Violation,
    evaluate,
};
use crate::network::{PRESENCE, VariableId};
use rustc_hash::FxHashMap;

pub struct EvaluatedRecipe<'a> {
    pub model: &'a Model,
    pub recipe: &'a Recipe,
    pub evaluation: Evaluation,
    limited: FxHashMap<Quantity, QuantityBounds>,
    /// A volume up to this is a solver's rounding error, and is shown only in the JSON and CSV files.
    zero_tolerance: f64,
}

/// The bounds on one quantity, from the limits and rules that involve no other quantity.
#[derive(Clone, Copy)]
pub struct QuantityBounds {
    pub range: Interval,
    /// The minimum lot of a semicontinuous amount, which may also be 0.
    pub least: Option<f64>,
    tone: Tone,
}

impl QuantityBounds {
    const FREE: Self = Self {
        range: Interval::REALS,
        least: None,
        tone: Tone::Plain,
    };
}

impl<'a> EvaluatedRecipe<'a> {
    pub fn new(model: &'a Model, recipe: &'a Recipe) -> Self {
        let evaluation = evaluate(model, recipe);
        let limited = limited(model, recipe, &evaluation);
        // A model may be written in units in which all amounts are tiny.
        let amounts = limited.iter().filter(|entry| entry.0.as_amount().is_some());
        let ends = amounts.flat_map(|entry| [entry.1.range.lower, entry.1.range.upper]);
        let largest = (ends.filter(|end| end.is_finite() && *end > 0.0)).reduce(f64::max);
        Self {
            model,
            recipe,
            evaluation,
            limited,
            zero_tolerance: PRESENCE * largest.map_or(1.0, |largest| largest.min(1.0)),
        }
    }

    /// NaN if the quantity is undefined, or does not exist in its blend.
    pub fn value(&self, quantity: Quantity) -> f64 {
        self.evaluation.quantity(self.recipe, quantity)
    }

    pub fn volume(&self, blend: Blend) -> f64 {
        self.value(Quantity::Volume(blend))
    }

    pub fn limited(&self, quantity: Quantity) -> QuantityBounds {
        *self.limited.get(&quantity).unwrap_or(&QuantityBounds::FREE)
    }

    /// The range that the limits on this quantity alone allow.
    pub fn range(&self, quantity: Quantity) -> Interval {
        self.limited(quantity).range
    }

    /// Whether a bound on the quantity is binding or violated. An equation is not marked as binding.
    pub fn tone(&self, quantity: Quantity) -> Tone {
        match self.limited(quantity) {
            limited if limited.tone == Tone::Binding && limited.range.is_point() => Tone::Plain,
            limited => limited.tone,
        }
    }

    pub fn pools(&self) -> impl Iterator<Item = Blend> + use<> {
        (0..self.model.pools.len()).map(Blend::Pool)
    }

    pub fn products(&self) -> impl Iterator<Item = Blend> + use<> {
        (0..self.model.products.len()).map(Blend::Product)
    }

    pub fn materials(&self) -> std::ops::Range<MaterialId> {
        0..self.model.materials.len()
    }

    /// The variables of the portfolio, and of the products that are made.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        (0..self.model.variables.len()).filter(|&id| applies(self.model, self.recipe, id))
    }

    /// Whether the blend's volume is above the zero tolerance.
    pub fn is_in_use(&self, blend: Blend) -> bool {
        self.volume(blend) > self.zero_tolerance
    }

    pub fn in_use(&self, blends: impl Iterator<Item = Blend>) -> Vec<Blend> {
        blends.filter(|&blend| self.is_in_use(blend)).collect()
    }

    /// A material's usage, unless it is only rounding error in every product and no limit asks for it.
    pub fn usage(&self, material: MaterialId) -> Option<f64> {
        let usage = Quantity::Usage(material);
        let holds = |product| {
            self.is_in_use(product) && self.share(Quantity::Fraction(product, material)).is_some()
        };
        let is_wanted = self.range(usage).lower > 0.0 || self.products().any(holds);
        Some(self.value(usage)).filter(|&usage| is_wanted && usage > 0.0)
    }

    /// A fraction, unless it is at most `PRESENCE` and no lower bound asks for it.
    pub fn share(&self, quantity: Quantity) -> Option<f64> {
        let share = self.value(quantity);
        visible(share)
            .or_else(|| (share > 0.0 && self.range(quantity).lower > 0.0).then_some(share))
    }

    /// The fraction of a blend that enters along one route, unless it is only rounding error.
    pub fn route_share(&self, part: Part, blend: Blend) -> Option<f64> {
        let share = self.recipe.mix(blend).share(part);
        match self.sole_route(part, blend) {
            Some(quantity) => self.share(quantity),
            None => visible(share),
        }
    }

    /// The quantity that equals this route's share, if the part has no other way into the blend.
    pub fn sole_route(&self, part: Part, blend: Blend) -> Option<Quantity> {
        let quantity = match part {
            Part::Pool(pool) => Quantity::Draw(blend, pool),
            Part::Material(material) => Quantity::Fraction(blend, material),
        };
        (self.value(quantity) == self.recipe.mix(blend).share(part)).then_some(quantity)
    }

    /// The products, and the pools that have a limit on an attribute.
    pub fn blends_with_attributes(&self) -> impl Iterator<Item = Blend> {
        let has_limit =
            |&pool: &Blend| (0..self.model.attributes.len()).any(|id| self.is_limited(&[pool], id));
        self.pools().filter(has_limit).chain(self.products())
    }

    /// Whether any of `blends` has a limit on this attribute alone.
    pub fn is_limited(&self, blends: &[Blend], attribute: AttributeId) -> bool {
        let range = |&blend: &Blend| self.range(Quantity::Attribute(blend, attribute));
        (blends.iter().map(range)).any(|range| range != Interval::REALS)
    }
}

pub fn visible(share: f64) -> Option<f64> {
    (share.abs() > PRESENCE).then_some(share)
}

fn applies(model: &Model, recipe: &Recipe, variable: VariableId) -> bool {
    (model.variables[variable].when_made).is_none_or(|product| recipe.products[product].is_made())
}

/// Gathers the limits, minimum lots and ranges of variables by the quantity that they bound.
fn limited(
    model: &Model,
    recipe: &Recipe,
    evaluation: &Evaluation,
) -> FxHashMap<Quantity, QuantityBounds> {
    let mut limited = FxHashMap::default();
    let mut restrict = |quantity, range, least: Option<f64>, tone: Tone| {
        let entry = limited.entry(quantity).or_insert(QuantityBounds::FREE);
        entry.range = entry.range.intersect(range);
        entry.least = entry.least.into_iter().chain(least).reduce(f64::max);
        entry.tone = entry.tone.max(tone);
    };
    let binding_if = |binds| if binds { Tone::Binding } else { Tone::Plain };
    for (limit, value) in model.limits.iter().zip(&evaluation.limits) {
        if let Some((quantity, range)) = value.and_then(|_| implied_range(model, limit)) {
            restrict(quantity, range, None, limit_tone(limit, evaluation));
        }
    }
    for rule in &model.rules {
        if let RuleKind::MinimumLot { ref amounts, least } = rule.kind
            && let [amount] = amounts[..]
        {
            let tone = binding_if(is_binding_at(
                evaluation.quantity(recipe, amount.into()),
                least,
            ));
            restrict(amount.into(), Interval::REALS, Some(least), tone);
        }
    }
    for (id, variable) in model.variables.iter().enumerate() {
        let ends = [variable.range.lower, variable.range.upper];
        let tone = binding_if(
            ends.iter()
                .any(|&end| is_binding_at(recipe.variables[id], end)),
        );
        restrict(Quantity::Variable(id), variable.range, None, tone);
    }
    for violation in &evaluation.violations {
        let mut broken = |quantity| restrict(quantity, Interval::REALS, None, Tone::Broken);
        match *violation {
            Violation::Variable { variable, .. } => broken(Quantity::Variable(variable)),
            Violation::Rule { rule, .. } => match &model.rules[rule].kind {
                RuleKind::MinimumLot { amounts, .. } => {
                    amounts.iter().for_each(|&amount| broken(amount.into()))
                }
                RuleKind::MinimumDose {
                    blend, materials, ..
                } => materials
                    .iter()
                    .for_each(|&material| broken(Quantity::Fraction(*blend, material))),
                RuleKind::AtMost { .. } | RuleKind::Within { .. } => {}
            },
            _ => {}
        }
    }
    limited
}
