//! A value for every column, in the form in which each solver takes a start.

use super::line::Text;
use super::solvers::Solver;
use super::stamp::Stamp;
use crate::milp::Milp;

impl Solver {
    /// The ending by which the solver knows a start file; `None` if it takes none.
    pub(crate) fn start_ending(self) -> Option<&'static str> {
        match self {
            Self::Highs => Some("highs.sol"),
            Self::Cbc => Some("cbc.txt"),
            Self::Glpk => None,
            Self::Scip => Some("scip.sol"),
            Self::Gurobi => Some("gurobi.mst"),
            Self::Cplex => Some("cplex.mst"),
        }
    }
}

pub fn start_text(solver: Solver, milp: &Milp, stamp: Stamp, values: &[f64]) -> Vec<u8> {
    let one = stamp.column();
    let names = (0..values.len()).map(|column| milp.column_names.get(column));
    let columns = names.zip(values.iter().copied()).chain([(&*one, 1.0)]);
    let mut text = Text::default();
    match solver {
        Solver::Highs => {
            text.line("Model status\nUnknown\n\n# Primal solution values\nFeasible");
            text.put("Objective").number(milp.objective(values));
            text.end_line()
                .line(&format!("# Columns {}", values.len() + 1));
        }
        Solver::Cplex => {
            text.line("<?xml version=\"1.0\"?>\n<CPLEXSolutions version=\"1.2\">");
            text.line("<CPLEXSolution version=\"1.2\">\n<header solutionName=\"recipe\"/>");
            text.line("<variables>");
        }
        _ => {}
    }
    for (position, (name, value)) in columns.enumerate() {
        match solver {
            Solver::Cbc => text.put(&position.to_string()).word(name).number(value),
            Solver::Cplex => text.put(&format!("<variable name=\"{name}\" value=\"{value:e}\"/>")),
            _ => text.put(name).number(value),
        }
        .end_line();
    }
    if solver == Solver::Cplex {
        text.line("</variables>\n</CPLEXSolution>\n</CPLEXSolutions>");
    }
    text.into_bytes()
}
