//! Linear programs go straight to the MILP solver, whose recipes and bounds are then checked independently.

use super::local::{Start, SubNlp};
use super::state::Search;
use super::statistics::technique;
use crate::algebra::{Interval, Polynomial, Sense};
use crate::milp::Milp;
use crate::program::Program;
use crate::simplex::Certificate;
use crate::solver::{Job, MilpSolver};
use std::time::Instant;

fn solver_for<'a>(search: &Search<'a>) -> Option<&'a dyn MilpSolver> {
    let is_worth_it = search.program.term_count() > search.settings.presolve.least_linear_terms
        && !search.program.contradictory;
    // The solver's work is not counted in operations.
    let applies = is_worth_it
        && search.settings.work_limit.is_none()
        && search.settings.uses(technique::LINEAR)
        && !search.should_stop()
        && search.program.is_linear();
    search
        .hooks
        .solver
        .filter(|solver| applies && solver.runs_in_process())
}

fn entries(polynomial: &Polynomial) -> impl Iterator<Item = (u32, f64)> + '_ {
    polynomial
        .terms()
        .iter()
        .filter_map(|&(monomial, c)| Some((monomial.as_var()?, c)))
}

/// The program as it is: variable k is column k, and row k is row k. The solver scales it.
fn milp_of(program: &Program, bounds: &[Interval]) -> Milp {
    let mut milp = Milp::new(Sense::Minimize);
    for (role, &range) in program.roles.iter().zip(bounds) {
        milp.add_column(&[], range, role.is_whole());
    }
    entries(&program.objective).for_each(|(var, cost)| milp.columns[var as usize].cost = cost);
    milp.constant = program.objective.constant_term();
    program
        .rows
        .iter()
        .for_each(|row| milp.push_row(&[], row.allowed, entries(&row.polynomial)));
    milp
}

/// Offers the solver's point to the search. If it violates a limit within the solver's tolerance, a local solve
/// repairs it.
fn offer(search: &Search, program: &Program, point: &[f64]) {
    let recipe = program.recipe(point);
    if search.offer(&recipe).is_none() {
        SubNlp::new(search.settings, search.settings.seed).run(
            search,
            Start::near(recipe),
            f64::INFINITY,
        );
    }
}

/// If the search's program is a large LP, solves the same LP as `equivalent` writes it, with bounds
/// that no point of it reaches. The search gets the recipe, and the bound that the multipliers prove.
/// Returns the multipliers, if they close the gap.
pub fn solve_lp(
    search: &Search,
    equivalent: impl FnOnce() -> (Program, Vec<Interval>),
) -> Option<Vec<f64>> {
    let solver =
        solver_for(search).filter(|_| !search.program.roles.iter().any(|role| role.is_whole()))?;
    let started = Instant::now();
    let (program, wide) = Some(equivalent()).filter(|equivalent| equivalent.0.is_linear())?;
    let milp = milp_of(&program, &wide);
    let job = Job {
        time_limit: search.time_left(),
        gap: 0.0,
        start: None,
        cancelled: &|| search.is_called_off(),
    };
    let outcome = solver.solve(&milp, &job).ok()?;
    outcome
        .point
        .iter()
        .for_each(|point| offer(search, &program, point));
    let multipliers = outcome.duals?;
    let mut certificate = Certificate::new(
        &milp
            .columns
            .iter()
            .map(|column| column.cost)
            .collect::<Vec<_>>(),
    );
    for (row, &multiplier) in program.rows.iter().zip(&multipliers) {
        certificate.add_row(multiplier, row.allowed, entries(&row.polynomial));
    }
    search.raise_bound(
        (certificate.bound(program.bounds.iter().copied()) + milp.constant).next_down(),
    );
    search.credit(
        technique::LINEAR,
        started,
        f64::INFINITY,
        search.objective(),
    );
    (search.bound() >= search.objective() - search.tolerance(search.objective()))
        .then_some(multipliers)
}

/// If the search's program is a large MILP, gets a recipe from the solver in a part of the time. Its
/// bound is only shown: the proof is left to the tree.
pub fn find_milp_recipe(search: &Search) {
    let program = search.program;
    let Some(solver) =
        solver_for(search).filter(|_| program.roles.iter().any(|role| role.is_whole()))
    else {
        return;
    };
    let (started, before) = (Instant::now(), search.objective());
    let job = Job {
        time_limit: search.time_left() / 2,
        gap: search.settings.gap,
        start: None,
        cancelled: &|| search.is_called_off(),
    };
    // The search has other ways to a recipe, so a failed solve is no error.
    if let Ok(outcome) = solver.solve(&milp_of(program, &program.bounds), &job) {
        if let Some(point) = outcome.point {
            offer(search, program, &point);
        }
        if let Some(claim) = outcome.bound {
            search.note_claim(claim, Sense::Minimize);
        }
    }
    search.credit(technique::LINEAR, started, before, search.objective());
}
