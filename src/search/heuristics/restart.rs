//! Starts that do not depend on the current recipe.

use super::anneal::anneals;
use super::neighbourhood::Heuristic;
use crate::search::local::{Start, random_start};

/// A random recipe.
pub const RESTART: Heuristic = Heuristic {
    name: "restart",
    // Annealing sends no flow round a loop.
    applies: |search| !anneals(search) || search.structure.connectivity.has_loops(),
    start: |mut change| Some(random_start(change.search, change.random())),
};

/// A point from a relaxation.
pub const HINT: Heuristic = Heuristic {
    name: "hint",
    applies: |_| true,
    start: |change| change.hints.untried().map(Start::at),
};
