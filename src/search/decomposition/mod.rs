//! Bounds that add up: from a tree for each component, or for each product and each group of products
//! that share a pool (Lagrangian decomposition).

mod alone;
mod components;
mod composition;
mod group;
mod lagrangian;
mod master;
mod multipliers;
mod offers;
mod partitions;
mod phases;
mod priced;
mod programs;
mod proven;
mod regroup;
mod sharing;
mod subproblem;
#[cfg(test)]
mod tests;

pub use components::Components;
pub use partitions::least_split;
pub use phases::Decomposition;
pub use proven::{Proven, ProvenBlock};
pub use regroup::Regrouping;
