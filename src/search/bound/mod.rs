//! The search for bounds: one tree over the whole model, and a tree for each part of it.

mod cases;
mod decomposition;
mod groups;
mod part;
mod pricing;
mod sharing;
mod whole;

pub use decomposition::Decomposition;
pub use whole::Whole;
