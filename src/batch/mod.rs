//! Rounding a recipe to what a mixer can weigh: for each pool and product in use, amounts that are
//! whole numbers of steps, sum to the batch size, and meet that blend's own limits.
//!
//! This is a small integer program with nonlinear rows. Its objective is the *movement*: the sum of
//! the absolute changes of all fractions. It is solved by branch and bound on the crate's own simplex
//! method, so it needs no MILP solver.

mod affine;
mod branch;
mod builder;
mod graph;
mod node_lp;
mod obstacle;
mod plant;
mod problem;
mod requirements;
mod rounding;
mod steps;
#[cfg(test)]
mod tests;

pub use obstacle::{Obstacle, broken_requirements};
pub use requirements::Requirement;
pub use rounding::{Batch, BatchSheet, Dose, has_moved_far, movement, round};
pub use steps::{Scale, Step};
