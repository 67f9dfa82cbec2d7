//! The command line: arguments, files, progress and exit status.

mod batch;
mod check;
mod compile;
mod completions;
mod console;
mod exit;
mod fit;
mod init;
mod input;
mod interrupt;
mod progress;
mod read;
mod report_files;
mod results;
mod search;
mod solve;
mod stage_args;
mod sweep;
mod verify;

use clap::{CommandFactory, Parser, Subcommand};
use exit::{Exit, Failure};
use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;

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
    /// Write a first model for tables of materials as they are
    Init(init::Args),
    /// Report every error and warning, or a summary of the model
    Check(check::Args),
    /// Write a stage as an MPS, LP or .nl file, for any solver
    Compile(compile::Args),
    /// Find the best recipe, a bound, and the gap
    Solve(solve::Args),
    /// Recompute a recipe from its decisions, and list each limit that it breaks
    Verify(verify::Args),
    /// Round a recipe to sheets for the mixer
    Batch(batch::Args),
    /// Turn another solver's solution back into the model's terms
    Read(read::Args),
    /// Solve over a range of one param, cost, price or attribute value
    Sweep(sweep::Args),
    /// Fit mixture models to the runs of an experiment
    Fit(fit::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self, started: Instant) -> Result<Exit, Failure> {
        match self {
            Self::Init(args) => init::run(&args),
            Self::Check(args) => check::run(&args),
            Self::Compile(args) => compile::run(&args),
            Self::Read(args) => read::run(&args),
            Self::Solve(args) => solve::run(&args, started),
            Self::Verify(args) => verify::run(&args),
            Self::Batch(args) => batch::run(&args),
            Self::Sweep(args) => sweep::run(&args, started),
            Self::Fit(args) => fit::run(&args),
            Self::Completions(args) => completions::run(&args, CommandLine::command()),
        }
    }
}

/// The xlsx reader can panic on a damaged workbook, which is caught and reported as an error.
fn hide_handled_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic
            .location()
            .is_some_and(|place| place.file().contains("calamine"))
        {
            usual(panic);
        }
    }));
}

/// Runs the `blendc` program. It is no part of the library's interface.
pub fn run_command_line() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Returns the exit status.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    hide_handled_panics();
    let started = Instant::now();
    let result = match CommandLine::try_parse_from(arguments) {
        Ok(line) => line.command.run(started),
        Err(message) => {
            let printed = message.print();
            if message.use_stderr() {
                Ok(Exit::Usage)
            } else {
                console::written(printed).map(|()| Exit::Done)
            }
        }
    };
    result.unwrap_or_else(console::report) as u8
}
