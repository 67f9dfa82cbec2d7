//! Stages that go to a MILP solver, and to files.

use crate::algebra::rounding_of_sum;
use crate::diagnostic::Diagnostic;
use crate::milp::Milp;
use crate::search::outcome::Step;
use crate::search::settings::Method;
use crate::search::state::Search;
use crate::simplex::Certificate;
use crate::solver::{ClaimedBound, Job, MilpOutcome, MilpSolver, MilpStatus};
use crate::stage::{Compiled, Stage, compile};
use std::time::Duration;

/// A stage's numbers are rounded to twelve digits, so a certificate gives up this share of each
/// row that it uses.
const STAGE_ROUNDING: f64 = 1e-11;

pub struct RelaxationBound {
    pub step: Step,
    /// What the solver says beyond what was proven.
    pub claim: Option<ClaimedBound>,
    pub is_said_infeasible: bool,
}

pub fn recipe_step(search: &Search, name: String, started: Duration) -> Step {
    Step {
        name,
        seconds: (search.elapsed() - started).as_secs_f64(),
        objective: search.shown(search.objective()),
        bound: None,
        certified: false,
        relaxation_incumbent: None,
    }
}

/// The bound, to be minimised, that a solver's multipliers prove, however it came by them.
fn certify(milp: &Milp, duals: &[f64]) -> f64 {
    let (sign, columns) = (milp.sense.sign(), milp.columns.iter());
    let mut certificate = Certificate::new(
        &columns
            .clone()
            .map(|column| sign * column.cost)
            .collect::<Vec<_>>(),
    );
    let size = |(column, value): (u32, f64)| {
        value.abs() * milp.columns[column as usize].bounds.magnitude()
    };
    for (row, (&dual, allowed)) in duals.iter().zip(&milp.rows).enumerate() {
        certificate.add_row(
            dual,
            allowed.widened(STAGE_ROUNDING * milp.row(row).map(size).sum::<f64>()),
            milp.row(row),
        );
    }
    let costs: f64 = (0..)
        .zip(columns.clone().map(|column| column.cost))
        .map(size)
        .sum();
    let bound = certificate.bound(columns.map(|column| column.bounds));
    bound + sign * milp.constant - STAGE_ROUNDING * costs - rounding_of_sum([bound, milp.constant])
}

/// Solves a relaxation. The search gets only what the multipliers of an LP prove. That LP may take
/// all the time that is left, since a step without a bound has gained nothing.
pub fn relaxation_bound(
    search: &Search,
    solver: &dyn MilpSolver,
    stage: Stage,
    time_limit: Duration,
) -> Result<RelaxationBound, Diagnostic> {
    let (started, name) = (search.elapsed(), stage.name().to_owned());
    if search.should_stop() {
        return Ok(RelaxationBound {
            step: recipe_step(search, name, started),
            claim: None,
            is_said_infeasible: false,
        });
    }
    let compiled = compile(search.problem, stage, search.settings.stage, None)?;
    let (milp, sense) = (&compiled.milp, search.structure.sense);
    let start = search
        .recipe()
        .map(|recipe| compiled.start(search.program, &recipe));
    let solve = |milp: &Milp| {
        let is_first_lp = stage == Stage::Mccormick
            && !milp.has_integers()
            && search.settings.method == Method::Paper;
        let left = if is_first_lp {
            Duration::MAX
        } else {
            time_limit.saturating_sub(search.elapsed() - started)
        };
        let job = Job {
            time_limit: left.min(search.time_left()),
            gap: 0.5 * search.settings.gap,
            start: start.as_deref(),
            cancelled: &|| search.is_called_off(),
        };
        solver.solve(milp, &job)
    };
    let mut outcomes: Vec<MilpOutcome> = Vec::new();
    if milp.has_integers()
        && (stage == Stage::Mccormick
            || milp.entry_values.len() > search.settings.paper.large_stage)
    {
        let mut continuous = milp.clone();
        continuous
            .columns
            .iter_mut()
            .for_each(|column| column.integer = false);
        outcomes.push(solve(&continuous)?);
    }
    let last = solve(milp)?;
    let unfinished = last
        .point
        .as_ref()
        .filter(|_| last.status == MilpStatus::Stopped && milp.has_integers());
    let (relaxation_incumbent, is_said_infeasible) = (
        unfinished.map(|point| milp.objective(point)),
        last.status == MilpStatus::Infeasible,
    );
    outcomes.push(last);

    let proofs = outcomes.iter().filter_map(|outcome| outcome.duals.as_ref());
    let proven = proofs
        .map(|duals| certify(milp, duals))
        .fold(f64::NEG_INFINITY, f64::max);
    search.raise_bound(proven);
    // Where tolerances are known to hide what matters, the solver's word is not even shown.
    let claims = outcomes
        .iter()
        .filter_map(|outcome| outcome.bound)
        .filter(|_| !search.program.is_badly_scaled());
    let claim = claims.reduce(|a, b| a.stronger(b, sense));
    let claim =
        claim.filter(|claim| claim.exceeds(sense, proven + 1e-6 * proven.abs().min(f64::MAX)));
    if let Some(claim) = claim {
        search.note_claim(claim, sense);
    }
    let step = Step {
        bound: claim.map(ClaimedBound::shown).or(search.shown(proven)),
        certified: claim.is_none() && proven.is_finite(),
        relaxation_incumbent,
        ..recipe_step(search, name, started)
    };
    Ok(RelaxationBound {
        step,
        claim,
        is_said_infeasible,
    })
}

pub fn emit(
    search: &Search,
    compiled: &Compiled,
    name: &str,
    description: &str,
) -> Result<(), Diagnostic> {
    search
        .hooks
        .emit
        .map_or(Ok(()), |emit| emit(compiled, name, description))
}

pub fn emit_relaxations(search: &Search, stages: &[Stage]) -> Result<(), Diagnostic> {
    for &stage in stages.iter().filter(|_| search.hooks.emit.is_some()) {
        let compiled = compile(search.problem, stage, search.settings.stage, None)?;
        emit(search, &compiled, stage.name(), stage.description())?;
    }
    Ok(())
}
