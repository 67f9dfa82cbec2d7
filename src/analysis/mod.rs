//! Solving a model, and explaining the result: shadow prices and cost ranges at a recipe, or an irreducible
//! infeasible subset. Each comes from solving programs of the model, or of a modified copy.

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
