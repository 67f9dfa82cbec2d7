//! Which limits and plant rules belong to a single pool or product, so that each batch must meet them.

use crate::algebra::Polynomial;
use crate::diagnostic::Span;
use crate::model::{Blend, LimitId, Model, Owner, Quantity, RuleId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Requirement {
    Limit(LimitId),
    Rule(RuleId),
}

impl Requirement {
    pub fn span(self, model: &Model) -> Span {
        match self {
            Self::Limit(id) => model.limits[id].span,
            Self::Rule(id) => model.rules[id].span,
        }
    }
}

/// What an expression depends on. Rounding changes neither a product's volume nor a variable.
#[derive(Clone, Copy, Default)]
struct Dependence {
    blend: Option<Blend>,
    on_fractions: bool,
    on_volume: bool,
    /// It depends on a second blend, or on a total over several, such as a usage or a pool's volume.
    is_shared: bool,
}

impl Dependence {
    fn on(blend: Blend, on_fractions: bool, on_volume: bool) -> Self {
        Self {
            blend: Some(blend),
            on_fractions,
            on_volume,
            is_shared: on_volume && matches!(blend, Blend::Pool(_)),
        }
    }

    fn and(self, other: Self) -> Self {
        let differ = self.blend.zip(other.blend).is_some_and(|(a, b)| a != b);
        Self {
            blend: self.blend.or(other.blend),
            on_fractions: self.on_fractions || other.on_fractions,
            on_volume: self.on_volume || other.on_volume,
            is_shared: self.is_shared || other.is_shared || differ,
        }
    }

    fn of(expression: &Polynomial, quantities: &[Self]) -> Self {
        let parts = expression.variables().map(|var| quantities[var as usize]);
        parts.fold(Self::default(), Self::and)
    }
}

/// For each blend: the limits and rules on its composition alone, wherever they were written, and
/// those limits in a product's block that also use its volume.
pub fn requirements_by_blend(model: &Model) -> FxHashMap<Blend, Vec<Requirement>> {
    let mut quantities = Vec::with_capacity(model.quantities.len());
    for &quantity in &model.quantities {
        let formula = |id: usize| Dependence::of(&model.formulas[id].operand, &quantities);
        quantities.push(match quantity {
            Quantity::Fraction(blend, _)
            | Quantity::Attribute(blend, _)
            | Quantity::UnitCost(blend)
            | Quantity::Draw(blend, _)
            | Quantity::Pooled(blend) => Dependence::on(blend, true, false),
            Quantity::Volume(blend) => Dependence::on(blend, false, true),
            Quantity::Flow(_, blend) => Dependence::on(blend, true, true),
            Quantity::Variable(_) => Dependence::default(),
            Quantity::Formula(id) => formula(id),
            Quantity::Total(blend, id) => Dependence::on(blend, false, true).and(formula(id)),
            Quantity::Usage(_) | Quantity::Cost | Quantity::Revenue | Quantity::Used(_) => {
                Dependence {
                    is_shared: true,
                    ..Dependence::default()
                }
            }
        });
    }
    let mut by_blend: FxHashMap<Blend, Vec<Requirement>> = FxHashMap::default();
    for (id, limit) in model.limits.iter().enumerate() {
        let dependence = Dependence::of(&limit.expression, &quantities);
        if let Some(blend) = dependence.blend
            && dependence.on_fractions
            && !dependence.is_shared
            && (!dependence.on_volume || limit.owner == Owner::Blend(blend))
        {
            by_blend
                .entry(blend)
                .or_default()
                .push(Requirement::Limit(id));
        }
    }
    for (id, rule) in model.rules.iter().enumerate() {
        if let Some(blend) = rule.blend() {
            by_blend
                .entry(blend)
                .or_default()
                .push(Requirement::Rule(id));
        }
    }
    by_blend
}
