//! An objective cutoff, for a model in which only the objective keeps a volume finite.
//!
//! A diet asks for totals and minimises their cost. Given any feasible recipe with objective z, every
//! optimal recipe satisfies "objective ≤ z", and that row bounds the volumes like any other limit.

use super::assemble::assemble;
use super::builder::Purpose;
use super::survey::Survey;
use crate::algebra::{Interval, Monomial, Polynomial};
use crate::model::{Limit, Model, Owner, Quantity, Relation, Written, evaluate};
use crate::network::Recipe;
use crate::program::{Plan, Program, Structure};
use crate::simplex::{Effort, LpStatus, Place, Simplex};
use std::sync::Arc;

/// The trial caps on a volume, as multiples of the largest amount that a limit states.
const CAPS: [f64; 4] = [1.0, 30.0, 1e3, 1e6];

/// The most LPs that one dive solves.
const DIVE_NODES: usize = 300;

/// The model with the cutoff as a further limit. `None` if the objective is not linear in amounts,
/// if no feasible recipe is found, or if it is best to make nothing: then a volume has been forgotten.
pub fn with_cutoff(
    model: &Model,
    survey: &Survey,
    structure: &Arc<Structure>,
    volumes: &[Interval],
) -> Option<Model> {
    let sign = model.objective.sense.sign();
    // Without its fixed charges the objective is no greater, so the cutoff holds for the rest too.
    let is_charge = |term: &(Monomial, f64)| {
        let quantity = term.0.as_var().map(|var| model.quantities[var as usize]);
        matches!(quantity, Some(Quantity::Used(_))) && term.1 > 0.0
    };
    let terms = model.objective.expression.scaled_terms(sign);
    let mut expression: Polynomial = terms.filter(|term| !is_charge(term)).collect();
    if !survey.is_linear_in_amounts(model, &expression) {
        return None;
    }
    let stated = model.limits.iter().map(|limit| limit.bound.abs());
    let reference = stated.fold(1.0, f64::max);
    let (recipe, objective) = CAPS.into_iter().find_map(|cap| {
        let capped = |volume: &Interval| match volume.upper.is_finite() {
            true => *volume,
            false => Interval::new(volume.lower, volume.clamp(cap * reference)),
        };
        let plan = Plan::full(volumes.iter().map(capped).collect());
        dive(
            model,
            &assemble(model, survey, structure, &plan, Purpose::Solving),
        )
    })?;
    if !recipe.products.iter().any(|product| product.is_made()) {
        return None;
    }
    // With this much slack, no bound that is derived from the cutoff binds at an optimum.
    let known = sign * objective - expression.take_constant();
    let mut cut = model.clone();
    cut.limits.push(Limit {
        owner: Owner::Portfolio,
        when_made: None,
        expression,
        relation: Relation::AtMost,
        bound: known + known.abs().max(1.0),
        tolerance: 0.0,
        span: model.objective.span,
        written: Written::default(),
    });
    Some(cut)
}

/// A verified recipe and its objective, by depth-first branching on the integer variables of the
/// program's linear rows.
fn dive(model: &Model, program: &Program) -> Option<(Recipe, f64)> {
    let mut open = vec![program.bounds.clone()];
    for _ in 0..DIVE_NODES {
        let bounds = open.pop().filter(|_| !program.contradictory)?;
        let Some(point) = solve_linear_rows(program, &bounds) else {
            continue;
        };
        let recipe = program.recipe(&point);
        let evaluation = evaluate(model, &recipe);
        if evaluation.is_feasible() {
            return Some((recipe, evaluation.objective));
        }
        let integers = (0..point.len()).filter(|&var| program.roles[var].is_whole());
        let fractional = integers.filter(|&var| (point[var] - point[var].round()).abs() > 1e-9);
        if let Some(var) = fractional.max_by(|&a, &b| point[a].fract().total_cmp(&point[b].fract()))
        {
            for side in [
                Interval::at_most(point[var].floor()),
                Interval::at_least(point[var].ceil()),
            ] {
                let mut child = bounds.clone();
                child[var] = child[var].intersect(side);
                open.extend((child[var].lower <= child[var].upper).then_some(child));
            }
        }
    }
    None
}

fn solve_linear_rows(program: &Program, bounds: &[Interval]) -> Option<Vec<f64>> {
    let entries = |polynomial: &Polynomial| -> Option<Vec<(u32, f64)>> {
        let terms = polynomial
            .terms()
            .iter()
            .filter(|term| term.0 != Monomial::ONE);
        terms
            .map(|&(monomial, c)| Some((monomial.as_var()?, c)))
            .collect()
    };
    let mut lp = Simplex::default();
    for &range in bounds {
        lp.add_column(
            0.0,
            Some(range).filter(|range| range.is_finite())?,
            Place::Lower,
        );
    }
    for (column, cost) in entries(&program.objective).unwrap_or_default() {
        lp.set_cost(column, cost);
    }
    for row in &program.rows {
        if let Some(entries) = entries(&row.polynomial) {
            lp.add_row(
                &entries,
                row.allowed.shifted(-row.polynomial.constant_term()),
                Place::Basic,
            );
        }
    }
    (lp.solve(Effort::default()) != LpStatus::Infeasible)
        .then(|| lp.point()[..bounds.len()].to_vec())
}
