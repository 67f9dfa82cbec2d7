//! A well scaled program for a badly scaled model: the part of it that could beat a first recipe.

use super::board::Board;
use super::recipes::{Hints, Walk};
use super::tools::Tools;
use crate::algebra::{Interval, Var};
use crate::program::{Plan, Program, Role};
use crate::relax::{Goal, Lifting, Relaxation};
use crate::simplex::LpStatus;
use std::sync::atomic::AtomicUsize;

/// From one search for first recipes to the next, the volumes may be this many times larger.
const CAP_GROWTH: f64 = 1e3;
/// The local solves of one such search, or as many as this much work allows.
const TRIES: (usize, u64) = (20, 200_000_000);
const MOST_ROUNDS: usize = 8;
const ROUND_WORK: u64 = 300_000_000;

/// Every point of the board's program that it leaves out is worse than the board's recipe, so a
/// bound on it is a bound.
pub fn zoomed(board: &Board) -> Option<Program> {
    if board.program.contradictory || !board.program.is_badly_scaled(board.stated) {
        return None;
    }
    let memory = AtomicUsize::new(0);
    let mut tools = Tools::new(board.settings.seed, &memory);
    if let Some(loose) = board.program.loose_volume(board.stated) {
        let caps = std::iter::successors(Some(loose.amount), |cap| Some(cap * CAP_GROWTH));
        for cap in caps.skip(1).take_while(|&cap| cap < loose.largest) {
            let capped =
                |volume: &Interval| Interval::new(volume.lower, volume.clamp(volume.lower + cap));
            let program = with_volumes(board, board.program.volumes.iter().map(capped).collect());
            if !program.contradictory {
                walk(&board.on(&program), &mut tools);
            }
        }
    }
    walk(board, &mut tools);
    let mut zoomed: Option<Program> = None;
    for _ in 0..MOST_ROUNDS {
        let Some(program) = narrowed(board, zoomed.as_ref().unwrap_or(board.program)) else {
            break;
        };
        walk(&board.on(&program), &mut tools);
        zoomed = Some(program);
    }
    zoomed
}

/// Built anew, since the largest volumes are also coefficients.
fn with_volumes(board: &Board, volumes: Vec<Interval>) -> Program {
    let plan = Plan::whole(board.stated, volumes);
    Program::planned(board.stated, &board.survey, &plan)
}

fn walk(board: &Board, tools: &mut Tools) {
    let (mut walk, hints, before) = (Walk::new(board), Hints::default(), tools.work());
    while walk.tries() < TRIES.0 && tools.work() - before < TRIES.1 && !board.should_stop() {
        walk.step(board, tools, &hints);
    }
}

/// The program with lower upper bounds, if the board's recipe lets one fall by a tenfold or more.
fn narrowed(board: &Board, program: &Program) -> Option<Program> {
    let recipe = board.recipe().filter(|_| !board.should_stop())?;
    // The recipe may gain a little from missing its limits by their tolerance.
    let cutoff = board.objective() + 1e-4 * board.objective().abs();
    let is_volume = |&var: &Var| matches!(program.roles[var as usize], Role::Volume(_));
    let volumes: Vec<Var> = (0..program.roles.len() as Var).filter(is_volume).collect();
    let (lifting, mut relaxation) = (Lifting::new(program), Relaxation::default());
    let mut bounds = program.bounds.clone();
    relaxation.load(&lifting, &bounds, None);
    let goal = Goal {
        cutoff: f64::INFINITY,
        precision: 0.0,
        stall: 1e-3,
        thorough: true,
        most_work: ROUND_WORK,
        stop: &|| board.should_stop(),
    };
    (relaxation.solve(&lifting, goal).1 == LpStatus::Optimal).then_some(())?;
    relaxation.narrow_by_multipliers(&lifting, cutoff, &mut bounds);
    let stop = |work| work > 2 * ROUND_WORK || board.should_stop();
    relaxation
        .narrow_by_optimising(&lifting, &volumes, cutoff, &mut bounds, &stop)
        .then_some(())?;

    // Room is left round the recipe, and no range closes: a volume that is free stays free.
    let (mut wide, point) = (program.clone(), program.point(board.stated, &recipe));
    let much = 10.0 * board.objective().abs();
    let is_costly = |var: Var| {
        let mut terms = program.objective_terms();
        terms.any(|(monomial, size)| size > much && monomial.factors().contains(&var))
    };
    let mut has_fallen = false;
    for (var, range) in wide.bounds.iter_mut().enumerate() {
        let reach = bounds[var].upper.max(point[var]) - range.lower;
        let width = (2.0 * reach).max(1e-4 * range.width());
        if width < 0.1 * range.width() && !program.roles[var].is_binary() {
            has_fallen |= is_volume(&(var as Var)) || is_costly(var as Var);
            range.upper = range.lower + width;
        }
    }
    let mut volumes = program.volumes.clone();
    for (role, range) in wide.roles.iter().zip(&wide.bounds) {
        if let Role::Volume(product) = *role {
            volumes[product].upper = volumes[product].clamp(range.upper);
        }
    }
    let mut narrowed = with_volumes(board, volumes);
    narrowed.inherit_bounds(&wide);
    (has_fallen && !narrowed.contradictory).then_some(narrowed)
}
