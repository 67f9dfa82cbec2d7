//! The paper's method: Algorithm 1, Algorithm 2 and the piecewise bound, each reported on its own.

mod algorithm_1;
mod algorithm_2;
mod stages;

use super::board::Board;
use super::recipes::{Hints, Walk};
use super::tools::Tools;
use super::{Step, auto};
use crate::diagnostic::Diagnostic;
use crate::stage::Stage;
pub use algorithm_1::{FIRST_LAP, SECOND_LAP, solve_lap};
use stages::relaxation_bound;
pub use stages::visit_each_once;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

/// As in the paper.
const STARTS: usize = 10;
/// The shares of the time limit for the McCormick bound at most, and for Algorithm 1.
const MCCORMICK_SHARE: f64 = 0.1;
const ALGORITHM_1_SHARE: f64 = 0.4;
const MOVES_PER_BLEND: usize = 100;

pub fn run(board: &Board) -> Result<Vec<Step>, Diagnostic> {
    let Some(solver) = board.hooks.solver else {
        let error = Diagnostic::error(
            "no-solver",
            "the paper's method needs a MILP solver, and this build has no HiGHS",
        );
        return Err(error.hint("name one with `--solver`, or use `--method auto`"));
    };
    let limit = board.settings.time_limit;
    stages::emit_relaxations(board, &[Stage::Mccormick, Stage::Piecewise])?;
    let mut steps = Vec::new();
    let mccormick = relaxation_bound(
        board,
        solver,
        Stage::Mccormick,
        limit.mul_f64(MCCORMICK_SHARE),
    )?;
    let mut looks_infeasible = mccormick.is_infeasible;
    steps.push(mccormick.step);
    if !looks_infeasible {
        let started = board.elapsed();
        algorithm_1::run(board, solver, STARTS, limit.mul_f64(ALGORITHM_1_SHARE))?;
        steps.push(recipe_step(board, "algorithm 1".to_owned(), started));
        let bound = || relaxation_bound(board, solver, Stage::Piecewise, board.time_left());
        let (rounds, piecewise) = if board.settings.threads > 1 {
            std::thread::scope(|scope| {
                let rounds = scope.spawn(|| improve(board, board.time_left()));
                let piecewise = bound().inspect_err(|_| board.finish());
                (
                    rounds
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                    piecewise,
                )
            })
        } else {
            (improve(board, board.time_left() / 2), bound())
        };
        let piecewise = piecewise?;
        looks_infeasible = piecewise.is_infeasible;
        steps.extend(rounds.into_iter().chain([piecewise.step]));
    }
    // A MILP solver's "infeasible" rests on its tolerances, so it is put to the proof. A badly scaled
    // model has no bound yet, for the same reason.
    if looks_infeasible || board.program.is_badly_scaled(board.stated) {
        auto::search(board);
    }
    Ok(steps)
}

/// Algorithm 2, and then one step that the paper does not have. A tangent cannot show what sharing a
/// pool costs, so Algorithm 1 assigns products poorly, and Algorithm 2 keeps its assignment.
fn improve(board: &Board, time_limit: Duration) -> Vec<Step> {
    let deadline = board.elapsed().saturating_add(time_limit);
    let mut steps = algorithm_2::run(board, time_limit.mul_f64(0.7));
    let (started, memory, hints) = (board.elapsed(), AtomicUsize::new(0), Hints::default());
    let (mut walk, mut tools) = (Walk::new(board), Tools::new(board.settings.seed, &memory));
    let moves = MOVES_PER_BLEND * (board.model.pools.len() + board.model.products.len());
    while walk.tries() < moves && board.elapsed() < deadline && !board.should_stop() {
        walk.step(board, &mut tools, &hints);
    }
    if walk.tries() > 0 {
        steps.push(recipe_step(
            board,
            "local search (not in the paper)".into(),
            started,
        ));
    }
    steps
}

fn recipe_step(board: &Board, name: String, started: Duration) -> Step {
    let seconds = (board.elapsed() - started).as_secs_f64();
    Step {
        name,
        seconds,
        objective: board.shown(board.objective()),
        bound: None,
        relaxation_incumbent: None,
    }
}
