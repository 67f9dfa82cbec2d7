//! A well scaled program for a badly scaled model: the model restricted to the points that could beat a first recipe.

use super::heuristics::IteratedSearch;
use super::hints::Hints;
use super::state::Search;
use super::statistics::technique::RESCALING;
use super::worker::Worker;
use crate::algebra::{Interval, Var};
use crate::program::{Plan, Program, Role};
use crate::relax::{Goal, Lifting, Relaxation};
use crate::simplex::LpStatus;
use std::sync::atomic::AtomicUsize;
use std::time::Instant;

/// The restricted program. Every point that it leaves out is worse than the incumbent, so its bounds are valid for the
/// full program.
pub fn rescaled(search: &Search) -> Option<Program> {
    if search.program.contradictory
        || !search.program.is_badly_scaled()
        || !search.settings.uses(RESCALING)
    {
        return None;
    }
    let (memory, started, before) = (AtomicUsize::new(0), Instant::now(), search.objective());
    let mut worker = Worker::new(search, search.settings.seed, &memory);
    if let Some(loose) = search.program.loose_volume() {
        let caps = std::iter::successors(Some(loose.amount), |cap| {
            Some(cap * search.settings.presolve.cap_growth)
        });
        for cap in caps.skip(1).take_while(|&cap| cap < loose.largest) {
            let capped =
                |volume: &Interval| Interval::new(volume.lower, volume.clamp(volume.lower + cap));
            let program = with_volumes(search, search.program.volumes.iter().map(capped).collect());
            if !program.contradictory {
                seek_recipes(&search.on(&program), &mut worker);
            }
        }
    }
    seek_recipes(search, &mut worker);
    let mut rescaled: Option<Program> = None;
    for _ in 0..search.settings.presolve.most_rounds {
        let Some(program) = narrowed(search, rescaled.as_ref().unwrap_or(search.program)) else {
            break;
        };
        seek_recipes(&search.on(&program), &mut worker);
        rescaled = Some(program);
    }
    search.charge(worker.work());
    search.credit(RESCALING, started, before, search.objective());
    rescaled
}

/// Built anew, since the largest volumes are also coefficients.
fn with_volumes(search: &Search, volumes: Vec<Interval>) -> Program {
    search.problem.formulate(&Plan::full(volumes))
}

fn seek_recipes(search: &Search, worker: &mut Worker) {
    let (mut iterated, hints, before) =
        (IteratedSearch::new(search), Hints::default(), worker.work());
    while iterated.tries() < search.settings.presolve.tries
        && worker.work() - before < search.settings.presolve.tries_work
        && !search.should_stop()
    {
        iterated.step(search, worker, &hints);
    }
}

/// The program with tighter upper bounds, if the incumbent's objective lets some bound fall by a factor of ten or
/// more.
fn narrowed(search: &Search, program: &Program) -> Option<Program> {
    let recipe = search.recipe().filter(|_| !search.should_stop())?;
    // The recipe may gain a little from missing its limits by their tolerance.
    let cutoff = search.objective() + 1e-4 * search.objective().abs();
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
        most_work: search.settings.presolve.round_work,
        stop: &|| search.should_stop(),
    };
    (relaxation.solve(&lifting, goal).1 == LpStatus::Optimal).then_some(())?;
    relaxation.dbbt(&lifting, cutoff, &mut bounds);
    let (most_work, stop) = (2 * search.settings.presolve.round_work, || {
        search.should_stop()
    });
    relaxation
        .obbt(&lifting, &volumes, cutoff, &mut bounds, most_work, &stop)
        .then_some(())?;
    search.charge(relaxation.work());

    // Room is left round the recipe, and no range closes: a volume that is free stays free.
    let (mut wide, point) = (program.clone(), program.point(&recipe));
    let much = 10.0 * search.objective().abs();
    let is_costly = |var: Var| {
        let mut terms = program.objective_terms();
        terms.any(|(monomial, size)| size > much && monomial.factors().contains(&var))
    };
    let mut has_fallen = false;
    for (var, range) in wide.bounds.iter_mut().enumerate() {
        let reach = bounds[var].upper.max(point[var]) - range.lower;
        let width = (2.0 * reach).max(1e-4 * range.width());
        if width < 0.1 * range.width() && !program.roles[var].is_whole() {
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
    let mut narrowed = with_volumes(search, volumes);
    narrowed.inherit_bounds(&wide);
    let known = (search.settings.known.as_ref()).and_then(|known| known.point_in(program));
    if let Some(known) = known.filter(|known| known.is_below(&program.objective, cutoff)) {
        wide.adopt_bounds(&narrowed);
        known.check_narrowing(RESCALING, &program.bounds, Some(&wide.bounds));
    }
    (has_fallen && !narrowed.contradictory).then_some(narrowed)
}
