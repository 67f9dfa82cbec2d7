//! `blendc read`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::{ModelArgs, Problem};
use super::results::Results;
use crate::api::stamp_of;
use crate::diagnostic::Diagnostic;
use crate::format::{SideFile, Solution, Solver, side_path};
use crate::model::Recipe;
use crate::report::{Detail, Reading, json_text};
use crate::stage::{self, Compiled};
use crate::{search, text};
use clap::ValueHint;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// The MPS or LP file that was solved, or its side file. Only the side file is read
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    compiled: PathBuf,
    /// What HiGHS, CBC, GLPK, SCIP, Gurobi or CPLEX wrote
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
    let side_path = side_path(&args.compiled);
    let side = SideFile::load(&side_path)?;
    let problem = args.model.load_after(&side.overrides)?;
    let mut results = Results::new(&problem);
    for input in [&args.compiled, &side_path, &args.solution] {
        results.protect(Some(input));
    }
    if let Some(path) = &args.output {
        results.reserve(path)?;
    }

    let rebuilt = rebuilt(&problem, &side);
    let of_another_model = || {
        let (compiled, model) = (args.compiled.display(), args.model.path.display());
        let message = format!(
            "`{compiled}` was compiled from the model `{}`, and `{model}` differs from it",
            side.model.name
        );
        Diagnostic::error("another-model", message).hint(
            "give the model, its tables and its params as they were, or compile and solve again",
        )
    };
    if rebuilt.is_none() && !side.is_of(&problem.model, &problem.sources) {
        return Err(of_another_model().into());
    }
    let text = text::decode(&args.solution, text::read_bytes(&args.solution)?)?;
    let (solution, columns) = Solution::parse(&text)
        .and_then(|solution| {
            let columns = solution.point(side.stamp(), side.columns)?;
            Ok((solution, columns))
        })
        .map_err(|fault| fault.diagnostic(&args.solution, &args.compiled))?;
    let meets_rows = args.check_rows(&problem, rebuilt.as_ref(), &solution, &columns)?;
    let point = side
        .recipe(&problem.model, &columns)
        .ok_or_else(of_another_model)?;
    let polished = (args.polish).then(|| search::polish(&problem.model, &problem.program, &point));
    let reading = Reading {
        subject: problem.subject(),
        stage: side.stage,
        solver: solution.solver,
        claim: solution.claim,
        stage_objective: match &rebuilt {
            Some(compiled) => Some(compiled.milp.objective(&columns)),
            None => solution.objective.map(|value| side.sign * value),
        },
        meets_rows,
        is_badly_scaled: problem.program.is_badly_scaled(&problem.model),
        point: &point,
        polished: polished.as_ref().map(Option::as_ref),
    };
    if let Some(path) = &args.output {
        results.write(path, &json_text(&reading.json()));
    }
    results.record(if args.json {
        console::print(&json_text(&reading.json()))
    } else {
        console::show(|out| reading.text(Detail::full_if(args.full), out))
    });
    results.finish(if polished == Some(None) {
        Exit::NoRecipe
    } else {
        Exit::Done
    })
}

/// The stage again, if this model and this version of blendc give the very same one.
fn rebuilt(problem: &Problem, side: &SideFile) -> Option<Compiled> {
    let Problem { model, program, .. } = problem;
    let at = side
        .at
        .as_ref()
        .map(|at| Recipe::from_json(model, &at.to_string()));
    let compiled = stage::compile(
        model,
        program,
        side.stage,
        side.options,
        at.transpose().ok()?.as_ref(),
    );
    (compiled.ok()).filter(|compiled| {
        stamp_of(compiled) == side.stamp() && compiled.milp.columns.len() == side.columns
    })
}

impl Args {
    /// Whether the point meets the stage's rows, where that can be told.
    fn check_rows(
        &self,
        problem: &Problem,
        rebuilt: Option<&Compiled>,
        solution: &Solution,
        columns: &[f64],
    ) -> Result<Option<bool>, Failure> {
        let (path, compiled) = (self.solution.display(), self.compiled.display());
        let meets_rows = rebuilt.map(|compiled| compiled.milp.admits(columns));
        let breaks = format!("the point in `{path}` breaks rows of `{compiled}`");
        let warning = match meets_rows {
            Some(true) => return Ok(meets_rows),
            // Only SCIP's file has no end by which to know that it is whole.
            Some(false) if solution.solver == Solver::Scip => {
                let message = format!("{breaks}, so the file is taken to be cut off");
                return Err(Diagnostic::error("solution-cut-off", message).into());
            }
            Some(false) => Diagnostic::warning("solution-breaks-rows", breaks)
                .hint("do not rely on the solver's status or objective"),
            None => Diagnostic::warning(
                "rows-not-checked",
                format!(
                    "another version of blendc wrote `{compiled}`, so the point is checked against the model alone"
                ),
            ),
        };
        console::diagnose(&[warning], &problem.sources);
        Ok(meets_rows)
    }
}
