//! The program in which a limit's multiplier is its price: its variables' bounds are so wide that only
//! rows can bind.

use crate::algebra::{Interval, Polynomial};
use crate::diagnostic::Span;
use crate::formulation::Formulation;
use crate::model::{Limit, Model, Owner, Relation, Values};
use crate::network::{Recipe, RuleKind};
use crate::program::{Problem, Program, Role};

/// The program with its integer variables fixed as in the recipe, and the recipe's point in it. `model` may
/// have other costs than the problem's, and probes.
pub(super) fn pricing_program(
    problem: &Formulation,
    model: &Model,
    recipe: &Recipe,
    values: &Values,
) -> (Program, Vec<f64>) {
    let program = problem.for_prices(model, problem.program().volumes.clone());
    let (mut point, mut bounds) = (program.point(recipe), wide_bounds(model, &program));
    for ((&role, value), bounds) in program.roles.iter().zip(&mut point).zip(&mut bounds) {
        if role.is_whole() {
            *bounds = Interval::point(if has_room(model, values, role) {
                1.0
            } else {
                *value
            });
        }
        *value = bounds.clamp(*value);
    }
    (program.restricted(bounds, false), point)
}

/// Adds the limit `expression >= 0`, so that the program gets a row with this expression in its variables.
pub(super) fn add_probe(model: &mut Model, expression: Polynomial) {
    model.limits.push(Limit {
        written: Default::default(),
        owner: Owner::Portfolio,
        when_made: None,
        expression,
        relation: Relation::AtLeast,
        bound: 0.0,
        tolerance: 0.0,
        span: Span::default(),
    });
}

/// The program for prices with every volume free, which for an LP makes it linear; and its wide bounds.
pub(super) fn lp_for_prices(model: &Model, problem: &Formulation) -> (Program, Vec<Interval>) {
    let volumes = problem
        .program()
        .volumes
        .iter()
        .map(|volume| Interval::new(0.0, volume.upper));
    let program = problem.for_prices(model, volumes.collect());
    let wide = wide_bounds(model, &program);
    (program, wide)
}

/// Bounds so wide that only rows can bind, and the ranges that variables were declared with.
pub(super) fn wide_bounds(model: &Model, program: &Program) -> Vec<Interval> {
    let widen = |(role, bounds): (&Role, &Interval)| match *role {
        Role::Variable { id, .. } => model.variables[id].range,
        Role::Fees(_) => bounds.widened(bounds.magnitude()),
        _ => Interval::new(
            2.0 * bounds.lower.min(0.0),
            if bounds.magnitude() > 1e-12 {
                2.0 * bounds.upper.max(0.0)
            } else {
                1.0
            },
        ),
    };
    program
        .roles
        .iter()
        .zip(&program.bounds)
        .map(widen)
        .collect()
}

/// Whether an absent material could enter a blend without breaking a plant rule.
fn has_room(model: &Model, values: &Values, role: Role) -> bool {
    let Role::Present(blend, material) = role else {
        return false;
    };
    model
        .rules
        .iter()
        .filter(|rule| rule.blend() == Some(blend))
        .all(|rule| match &rule.kind {
            RuleKind::MinimumDose { materials, .. } => {
                let is_present = |&dosed: &usize| values.blend(blend).composition[dosed] > 0.0;
                !materials.contains(&material) || materials.iter().any(is_present)
            }
            RuleKind::MinimumLot { .. } | RuleKind::Within { .. } => true,
            RuleKind::AtMost {
                count, materials, ..
            } => {
                let present = materials
                    .iter()
                    .filter(|&&other| values.blend(blend).composition[other] > 0.0);
                !materials.contains(&material) || present.count() < *count
            }
        })
}
