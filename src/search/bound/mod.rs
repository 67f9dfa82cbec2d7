//! The search for bounds: one tree over the whole model, and a tree for each part of it.

mod cases;
mod decomposition;
mod forest;
mod group;
mod member;
mod part;
mod pricing;
mod sharing;
mod tilts;
mod whole;

pub use decomposition::Decomposition;
pub use whole::Whole;
