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

pub use definition::{
    Attribute, AttributeId, Blend, Limit, LimitId, Material, MaterialId, Model, Objective, Owner,
    Param, Pool, PoolId, Product, ProductId, Quantity, Relation, Rule, RuleId, RuleKind, Sense,
};
pub use evaluate::{Evaluation, evaluate};
pub use load::{Loaded, load_file, load_text};
pub use recipe::{Decision, ProductRecipe, Recipe};
pub use violation::{Part, TOLERANCE, Violation};
