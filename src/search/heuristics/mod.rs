//! The search for recipes: an iterated local search, whose neighbourhoods are chosen by their success.
//! Each neighbourhood is in a file, and `list` names them all.

mod anneal;
mod build_up;
mod decisions;
mod exchange;
mod held;
mod iterated;
mod linear_restriction;
mod list;
mod neighbourhood;
mod paths;
mod reassign;
mod refill;
mod remake;
mod restart;
#[cfg(test)]
mod tests;

pub use iterated::IteratedSearch;
pub use list::{HEURISTICS, REMOVED};
