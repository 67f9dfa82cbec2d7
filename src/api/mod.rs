//! The library interface. Its types wrap the inner ones, which stay free to change.

mod compile;
mod error;
mod model;
mod recipe;
mod solve;
mod stage_file;

pub use compile::{CompileOptions, Compiled, Format, Stage};
pub use error::{Diagnostic, Error};
pub use model::{LoadOptions, Model};
pub use recipe::{Recipe, Verification, Violation};
pub use solve::{LONGEST_TIME, MOST_THREADS, Solution, SolveOptions, Status};
pub use stage_file::{StageFile, stamp_of};
