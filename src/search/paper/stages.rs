//! Stages that go to a MILP solver, and to files.

use super::{algorithm_1, recipe_step};
use crate::diagnostic::Diagnostic;
use crate::milp::Milp;
use crate::search::Step;
use crate::search::board::Board;
use crate::solver::{Job, MilpSolver, MilpStatus};
use crate::stage::{Compiled, Stage, compile};
use std::time::Duration;

/// With more entries, a MILP solver may not even finish its first LP by the simplex method. So that
/// LP is first solved on its own, where an interior-point method can be used.
const LARGE: usize = 100_000;

pub struct RelaxationBound {
    pub step: Step,
    /// As the solver claims.
    pub is_infeasible: bool,
}

/// Solves a relaxation, and puts its dual bound on the board.
pub fn relaxation_bound(
    board: &Board,
    solver: &dyn MilpSolver,
    stage: Stage,
    time_limit: Duration,
) -> Result<RelaxationBound, Diagnostic> {
    let started = board.elapsed();
    let mut result = RelaxationBound {
        step: recipe_step(board, stage.name().to_owned(), started),
        is_infeasible: false,
    };
    if board.should_stop() {
        return Ok(result);
    }
    let compiled = compile(
        board.stated,
        board.program,
        stage,
        board.settings.stage,
        None,
    )?;
    let start = board
        .recipe()
        .map(|recipe| compiled.start(board.stated, board.program, &recipe));
    let solve = |milp: &Milp| {
        let left = time_limit.saturating_sub(board.elapsed() - started);
        let job = Job {
            time_limit: left.min(board.time_left()),
            gap: 0.5 * board.settings.gap,
            start: start.as_deref(),
            cancelled: &|| board.is_called_off(),
        };
        solver.solve(milp, &job)
    };
    let mut first_bound = None;
    if compiled.milp.has_integers() && compiled.milp.entry_values.len() > LARGE {
        let mut continuous = compiled.milp.clone();
        continuous
            .columns
            .iter_mut()
            .for_each(|column| column.integer = false);
        first_bound = solve(&continuous)?.bound;
    }
    let mut outcome = solve(&compiled.milp)?;
    let sign = compiled.milp.sense.sign();
    outcome.bound = (outcome.bound.into_iter().chain(first_bound))
        .max_by(|a, b| (sign * a).total_cmp(&(sign * b)));
    // A solver's bound rests on its tolerances.
    if board.program.is_badly_scaled(board.stated) {
        outcome.bound = None;
    }
    if let Some(bound) = outcome.bound {
        board.raise_bound(sign * bound);
    }
    let unfinished = outcome
        .point
        .filter(|_| outcome.status == MilpStatus::Stopped && compiled.milp.has_integers());
    let relaxation_incumbent = unfinished.map(|point| compiled.milp.objective(&point));
    result.step = Step {
        bound: outcome.bound,
        relaxation_incumbent,
        ..recipe_step(board, result.step.name, started)
    };
    result.is_infeasible = outcome.status == MilpStatus::Infeasible;
    Ok(result)
}

pub fn emit(
    board: &Board,
    compiled: &Compiled,
    name: &str,
    description: &str,
) -> Result<(), Diagnostic> {
    board
        .hooks
        .emit
        .map_or(Ok(()), |emit| emit(compiled, name, description))
}

pub fn emit_relaxations(board: &Board, stages: &[Stage]) -> Result<(), Diagnostic> {
    for &stage in stages.iter().filter(|_| board.hooks.emit.is_some()) {
        emit(
            board,
            &compile(
                board.stated,
                board.program,
                stage,
                board.settings.stage,
                None,
            )?,
            stage.name(),
            stage.description(),
        )?;
    }
    Ok(())
}

/// For the default method, when files or a solver of the user's own are asked for: each relaxation
/// is written, and the solver gets the McCormick relaxation and one start of Algorithm 1.
pub fn visit_each_once(board: &Board) -> Result<(), Diagnostic> {
    emit_relaxations(board, &[Stage::Mccormick, Stage::Piecewise, Stage::Tight])?;
    let share = board.settings.time_limit / 8;
    match board.hooks.solver {
        Some(solver) if !solver.runs_in_process() || board.hooks.emit.is_some() => {
            algorithm_1::run(board, solver, 1, share)?;
            relaxation_bound(board, solver, Stage::Mccormick, share).map(drop)
        }
        None if board.hooks.emit.is_some() => {
            let first = compile(
                board.stated,
                board.program,
                Stage::Lap,
                board.settings.stage,
                board.settings.start.as_ref(),
            )?;
            emit(board, &first, "lap-1", algorithm_1::FIRST_LAP)
        }
        _ => Ok(()),
    }
}
