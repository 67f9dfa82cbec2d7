//! A move by the MILP restriction of Dey and Gupte: a few pools are made anew, with all flows free.

use crate::algebra::Interval;
use crate::model::Recipe;
use crate::program::Role;
use crate::search::board::Board;
use crate::search::tools::Tools;
use crate::solver::Job;
use crate::stage::Restriction;
use std::sync::atomic::{AtomicU64, Ordering};

/// The solver is stopped after asking this often whether to stop. Unlike a time limit, that repeats.
const MOST_POLLS: u64 = 60;
/// The work that a solve is counted as, for each entry of the MILP.
const WORK_PER_ENTRY: u64 = 10_000;

pub fn restricted_recipe(board: &Board, tools: &mut Tools, recipe: &Recipe) -> Option<Recipe> {
    let (model, whole, random) = (board.stated, board.program, &mut tools.descent.random);
    let count = random.usize(2..=3);
    let (open, portions) = (
        random.choose_multiple(0..model.pools.len(), count),
        random.usize(1..=2),
    );
    let point = whole.point(model, recipe);
    let keep = |var: usize| match whole.roles[var] {
        Role::PoolFraction(pool, _) if !open.contains(&pool) => Interval::point(point[var]),
        _ => whole.bounds[var],
    };
    let program = whole.restricted((0..point.len()).map(keep).collect(), false);
    tools.descent.charge_for(whole);
    let restriction = Restriction::new(model, &program, portions)?;
    let polls = AtomicU64::new(0);
    let cancelled = || polls.fetch_add(1, Ordering::Relaxed) > MOST_POLLS || board.should_stop();
    let job = Job {
        time_limit: board.time_left(),
        gap: 1e-3,
        start: None,
        cancelled: &cancelled,
    };
    tools
        .descent
        .charge(5_000_000 + WORK_PER_ENTRY * restriction.milp.entry_values.len() as u64);
    // It is only one move of many, so a failed solve is no error.
    let columns = board
        .hooks
        .solver?
        .solve(&restriction.milp, &job)
        .ok()?
        .point?;
    Some(restriction.recipe(model, &program, &columns))
}
