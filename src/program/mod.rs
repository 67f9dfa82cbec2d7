//! The intermediate form, which stands alone: bounded variables of either sign, some of them integer;
//! cubic rows; functions of one variable; and the structure that a search can use.
//!
//! The paper's v = q·y has no variable: it is the monomial q·y.

mod components;
mod definition;
mod fbbt;
mod labels;
mod plan;
mod point;
mod pooling;
mod ranging;
mod restrict;
mod role;
mod scale;
mod sensitivity;
mod structure;

pub use definition::{Application, Definition, Program, Row};
pub use fbbt::Fbbt;
pub use plan::{Plan, Problem};
pub use restrict::without_fixed;
pub use role::{Origin, Role};
pub use sensitivity::Sensitivity;
pub use structure::{Link, Names, OperandRange, PoolBlock, ProductBlock, Structure};
