//! `blendc check`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::ModelArgs;
use crate::api::TableReport;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Also show what each sheet and column of the tables became, and which rows were skipped
    #[arg(long)]
    tables: bool,

    /// With --tables, name every skipped row
    #[arg(long, requires = "tables")]
    full: bool,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let loaded = args.model.load();
    // How a table was read often explains an error, so the reports come with errors too.
    let reports = match &loaded {
        Ok(model) => Some(model.tables()),
        Err(Failure::Error(error)) => Some(error.tables()).filter(|reports| !reports.is_empty()),
        Err(_) => None,
    };
    if let Some(reports) = reports.filter(|_| args.tables) {
        console::show(|options| TableReport::to_text(reports, &options.full(args.full)) + "\n")?;
    }
    let model = loaded?;
    console::show(|options| model.to_text(options))?;
    Ok(Exit::Done)
}
