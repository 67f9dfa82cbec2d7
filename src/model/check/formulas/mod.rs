//! Expressions that are no cubics. Each is a cubic polynomial over the nodes of one graph, in which
//! a function of such a polynomial is a node again.

mod arithmetic;
mod emit;
mod graph;
mod range;
mod restate;
mod substitute;

pub use arithmetic::{Builder, Built, Fault, as_constant};
pub use emit::Emitter;
pub use graph::{Graph, Node, Whose};
pub use restate::{Condition, Domain};
pub use substitute::renamed;
