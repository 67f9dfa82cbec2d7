//! Solution files. The solver is recognised by the content, and columns are found by name if they have any.

mod ampl;
mod cbc;
mod claim;
mod content;
mod cplex;
mod fault;
mod glpk;
mod gurobi;
mod highs;
mod lines;
mod scip;

pub use claim::Claim;
pub use content::Solution;
pub use fault::Fault;
use lines::lines;

impl Solution {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let first = lines(text).next().ok_or(Fault::CutOff)?.text;
        let starts = |starts: &[&str]| starts.iter().any(|start| first.starts_with(start));
        let read = if ampl::is_one(text) {
            ampl::read
        } else if starts(&["<"]) {
            cplex::read
        } else if starts(&["Model status"]) {
            highs::read
        } else if starts(&["c Problem:", "s bas ", "s mip ", "s ipt "]) {
            glpk::read_plain
        } else if starts(&["Problem:"]) {
            glpk::read_report
        } else if starts(&["solution status:", "objective value:", "no solution"]) {
            scip::read
        } else if starts(&["# Solution for", "# Objective value"]) {
            gurobi::read
        } else if first.contains(" - objective value") {
            cbc::read
        } else {
            return Err(Fault::UnknownFormat);
        };
        // A last line without its line break may have lost digits.
        let (complete, last) = text.split_at(text.rfind('\n').map_or(0, |end| end + 1));
        match read(text) {
            Err(Fault::Unreadable(line)) if !last.is_empty() && line > complete.lines().count() => {
                Err(Fault::CutOff)
            }
            other => other,
        }
    }
}
