//! Seeded random models and recipes for the property tests, and short ways to solve them.

mod families;
mod formulas;
mod models;
mod networks;
mod recipes;
mod solving;

pub use families::random_families;
pub use formulas::random_formulas;
pub use models::{random_model, random_portfolio};
pub use networks::random_network;
pub use recipes::feasible_recipes;
pub use solving::{load, optimum, seeds, settings, solved, try_load};
