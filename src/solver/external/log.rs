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
        .filter(|line| line.starts_with(line_start))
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
