//! HiGHS in process. The `highs` crate offers no way to interrupt a solve, so its C callback is set
//! directly, which is `unsafe`.

use super::interface::{ClaimedBound, Job, MilpOutcome, MilpSolver, MilpStatus, objective_scale};
use crate::diagnostic::Diagnostic;
use crate::milp::Milp;
use crate::simplex::Certificate;
use highs::{HighsModelStatus, HighsSolutionStatus, RowProblem, SolvedModel};
use std::ffi::{c_char, c_int, c_void};
use std::time::Instant;

pub struct Highs;

/// A large relaxation has several envelope rows for each column, and is solved faster by the
/// interior-point method. A blending LP has few rows, and is solved faster by the simplex method.
fn suits_interior_point(milp: &Milp) -> bool {
    const LARGE: usize = 100_000;
    !milp.has_integers() && milp.entry_values.len() > LARGE && milp.rows.len() > milp.columns.len()
}

impl MilpSolver for Highs {
    fn runs_in_process(&self) -> bool {
        true
    }

    fn solve(&self, milp: &Milp, job: &Job) -> Result<MilpOutcome, Diagnostic> {
        if milp.columns.is_empty() {
            return Ok(MilpOutcome {
                status: MilpStatus::Optimal,
                point: Some(Vec::new()),
                bound: Some(ClaimedBound::new(milp.constant)),
                duals: Some(vec![0.0; milp.rows.len()]),
            });
        }
        let failed = |status| {
            Diagnostic::error(
                "highs-failed",
                format!("HiGHS could not solve a stage: {status:?}"),
            )
        };
        let factor = milp.sense.sign() * objective_scale(milp);
        let started = Instant::now();
        let mut model = load(milp, factor)
            .try_optimise(highs::Sense::Minimise)
            .map_err(failed)?;
        model.make_quiet();
        let time_left = job.time_limit.saturating_sub(started.elapsed());
        let mut set = |option: &str, value: f64| model.try_set_option(option, value).is_ok();
        let mut accepted =
            set("time_limit", time_left.as_secs_f64().max(1e-3)) && set("mip_rel_gap", job.gap);
        accepted &= model.try_set_option("threads", 1).is_ok();
        if suits_interior_point(milp) {
            accepted &= model.try_set_option("solver", "ipm").is_ok();
        }
        if !accepted {
            return Err(failed(highs::HighsStatus::Error));
        }
        if let Some(start) = job.start.filter(|_| milp.has_integers()) {
            model
                .try_set_solution(Some(&[start, &[1.0]].concat()), None, None, None)
                .map_err(failed)?;
        }
        // HiGHS checks its time limit only now and then.
        let should_stop: &dyn Fn() -> bool =
            &|| (job.cancelled)() || started.elapsed() > job.time_limit;
        watch(&mut model, &should_stop);
        Ok(read(milp, &model.try_solve().map_err(failed)?, factor))
    }
}

/// The objective's constant is the cost of a last, fixed column, so that the relative gap is that of the true objective.
fn load(milp: &Milp, factor: f64) -> RowProblem {
    let mut problem = RowProblem::new();
    let add = |column: &crate::milp::Column| {
        problem.add_column_with_integrality(
            factor * column.cost,
            column.bounds.lower..=column.bounds.upper,
            column.integer,
        )
    };
    let columns: Vec<highs::Col> = milp.columns.iter().map(add).collect();
    problem.add_column(factor * milp.constant, 1.0..=1.0);
    for (row, allowed) in milp.rows.iter().enumerate() {
        problem.add_row(
            allowed.lower..=allowed.upper,
            milp.row(row)
                .map(|(column, value)| (columns[column as usize], value)),
        );
    }
    problem
}

fn read(milp: &Milp, solved: &SolvedModel, factor: f64) -> MilpOutcome {
    let status = match solved.status() {
        HighsModelStatus::Optimal => MilpStatus::Optimal,
        // Every column is bounded, so "unbounded or infeasible" means infeasible.
        HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => {
            MilpStatus::Infeasible
        }
        _ => MilpStatus::Stopped,
    };
    let solution = solved.get_solution();
    let found = status == MilpStatus::Optimal
        || solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    let bound = if status == MilpStatus::Infeasible {
        None
    } else if milp.has_integers() {
        solved
            .double_info_value(c"mip_dual_bound")
            .ok()
            .filter(|_| solved.simplex_iteration_count() > 0 || status == MilpStatus::Optimal)
    } else {
        let cost: Vec<f64> = milp
            .columns
            .iter()
            .map(|column| factor * column.cost)
            .collect();
        let mut certificate = Certificate::new(&cost);
        for (row, (&dual, &allowed)) in solution.dual_rows().iter().zip(&milp.rows).enumerate() {
            certificate.add_row(dual, allowed, milp.row(row));
        }
        let bounds = milp.columns.iter().map(|column| column.bounds);
        Some((certificate.bound(bounds) + factor * milp.constant).next_down())
    };
    let has_duals = !milp.has_integers()
        && status != MilpStatus::Infeasible
        && solved
            .int_info_value(c"dual_solution_status")
            .is_ok_and(|state| state != NO_SOLUTION);
    let unscaled = |dual: &f64| dual / factor.abs();
    MilpOutcome {
        status,
        duals: has_duals.then(|| solution.dual_rows().iter().map(unscaled).collect()),
        point: found.then(|| solution.columns()[..milp.columns.len()].to_vec()),
        bound: bound
            .filter(|bound| bound.is_finite())
            .map(|bound| ClaimedBound::new(bound / factor)),
    }
}

/// `should_stop` must outlive the solve.
#[allow(unsafe_code)]
fn watch(model: &mut highs::Model, should_stop: &&dyn Fn() -> bool) {
    unsafe extern "C" fn poll(
        _kind: c_int,
        _message: *const c_char,
        _output: *const highs_sys::HighsCallbackDataOut,
        input: *mut highs_sys::HighsCallbackDataIn,
        should_stop: *mut c_void,
    ) {
        // SAFETY: `should_stop` is the pointer given below, and HiGHS calls back only while it
        // solves, on the solving thread. `input` is HiGHS's own, and valid during the call if not null.
        unsafe {
            if let Some(input) = input.as_mut() {
                input.user_interrupt = c_int::from((*should_stop.cast::<&dyn Fn() -> bool>())());
            }
        }
    }
    let data = std::ptr::from_ref(should_stop).cast_mut().cast();
    // SAFETY: the pointer is that of a live model, and `poll` has the signature that HiGHS declares.
    unsafe {
        highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(poll), data);
        for kind in [SIMPLEX_INTERRUPT, IPM_INTERRUPT, MIP_INTERRUPT] {
            highs_sys::Highs_startCallback(model.as_mut_ptr(), kind);
        }
    }
}

/// `kHighsSolutionStatusNone`.
const NO_SOLUTION: i64 = 0;

/// The `kHighsCallback…` constants of `highs_c_api.h`.
const SIMPLEX_INTERRUPT: highs_sys::HighsInt = 1;
const IPM_INTERRUPT: highs_sys::HighsInt = 2;
const MIP_INTERRUPT: highs_sys::HighsInt = 6;

#[cfg(test)]
mod tests {
    use super::{Highs, Job, Milp, MilpSolver, MilpStatus};
    use crate::algebra::Interval;
    use crate::model::Sense;
    use std::time::Duration;

    fn job(cancelled: &(dyn Fn() -> bool + Sync)) -> Job<'_> {
        Job {
            time_limit: Duration::from_secs(600),
            gap: 0.0,
            start: None,
            cancelled,
        }
    }

    #[test]
    fn duals_are_rates_of_the_minimised_objective_in_its_own_units() {
        // The cost 2x + 5y under x + y >= 1 and x <= 0.25.
        for sense in [Sense::Minimize, Sense::Maximize] {
            let mut milp = Milp::new(sense);
            let [x, y] = [2.0, 5.0].map(|cost| {
                let column = milp.add_column(&["part"], Interval::new(0.0, 2.0), false);
                milp.columns[column as usize].cost = sense.sign() * cost;
                column
            });
            milp.push_row(&["sum"], Interval::new(1.0, 3.0), [(x, 1.0), (y, 1.0)]);
            milp.push_row(&["most"], Interval::new(-1.0, 0.25), [(x, 1.0)]);
            let outcome = Highs.solve(&milp, &job(&|| false)).unwrap();
            assert_eq!(outcome.duals, Some(vec![5.0, -3.0]));
        }
    }

    #[test]
    fn an_lp_stops_when_it_is_cancelled_or_out_of_time() {
        let (mut milp, mut random) = (Milp::new(Sense::Minimize), fastrand::Rng::with_seed(1));
        for column in 0..400 {
            milp.add_column(&["part"], Interval::new(0.0, 1.0), false);
            milp.columns[column].cost = 1.0 + random.f64();
        }
        for _ in 0..200 {
            let entries = (0..400).map(|column| (column, 0.01 + random.f64()));
            milp.push_row(&["need"], Interval::new(20.0, 21.0), entries);
        }
        let optimum = Highs
            .solve(&milp, &job(&|| false))
            .unwrap()
            .bound
            .unwrap()
            .shown();
        let out_of_time = Job {
            time_limit: Duration::ZERO,
            ..job(&|| false)
        };
        for job in [job(&|| true), out_of_time] {
            let outcome = Highs.solve(&milp, &job).unwrap();
            assert_eq!(outcome.status, MilpStatus::Stopped);
            assert!(outcome.bound.is_none_or(|bound| bound.shown() < optimum));
        }
    }
}
