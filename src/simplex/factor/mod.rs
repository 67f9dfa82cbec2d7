//! The basis matrix as LU factors.

mod buckets;
mod dense;
mod elimination;
mod lu;
mod ordering;
mod triangle;

pub use lu::{Factor, MAX_UPDATES};
