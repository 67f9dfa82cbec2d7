//! `blendc read`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::ModelArgs;
use super::results::Results;
use crate::api::{LoadOptions, side_path};
use clap::ValueHint;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// The file that was solved, or its side file. Only the side file is read
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    compiled: PathBuf,
    /// What HiGHS, CBC, GLPK, SCIP, Gurobi or CPLEX wrote, or the AMPL .sol of an .nl file
    #[arg(value_name = "SOLUTION", value_hint = ValueHint::FilePath)]
    solution: PathBuf,
    /// Go on from the point to a verified recipe that is locally optimal
    #[arg(long)]
    polish: bool,
    /// Also write the point as recipe JSON, for `--at`, `--start` or `verify`
    #[arg(long, short, value_name = "POINT.json", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Print the recipe JSON instead of tables
    #[arg(long)]
    json: bool,
    /// Leave nothing out of the tables of a large model
    #[arg(long, conflicts_with = "json")]
    full: bool,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let model = args
        .model
        .load_after(LoadOptions::of_compiled(&args.compiled)?)?;
    let mut results = Results::new(&model);
    for input in [&args.compiled, &side_path(&args.compiled), &args.solution] {
        results.protect(Some(input));
    }
    if let Some(path) = &args.output {
        results.reserve(path)?;
    }

    let mut reading = model.read_solution(&args.compiled, &args.solution)?;
    console::warn(reading.warnings());
    let exit = if args.polish && reading.polish().is_none() {
        Exit::NoRecipe
    } else {
        Exit::Done
    };
    if let Some(path) = &args.output {
        results.write(path, reading.to_json());
    }
    results.record(if args.json {
        console::print(&reading.to_json())
    } else {
        console::show(|options| reading.to_text(&options.full(args.full)))
    });
    results.finish(exit)
}
