//! The check of a recipe against its model.
//!
//! Each limit and the objective is evaluated twice: as it was written, and in the compiled form that
//! solvers get. A recipe passes only if both agree that it does. Where the written form is undefined,
//! as `ca/p` is at p = 0, the compiled form decides alone.

use super::definition::{LimitId, Model};
use super::interpreter::{Interpreter, ROUNDING};
use super::quantity::Quantity;
use super::values::Values;
use super::violation::{self, TOLERANCE, Violation};
use crate::algebra::rounding_of_sum;
use crate::network::Recipe;

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub objective: f64,
    /// The value of each limit's `expression`; `None` where its product is not made.
    pub limits: Vec<Option<f64>>,
    pub violations: Vec<Violation>,
    values: Values,
}

impl Evaluation {
    /// Whether every limit, rule, route and sum holds.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }
}

impl std::ops::Deref for Evaluation {
    type Target = Values;

    fn deref(&self) -> &Values {
        &self.values
    }
}

pub fn evaluate(model: &Model, recipe: &Recipe) -> Evaluation {
    let values = Values::of(model, recipe);
    let limits: Vec<Option<f64>> = (model.limits.iter())
        .map(|limit| {
            let applies =
                (limit.when_made).is_none_or(|product| recipe.products[product].is_made());
            applies.then(|| limit.expression.value(&values.point))
        })
        .collect();
    let mut interpreter = Interpreter::new(model, |quantity| values.quantity(recipe, quantity));
    let mut violations = violation::in_decisions(model, recipe, &values);
    for (id, value) in limits.iter().enumerate() {
        let Some(value) = *value else { continue };
        violations.extend(missed_as_written(model, id, &mut interpreter).or_else(|| {
            let miss = model.limits[id].miss_at(value, &values)?;
            let value = model.limits[id].written_value(&values);
            Some(Violation::Limit {
                limit: id,
                value,
                miss,
            })
        }));
    }
    violations.extend(violation::in_rules(model, recipe, &values));
    let (objective, fault) = objective(model, &values, &mut interpreter);
    violations.extend(fault);
    Evaluation {
        objective,
        limits,
        violations,
        values,
    }
}

fn missed_as_written(
    model: &Model,
    id: LimitId,
    interpreter: &mut Interpreter<impl Fn(Quantity) -> f64>,
) -> Option<Violation> {
    let limit = &model.limits[id];
    let (comparison, scope) = limit.written.source.as_ref()?;
    let [left, right] = comparison
        .sides
        .each_ref()
        .map(|side| interpreter.evaluate(side, *scope));
    let difference = left.value - right.value;
    let miss = comparison.relation.allowed(0.0).distance(difference);
    if !difference.is_finite()
        || miss <= limit.written_tolerance() + ROUNDING * (left.size + right.size)
    {
        return None;
    }
    let from_bound = |value: f64| (value - limit.written_bound()).abs();
    let value = match limit.has_constant_side() {
        true if from_bound(left.value) > from_bound(right.value) => left.value,
        true => right.value,
        false => difference,
    };
    Some(Violation::Limit {
        limit: id,
        value,
        miss,
    })
}

fn objective(
    model: &Model,
    values: &Values,
    interpreter: &mut Interpreter<impl Fn(Quantity) -> f64>,
) -> (f64, Option<Violation>) {
    let polynomial = &model.objective.expression;
    let compiled = polynomial.value(&values.point);
    if !compiled.is_finite() {
        return (compiled, Some(Violation::Overflow));
    }
    let written = (model.objective.written.as_ref())
        .map(|written| interpreter.evaluate(written, Default::default()));
    let Some(written) = written.filter(|written| written.value.is_finite()) else {
        return (compiled, None);
    };
    let terms = (polynomial.terms().iter()).map(|&(monomial, c)| c * monomial.value(&values.point));
    let agree = (written.value - compiled).abs()
        <= TOLERANCE * written.size.max(1.0) + rounding_of_sum(terms);
    let written = written.value;
    (
        written,
        (!agree).then_some(Violation::Disagreement { written, compiled }),
    )
}
