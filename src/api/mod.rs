//! The library interface. Its types wrap the inner ones, which stay free to change.

mod error;
mod model;
mod recipe;
mod solve;

pub use error::{Diagnostic, Error};
pub use model::{LoadOptions, Model};
pub use recipe::{Recipe, Verification, Violation};
pub use solve::{LONGEST_TIME, MOST_THREADS, Solution, SolveOptions, Status};
