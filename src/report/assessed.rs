//! A recipe with the figures that follow from it.

use super::table::Tone;
use crate::algebra::Interval;
use crate::model::{Blend, Evaluation, Limit, MaterialId, Model, Quantity, Recipe, evaluate};
use rustc_hash::FxHashMap;

/// Smaller shares are a solver's rounding, and are shown only in the files for scripts.
const TRACE: f64 = 1e-10;

pub struct Assessed<'a> {
    pub model: &'a Model,
    pub recipe: &'a Recipe,
    pub evaluation: Evaluation,
    limited: FxHashMap<Quantity, (Interval, Tone)>,
}

impl<'a> Assessed<'a> {
    pub fn new(model: &'a Model, recipe: &'a Recipe) -> Self {
        let evaluation = evaluate(model, recipe);
        let mut limited = FxHashMap::default();
        for (limit, value) in model.limits.iter().zip(&evaluation.limits) {
            let (Some((quantity, factor)), Some(value)) = (lone_quantity(model, limit), *value)
            else {
                continue;
            };
            let (range, tone) = (limited.entry(quantity)).or_insert((Interval::REALS, Tone::Plain));
            *range = range.intersect(limit.allowed().scaled(1.0 / factor));
            if limit.allowed().distance(value) > limit.tolerance {
                *tone = Tone::Broken;
            } else if *tone == Tone::Plain && sits_on(limit, value) {
                *tone = Tone::Binding;
            }
        }
        Self {
            model,
            recipe,
            evaluation,
            limited,
        }
    }

    pub fn value(&self, quantity: Quantity) -> f64 {
        self.evaluation.quantity(self.recipe, quantity)
    }

    pub fn volume(&self, blend: Blend) -> f64 {
        self.value(Quantity::Volume(blend))
    }

    /// What the limits on this quantity alone allow.
    pub fn range(&self, quantity: Quantity) -> Interval {
        self.limited
            .get(&quantity)
            .map_or(Interval::REALS, |entry| entry.0)
    }

    /// Whether the quantity sits on, or breaks, a limit on it alone. A fixed one is not marked.
    pub fn tone(&self, quantity: Quantity) -> Tone {
        match self.limited.get(&quantity) {
            Some((range, Tone::Binding)) if range.is_point() => Tone::Plain,
            Some(&(_, tone)) => tone,
            None => Tone::Plain,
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

    /// Those of `blends` that have a volume.
    pub fn made(&self, blends: impl Iterator<Item = Blend>) -> Vec<Blend> {
        blends.filter(|&blend| self.volume(blend) > 0.0).collect()
    }

    /// A fraction, unless it is too small to show.
    pub fn share(&self, quantity: Quantity) -> Option<f64> {
        visible(self.value(quantity))
    }
}

pub fn visible(share: f64) -> Option<f64> {
    (share.abs() > TRACE).then_some(share)
}

/// The quantity and its factor, if the limit is on one quantity alone.
pub fn lone_quantity(model: &Model, limit: &Limit) -> Option<(Quantity, f64)> {
    match limit.expression.terms() {
        [(monomial, factor)] => Some((model.quantities[monomial.as_var()? as usize], *factor)),
        _ => None,
    }
}

/// The tolerance alone would put every dose of a part per million on its limit.
fn sits_on(limit: &Limit, value: f64) -> bool {
    (value - limit.bound).abs() <= limit.tolerance.min(1e-4 * limit.bound.abs() + TRACE)
}
