//! The paper's method: Algorithm 1, Algorithm 2 and the piecewise bound, each reported on its own.

mod algorithm_1;
mod algorithm_2;
mod method;
mod pairs;
mod stages;

pub use algorithm_1::{FIRST_LAP, SECOND_LAP, solve_lap};
pub use method::{run, visit_each_once};
