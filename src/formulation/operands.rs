//! A finite range for the operand and the value of each formula, derived from the model's limits.

use super::assemble::assemble;
use super::builder::Purpose;
use super::survey::Survey;
use crate::algebra::{Function, Interval, Var};
use crate::diagnostic::Diagnostic;
use crate::model::{FormulaId, Model, Quantity};
use crate::network::{Blend, ProductId};
use crate::program::{Plan, Program, Role, Structure};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Nearer to a harmless pole than this share of its operand's range, a function is held constant.
const POLE_DISTANCE: f64 = 1e-6;

/// Fills in `structure.operands`. A product whose formulas can never be defined, or whose limits
/// cannot hold, loses its volume in `plan`.
pub fn derive(
    model: &Model,
    survey: &Survey,
    structure: &mut Arc<Structure>,
    plan: &mut Plan,
) -> Result<(), Diagnostic> {
    let owner = |&var: &Var| match model.quantities[var as usize] {
        Quantity::Total(Blend::Product(j), _) => {
            Some(j).filter(|&j| survey.products[j].needs_fractions)
        }
        Quantity::Formula(id) => model.formulas[id].when_made,
        _ => None,
    };
    let owners: BTreeSet<ProductId> = survey.live.iter().filter_map(owner).collect();
    // For each formula that applies only while a product is made, that product.
    let mut lapses_with: Vec<Option<ProductId>> = model
        .formulas
        .iter()
        .map(|formula| formula.when_made)
        .collect();
    for &quantity in &model.quantities {
        if let Quantity::Total(Blend::Product(j), id) = quantity {
            lapses_with[id] = Some(j);
        }
    }
    // Holding a function off its pole bounds the formulas that use it, which may have poles themselves.
    loop {
        for &product in &owners {
            let alone = Plan {
                only: Some(vec![product]),
                ..plan.clone()
            };
            let mut program = assemble(model, survey, structure, &alone, Purpose::Operands);
            narrow(&mut program);
            if !program.contradictory {
                adopt(structure, &program, |id| lapses_with[id] == Some(product));
            } else if plan.volumes[product].lower <= 0.0 {
                plan.volumes[product] = Interval::point(0.0);
            }
        }
        let mut full = assemble(model, survey, structure, plan, Purpose::Solving);
        // While an optional product is not made, its operands take a fixed point of their ranges, so those ranges must
        // not change.
        let is_surely_made =
            |id: FormulaId| lapses_with[id].is_none_or(|j| plan.volumes[j].lower > 0.0);
        if operands(&full).any(|(_, formula)| is_surely_made(formula)) {
            narrow(&mut full);
        }
        adopt(structure, &full, is_surely_made);
        if full.contradictory || !hold_off_poles(model, structure, &full)? {
            return Ok(());
        }
    }
}

fn operands(program: &Program) -> impl Iterator<Item = (Var, FormulaId)> + '_ {
    program.variables().filter_map(|(var, role)| match role {
        Role::Operand { formula, .. } => Some((var, formula)),
        _ => None,
    })
}

/// An LP sees only the operands that are bounded, and what it finds may bound others.
fn narrow(program: &mut Program) {
    let mut bounded = None;
    loop {
        let finite = operands(program)
            .map(|operand| operand.0)
            .filter(|&var| program.bounds[var as usize].is_finite());
        let finite: Vec<Var> = finite.collect();
        if program.contradictory || finite.is_empty() {
            return;
        }
        program.narrow_by_lp(&finite);
        program.propagate();
        if bounded.replace(finite.len()) == Some(finite.len()) {
            return;
        }
    }
}

fn adopt(structure: &mut Arc<Structure>, program: &Program, is_wanted: impl Fn(FormulaId) -> bool) {
    let ranges = &mut Arc::make_mut(structure).operands;
    for (var, formula) in operands(program).filter(|operand| is_wanted(operand.1)) {
        ranges[formula].range = program.bounds[var as usize];
    }
}

/// Keeps functions away from their poles, and returns whether there was one. A pole is harmless if neither the
/// objective nor a limit could gain from approaching it, except limits that surely hold at the distance from which the
/// function is held constant.
fn hold_off_poles(
    model: &Model,
    structure: &mut Arc<Structure>,
    program: &Program,
) -> Result<bool, Diagnostic> {
    let bounds = |var: Var| program.bounds[var as usize];
    let applied = program.applications.iter();
    let poles: Vec<_> = applied
        .filter(|applied| bounds(applied.operand).is_finite() && !bounds(applied.value).is_finite())
        .collect();
    if poles.is_empty() {
        return Ok(false);
    }
    let sensitivities: Vec<_> = program.sensitivities().collect();
    let mut held = false;
    for pole in poles {
        let (range, values) = (bounds(pole.operand), bounds(pole.value));
        let Role::Operand { formula, .. } = program.roles[pole.operand as usize] else {
            continue;
        };
        // Without a pole it is an overflow, which has an error of its own.
        if range.distance(0.0) > 0.0 || !pole.function.value(0.0).is_nan() {
            continue;
        }
        let direction = if values.upper.is_infinite() {
            1.0
        } else {
            -1.0
        };
        let far = if range.upper > 0.0 {
            range.upper
        } else {
            range.lower
        };
        let edge = POLE_DISTANCE * far;
        // While its product is not made, an operand is fixed far from the pole.
        let made = model.formulas[formula].when_made.map(Role::Made);
        let made = program.variables().find(|&(_, role)| Some(role) == made);
        let mut at_edge = vec![(pole.value, pole.function.value(edge))];
        at_edge.extend(made.map(|(var, _)| (var, 1.0)));
        let gainer = sensitivities.iter().find(|sensitivity| {
            let is_met_at_edge = |side| program.holds_throughout(side, &at_edge);
            sensitivity.gain(pole.value, direction) > 0.0
                && !sensitivity.side.is_some_and(is_met_at_edge)
        });
        let straddles = range.lower < 0.0 && range.upper > 0.0;
        if !straddles && gainer.is_none() {
            Arc::make_mut(structure).operands[formula].held_from = Some(edge);
            held = true;
            continue;
        }
        let noun = match pole.function {
            Function::Power(_) => "divisor",
            _ => "operand",
        };
        let message = format!(
            "this {noun} can come as near to 0 as it likes, so the formula has no finite range"
        );
        let mut error = Diagnostic::error("unbounded-formula", message).at(
            model.formulas[formula].span,
            format!("from {:.3e} to {:.3e}", range.lower, range.upper),
        );
        if let Some(gainer) = gainer {
            error = error.at(
                gainer.span.unwrap_or(model.objective.span),
                "this could gain from it without end",
            );
        }
        let limit = if range.upper > 0.0 {
            format!(">= {:.0e}", 1e-3 * range.upper)
        } else {
            format!("<= {:.0e}", 1e-3 * range.lower)
        };
        return Err(error.hint(format!(
            "add a limit that keeps the {noun} away from 0, such as `… {limit}`"
        )));
    }
    Ok(held)
}
