//! What a solver's log says: how the run ended, and its dual bound, which no solution file holds.

use crate::format::Solver;
use crate::solver::MilpStatus;

/// `None` if the log tells of no solve, as after an unreadable file or without a licence.
pub fn status(solver: Solver, log: &str) -> Option<MilpStatus> {
    // In this order, the first kind of which the log holds a phrase decides.
    let [stopped, infeasible, optimal]: [&[&str]; 3] = match solver {
        Solver::Highs => return None,
        Solver::Cbc => [
            &[
                "Result - Stopped",
                "Result - User",
                "Stopped objective",
                "Stopped - ",
            ],
            &[
                "infeasible - ",
                "Result - Problem proven infeasible",
                "relaxation infeasible",
                "says infeasible",
                "PrimalInfeasible",
            ],
            &["Result - Optimal", "Optimal objective"],
        ],
        Solver::Glpk => [
            &["TIME LIMIT EXCEEDED"],
            &[
                "HAS NO PRIMAL FEASIBLE",
                "HAS NO INTEGER FEASIBLE",
                "HAS NO FEASIBLE",
            ],
            &[
                "OPTIMAL SOLUTION FOUND",
                "OPTIMAL LP SOLUTION FOUND",
                "MIP GAP TOLERANCE REACHED",
            ],
        ],
        Solver::Scip => [
            &[
                "[time limit reached]",
                "[user interrupt]",
                "[memory limit reached]",
            ],
            &["[infeasible"],
            &["[optimal solution found]", "[gap limit reached]"],
        ],
        Solver::Gurobi => [
            &["Time limit reached", "Solve interrupted"],
            &[
                "Model is infeasible",
                "Infeasible model",
                "Infeasible or unbounded model",
            ],
            &["Optimal solution found", "Optimal objective"],
        ],
        Solver::Cplex => [
            &["Time limit exceeded", " - Aborted"],
            &[
                " - Integer infeasible",
                " - Infeasible",
                " - Unbounded or infeasible",
            ],
            &[" - Integer optimal", " - Optimal"],
        ],
    };
    let kinds = [
        (stopped, MilpStatus::Stopped),
        (infeasible, MilpStatus::Infeasible),
        (optimal, MilpStatus::Optimal),
    ];
    let is_told = |phrases: &[&str]| phrases.iter().any(|phrase| log.contains(phrase));
    kinds
        .into_iter()
        .find(|kind| is_told(kind.0))
        .map(|kind| kind.1)
}

/// The last dual bound of a minimisation with integers, less the rounding of its digits.
pub fn dual_bound(solver: Solver, log: &str) -> Option<f64> {
    let (line_start, before) = match solver {
        Solver::Highs => return None,
        Solver::Cbc => ("Lower bound:", ":"),
        Solver::Glpk => ("+", " >= "),
        Solver::Scip => ("Dual Bound", ":"),
        Solver::Gurobi => ("Best objective", "best bound"),
        Solver::Cplex => ("Current MIP best bound", "="),
    };
    // A killed solver may have left half a line.
    let whole_lines = log.rsplit_once('\n')?.0.lines().rev();
    let mut bounds = whole_lines
        .filter(|line| line.trim_start_matches("CPLEX> ").starts_with(line_start))
        .filter_map(|line| line.split_once(before)?.1.split_whitespace().next());
    bounds.find_map(|word| rounded_down(word.trim_end_matches(',')))
}

/// Solvers write 1e20 and more for infinity.
fn rounded_down(number: &str) -> Option<f64> {
    let value = number
        .parse()
        .ok()
        .filter(|value: &f64| value.abs() < 1e19)?;
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let decimals = digits.split_once('.').map_or(0, |parts| parts.1.len());
    Some(value - 0.5 * 10f64.powf(exponent.parse::<f64>().ok()? - decimals as f64))
}

#[cfg(test)]
mod tests {
    use super::{MilpStatus, Solver, dual_bound, status};

    fn log(stage: &str, solver: Solver) -> String {
        let (root, name) = (env!("CARGO_MANIFEST_DIR"), solver.title().to_lowercase());
        std::fs::read_to_string(format!(
            "{root}/tests/fixtures/solvers/logs/{stage}.{name}.log"
        ))
        .unwrap()
    }

    #[test]
    fn real_logs_tell_how_the_run_ended() {
        for solver in [Solver::Cbc, Solver::Glpk, Solver::Scip, Solver::Gurobi] {
            let ending = |stage| status(solver, &log(stage, solver));
            let expected = [
                MilpStatus::Optimal,
                MilpStatus::Optimal,
                MilpStatus::Infeasible,
            ];
            assert_eq!(
                ["lp", "mip", "infeasible"].map(ending),
                expected.map(Some),
                "{solver:?}"
            );
            assert!(
                dual_bound(solver, &log("mip", solver)).is_none_or(|bound| bound < -2633.761305)
            );
            assert_eq!(dual_bound(solver, &log("infeasible", solver)), None);
        }
    }

    #[test]
    fn a_stopped_run_gives_its_dual_bound_and_not_its_incumbent() {
        for solver in [Solver::Cbc, Solver::Glpk, Solver::Scip] {
            let log = log("stopped", solver);
            assert_eq!(status(solver, &log), Some(MilpStatus::Stopped));
            assert!(
                (-57.0..-55.0).contains(&dual_bound(solver, &log).unwrap()),
                "{solver:?}"
            );
        }
    }

    #[test]
    fn a_bound_is_rounded_away_from_the_optimum_and_half_a_line_is_ignored() {
        let log = "Lower bound:   12.340\nLower bound:   9";
        assert_eq!(dual_bound(Solver::Cbc, log), Some(12.3395));
        let log = "CPLEX> Current MIP best bound =  1.25e+02 (gap = 3, 2.34%)\n";
        assert_eq!(dual_bound(Solver::Cplex, log), Some(124.5));
    }
}
