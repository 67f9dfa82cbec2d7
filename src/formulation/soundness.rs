//! The errors and warnings that need ranges or slopes: where a program would not mean what its model says.

use super::structure::stated_amount;
use super::survey::Survey;
use crate::algebra::{Monomial, Var};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Model, as_typed};
use crate::network::{Amount, Blend, PRESENCE, Part, PoolId, RuleKind};
use crate::program::{Origin, Program, Role, Row, Sensitivity, Structure};

/// Squares of such values are still far from overflow.
const LARGEST_VALUE: f64 = 1e100;

/// Flow round a loop reaches no product, so only a pool's own limit can bound it.
pub fn check_loops(model: &Model, survey: &Survey, structure: &Structure) -> Vec<Diagnostic> {
    let on_loops: Vec<PoolId> = (0..model.pools.len())
        .filter(|&pool| survey.connectivity.is_on_loop(pool))
        .collect();
    let mut errors = Vec::new();
    for &pool in &on_loops {
        let declared = &model.pools[pool];
        if structure.pools[pool].capacity.is_infinite() {
            let message = format!(
                "the pool `{}` is on a loop, and nothing limits its volume",
                declared.name
            );
            let error = Diagnostic::error("unbounded-loop", message)
                .at(declared.span, "needs a finite largest volume");
            errors.push(error.hint("give it `volume <= …`"));
        } else if declared.fee != 0.0 && survey.pools[pool].fees_vary {
            let message = format!(
                "the pool `{}` charges a fee on a loop, so the unit costs after it have no finite range",
                declared.name
            );
            let error = Diagnostic::error("unbounded-loop", message)
                .at(declared.span, "a unit may pass it any number of times");
            errors.push(
                error.hint(
                    "limit the total `cost` with `require`, in place of a cost for each unit",
                ),
            );
        }
    }
    errors
}

pub fn check_finite(model: &Model, program: &Program) -> Result<(), Diagnostic> {
    let rows = program.rows.iter().map(|row| (&row.polynomial, row.span));
    for (polynomial, span) in rows.chain([(&program.objective, model.objective.span)]) {
        let size = |&(monomial, c): &(Monomial, f64)| {
            (monomial.factors().iter()).fold(c.abs(), |size, &var| {
                size * program.bounds[var as usize].magnitude()
            })
        };
        let total: f64 = polynomial.terms().iter().map(size).sum();
        if total.is_nan() || total > LARGEST_VALUE {
            let error = Diagnostic::error(
                "value-too-large",
                format!("a value here can pass {LARGEST_VALUE:e}"),
            );
            return Err(error
                .at(span, "too large to compute with")
                .hint("use larger units, or narrower limits on what it is made of"));
        }
    }
    Ok(())
}

/// A program may set `used` to 1 without any amount, and send flow round a loop that nothing leaves.
/// No recipe does either, so nothing may gain from them.
pub fn check_gains(model: &Model, program: &Program) -> Result<(), Diagnostic> {
    let has_lot = |amount| {
        model.rules.iter().any(|rule| matches!(rule.kind, RuleKind::MinimumLot { ref amounts, least } if amounts[..] == [amount] && least > PRESENCE))
    };
    let bounds = |var: Var| program.bounds[var as usize];
    // A switch is `amount - M·used ≤ 0`, and an amount that must be there needs no least size.
    let is_idle = |row: &Row| {
        let Origin::Switch(binary) = row.origin else {
            return None;
        };
        let Role::Used(amount) = program.roles[binary as usize] else {
            return None;
        };
        let may_be_0 = row
            .polynomial
            .variables()
            .any(|var| var != binary && bounds(var).lower <= PRESENCE);
        (may_be_0 && bounds(binary).upper > 0.0 && !has_lot(amount)).then_some((binary, amount))
    };
    let idle_switches: Vec<(Var, Amount)> = program.rows.iter().filter_map(is_idle).collect();
    let arcs = program.variables().filter_map(|(var, role)| match role {
        Role::Inflow(Part::Pool(from), to) if bounds(var).upper > 0.0 => Some((var, from, to)),
        _ => None,
    });
    let mut arcs: Vec<(Var, PoolId, PoolId)> = arcs.collect();
    let on_loop: Vec<bool> = (0..model.pools.len())
        .map(|pool| program.structure.connectivity.is_on_loop(pool))
        .collect();
    // Flow round a loop is part of a recipe if anything enters the loop from outside.
    let entries: Vec<(Var, Part, PoolId)> = (program.variables())
        .filter_map(|(var, role)| match role {
            Role::Inflow(Part::Pool(from), _) if on_loop[from] => None,
            Role::Inflow(from, to) if bounds(var).upper > 0.0 => Some((var, from, to)),
            _ => None,
        })
        .collect();
    let mut may_be_closed = on_loop;
    for &(var, _, pool) in &entries {
        may_be_closed[pool] &= bounds(var).lower <= PRESENCE;
    }
    arcs.retain(|&(_, from, to)| may_be_closed[from] && may_be_closed[to]);
    if program.contradictory || (idle_switches.is_empty() && arcs.is_empty()) {
        return Ok(());
    }
    for sensitivity in program.sensitivities() {
        let span = sensitivity.span.unwrap_or(model.objective.span);
        if let Some(&(_, amount)) = idle_switches
            .iter()
            .find(|switch| sensitivity.gain(switch.0, 1.0) > 0.0)
        {
            let (name, line) = least_size(model, amount);
            let message = format!(
                "this could gain from `used({name})` being 1, which the smallest trace would earn"
            );
            let error = Diagnostic::error("used-without-least", message).at(span, "a 1 pays here");
            return Err(error.hint(format!("give the amount a least size: `{line}`")));
        }
        if let Some(cycle) = gaining_loop(model.pools.len(), &arcs, &sensitivity) {
            let entry = entries.iter().find(|entry| cycle.contains(&entry.2));
            let entry = entry.map(|&(var, from, to)| (from, to, bounds(var).upper));
            return Err(loop_gains(model, cycle[0], entry, sensitivity.span));
        }
    }
    Ok(())
}

/// `entry` is a route into the loop, with its largest flow. `limit` is `None` if the objective gains.
fn loop_gains(
    model: &Model,
    pool: PoolId,
    entry: Option<(Part, PoolId, f64)>,
    limit: Option<Span>,
) -> Diagnostic {
    let pool = &model.pools[entry.map_or(pool, |entry| entry.1)];
    let mut hint = match limit {
        Some(_) => "flow could circulate while nothing enters the loop, which no recipe does, and that could help to meet this limit, whatever it costs",
        None => "flow could circulate while nothing enters the loop, which no recipe does, and that could improve the objective",
    }
    .to_owned();
    match entry {
        Some((from, _, largest)) => {
            let from = as_typed(model.part_name(from));
            let least = 1e-3 * largest;
            hint += &format!(
                "; to rule it out, give a flow into the loop a minimum, as in:\nrequire flow({from}, {}) >= {least:.0e}",
                as_typed(&pool.name)
            );
        }
        None => hint += "; state it in terms of the flows that enter or leave the loop",
    }
    let message = format!(
        "this could gain from more flow round the loop through `{}`",
        pool.name
    );
    Diagnostic::error("loop-gains", message)
        .at(
            limit.unwrap_or(model.objective.span),
            "gains from flow that reaches no product",
        )
        .at(pool.span, "on the loop")
        .hint(hint)
}

/// The arguments of `used`, and a statement that gives the amount a least size.
fn least_size(model: &Model, amount: Amount) -> (String, String) {
    let (kind, name, word) = match amount {
        Amount::Usage(material) => ("material", &*model.materials[material].name, "usage"),
        Amount::Volume(blend @ Blend::Pool(_)) => ("pool", model.blend_name(blend), "volume"),
        Amount::Volume(blend) => ("product", model.blend_name(blend), "volume"),
        Amount::Flow(part, blend) => {
            let ends = format!("{}, {}", model.part_name(part), model.blend_name(blend));
            return (ends.clone(), format!("require flow({ends}) >= … or none"));
        }
    };
    (
        name.to_owned(),
        format!("{kind} {name} {{ {word} >= … or none }}"),
    )
}

/// The pools of a cycle whose gains sum to more than rounding (Bellman and Ford).
fn gaining_loop(
    pools: usize,
    arcs: &[(Var, PoolId, PoolId)],
    sensitivity: &Sensitivity,
) -> Option<Vec<PoolId>> {
    let gains: Vec<f64> = arcs
        .iter()
        .map(|arc| {
            sensitivity
                .gain(arc.0, 1.0)
                .clamp(-LARGEST_VALUE, LARGEST_VALUE)
        })
        .collect();
    let largest = gains
        .iter()
        .copied()
        .reduce(f64::max)
        .filter(|&gain| gain > 0.0)?;
    let (mut best, mut before, mut last) = (vec![0.0; pools], vec![0; pools], None);
    for _ in 0..=pools {
        last = None;
        for (&(_, from, to), gain) in arcs.iter().zip(&gains) {
            if best[from] + gain > best[to] + 1e-12 * largest {
                (best[to], before[to], last) = (best[from] + gain, from, Some(to));
            }
        }
        last?;
    }
    let start = (0..pools).fold(last?, |pool, _| before[pool]);
    let previous = |&pool: &PoolId| Some(before[pool]).filter(|&pool| pool != start);
    Some(
        std::iter::successors(Some(start), previous)
            .take(pools)
            .collect(),
    )
}

pub fn loose_volume_warning(model: &Model, program: &Program) -> Option<Diagnostic> {
    let loose = program.loose_volume()?;
    let product = &model.products[loose.product];
    let message = format!(
        "the volume of `{}` may be {:.0e} times an amount that another limit speaks of",
        product.name,
        loose.largest / loose.amount
    );
    let mut warning = Diagnostic::warning("loose-volume", message)
        .at(product.span, format!("up to {:.1e}", loose.largest));
    if let Some(limit) = model
        .limits
        .iter()
        .find(|limit| stated_amount(model, limit) == Some(loose.amount))
    {
        warning = warning.at(limit.span, "the small amount");
    }
    Some(warning.hint("other solvers may then give wrong optima for the compiled files; state a largest volume that could really be made"))
}
