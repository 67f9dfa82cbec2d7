//! Spatial branch and bound on the bound-factor relaxation.

mod branching;
mod case;
mod cover;
mod frontier;
mod kept;
mod node;
mod pseudocosts;
#[cfg(test)]
mod tests;

pub use case::Context;
pub use cover::Cover;
pub use frontier::{NodePoint, Tree};
pub use kept::KeptTree;
