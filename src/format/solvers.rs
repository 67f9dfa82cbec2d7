//! The solvers whose start and solution files are read and written.

use crate::choice::choices;

choices! {
    /// A solver of MILP stages. All but HiGHS run as separate programs; see `docs/solvers.md`.
    #[derive(serde::Serialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Solver {
        /// HiGHS, in process, in a build that has it.
        Highs = "highs",
        /// The program `cbc`.
        Cbc = "cbc",
        /// The program `glpsol`.
        Glpk = "glpk",
        /// The program `scip`.
        Scip = "scip",
        /// The program `gurobi_cl`.
        Gurobi = "gurobi",
        /// The program `cplex`.
        Cplex = "cplex",
    }
}

impl Solver {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Highs => "HiGHS",
            Self::Cbc => "CBC",
            Self::Glpk => "GLPK",
            Self::Scip => "SCIP",
            Self::Gurobi => "Gurobi",
            Self::Cplex => "CPLEX",
        }
    }
}
