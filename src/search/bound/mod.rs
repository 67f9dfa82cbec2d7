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

pub use cases::priced_pool_classes;
pub use decomposition::Decomposition;
pub use forest::Forest;
pub use part::{local_optimum, priced, program_of};
pub use sharing::{Set, bounds_of_sets, least_split, members};
pub use whole::Whole;
