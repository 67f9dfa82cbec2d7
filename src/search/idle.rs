//! The recipe that makes nothing, which is feasible in most models that choose their volumes.

use super::local::{SubNlp, random_start};
use super::state::Search;
use crate::algebra::Interval;
use crate::network::Recipe;
use crate::program::{Plan, Role};

/// Local solves for the idle pools and the variables. Their program has no products, so each is cheap.
const TRIES: usize = 3;

/// Offers the recipe with empty pools, which costs one check and is tried however little time is left.
pub fn offer_empty_plant(search: &Search) {
    if !may_make_nothing(search) {
        return;
    }
    let program = search.program;
    let mut recipe = Recipe::empty(&search.structure.network);
    for (role, range) in program.roles.iter().zip(&program.bounds) {
        if let Role::Variable { id, .. } = *role {
            recipe.variables[id] = range.clamp(0.0);
        }
    }
    search.offer(&recipe);
}

/// Limits on pools and on variables of the top level hold even if nothing is made. If there is no
/// recipe yet, this looks for compositions and values that meet them.
pub fn seek_idle_recipe(search: &Search) {
    if search.recipe().is_some() || !may_make_nothing(search) || search.should_stop() {
        return;
    }
    let volumes = vec![Interval::point(0.0); search.program.volumes.len()];
    let program = search.problem.formulate(&Plan::full(volumes));
    if program.contradictory {
        return;
    }
    let idle = search.on(&program);
    let mut sub_nlp = SubNlp::new(search.settings, search.settings.seed);
    for _ in (0..TRIES).take_while(|_| search.recipe().is_none() && !search.should_stop()) {
        let start = random_start(&idle, &mut sub_nlp.random);
        sub_nlp.run(&idle, start, f64::INFINITY);
    }
}

fn may_make_nothing(search: &Search) -> bool {
    let mut volumes = search.program.volumes.iter();
    !search.program.contradictory && volumes.all(|volume| volume.lower <= 0.0)
}
