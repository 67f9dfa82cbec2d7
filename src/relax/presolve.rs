//! Tightening a program's bounds and choosing its cuts once, within a fixed count of operations.

use super::lifting::{Frame, Lifting};
use super::relaxation::{Goal, Relaxation};
use super::semidefinite::{FamilyCut, Semidefinite, SemidefiniteForm};
use super::separators::Cut;
use crate::algebra::{Interval, Var};
use crate::conic::Stopping;
use crate::program::{Fbbt, Plan, Problem, Program};
use crate::simplex::LpStatus;
use rayon::prelude::{IntoParallelIterator, ParallelIterator};
use rustc_hash::FxHashMap;

/// The operations allowed for bound tightening, which take about a second.
pub const TIGHTENING_WORK: u64 = 1_500_000_000;
/// Beyond this many terms, one LP would use up the whole allowance.
const MOST_TERMS: usize = 150_000;
const ROUNDS: usize = 4;
/// The most flops of one interior-point iteration on the semidefinite relaxation. A solve takes some 30 iterations,
/// and so a few seconds.
const MOST_FLOPS: f64 = 6e9;

/// With more columns than this, the single cuts within a family are left out: its `FamilyCut` is their weighted sum,
/// and gives the same bound in a tenth of an LP solver's time.
const MOST_UNABRIDGED: usize = 1500;

pub struct Tightened {
    /// The program on the tightened box.
    pub program: Program,
    pub lifting: Lifting,
    /// The cuts of `Cut::standard`, and those that bind at the LP's optimum.
    pub cuts: Vec<Cut>,
    /// With these the LP reaches the bound of the semidefinite relaxation.
    pub family_cuts: Vec<FamilyCut>,
}

/// Every point whose objective is at most `cutoff` is kept. `work` is for the whole program, and twice
/// as much for all products alone.
pub fn tightened(problem: &dyn Problem, cutoff: f64, work: u64) -> Tightened {
    let mut program = problem.program().clone();
    let products = program.volumes.len();
    let terms = program.term_count();
    let (mut cuts, mut family_cuts, mut is_abridged) = (Vec::new(), Vec::new(), false);
    if products > 1 && terms / products < MOST_TERMS {
        tighten_each_product(problem, &mut program, 2 * work / products as u64);
    }
    let mut program = program.restricted(program.bounds.clone(), true);
    let lifting = Lifting::new(&program);
    if terms < MOST_TERMS && !program.contradictory {
        let form = SemidefiniteForm::new(&program, Lifting::new(&program), MOST_FLOPS);
        is_abridged = form.is_some() && lifting.columns.len() > MOST_UNABRIDGED;
        if !is_abridged || cutoff.is_finite() {
            (program.bounds, cuts) = tighten(&program, &lifting, cutoff, work);
        }
        family_cuts = form.map_or_else(Vec::new, |form| semidefinite_cuts(&form, &program.bounds));
    }
    let mut frame = Frame::default();
    frame.set(&lifting, &program.bounds);
    cuts.retain(|cut| !cut.separator().is_finite());
    cuts.splice(..0, Cut::standard(&lifting, &frame));
    if is_abridged {
        let clusters: FxHashMap<Var, usize> = (family_cuts.iter().enumerate())
            .flat_map(|(cluster, cut)| cut.variables.iter().map(move |&var| (var, cluster)))
            .collect();
        cuts.retain(|cut| {
            let monomial = lifting.columns[cut.column(&lifting) as usize].monomial;
            let mut of_factors = monomial.factors().iter().map(|var| clusters.get(var));
            let first = of_factors.next().flatten();
            cut.by_subset(&lifting, &frame).is_none()
                || first.is_none()
                || of_factors.any(|other| other != first)
        });
    }
    Tightened {
        program,
        lifting,
        cuts,
        family_cuts,
    }
}

fn semidefinite_cuts(form: &SemidefiniteForm, bounds: &[Interval]) -> Vec<FamilyCut> {
    let mut relaxation = Semidefinite::default();
    let stopping = Stopping {
        cutoff: f64::INFINITY,
        accuracy: &|bound| 2e-4 * bound.abs(),
        stop: &|| false,
    };
    relaxation.bound(form, &form.lifting.objective, bounds, None, stopping);
    relaxation.cuts(form)
}

/// Tightens the bounds of each nonlinear product in a program of that product alone. Its LP is small, and its
/// nonlinear limits imply most of what the full program would.
fn tighten_each_product(problem: &dyn Problem, program: &mut Program, work: u64) {
    let products = &problem.program().structure.products;
    let alone = |product: usize| {
        let plan = Plan {
            only: Some(vec![product]),
            by_leaders: true,
            ..Plan::full(program.volumes.clone())
        };
        let mut part = problem.formulate(&plan);
        part.objective = Default::default();
        part.inherit_bounds(program);
        if part.contradictory {
            return part;
        }
        match SemidefiniteForm::new(&part, Lifting::new(&part), MOST_FLOPS)
            .filter(|form| form.iteration_work() < work / 20)
        {
            // If the box proves infeasible, that is left for the solver of the file to report.
            Some(form) => {
                _ = Semidefinite::default().tighten(&form, &mut part.bounds, work, &|| false)
            }
            None => part.bounds = tighten(&part, &Lifting::new(&part), f64::INFINITY, work).0,
        }
        part
    };
    let curved = (0..products.len()).filter(|&product| products[product].curved);
    let parts: Vec<Program> = curved
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(alone)
        .collect();
    for part in &parts {
        program.adopt_bounds(part);
    }
    program.propagate();
}

fn tighten(
    program: &Program,
    lifting: &Lifting,
    cutoff: f64,
    work: u64,
) -> (Vec<Interval>, Vec<Cut>) {
    let fbbt = Fbbt::new(program);
    let mut relaxation = Relaxation::default();
    let (mut bounds, mut warm) = (program.bounds.clone(), None);
    let mut cuts = Vec::new();
    for round in 0..=ROUNDS {
        relaxation.load(lifting, &bounds, warm.as_ref());
        let goal = Goal {
            cutoff: f64::INFINITY,
            precision: 0.0,
            stall: 1e-3,
            thorough: true,
            most_work: 2 * work,
            stop: &|| false,
        };
        if relaxation.solve(lifting, goal).1 != LpStatus::Optimal {
            break;
        }
        cuts = relaxation.binding_cuts().collect();
        if round == ROUNDS || relaxation.work() > work {
            break;
        }
        warm = Some(relaxation.warm_start(lifting, false));
        let mut narrower = bounds.clone();
        relaxation.dbbt(lifting, cutoff, &mut narrower);
        // If the box proves infeasible, that is left for the solver of the file to report.
        if !relaxation.obbt(
            lifting,
            &lifting.nonlinear,
            cutoff,
            &mut narrower,
            work,
            &|| false,
        ) || !fbbt.tighten_all(program, &mut narrower)
        {
            break;
        }
        bounds = narrower;
    }
    // A nearly fixed variable would leave rows with only tiny entries, so its range is widened again.
    for ((range, original), role) in bounds.iter_mut().zip(&program.bounds).zip(&program.roles) {
        let least = 1e-4 * original.width();
        if range.width() < least && !role.is_whole() {
            *range = Interval::new(range.lower - least, range.upper + least).intersect(*original);
        }
    }
    (bounds, cuts)
}
