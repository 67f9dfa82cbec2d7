//! `blendc batch`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::{ModelArgs, number, param_name};
use super::report_files::ReportFiles;
use super::results::Results;
use crate::api::{Batch, BatchOptions};
use clap::ValueHint;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// A recipe, as `solve --json` writes it
    #[arg(value_name = "RECIPE.json", value_hint = ValueHint::FilePath)]
    recipe: PathBuf,
    /// How much one batch holds
    #[arg(long, value_name = "AMOUNT", value_parser = amount, allow_negative_numbers = true)]
    size: f64,
    /// The least amount that can be weighed, or a linear attribute that gives each material its own
    #[arg(long, value_name = "AMOUNT|ATTRIBUTE", value_parser = step, allow_negative_numbers = true)]
    step: Step,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    /// List every shared limit that the rounding moves
    #[arg(long, conflicts_with = "json")]
    full: bool,
    #[command(flatten)]
    files: ReportFiles,
}

#[derive(Clone)]
enum Step {
    Amount(f64),
    Attribute(String),
}

fn amount(text: &str) -> Result<f64, String> {
    if text.trim_end().ends_with('%') {
        return Err("expected an amount in the unit of the batch, not a percentage".into());
    }
    Some(number(text)?)
        .filter(|&value| value > 0.0)
        .ok_or_else(|| "expected a number above 0".into())
}

/// A name that starts like a number needs its quotes, as in a model.
fn step(text: &str) -> Result<Step, String> {
    if text
        .trim_start()
        .starts_with(|first: char| first.is_ascii_digit() || ".,+-\u{2212}".contains(first))
    {
        amount(text).map(Step::Amount)
    } else {
        param_name(text).map(Step::Attribute)
    }
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let model = args.model.load()?;
    let recipe = model.load_recipe(&args.recipe)?;
    let mut results = Results::new(&model);
    results.protect(Some(&args.recipe));
    args.files.reserve(&mut results, Batch::CSV_NAMES)?;
    let options = match &args.step {
        Step::Amount(step) => BatchOptions::new(args.size, *step),
        Step::Attribute(name) => BatchOptions::with_steps_from(args.size, name),
    };
    let batch = match model.batch(&recipe, &options) {
        Ok(batch) => batch,
        Err(error) => {
            let exit = match error.diagnostics()[0].code() {
                "batch-impossible" => Exit::Infeasible,
                "batch-not-found" => Exit::NoRecipe,
                _ => Exit::Error,
            };
            console::warn(error.diagnostics());
            return Ok(exit);
        }
    };
    console::warn(batch.warnings());
    (args.files).write(
        &mut results,
        || batch.to_html(),
        || batch.to_csv(),
        || batch.to_xlsx(),
    );
    results.record(if args.json {
        console::print(&batch.to_json())
    } else {
        console::show(|options| batch.to_text(&options.full(args.full)))
    });
    results.finish(Exit::Done)
}
