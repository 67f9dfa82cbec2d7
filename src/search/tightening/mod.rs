//! The search behind `compile --tighten`: a fixed count of operations, and what they have proven.

mod rows;
#[cfg(test)]
mod tests;
mod work;

pub use work::{tighten, tighten_briefly};
