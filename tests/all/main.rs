//! The integration tests, in one binary since each binary costs a link.

mod support;

mod diagnostics;

mod result_files;
mod solve_command;
mod sweep_command;
mod tutorial;
mod usage;
mod verify_command;
