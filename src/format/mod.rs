//! The files that go to solvers and come back: models, starts, side files and solutions.

mod chunks;
mod line;
mod lp;
mod mps;
mod side;
mod solution;
mod stamp;
mod start;
#[cfg(test)]
mod tests;

use crate::milp::Milp;
pub use side::{SideFile, side_path};
pub use solution::{Claim, Solution};
pub use stamp::Stamp;
pub use start::start_text;
use std::io::{self, Write};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// Free MPS, always a minimisation
    Mps,
    /// CPLEX's LP format, in the model's sense
    Lp,
}

impl Format {
    pub fn ending(self) -> &'static str {
        match self {
            Self::Mps => "mps",
            Self::Lp => "lp",
        }
    }

    /// By the ending, which may be followed by `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let ending = name.trim_end_matches(".gz").rsplit_once('.')?.1;
        [Self::Mps, Self::Lp]
            .into_iter()
            .find(|format| format.ending() == ending)
    }

    /// The file's objective over the model's.
    pub fn sign(self, milp: &Milp) -> f64 {
        match self {
            Self::Mps => milp.sense.sign(),
            Self::Lp => 1.0,
        }
    }
}

pub fn is_gzip(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

/// The solvers whose files are read and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Solver {
    Highs,
    Cbc,
    Glpk,
    Scip,
    Gurobi,
    Cplex,
}

impl Solver {
    pub fn title(self) -> &'static str {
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

/// A `Milp`, and what its file says about it.
///
/// Solvers disagree on a constant in the objective, so a last column, fixed at 1, carries it. That
/// column and the objective are named after the stamp.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub milp: &'a Milp,
    pub stamp: Stamp,
    /// Short lines of ASCII.
    pub comments: &'a [String],
    /// A positive factor of the objective. It is 1 in every file that a user gets.
    pub scale: f64,
}

impl Document<'_> {
    pub fn write(self, format: Format, gzip: bool, out: &mut (dyn Write + Send)) -> io::Result<()> {
        if gzip {
            // The header holds no time, so the bytes are the same on every run.
            let mut packed = flate2::write::GzEncoder::new(out, flate2::Compression::fast());
            self.write(format, false, &mut packed)?;
            return packed.finish()?.flush();
        }
        match format {
            Format::Mps => mps::write(self, out),
            Format::Lp => lp::write(self, out),
        }?;
        out.flush()
    }
}
