//! `blendc compile`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::{ModelArgs, choice, possible_values};
use super::results::Results;
use super::stage_args::StageArgs;
use crate::api::{
    self, CompileOptions, Compiled, Format, Model, Recipe, Stage, StageFolder, is_gzip, side_path,
};
use crate::diagnostic::Diagnostic;
use crate::output::{self, Draft};
use clap::ValueHint;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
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
    /// A file ending in .mps, .lp or .nl, with or without .gz; `-` for standard output; a folder for `all`
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    output: PathBuf,
    /// Where the ending does not tell [default for `all`: mps]
    #[arg(long, value_parser = choice::<Format>())]
    format: Option<Format>,
    /// Compress standard output, or the files of `all`
    #[arg(long)]
    gzip: bool,
    /// The point at which lap is linearised, and the recipe that tight and --tighten tighten against
    #[arg(long, value_name = "RECIPE.json", value_hint = ValueHint::FilePath)]
    at: Option<PathBuf>,
    /// For tight, piecewise and exact: search for about this long, and write what is proven into the file; 0 for no search
    #[arg(long, value_name = "SECONDS")]
    #[arg(value_parser = effort, allow_hyphen_values = true)]
    tighten: Option<Duration>,
    /// Where the side file goes [default: FILE.side.json, and none for a pipe]
    #[arg(long, value_name = "SIDE.json", value_hint = ValueHint::FilePath)]
    side: Option<PathBuf>,
    /// Also write this recipe as a start for solvers: into an .nl file, or else as FILE.start.*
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
    let all = PossibleValue::new("all").help("Every stage, in a folder with an index");
    PossibleValuesParser::new(possible_values::<Stage>().chain([all]))
        .map(|name| name.parse().map_or(Selection::All, Selection::One))
}

fn effort(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(0.0_f64) => Ok(Duration::ZERO),
        _ => super::search::time_limit(text),
    }
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let format = args.checked_format()?;
    let model = args.model.load()?;
    let mut options = args.stages.compile_options();
    if let Some(path) = &args.at {
        options = options.at(&model.load_recipe(path)?);
    }
    let compiler = Compiler {
        args,
        model: &model,
        format,
        options,
        start: (args
            .start
            .as_ref()
            .map(|path| super::input::load_start(&model, path)))
        .transpose()?,
    };
    let mut results = Results::new(&model);
    results.protect(args.at.as_deref());
    results.protect(args.start.as_deref());
    match args.stage {
        Selection::One(stage) => compiler.write_one(stage, &mut results)?,
        Selection::All => compiler.write_all(&mut results)?,
    }
    // Freeing a large model takes longer than ending the process.
    drop(compiler);
    std::mem::forget(model);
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
        let holds_start = self
            .format
            .or(by_ending)
            .is_some_and(|format| format.dialect().has_start);
        if self.start.is_some() && self.is_stream() && !holds_start {
            return usage("start files go beside the output, so `--start` needs a file for `-o`");
        }
        match (self.stage, by_ending, self.format) {
            (Selection::All, ..) if self.is_stream() || by_ending.is_some() => {
                usage("`--stage all` writes several files, so `-o` must name a folder")
            }
            (Selection::All, ..) if self.side.is_some() => {
                usage("`--stage all` puts a side file beside each file, so it takes no `--side`")
            }
            (Selection::One(Stage::Mccormick | Stage::Lap | Stage::Nlap), ..)
                if self.tighten.is_some_and(|effort| !effort.is_zero()) =>
            {
                usage(
                    "`--tighten` is for the stages `tight`, `piecewise` and `exact`, or for `all`",
                )
            }
            (Selection::All, _, format) => Ok(format.unwrap_or(Format::Mps)),
            _ if self.gzip && !self.is_standard_output() && !is_gzip(&self.output) => {
                usage("with `--gzip`, the output must end in .gz")
            }
            (_, Some(ending), Some(format)) if ending != format => {
                usage("the ending of the output contradicts `--format`")
            }
            (_, Some(format), _) | (_, _, Some(format)) => Ok(format),
            (_, None, None) => usage(&format!(
                "end the output in {}, or give `--format`, such as `--format mps`",
                Format::endings()
            )),
        }
    }
}

struct Compiler<'a> {
    args: &'a Args,
    model: &'a Model,
    format: Format,
    /// For any stage, and without `--tighten`.
    options: CompileOptions,
    start: Option<Recipe>,
}

impl Compiler<'_> {
    fn options(&self, stage: Stage) -> CompileOptions {
        self.options.clone().stage(stage)
    }

    fn tightened_options(&self, stage: Stage) -> CompileOptions {
        (self.args.tighten.into_iter()).fold(self.options(stage), CompileOptions::tighten)
    }

    /// `name` is what a warning calls the stage.
    fn compile(&self, options: &CompileOptions, name: &str) -> Result<Compiled, Failure> {
        let compiled = self.model.compile(options)?;
        console::warn(compiled.warnings());
        let Some(start) = &self.start else {
            return Ok(compiled);
        };
        let (compiled, is_solution) = compiled.starting_at(start)?;
        if !is_solution {
            let message = format!(
                "the recipe of `--start` is not a solution of {name}, so a solver may ignore it"
            );
            let warning = Diagnostic::warning("start-outside-stage", message)
                .hint("for lap and nlap, give the same recipe to `--at`, which puts its pool shares among the levels");
            console::warn(&[api::Diagnostic::unplaced(warning)]);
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
        for (companion, _) in self.format.companions(path) {
            results.reserve(&companion)?;
        }
        if args.tighten.is_some() && stage == Stage::Exact {
            // A format that cannot state the stage is refused before the search, not after it.
            self.model
                .compile(&self.options(stage))?
                .file(self.format)?;
        }
        let compiled = self.compile(&self.tightened_options(stage), stage.name())?;
        let stage_file = compiled.file(self.format)?;
        if args.is_standard_output() {
            console::written(stage_file.write(args.gzip, &mut std::io::stdout()))?;
            if let Some(side) = &side {
                output::write_text(side, &stage_file.side_json())?;
            }
        } else {
            stage_file.save(path, side.as_deref())?;
        }
        self.finish((path, self.format), &compiled, results)
    }

    /// Says what was written, and adds the start files.
    fn finish(
        &self,
        (path, format): (&Path, Format),
        compiled: &Compiled,
        results: &mut Results,
    ) -> Result<(), Failure> {
        let shown = if self.args.is_standard_output() {
            "standard output".into()
        } else {
            path.to_string_lossy()
        };
        console::note(compiled.summary(format, &shown)?);
        for (ending, content) in compiled.start_files(format) {
            let mut start_path = path.as_os_str().to_owned();
            start_path.push(format!(".start.{ending}"));
            results.reserve(start_path.as_ref())?;
            let mut draft = Draft::create(start_path.as_ref())?;
            draft.fill(|out| out.write_all(&content))?;
            draft.commit()?;
        }
        Ok(())
    }

    /// A stage that fails, such as one that is too large, stops no other.
    fn write_all(&self, results: &mut Results) -> Result<(), Failure> {
        let args = self.args;
        let solve_options = args.stages.solve_options(args.time_limit)?;
        let folder = StageFolder::new(self.model, &args.output, self.format, args.gzip);
        results.reserve_in(&args.output, folder.file_names())?;
        let write = |options: CompileOptions, name: &str, results: &mut Results| {
            let compiled = self.compile(&options, name)?;
            let (path, format) = folder.add(&compiled, name)?;
            self.finish((&path, format), &compiled, results)?;
            Ok(compiled)
        };
        let searched = (self.model).searched_for(&self.tightened_options(Stage::Tight))?;
        for &stage in Stage::ALL.iter().filter(|&&stage| stage != Stage::Lap) {
            let written = write(
                searched.clone().stage_among_all(stage),
                stage.name(),
                results,
            );
            results.record(written.map(drop));
        }
        let first = write(self.options(Stage::Lap), "lap-1", results)?;
        match first.solve_lap(&solve_options)? {
            Ok(point) => write(self.options(Stage::Lap).at(&point), "lap-2", results).map(drop),
            Err(cause) => {
                let warning = Diagnostic::warning("no-second-lap", format!("lap-2 is not written: {cause}"))
                    .hint("give `--solver` or more time; or solve lap-1 yourself, then use `read` and `compile --stage lap --at`");
                console::warn(&[api::Diagnostic::unplaced(warning)]);
                Ok(())
            }
        }
    }
}
