//! CPLEX's XML. Of several solutions the first is read, which is the best.

use super::claim::Claim;
use super::content::Solution;
use super::fault::Fault;
use super::lines::finite;
use crate::format::solvers::Solver;

/// Complete texts of `CPXgetstatstring`. Many others hold these words and mean less, such as
/// "non-optimal" and "optimal with unscaled infeasibilities".
const OPTIMAL: [&str; 4] = [
    "optimal",
    "integer optimal solution",
    "integer optimal, tolerance",
    "all reachable solutions enumerated, integer optimal",
];
const INFEASIBLE: [&str; 4] = [
    "infeasible",
    "unbounded or infeasible",
    "integer infeasible",
    "integer infeasible or unbounded",
];

pub fn read(text: &str) -> Result<Solution, Fault> {
    if !text.contains("<CPLEXSolution") {
        return Err(Fault::UnknownFormat);
    }
    let first = text.split_once("</CPLEXSolution>").ok_or(Fault::CutOff)?.0;
    let (mut solution, mut line) = (Solution::new(Solver::Cplex), 1);
    for element in first.split('<') {
        let number = |name| attribute(element, name).and_then(finite);
        match element.split_whitespace().next() {
            Some("header") => {
                let status = attribute(element, "solutionStatusString").unwrap_or_default();
                solution.objective = number("objectiveValue");
                solution.claim = match attribute(element, "primalFeasible") {
                    _ if INFEASIBLE.contains(&status) => Claim::Infeasible,
                    Some("0") => Claim::Nothing,
                    _ if OPTIMAL.contains(&status) => Claim::Optimal,
                    _ => Claim::Feasible,
                };
            }
            Some("variable") => match (attribute(element, "name"), number("value")) {
                (Some(name), Some(value)) => solution.add(name, value),
                _ => return Err(Fault::Unreadable(line)),
            },
            _ => {}
        }
        line += element.matches('\n').count();
    }
    Ok(solution)
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    let mut parts = element.split('"');
    while let (Some(before), Some(value)) = (parts.next(), parts.next()) {
        let key = before.trim_end_matches(['=', ' ']);
        if key.split_whitespace().last() == Some(name) {
            return Some(value);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::{Claim, read};

    #[test]
    fn only_a_plain_optimum_is_optimal() {
        let written = include_str!("../../../tests/fixtures/solvers/written/lp.cplex.sol");
        let claim = |status: &str| {
            let text = written.replace("\"optimal\"", &format!("{status:?}"));
            read(&text).unwrap().claim
        };
        assert_eq!(claim("integer optimal, tolerance"), Claim::Optimal);
        for status in [
            "non-optimal",
            "multi-objective non-optimal",
            "optimal with unscaled infeasibilities",
            "optimal relaxed sum of infeasibilities",
            "satisfies first-order optimality conditions",
        ] {
            assert_eq!(claim(status), Claim::Feasible, "{status}");
        }
    }
}
