//! The search for recipes and bounds. It sees a `Problem`: programs, and a check of recipes.

mod assignments;
mod auto;
mod bounder;
mod decomposition;
mod global_tree;
mod heuristics;
mod hints;
mod idle;
mod known;
mod linear;
mod local;
mod outcome;
mod paper;
mod rescale;
mod run;
mod schedule;
mod settings;
mod standing;
mod state;
mod statistics;
#[cfg(test)]
mod tests;
mod tightening;
mod tree;
mod worker;

#[cfg(test)]
pub use known::KnownRecipe;
pub use linear::solve_lp;
pub use local::{Slp, polish};
pub use outcome::{Emit, Hooks, Interim, Outcome, Progress, Status, Step};
pub use paper::{FIRST_LAP, SECOND_LAP, solve_lap};
pub use run::{optional_techniques, run};
pub use settings::{Method, Settings};
pub use state::Search;
pub use tightening::{tighten, tighten_briefly};
