//! From the blending model to a program: the pq formulation, in its multi-commodity form where pools
//! feed pools. This is the last layer before the search that knows the model.

mod assemble;
mod builder;
mod by_material;
mod classes;
mod cutoff;
mod derive;
mod formulas;
mod limits;
mod links;
mod nested;
mod operands;
mod pools;
mod problem;
mod products;
mod quantities;
mod reach;
mod rules;
mod size;
mod soundness;
mod structure;
mod survey;
#[cfg(test)]
mod tests;
mod usage;
mod volumes;

pub use derive::Leeway;
pub use problem::Formulation;
pub use soundness::loose_volume_warning;
