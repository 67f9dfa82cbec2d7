//! What is asked of a model: its best recipe, the prices there, or why it has none. Each answer comes
//! from searches in programs of the model, or of a changed model.

mod cone;
mod cost_ranges;
mod iis;
mod prices;
mod pricing_program;
#[cfg(test)]
mod tests;
mod verdict;

pub use iis::{Conflict, explain};
pub use prices::{Prices, prices};
pub use verdict::solve;
