//! Which quantity a limit bounds, and whether the limit is slack, binding or violated at a recipe.

use super::table::Tone;
use crate::algebra::{Interval, Polynomial};
use crate::model::{Limit, Model, Quantity, TOLERANCE, Values};

/// The quantity that a limit compares with a constant, if it was written as that quantity alone.
pub fn written_quantity(model: &Model, limit: &Limit) -> Option<Quantity> {
    if let Some((blend, attribute)) = limit.written.attribute {
        return Some(Quantity::Attribute(blend, attribute));
    }
    let side = (limit.has_constant_side()).then(|| limit.written_expression())?;
    let (quantity, factor) = lone_term(model, &side)?;
    (factor == 1.0).then_some(quantity)
}

/// The quantity and the range that the limit allows it, if the limit simplifies to a bound on one quantity.
pub fn implied_range(model: &Model, limit: &Limit) -> Option<(Quantity, Interval)> {
    if let Some(quantity) = written_quantity(model, limit) {
        return Some((quantity, limit.written_allowed()));
    }
    let (quantity, factor) = lone_term(model, &limit.expression)?;
    Some((quantity, limit.allowed().scaled(1.0 / factor)))
}

fn lone_term(model: &Model, polynomial: &Polynomial) -> Option<(Quantity, f64)> {
    match polynomial.terms() {
        [(monomial, factor)] => Some((model.quantities[monomial.as_var()? as usize], *factor)),
        _ => None,
    }
}

pub fn limit_tone(limit: &Limit, values: &Values) -> Tone {
    let (value, bound) = (limit.written_value(values), limit.written_bound());
    // Terms that cancel leave a rounding error in proportion to the largest of them.
    let terms = limit.expression.terms().iter();
    let size = terms.map(|(monomial, factor)| (factor * monomial.value(&values.point)).abs());
    let size = size.fold(bound.abs(), f64::max);
    if limit.miss(values).is_some() {
        Tone::Broken
    } else if (value - bound).abs() <= binding_slack(limit.written_tolerance(), size) {
        Tone::Binding
    } else {
        Tone::Plain
    }
}

/// Whether a bound with the standard tolerance is binding at this value.
pub fn is_binding_at(value: f64, bound: f64) -> bool {
    (value - bound).abs() <= binding_slack(TOLERANCE * bound.abs().max(1.0), bound.abs())
}

/// The slack up to which a limit counts as binding. With the tolerance alone, every limit on a dose of a
/// part per million would.
fn binding_slack(tolerance: f64, size: f64) -> f64 {
    tolerance.min(1e-4 * size + 1e-10)
}
