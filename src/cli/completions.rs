//! `blendc completions`.

use super::exit::{Exit, Failure};
use super::{CommandLine, console};
use clap::CommandFactory;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    // The generator panics if a write fails, which one to memory cannot.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut CommandLine::command(),
        "blendc",
        &mut script,
    );
    console::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Done)
}
