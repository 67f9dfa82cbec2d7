//! The stages, and what can be chosen about them.

use crate::choice::choices;
use serde::{Deserialize, Serialize};

choices! {
    /// The form in which a model is written for another solver. `docs/mathematics.md` states each.
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Stage {
        /// Relaxation: McCormick envelopes, term by term.
        Mccormick = "mccormick",
        /// Relaxation: envelopes on pieces of each range, chosen by binaries.
        Piecewise = "piecewise",
        /// Relaxation: bound-factor products on tightened bounds.
        @default Tight = "tight",
        /// Approximation: pool shares on a few levels, attributes by their tangent planes.
        Lap = "lap",
        /// Restriction with quadratic rows: pool shares on a few levels, true attributes.
        Nlap = "nlap",
        /// The true model, with quadratic rows.
        Exact = "exact",
    }
}

impl Stage {
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Mccormick => "The McCormick relaxation: its optimum is a bound.",
            Self::Piecewise => {
                "The piecewise relaxation: its optimum, or a solver's dual bound on it, is a bound."
            }
            Self::Tight => "The bound-factor relaxation: its optimum is a bound.",
            Self::Lap => {
                "A linear approximation: its solution is a point to improve on, and no bound."
            }
            Self::Nlap => {
                "The true attributes, with pool shares on levels: a solution is a recipe, and no bound."
            }
            Self::Exact => "The true model: its global optimum is the best recipe.",
        }
    }

    /// Whether its optimum bounds the model's.
    pub(crate) fn is_relaxation(self) -> bool {
        matches!(self, Self::Mccormick | Self::Piecewise | Self::Tight)
    }
}

choices! {
    /// The variable of x²y whose range is cut into pieces.
    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Split {
        /// x
        Squared = "squared",
        /// y
        Linear = "linear",
    }
}

choices! {
    /// How binaries choose a piece.
    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Encoding {
        /// One binary for each piece.
        Linear = "linear",
        /// One binary for each bit of the piece's Gray code.
        Log = "log",
    }
}

choices! {
    /// How LAP ties the pooling equation to the chosen level.
    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    pub enum LapForm {
        /// The paper's eq. (4).
        BigM = "big-m",
        /// A copy of the pool's composition for each level.
        Disaggregated = "disaggregated",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StageOptions {
    pub pieces: usize,
    pub pool_pieces: usize,
    pub split: Split,
    pub encoding: Encoding,
    pub levels: usize,
    pub lap_form: LapForm,
}

impl StageOptions {
    /// The most pieces or levels.
    pub const MOST_PIECES: usize = 1024;

    pub fn is_valid(self) -> bool {
        let counts = [self.pieces, self.pool_pieces, self.levels];
        counts
            .iter()
            .all(|count| (1..=Self::MOST_PIECES).contains(count))
    }
}

impl Default for StageOptions {
    fn default() -> Self {
        Self {
            pieces: 7,
            pool_pieces: 5,
            split: Split::Squared,
            encoding: Encoding::Linear,
            levels: 5,
            lap_form: LapForm::Disaggregated,
        }
    }
}
