//! `blendc verify`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::ModelArgs;
use crate::report::{Detail, Verdict, json_text};
use clap::ValueHint;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// A recipe, as `solve --json` writes it
    #[arg(value_name = "RECIPE.json", value_hint = ValueHint::FilePath)]
    recipe: PathBuf,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    /// Leave nothing out of the tables of a large model
    #[arg(long, conflicts_with = "json")]
    full: bool,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let problem = args.model.load()?;
    let recipe = problem.load_recipe(&args.recipe)?;
    let verdict = Verdict::new(problem.subject(), &recipe);
    if args.json {
        console::print(&json_text(&verdict.json()))?;
    } else {
        console::show(|out| verdict.text(Detail::full_if(args.full), out))?;
    }
    Ok(if verdict.is_feasible() {
        Exit::Done
    } else {
        Exit::Infeasible
    })
}
