//! The checked blending model, its recipes and their exact evaluation.

mod check;
mod definition;
mod evaluate;
mod imports;
mod load;
mod recipe;
mod recipe_json;
#[cfg(test)]
mod tests;
mod violation;

pub use definition::*;
pub use evaluate::{BlendValues, Evaluation, evaluate};
pub use load::{Loaded, load_file, load_text};
pub use recipe::{Decision, ProductRecipe, Recipe};
pub use violation::{PRESENCE, Part, Violation};
