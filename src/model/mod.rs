//! The checked blending model, its recipes and their exact evaluation.

mod attribute;
mod check;
mod definition;
mod evaluate;
#[expect(dead_code, reason = "only `verify` reads this form so far")]
mod expression;
mod fitted;
mod idle_variables;
mod imports;
mod interpreter;
mod json_object;
mod limit;
mod load;
mod measure;
mod quantity;
mod recipe_json;
mod recipe_names;
mod restatement;
mod table_files;
#[cfg(test)]
mod tests;
mod values;
mod violation;

pub use crate::algebra::Sense;
pub use crate::network::{Amount, Blend, Decision, MaterialId, Part, PoolId, ProductId, Recipe};
pub use attribute::Attribute;
pub use check::as_typed;
pub use definition::{
    Formula, LimitId, Material, Model, Objective, Param, Pool, Product, Rule, RuleId, RuleKind,
    Variable,
};
pub use evaluate::{Evaluation, evaluate};
pub use fitted::{Fitted, Forecast};
pub use limit::{Limit, Owner, Written};
pub use load::{Loaded, load_file_with, load_text_with};
#[cfg(test)]
pub use load::{load_file, load_text};
pub use quantity::{AttributeId, FormulaId, Quantity};
pub use restatement::Relation;
pub use table_files::{TableFile, TableFiles};
pub use values::Values;
pub use violation::{TOLERANCE, Violation};
