//! `blendc compile`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::{ModelArgs, Problem};
use super::results::Results;
use super::stage_args::StageArgs;
use super::stage_folder::StageFolder;
use crate::api::StageFile;
use crate::diagnostic::Diagnostic;
use crate::format::{Format, Solver, is_gzip, side_path, start_text};
use crate::model::Recipe;
use crate::output::{self, Draft};
use crate::report::stage_summary;
use crate::search::{FIRST_LAP, SECOND_LAP, solve_lap};
use crate::stage::{self, Compiled, Stage};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ValueEnum, ValueHint};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// What to write
    #[arg(long, default_value = "tight", value_parser = stage_or_all())]
    stage: Selection,
    /// A file ending in .mps or .lp, with or without .gz; `-` for standard output; a folder for `all`
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    output: PathBuf,
    /// Where the ending does not tell [default for `all`: mps]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Compress standard output, or the files of `all`
    #[arg(long)]
    gzip: bool,
    /// The point at which lap is linearised, and the recipe that tight is tightened against
    #[arg(long, value_name = "RECIPE.json", value_hint = ValueHint::FilePath)]
    at: Option<PathBuf>,
    /// Where the side file goes [default: FILE.side.json, and none for a pipe]
    #[arg(long, value_name = "SIDE.json", value_hint = ValueHint::FilePath)]
    side: Option<PathBuf>,
    /// Also write this recipe as start files, FILE.start.*, for the solvers that take one
    #[arg(long, value_name = "RECIPE.json", value_hint = ValueHint::FilePath)]
    start: Option<PathBuf>,
    /// For `all`: how long the first LAP is solved, at whose solution the second is built
    #[arg(long, value_name = "SECONDS", default_value = "60")]
    #[arg(value_parser = super::search::time_limit, allow_hyphen_values = true)]
    time_limit: Duration,
    #[command(flatten)]
    stages: StageArgs,
}

#[derive(Clone, Copy)]
enum Selection {
    One(Stage),
    All,
}

fn stage_or_all() -> impl TypedValueParser<Value = Selection> {
    let stages = Stage::value_variants().iter();
    let all = PossibleValue::new("all").help("Every stage, in a folder with an index");
    PossibleValuesParser::new(stages.filter_map(Stage::to_possible_value).chain([all]))
        .map(|name| Stage::from_str(&name, false).map_or(Selection::All, Selection::One))
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let format = args.checked_format()?;
    let problem = args.model.load()?;
    let load = |path: &Option<PathBuf>| {
        path.as_ref()
            .map(|path| problem.load_recipe(path))
            .transpose()
    };
    let compiler = Compiler {
        args,
        problem: &problem,
        format,
        at: load(&args.at)?,
        start: load(&args.start)?,
    };
    let mut results = Results::new(&problem);
    results.protect(args.at.as_deref());
    results.protect(args.start.as_deref());
    match args.stage {
        Selection::One(stage) => compiler.write_one(stage, &mut results)?,
        Selection::All => compiler.write_all(&mut results)?,
    }
    // Freeing a large model takes longer than ending the process.
    drop(compiler);
    std::mem::forget(problem);
    results.finish(Exit::Done)
}

impl Args {
    fn is_standard_output(&self) -> bool {
        self.output == Path::new("-")
    }

    fn is_stream(&self) -> bool {
        self.is_standard_output() || output::is_stream(&self.output)
    }

    fn checked_format(&self) -> Result<Format, Failure> {
        let usage = |message: &str| Err(Failure::Usage(message.into()));
        let by_ending = Format::of_path(&self.output);
        if self.start.is_some() && self.is_stream() {
            return usage("start files go beside the output, so `--start` needs a file for `-o`");
        }
        match (self.stage, by_ending, self.format) {
            (Selection::All, ..) if self.is_stream() || by_ending.is_some() => {
                usage("`--stage all` writes several files, so `-o` must name a folder")
            }
            (Selection::All, ..) if self.side.is_some() => {
                usage("`--stage all` puts a side file beside each file, so it takes no `--side`")
            }
            (Selection::All, _, format) => Ok(format.unwrap_or(Format::Mps)),
            _ if self.gzip && !self.is_standard_output() && !is_gzip(&self.output) => {
                usage("with `--gzip`, the output must end in .gz")
            }
            (_, Some(ending), Some(format)) if ending != format => {
                usage("the ending of the output contradicts `--format`")
            }
            (_, Some(format), _) | (_, _, Some(format)) => Ok(format),
            (_, None, None) => {
                usage("end the output in .mps or .lp, or give `--format mps` or `--format lp`")
            }
        }
    }
}

struct Compiler<'a> {
    args: &'a Args,
    problem: &'a Problem,
    format: Format,
    at: Option<Recipe>,
    start: Option<Recipe>,
}

impl Compiler<'_> {
    fn compile(&self, stage: Stage, at: Option<&Recipe>) -> Result<Compiled, Failure> {
        let Problem { model, program, .. } = self.problem;
        let compiled = stage::compile(model, program, stage, self.args.stages.options(), at)?;
        if at.is_some() && stage == Stage::Tight && compiled.cutoff.is_none() {
            let message =
                "the point of `--at` breaks a limit, so `tight` is not tightened against it";
            console::diagnose(
                &[Diagnostic::warning("not-a-recipe", message)],
                &self.problem.sources,
            );
        }
        Ok(compiled)
    }

    fn write_one(&self, stage: Stage, results: &mut Results) -> Result<(), Failure> {
        let (args, path) = (self.args, &self.args.output);
        let side = (args.side.clone()).or_else(|| (!args.is_stream()).then(|| side_path(path)));
        let file = (!args.is_standard_output()).then_some(path);
        for path in file.into_iter().chain(&side) {
            results.reserve(path)?;
        }
        let compiled = self.compile(stage, self.at.as_ref())?;
        let stage_file = StageFile::new(self.problem.subject(), &compiled, self.format);
        if args.is_standard_output() {
            console::written(stage_file.write(args.gzip, &mut std::io::stdout()))?;
            if let Some(side) = &side {
                output::write_text(side, &stage_file.side_json())?;
            }
        } else {
            stage_file.save(path, side.as_deref())?;
        }
        self.finish(path, &compiled, &stage_file, results)
    }

    /// Says what was written, and adds the start files.
    fn finish(
        &self,
        path: &Path,
        compiled: &Compiled,
        file: &StageFile,
        results: &mut Results,
    ) -> Result<(), Failure> {
        let shown = if self.args.is_standard_output() {
            "standard output".into()
        } else {
            path.to_string_lossy()
        };
        console::note(stage_summary(&shown, compiled, &file.cautions()));
        let Some(start) = &self.start else {
            return Ok(());
        };
        let values = compiled.start(&self.problem.model, &self.problem.program, start);
        if !compiled.milp.admits(&values) {
            let message = format!(
                "the recipe of `--start` is not a solution of {shown}, so a solver may ignore it"
            );
            let warning = Diagnostic::warning("start-outside-stage", message)
                .hint("for lap and nlap, give the same recipe to `--at`, which puts its pool shares among the levels");
            console::diagnose(&[warning], &self.problem.sources);
        }
        for &solver in Solver::value_variants() {
            let Some(ending) = solver.start_ending() else {
                continue;
            };
            let mut start_path = path.as_os_str().to_owned();
            start_path.push(format!(".start.{ending}"));
            results.reserve(start_path.as_ref())?;
            let mut draft = Draft::create(start_path.as_ref())?;
            draft.fill(|out| {
                out.write_all(&start_text(solver, &compiled.milp, file.stamp, &values))
            })?;
            draft.commit()?;
        }
        Ok(())
    }

    /// A stage that fails, such as one that is too large, stops no other.
    fn write_all(&self, results: &mut Results) -> Result<(), Failure> {
        let solver = self.args.stages.solver()?;
        let kind = (self.format, self.args.gzip);
        let folder = StageFolder::new(self.problem, &self.args.output, kind, results)?;
        let write = |stage, at, name: &str, description: &str, results: &mut Results| {
            let compiled = self.compile(stage, at)?;
            folder.add(&compiled, name, description)?;
            let file = StageFile::new(self.problem.subject(), &compiled, self.format);
            self.finish(&folder.path(name), &compiled, &file, results)?;
            Ok(compiled)
        };
        let at = self.at.as_ref();
        for &stage in Stage::value_variants()
            .iter()
            .filter(|&&stage| stage != Stage::Lap)
        {
            let written = write(stage, at, stage.name(), stage.description(), results);
            results.record(written.map(drop));
        }
        let first = write(Stage::Lap, at, "lap-1", FIRST_LAP, results)?;
        let solved = solver.map(|solver| {
            solve_lap(
                &self.problem.model,
                &first,
                &*solver,
                None,
                self.args.time_limit,
                &|| false,
            )
        });
        let cause = match solved.transpose()? {
            Some(Some(point)) => {
                return write(Stage::Lap, Some(&point), "lap-2", SECOND_LAP, results).map(drop);
            }
            Some(None) => "the solver found no solution of lap-1",
            None => "this build has no HiGHS to solve lap-1",
        };
        let warning = Diagnostic::warning("no-second-lap", format!("lap-2 is not written: {cause}"))
            .hint("give `--solver` or more time; or solve lap-1 yourself, then use `read` and `compile --stage lap --at`");
        console::diagnose(&[warning], &self.problem.sources);
        Ok(())
    }
}
