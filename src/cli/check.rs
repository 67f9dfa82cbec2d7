//! `blendc check`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::ModelArgs;
use crate::report::model_summary;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let problem = args.model.load()?;
    console::show(|out| model_summary(problem.subject(), out))?;
    Ok(Exit::Done)
}
