//! Lowers resolved expressions to polynomials of degree at most 3 over the nodes of a graph, in which
//! a function of such a polynomial is a node again.
//!
//! `evaluator` is the one place that knows the forms of an expression. `multiply` and `restate` are
//! rewrites of its result, and `emit` copies what is needed into the model.

mod arithmetic;
mod emit;
mod environment;
mod evaluator;
mod fault;
mod graph;
mod multiply;
mod names;
mod range;
mod reach;
mod restate;
mod substitute;

pub use arithmetic::Builder;
pub use emit::Emitter;
pub use environment::{Environment, Form};
pub use evaluator::{UndefinedMean, constant, lower};
pub use fault::reported;
pub use graph::{Blends, Graph, Host};
pub use reach::Reach;
pub use restate::{Condition, Domain};
