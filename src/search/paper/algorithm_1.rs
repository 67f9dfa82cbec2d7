//! Algorithm 1: LAP at a start, LAP at its solution, and NLAP from there; the best of several starts.
//!
//! NLAP is solved locally, at the levels that the second LAP chose. A last local solve sets the
//! draws free.

use super::stages::emit;
use crate::diagnostic::Diagnostic;
use crate::model::{Model, Recipe};
use crate::search::board::Board;
use crate::search::recipes::{Descent, Start, random_start};
use crate::solver::{Job, MilpSolver};
use crate::stage::{Compiled, Stage, compile, lap_at};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

pub const FIRST_LAP: &str = "The first linear approximation, at a start. Its solution is a point to improve on, not a bound.";
pub const SECOND_LAP: &str =
    "The second linear approximation, at the solution of the first. Not a bound.";

/// An approximation is not worth solving more closely.
const LAP_GAP: f64 = 0.01;

pub fn run(
    board: &Board,
    solver: &dyn MilpSolver,
    starts: usize,
    time_limit: Duration,
) -> Result<(), Diagnostic> {
    let deadline = board.elapsed().saturating_add(time_limit);
    let (next, threads) = (AtomicUsize::new(0), board.settings.threads.min(starts));
    let work = || loop {
        let number = next.fetch_add(1, Ordering::Relaxed);
        let left = deadline.saturating_sub(board.elapsed());
        if number >= starts || (number > 0 && (left.is_zero() || board.should_stop())) {
            return Ok(());
        }
        let share = left / (starts - number).div_ceil(threads) as u32;
        from_one_start(board, solver, number, share.mul_f64(0.45))
            .inspect_err(|_| board.finish())?;
    };
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        let own = work();
        others
            .into_iter()
            .map(|other| {
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .fold(own, Result::and)
    })
}

/// The best point of a LAP that the solver finds in time.
pub fn solve_lap(
    model: &Model,
    lap: &Compiled,
    solver: &dyn MilpSolver,
    start: Option<&[f64]>,
    time_limit: Duration,
    cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Option<Recipe>, Diagnostic> {
    let job = Job {
        time_limit,
        gap: LAP_GAP,
        start,
        cancelled,
    };
    let point = solver.solve(&lap.milp, &job)?.point;
    Ok(point.map(|point| lap.recipe(model, &point)))
}

fn from_one_start(
    board: &Board,
    solver: &dyn MilpSolver,
    number: usize,
    time_limit: Duration,
) -> Result<(), Diagnostic> {
    let (model, program, options) = (board.stated, board.program, board.settings.stage);
    let mut descent = Descent::new(
        fastrand::Rng::with_seed(board.settings.seed)
            .u64(..)
            .wrapping_add(number as u64),
    );
    let solve =
        |compiled: &Compiled, start: Option<&Recipe>| -> Result<Option<Recipe>, Diagnostic> {
            let start = start.map(|recipe| compiled.start(model, program, recipe));
            let time_limit = time_limit.min(board.time_left());
            solve_lap(
                model,
                compiled,
                solver,
                start.as_deref(),
                time_limit,
                &|| board.is_called_off(),
            )
        };
    let record = |compiled: &Compiled, name, description| {
        if number == 0 {
            emit(board, compiled, name, description)
        } else {
            Ok(())
        }
    };

    let given = board.settings.start.as_ref().filter(|_| number == 0);
    let first = match given {
        None if number > 0 => lap_at(
            model,
            program,
            options,
            &program.sample(|| 0.02 + 0.96 * descent.random.f64()),
        )?,
        _ => compile(model, program, Stage::Lap, options, given)?,
    };
    record(&first, "lap-1", FIRST_LAP)?;
    let solved = solve(&first, given)?;
    let second_description = if solved.is_some() {
        SECOND_LAP
    } else {
        "The second linear approximation, at a random point, as the first gave none."
    };
    let point = solved.unwrap_or_else(|| random_start(board, &mut descent.random).recipe);
    let second = compile(model, program, Stage::Lap, options, Some(&point))?;
    record(&second, "lap-2", second_description)?;
    let point = solve(&second, Some(&point))?.unwrap_or(point);
    if number == 0 && board.hooks.emit.is_some() {
        record(
            &compile(model, program, Stage::Nlap, options, Some(&point))?,
            "nlap",
            Stage::Nlap.description(),
        )?;
    }
    let on_levels = descent.run(
        board,
        Start {
            hold_draws: true,
            ..Start::at(point.clone())
        },
        f64::INFINITY,
    );
    descent.run(
        board,
        Start::at(on_levels.map_or(point, |found| found.recipe)),
        f64::INFINITY,
    );
    Ok(())
}
