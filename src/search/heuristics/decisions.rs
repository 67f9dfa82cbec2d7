//! Changes of the decisions that a local solve does not revisit: what is used, and process variables.

use super::neighbourhood::{Change, Heuristic};
use crate::algebra::Var;
use crate::network::{Amount, Blend, Part};
use crate::program::Role;
use crate::search::local::Start;

/// Switches off one `used` indicator, switches on another, or does both.
pub const TOGGLE: Heuristic = Heuristic {
    name: "toggle",
    applies: |search| {
        search
            .program
            .roles
            .iter()
            .any(|role| matches!(role, Role::Used(_)))
    },
    start: toggle,
};

/// A process variable gets a random value, or an integer one moves by 1.
pub const NUDGE: Heuristic = Heuristic {
    name: "nudge",
    applies: |search| search.structure.network.variables > 0,
    start: nudge,
};

fn toggle(mut change: Change) -> Option<Start> {
    let program = change.search.program;
    let point = program.point(&change.recipe);
    let open = program.variables().filter(|&(var, role)| {
        matches!(role, Role::Used(_)) && !program.bounds[var as usize].is_point()
    });
    let (used, unused): (Vec<_>, Vec<_>) = open.partition(|&(var, _)| point[var as usize] > 0.5);
    let kind = change.random().u8(0..3);
    let closing = change.random().choice(used).filter(|_| kind != 0);
    let opening = change.random().choice(unused).filter(|_| kind != 1);
    // An idle pool holds whatever it was left with, which may be of no use to anything.
    if let Some((
        _,
        Role::Used(Amount::Volume(Blend::Pool(pool)) | Amount::Flow(Part::Pool(pool), _)),
    )) = opening
        && change.random().bool()
    {
        change.recipe.pools[pool] = change.random_recipe().pools.swap_remove(pool);
    }
    let wishes = [(closing, 0.0), (opening, 1.0)]
        .into_iter()
        .filter_map(|(binary, wish)| Some((binary?.0, wish)));
    let wishes: Vec<(Var, f64)> = wishes.collect();
    (!wishes.is_empty()).then(|| Start {
        wishes,
        ..Start::at(change.recipe)
    })
}

fn nudge(mut change: Change) -> Option<Start> {
    let program = change.search.program;
    let variables = program.variables().filter_map(|(var, role)| match role {
        Role::Variable { id, whole, .. } => Some((id, whole, program.bounds[var as usize])),
        _ => None,
    });
    let (id, whole, range) = change.random().choice(variables.collect::<Vec<_>>())?;
    let value = match whole && change.random().bool() {
        true => change.recipe.variables[id] + if change.random().bool() { 1.0 } else { -1.0 },
        false => range.at(change.random().f64()),
    };
    change.recipe.variables[id] = range.clamp(if whole { value.round() } else { value });
    Some(Start::at(change.recipe))
}
