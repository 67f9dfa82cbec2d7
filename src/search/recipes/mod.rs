//! The search for recipes: an iterated local search, whose moves are chosen by their success.

mod descend;
mod moves;
mod pairs;
mod restrict;
mod rounding;
mod start;
mod walk;

pub use descend::Descent;
pub use pairs::{improve_pair, pairs};
pub use start::{Start, random_recipe, random_start};
pub use walk::{Hints, Walk};
