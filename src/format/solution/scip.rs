//! SCIP's `.sol`: `name value (obj:cost)` for each column that is not 0, in no fixed order.
//!
//! The file has no end mark. A lost line shows in the objective, or else when the rows are checked.

use super::claim::Claim;
use super::content::Solution;
use super::fault::Fault;
use super::lines::{finite, lines};
use crate::format::solvers::Solver;

pub fn read(text: &str) -> Result<Solution, Fault> {
    let mut solution = Solution::new(Solver::Scip);
    let (mut total, mut size) = (0.0, 0.0);
    for line in lines(text) {
        if let Some(status) = line.text.strip_prefix("solution status:") {
            solution.claim = match status.trim() {
                "optimal solution found" | "gap limit reached" => Claim::Optimal,
                "infeasible" | "infeasible or unbounded" => Claim::Infeasible,
                _ => Claim::Feasible,
            };
        } else if line.text.starts_with("no solution") {
            if solution.has_point() {
                solution.claim = Claim::Nothing;
            }
        } else if line.text.starts_with("objective value:") {
            solution.objective = Some(line.value(2)?);
        } else {
            let cost = line.word(2)?.strip_prefix("(obj:");
            let cost = cost.and_then(|cost| finite(cost.strip_suffix(')')?));
            let term = cost.ok_or(Fault::Unreadable(line.number))? * line.value(1)?;
            (total, size) = (total + term, size + term.abs());
            solution.add(line.word(0)?, line.value(1)?);
        }
    }
    // For a maximisation, some versions list the costs negated.
    let misses = |stated: f64| (stated.abs() - f64::abs(total)).abs() > 1e-6 * f64::max(size, 1.0);
    if solution.foreign.is_none() && solution.objective.is_some_and(misses) {
        return Err(Fault::CutOff);
    }
    Ok(solution)
}
