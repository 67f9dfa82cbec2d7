//! The front end, the checked blending model that it makes, and the verification of recipes.
//!
//! `load` runs three passes, each a function of the output of those before it: `resolve`, `elaborate`
//! and `check`. Elaboration turns expressions into polynomials with `lower`.

mod attribute;
mod budget;
mod check;
mod definition;
mod elaborate;
mod evaluate;
mod expression;
mod findings;
mod fitted;
mod idle_variables;
mod imports;
mod interpreter;
mod json_object;
mod limit;
mod load;
mod lower;
mod measure;
mod order;
mod quantity;
mod recipe_json;
mod recipe_names;
mod resolve;
mod restatement;
mod symbols;
mod table_files;
#[cfg(test)]
mod tests;
mod values;
mod violation;

pub use crate::algebra::Sense;
pub use crate::network::{Amount, Blend, Decision, MaterialId, Part, PoolId, ProductId, Recipe};
pub use attribute::Attribute;
pub use definition::{LimitId, Model, Rule, RuleId, RuleKind, Variable};
pub use evaluate::{Evaluation, evaluate};
pub use findings::as_typed;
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
