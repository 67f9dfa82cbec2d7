//! Local solves: from any start to a verified recipe that no small change improves.

mod basis;
mod crossover;
mod options;
mod rounding;
mod slp;
mod start;
mod step;
mod sub_nlp;
mod tangent;

pub use crossover::cross_over;
pub use options::{LocalSolution, SlpOptions};
pub use slp::Slp;
pub use start::{Start, random_recipe, random_start};
pub use sub_nlp::{Found, SubNlp, offer_without_noise, polish};
