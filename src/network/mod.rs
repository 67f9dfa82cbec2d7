//! The flow network of a plant, and the recipes on it. Knows nothing of limits, costs or formulas.
//!
//! A recipe holds only the arcs in use, and a composition only the materials present, so both grow with
//! the arcs and not with the square of the plant. Usage and cost are summed at `Recipe::sinks`.

mod connectivity;
mod flows;
mod hull;
mod recipe;
mod rule;
mod sparse;
#[cfg(test)]
mod tests;
mod topology;

pub use connectivity::Connectivity;
pub use flows::Flows;
pub use hull::Hull;
pub use recipe::{Decision, Recipe};
pub use rule::RuleKind;
pub use sparse::SparseVector;
pub use topology::{
    Amount, Blend, MaterialId, Network, PRESENCE, Part, PoolId, ProductId, Routes, VariableId,
    components,
};
