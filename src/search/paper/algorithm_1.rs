//! Algorithm 1: LAP at a start, LAP at its solution, and NLAP from there; the best of several starts.
//!
//! NLAP is solved locally, at the levels that the second LAP chose. A last local solve sets the
//! draws free.

use super::stages::emit;
use crate::diagnostic::Diagnostic;
use crate::network::Recipe;
use crate::program::Program;
use crate::search::local::{Start, SubNlp, random_start};
use crate::search::state::Search;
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
    search: &Search,
    solver: &dyn MilpSolver,
    starts: usize,
    time_limit: Duration,
) -> Result<(), Diagnostic> {
    let deadline = search.elapsed().saturating_add(time_limit);
    let (next, threads) = (AtomicUsize::new(0), search.settings.threads.min(starts));
    let work = || loop {
        let number = next.fetch_add(1, Ordering::Relaxed);
        let left = deadline.saturating_sub(search.elapsed());
        // Building a large LAP takes seconds, so once the time is up it is built only if the first start's files must
        // be written.
        let is_owed = number == 0 && (search.hooks.emit.is_some() || !search.time_left().is_zero());
        if number >= starts || (!is_owed && (left.is_zero() || search.should_stop())) {
            return Ok(());
        }
        let share = left / (starts - number).div_ceil(threads) as u32;
        from_one_start(search, solver, number, share.mul_f64(0.45))
            .inspect_err(|_| search.finish())?;
    };
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        let on_this_thread = work();
        others
            .into_iter()
            .map(|other| {
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .fold(on_this_thread, Result::and)
    })
}

/// The best point of a LAP that the solver finds in time.
pub fn solve_lap(
    program: &Program,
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
    Ok(point.map(|point| lap.recipe(program, &point)))
}

fn from_one_start(
    search: &Search,
    solver: &dyn MilpSolver,
    number: usize,
    time_limit: Duration,
) -> Result<(), Diagnostic> {
    let (problem, program, options) = (search.problem, search.program, search.settings.stage);
    let mut sub_nlp = SubNlp::new(
        search.settings,
        fastrand::Rng::with_seed(search.settings.seed)
            .u64(..)
            .wrapping_add(number as u64),
    );
    let solve =
        |compiled: &Compiled, start: Option<&Recipe>| -> Result<Option<Recipe>, Diagnostic> {
            let start = start.map(|recipe| compiled.start(program, recipe));
            let time_limit = time_limit.min(search.time_left());
            solve_lap(
                program,
                compiled,
                solver,
                start.as_deref(),
                time_limit,
                &|| search.is_called_off(),
            )
        };
    let record = |compiled: &Compiled, name, description| {
        if number == 0 {
            emit(search, compiled, name, description)
        } else {
            Ok(())
        }
    };

    let given = search.settings.start.as_ref().filter(|_| number == 0);
    let first = match given {
        None if number > 0 => lap_at(
            program,
            options,
            &program.sample(|| 0.02 + 0.96 * sub_nlp.random.f64()),
        )?,
        _ => compile(problem, Stage::Lap, options, given)?,
    };
    record(&first, "lap-1", FIRST_LAP)?;
    let solved = solve(&first, given)?;
    let second_description = if solved.is_some() {
        SECOND_LAP
    } else {
        "The second linear approximation, at a random point, as the first gave none."
    };
    let point = solved.unwrap_or_else(|| random_start(search, &mut sub_nlp.random).recipe);
    let second = compile(problem, Stage::Lap, options, Some(&point))?;
    record(&second, "lap-2", second_description)?;
    let point = solve(&second, Some(&point))?.unwrap_or(point);
    if number == 0 && search.hooks.emit.is_some() {
        record(
            &compile(problem, Stage::Nlap, options, Some(&point))?,
            "nlap",
            Stage::Nlap.description(),
        )?;
    }
    let on_levels = sub_nlp.run(
        search,
        Start {
            hold_draws: true,
            ..Start::at(point.clone())
        },
        f64::INFINITY,
    );
    sub_nlp.run(
        search,
        Start::at(on_levels.map_or(point, |found| found.recipe)),
        f64::INFINITY,
    );
    Ok(())
}
