//! The command line: arguments, files, progress and exit status.

mod check;
mod console;
mod exit;
mod input;

use clap::{Parser, Subcommand};
use exit::{Exit, Failure};
use std::process::ExitCode;

const EXIT_STATUS: &str = "\
Exit status:
  0  done
  1  an error in a file or the environment
  2  wrong usage
  3  proven infeasible, or `verify` found a broken limit
  4  no recipe found within the limits";

/// Compiles and solves pooling and blending problems with cubic qualities
#[derive(Parser)]
#[command(name = "blendc", version, after_help = EXIT_STATUS, max_term_width = 100)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report every error and warning, or a summary of the model
    Check(check::Args),
}

impl Command {
    fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::Check(args) => check::run(&args),
        }
    }
}

pub fn run_command_line() -> ExitCode {
    let result = match CommandLine::try_parse() {
        Ok(line) => line.command.run(),
        Err(message) => {
            let printed = message.print();
            if message.use_stderr() {
                Ok(Exit::Usage)
            } else {
                console::written(printed).map(|()| Exit::Done)
            }
        }
    };
    result.unwrap_or_else(Failure::report).into()
}
