//! A compiler and global solver for pooling and blending problems with cubic qualities.

#![deny(unsafe_code)]

// Each layer imports only from those above it.
mod algebra;

mod simplex;

mod diagnostic;

mod text;

mod syntax;

mod model;

mod program;

mod relax;

mod milp;

mod stage;

mod format;

mod solver;

mod search;

mod report;

mod cli;

#[doc(hidden)]
pub use cli::run_command_line;
