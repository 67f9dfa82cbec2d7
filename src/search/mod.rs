//! The search for recipes and bounds, and for the reasons behind an answer.

mod auto;
mod board;
mod bound;
mod conflict;
mod local;
mod outcome;
mod paper;
mod prices;
mod recipes;
mod regroup;
mod schedule;
#[cfg(test)]
mod tests;
mod tools;
mod tree;
mod verdict;
mod zoom;

pub use conflict::{Conflict, explain};
pub use outcome::{Emit, Hooks, Method, Outcome, Progress, Settings, Status, Step};
pub use paper::{FIRST_LAP, SECOND_LAP, solve_lap};
pub use prices::{Prices, prices};
pub use verdict::{polish, solve};
