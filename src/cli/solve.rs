//! `blendc solve`.

use super::exit::{Exit, Failure};
use super::input::{ModelArgs, choice};
use super::progress::Monitor;
use super::report_files::ReportFiles;
use super::results::Results;
use super::search::SearchArgs;
use super::{console, interrupt};
use crate::api::{Format, Model, Solution, StageFolder, Status};
use crate::output;
use clap::ValueHint;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// Print the recipe JSON instead of tables
    #[arg(long)]
    json: bool,
    /// Leave nothing out of the tables of a large model
    #[arg(long, conflicts_with = "json")]
    full: bool,
    /// Also report the calls, time and gains of each technique of the search
    #[arg(long)]
    stats: bool,
    /// Also write the recipe JSON to a file
    #[arg(long, short, value_name = "RECIPE.json", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    #[command(flatten)]
    files: ReportFiles,
    /// Also write each relaxation and each LAP stage, with an index
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    emit: Option<PathBuf>,
    /// The format of those files
    #[arg(long, value_name = "FORMAT", default_value = "mps", requires = "emit")]
    #[arg(value_parser = choice::<Format>())]
    emit_format: Format,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: &Args, started: Instant) -> Result<Exit, Failure> {
    let Some(model) = args.model.load_within((started, args.search.time_limit))? else {
        return args.report_unread(started);
    };
    let mut options = args.search.options(&model, started)?;
    options.statistics = args.stats;
    let mut results = args.checked_results(&model)?;
    let mut stages = None;
    if let Some(path) = &args.emit {
        let folder = stages.insert(StageFolder::new(&model, path, args.emit_format, false));
        results.reserve_in(path, folder.file_names())?;
    }

    let options = options.cancel_on(interrupt::listen());
    let monitor = Monitor {
        started,
        param: "",
        quiet: args.search.quiet,
    };
    let solution = monitor.watch(&options, |options| {
        model.solve_emitting(options, stages.as_ref())
    })?;
    console::warn(solution.warnings());
    if solution.status() == Status::Infeasible && !args.search.quiet {
        console::note("Proven infeasible. Looking for the cause; Ctrl-C shows what is known.");
    }
    let solution = solution.explained(&options);
    args.deliver(&solution, &mut results);
    results.finish(match solution.status() {
        Status::Optimal | Status::Feasible => Exit::Done,
        Status::Infeasible => Exit::Infeasible,
        Status::Unknown => Exit::NoRecipe,
    })
}

impl Args {
    /// Nothing is known of the model, not even its sense.
    fn report_unread(&self, started: Instant) -> Result<Exit, Failure> {
        console::note("The time limit ran out while the model was read, so no file is written.");
        if self.json {
            let document = serde_json::json!({
                "format": 1, "status": "unknown", "sense": null,
                "objective": null, "bound": null, "gap": null, "pools": {}, "products": {},
                "seconds": started.elapsed().as_secs_f64(), "interrupted": false,
                "steps": [], "prices": null, "conflict": null,
            });
            console::print(&format!("{document:#}\n"))?;
        }
        Ok(Exit::NoRecipe)
    }

    fn checked_results(&self, model: &Model) -> Result<Results, Failure> {
        let mut results = Results::new(model);
        // The recipe file alone may replace the start: that is how a search is continued.
        if let Some(path) = &self.output {
            results.reserve(path)?;
        }
        results.protect(self.search.start.as_deref());
        self.files.reserve(&mut results, Solution::csv_names())?;
        Ok(results)
    }

    fn deliver(&self, solution: &Solution, results: &mut Results) {
        if let Some(path) = &self.output {
            if solution.recipe().is_none() && path.is_file() && !output::is_stream(path) {
                let path = path.display();
                console::note(format_args!(
                    "There is no recipe, so {path} is left as it was."
                ));
            } else {
                results.write(path, solution.to_full_json());
            }
        }
        (self.files).write(
            results,
            || solution.to_html(),
            || solution.to_csv(),
            || solution.to_xlsx(),
        );
        results.record(if self.json {
            console::print(&solution.to_full_json())
        } else {
            console::show(|options| solution.to_text(&options.full(self.full)))
        });
    }
}
