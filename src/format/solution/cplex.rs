//! CPLEX's XML. Of several solutions the first is read, which is the best.

use super::{Claim, Fault, Solution, Solver, finite};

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
                    _ if status.contains("optimal") => Claim::Optimal,
                    _ if status.ends_with("infeasible") => Claim::Infeasible,
                    Some("0") => Claim::Nothing,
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
