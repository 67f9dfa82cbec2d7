//! CBC's `-solu`: a status line, and `index name value dual` for each column that is not 0.

use super::claim::Claim;
use super::content::Solution;
use super::fault::Fault;
use super::lines::lines;
use crate::format::solvers::Solver;

pub fn read(text: &str) -> Result<Solution, Fault> {
    let (mut solution, mut lines) = (Solution::new(Solver::Cbc), lines(text));
    let status = lines.next().ok_or(Fault::CutOff)?;
    solution.claim = match status.text {
        text if text.starts_with("Optimal") => Claim::Optimal,
        text if text.to_lowercase().contains("infeasible") => Claim::Infeasible,
        text if text.starts_with("Stopped") && !text.contains("no integer") => Claim::Feasible,
        _ => Claim::Nothing,
    };
    solution.objective = status.value(status.words.len() - 1).ok();
    for line in lines {
        // `**` marks a value outside its bounds.
        let name = 1 + usize::from(line.words[0] == "**");
        // The dual value comes last, so its presence shows that the primal value was not truncated.
        line.word(name + 2)?;
        if line.word(name - 1)?.trim_start_matches('*') == "0" {
            // With `-printingOptions all` the rows come first, and then the count starts again.
            solution.foreign = None;
        }
        solution.add(line.word(name)?, line.value(name + 1)?);
    }
    Ok(solution)
}
