//! HiGHS in process. The only `unsafe` code is here: the `highs` crate offers no way to interrupt
//! a solve, so its C callback is set directly.

use super::{Job, MilpOutcome, MilpSolver, MilpStatus, objective_scale};
use crate::diagnostic::Diagnostic;
use crate::milp::Milp;
use crate::simplex::Certificate;
use highs::{HighsModelStatus, HighsSolutionStatus, RowProblem, SolvedModel};
use std::ffi::{c_char, c_int, c_void};
use std::time::Instant;

pub struct Highs;

/// Beyond this many entries, an LP is solved faster by the interior-point method.
const INTERIOR_POINT_ENTRIES: usize = 100_000;

impl MilpSolver for Highs {
    fn runs_in_process(&self) -> bool {
        true
    }

    fn solve(&self, milp: &Milp, job: &Job) -> Result<MilpOutcome, Diagnostic> {
        if milp.columns.is_empty() {
            return Ok(MilpOutcome {
                status: MilpStatus::Optimal,
                point: Some(Vec::new()),
                bound: Some(milp.constant),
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
        let mut set = |option: &str, value: f64| model.try_set_option(option, value).is_ok();
        let mut accepted = set("time_limit", job.time_limit.as_secs_f64().max(1e-3))
            && set("mip_rel_gap", job.gap);
        accepted &= model.try_set_option("threads", 1).is_ok();
        if !milp.has_integers() && milp.entry_values.len() > INTERIOR_POINT_ENTRIES {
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
        // Its own time limit is checked only now and then.
        let should_stop: &dyn Fn() -> bool =
            &|| (job.cancelled)() || started.elapsed() > job.time_limit;
        watch(&mut model, &should_stop);
        Ok(read(milp, &model.try_solve().map_err(failed)?, factor))
    }
}

/// The constant rides on a last column, so that the relative gap is that of the true objective.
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
        // Every column is bounded.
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
        Some(certificate.bound(bounds) + factor * milp.constant)
    };
    MilpOutcome {
        status,
        point: found.then(|| solution.columns()[..milp.columns.len()].to_vec()),
        bound: bound
            .filter(|bound| bound.is_finite())
            .map(|bound| bound / factor),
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

/// The `kHighsCallback…` constants of `highs_c_api.h`.
const SIMPLEX_INTERRUPT: highs_sys::HighsInt = 1;
const IPM_INTERRUPT: highs_sys::HighsInt = 2;
const MIP_INTERRUPT: highs_sys::HighsInt = 6;
