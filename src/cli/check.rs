//! `blendc check`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::ModelArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let problem = args.model.load()?;
    console::print(&format!("{}: no errors\n", problem.model.name))?;
    Ok(Exit::Done)
}
