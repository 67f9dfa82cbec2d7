//! The order of the paper's steps.

use super::stages::{RelaxationBound, emit, emit_relaxations, recipe_step, relaxation_bound};
use super::{algorithm_1, algorithm_2};
use crate::diagnostic::Diagnostic;
use crate::search::auto;
use crate::search::heuristics::IteratedSearch;
use crate::search::hints::Hints;
use crate::search::outcome::Step;
use crate::search::state::Search;
use crate::search::worker::Worker;
use crate::stage::{Stage, compile};
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

pub fn run(search: &Search) -> Result<Vec<Step>, Diagnostic> {
    let Some(solver) = search.hooks.solver else {
        let error = Diagnostic::error(
            "no-solver",
            "the paper's method needs a MILP solver, and this build has no HiGHS",
        );
        return Err(error.hint("name one with `--solver`, or use `--method auto`"));
    };
    let (limit, settings) = (search.settings.time_limit, &search.settings.paper);
    emit_relaxations(search, &[Stage::Mccormick, Stage::Piecewise])?;
    let mut last = relaxation_bound(search, solver, Stage::Mccormick, limit / 10)?;
    let mut steps = vec![last.step.clone()];
    if !last.is_said_infeasible {
        let started = search.elapsed();
        algorithm_1::run(
            search,
            solver,
            settings.starts,
            limit.mul_f64(settings.algorithm_1_share),
        )?;
        steps.push(recipe_step(search, "algorithm 1".to_owned(), started));
        let left = || {
            search
                .time_left()
                .saturating_sub(limit.mul_f64(settings.proof_share))
        };
        let bound = || relaxation_bound(search, solver, Stage::Piecewise, left());
        let (rounds, piecewise) = if search.settings.threads > 1 {
            std::thread::scope(|scope| {
                let rounds = scope.spawn(|| improve(search, left()));
                let piecewise = bound().inspect_err(|_| search.finish());
                (
                    rounds
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                    piecewise,
                )
            })
        } else {
            (improve(search, left() / 2), bound())
        };
        let piecewise = piecewise?;
        steps.extend(rounds.into_iter().chain([piecewise.step.clone()]));
        last = RelaxationBound {
            claim: piecewise.claim.or(last.claim),
            ..piecewise
        };
    }
    steps.extend(prove(search, &last));
    Ok(steps)
}

/// A MILP solver's bound depends on its tolerances, and is no proof. So the default method runs until it has proven
/// the same bound, or has closed the gap itself.
fn prove(search: &Search, said: &RelaxationBound) -> Option<Step> {
    let (started, objective, sense) =
        (search.elapsed(), search.objective(), search.structure.sense);
    if search.should_stop() {
        return None;
    }
    match said.claim {
        _ if said.is_said_infeasible || search.program.is_badly_scaled() => {}
        Some(claim) if claim.exceeds(sense, objective - 2.0 * search.tolerance(objective)) => {}
        Some(claim) if claim.exceeds(sense, search.bound()) => search.settle_for(claim),
        _ => return None,
    }
    auto::run(search);
    let bound = search.shown(search.bound().min(search.objective()));
    Some(Step {
        bound,
        certified: bound.is_some(),
        ..recipe_step(search, "proof (not in the paper)".into(), started)
    })
}

/// Algorithm 2, and then one step that the paper does not have. A tangent cannot show what sharing a
/// pool costs, so Algorithm 1 assigns products poorly, and Algorithm 2 keeps its assignment.
fn improve(search: &Search, time_limit: Duration) -> Vec<Step> {
    let deadline = search.elapsed().saturating_add(time_limit);
    let mut steps = algorithm_2::run(search, time_limit.mul_f64(0.7));
    let (started, memory, hints) = (search.elapsed(), AtomicUsize::new(0), Hints::default());
    let (mut iterated, mut worker) = (
        IteratedSearch::new(search),
        Worker::new(search, search.settings.seed, &memory),
    );
    let tries = search.settings.paper.tries_per_blend * search.structure.blend_count();
    while iterated.tries() < tries && search.elapsed() < deadline && !search.should_stop() {
        iterated.step(search, &mut worker, &hints);
    }
    if iterated.tries() > 0 {
        steps.push(recipe_step(
            search,
            "local search (not in the paper)".into(),
            started,
        ));
    }
    steps
}

/// For the default method, when files or a solver of the user's own are asked for: each relaxation
/// is written, and the solver gets the McCormick relaxation and one start of Algorithm 1.
pub fn visit_each_once(search: &Search) -> Result<(), Diagnostic> {
    emit_relaxations(search, &[Stage::Mccormick, Stage::Piecewise, Stage::Tight])?;
    let (settings, share) = (search.settings, search.settings.time_limit / 8);
    match search.hooks.solver {
        Some(solver) if !solver.runs_in_process() || search.hooks.emit.is_some() => {
            algorithm_1::run(search, solver, 1, share)?;
            relaxation_bound(search, solver, Stage::Mccormick, share).map(drop)
        }
        None if search.hooks.emit.is_some() => {
            let first = compile(
                search.problem,
                Stage::Lap,
                settings.stage,
                settings.start.as_ref(),
            )?;
            emit(search, &first, "lap-1", algorithm_1::FIRST_LAP)
        }
        _ => Ok(()),
    }
}
