//! Compiling a model for another solver.

use super::error::{self, Error};
use super::model::Model;
use super::recipe::Recipe;
use super::solve_options::SolveOptions;
use super::stage_file::{Content, StageFile, stamp_of};
use super::tighten::Tightened;
use crate::diagnostic::Diagnostic;
use crate::format::{Format, Solver, Stamp, side_path, start_text};
use crate::program::Program;
use crate::report::stage_summary;
use crate::stage::{self, Stage, StageOptions, Tightening};
use crate::{model, output, search};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// What can be chosen about a stage. The defaults are those of `blendc compile`.
#[derive(Clone, Debug, Default)]
pub struct CompileOptions {
    stage: Stage,
    pub(crate) options: StageOptions,
    at: Option<Recipe>,
    tighten: Option<Duration>,
    /// The result of that search, if it has been run for this model and this `at`.
    tightened: Option<Arc<Tightened>>,
}

impl CompileOptions {
    /// The stage [`Stage::Tight`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Another stage.
    #[must_use]
    pub fn stage(mut self, stage: Stage) -> Self {
        self.stage = stage;
        self
    }

    /// The point at which [`Stage::Lap`] is linearised, and the recipe that [`Stage::Tight`] and
    /// [`tighten`](Self::tighten) tighten against.
    #[must_use]
    pub fn at(mut self, recipe: &Recipe) -> Self {
        self.at = Some(recipe.clone());
        self
    }

    /// For [`Stage::Tight`], [`Stage::Piecewise`] and [`Stage::Exact`]: search for about this long,
    /// and write what is proven into the stage, as ranges and rows that every recipe meets. The effort
    /// is counted in operations on one thread, so the bytes repeat. With a verified recipe for
    /// [`at`](Self::at), worse recipes may be cut off.
    ///
    /// Without this, [`Stage::Tight`] of a portfolio whose nonlinear products have free volumes gets a
    /// search of two seconds. An effort of zero turns that off.
    #[must_use]
    pub fn tighten(mut self, effort: Duration) -> Self {
        self.tighten = Some(effort);
        self
    }

    /// For one of several stages: those that cannot be tightened are left plain.
    pub(crate) fn stage_among_all(mut self, stage: Stage) -> Self {
        if !Tightening::STAGES.contains(&stage) {
            (self.tighten, self.tightened) = (None, None);
        }
        self.stage(stage)
    }

    fn point_in(&self, model: &Model) -> Result<Option<model::Recipe>, Error> {
        (self.at.as_ref().map(|at| at.decisions_in(model))).transpose()
    }

    /// For [`Stage::Piecewise`]: the pieces of attribute variables and of pool shares, from 1 to 1024.
    #[must_use]
    pub fn pieces(mut self, attributes: usize, pools: usize) -> Self {
        (self.options.pieces, self.options.pool_pieces) = (attributes, pools);
        self
    }

    /// For [`Stage::Lap`] and [`Stage::Nlap`]: the levels of a pool share, from 1 to 1024.
    #[must_use]
    pub fn levels(mut self, levels: usize) -> Self {
        self.options.levels = levels;
        self
    }
}

/// One stage of a model, ready to be written. Clones share their data.
#[derive(Clone)]
pub struct Compiled {
    model: Model,
    pub(super) stage: Arc<stage::Compiled>,
    pub(super) stamp: Stamp,
    /// A value for each column.
    pub(super) start: Option<Arc<[f64]>>,
    tightened: Option<Arc<Tightened>>,
    warnings: Vec<error::Diagnostic>,
}

impl Model {
    /// Builds a stage.
    ///
    /// ```
    /// use blendc::{CompileOptions, Format, Model, Stage};
    ///
    /// let model = Model::load("examples/haverly.blend")?;
    /// let compiled = model.compile(&CompileOptions::new().stage(Stage::Mccormick))?;
    /// let mut file = Vec::new();
    /// compiled.write(Format::Lp, &mut file)?;
    /// assert!(String::from_utf8(file)?.contains("Maximize"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compile(&self, options: &CompileOptions) -> Result<Compiled, Error> {
        if !options.options.is_valid() {
            let most = StageOptions::MOST_PIECES;
            return Err(Error::bad_option(format!(
                "pieces and levels must be from 1 to {most}"
            )));
        }
        let (at, chosen) = (options.point_in(self)?, (options.stage, options.options));
        if options.tighten.is_some() {
            stage::check_size(&self.0.program, chosen.0, chosen.1)
                .map_err(|error| self.error(error))?;
        }
        let tightened = self.tightened_for(options, at.as_ref())?;
        let stage = self.build_stage(chosen, at.as_ref(), tightened.as_deref())?;
        let mut warnings = stage.warnings.clone();
        let wants_cutoff = options.stage == Stage::Tight || tightened.is_some();
        if at.is_some() && wants_cutoff && stage.cutoff.is_none() {
            let message = format!(
                "the point of `--at` breaks a limit, so `{}` is not tightened against it",
                options.stage.name()
            );
            warnings.push(Diagnostic::warning("not-a-recipe", message));
        }
        Ok(Compiled {
            model: self.clone(),
            stamp: stamp_of(&stage),
            stage: Arc::new(stage),
            start: None,
            tightened,
            warnings: error::Diagnostic::all(&warnings, &self.0.sources),
        })
    }

    /// The options with the search of `tighten` done, so that several stages can share it.
    pub(crate) fn searched_for(&self, options: &CompileOptions) -> Result<CompileOptions, Error> {
        let mut options = options.clone();
        if options.tighten.is_some() {
            options.tightened = self.tightened_for(&options, options.point_in(self)?.as_ref())?;
        }
        Ok(options)
    }

    fn tightened_for(
        &self,
        options: &CompileOptions,
        at: Option<&model::Recipe>,
    ) -> Result<Option<Arc<Tightened>>, Error> {
        Ok(match options.tighten {
            _ if options.tightened.is_some() => options.tightened.clone(),
            None if options.stage == Stage::Tight => self.briefly_tightened(at).map(Arc::new),
            None | Some(Duration::ZERO) => None,
            Some(effort) if Tightening::STAGES.contains(&options.stage) => {
                Some(Arc::new(self.tightened(effort, at)))
            }
            Some(_) => {
                return Err(Error::bad_option(format!(
                    "only the stages `tight`, `piecewise` and `exact` can be tightened, and not `{}`",
                    options.stage.name()
                )));
            }
        })
    }
}

impl Compiled {
    /// What a user of the file should know, such as that it was not tightened as asked.
    pub fn warnings(&self) -> &[error::Diagnostic] {
        &self.warnings
    }

    /// Streams the file. The bytes are the same on every run.
    ///
    /// [`Stage::Exact`] and [`Stage::Nlap`] of a model with functions need [`Format::Nl`]. Another
    /// format then gives an error of the kind `InvalidInput`, which holds an [`Error`].
    pub fn write(&self, format: Format, mut out: impl Write + Send) -> io::Result<()> {
        let unfit = |error| io::Error::new(io::ErrorKind::InvalidInput, error);
        self.file(format).map_err(unfit)?.write(false, &mut out)
    }

    /// Writes the file, and beside it the side file that [`Model::read_solution`] needs. The path must
    /// end in `.mps`, `.lp` or `.nl`, with or without `.gz`. An `.nl` file also gets its names, in
    /// `.col` and `.row`. An earlier file is replaced only by a complete one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let saved = match Format::of_path(path) {
            Some(format) => self.file(format)?.save(path, Some(&side_path(path))),
            None => Err(output::cannot_write(
                path,
                format!("it must end in {}, with or without .gz", Format::endings()),
            )),
        };
        saved.map_err(Error::unplaced)
    }

    /// The stage in a format, for the command line's other ways of writing it.
    pub(crate) fn file(&self, format: Format) -> Result<StageFile<'_>, Error> {
        StageFile::new(self.model.subject(), self.content(), format).map_err(Error::unplaced)
    }

    pub(super) fn content(&self) -> Content<'_> {
        Content {
            compiled: &self.stage,
            stamp: self.stamp,
            start: self.start.as_deref(),
            tightened: self.tightened.as_deref(),
        }
    }

    /// Says that it was written to `place`, and how large it is.
    pub(crate) fn summary(&self, format: Format, place: &str) -> Result<String, Error> {
        Ok(stage_summary(
            place,
            &self.stage,
            &self.file(format)?.cautions(),
        ))
    }

    /// With a recipe as the start for solvers, and whether that is a solution of the stage.
    pub(crate) fn starting_at(mut self, recipe: &Recipe) -> Result<(Self, bool), Error> {
        let program: &Program = match &self.tightened {
            Some(tightened) => &tightened.program,
            None => &self.model.0.program,
        };
        let values = self
            .stage
            .start(program, &recipe.decisions_in(&self.model)?);
        let is_solution = self.stage.milp.admits(&values);
        self.start = Some(values.into());
        Ok((self, is_solution))
    }

    /// The ending and the content of each start file that goes with a file of this format.
    pub(crate) fn start_files(&self, format: Format) -> Vec<(&'static str, Vec<u8>)> {
        let file = |&solver: &Solver| {
            let values = self
                .start
                .as_ref()
                .filter(|_| !format.dialect().has_start)?;
            Some((
                solver.start_ending()?,
                start_text(solver, &self.stage.milp, self.stamp, values),
            ))
        };
        Solver::ALL.iter().filter_map(file).collect()
    }

    /// The solution of a first LAP, at which the second is built; or else why there is none.
    pub(crate) fn solve_lap(
        &self,
        options: &SolveOptions,
    ) -> Result<Result<Recipe, &'static str>, Error> {
        let Some(solver) = options.milp_solver()? else {
            return Ok(Err("this build has no HiGHS to solve lap-1"));
        };
        let (model, limit) = (&self.model, options.clock().1);
        let cancelled = || options.is_cancelled();
        let point = search::solve_lap(
            &model.0.program,
            &self.stage,
            &*solver,
            None,
            limit,
            &cancelled,
        )
        .map_err(|error| model.error(error))?;
        Ok(point
            .map(|point| Recipe::new(model, point))
            .ok_or("the solver found no solution of lap-1"))
    }
}

impl std::fmt::Debug for Compiled {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut shown = formatter.debug_struct("Compiled");
        shown
            .field("stage", &self.stage.stage)
            .finish_non_exhaustive()
    }
}
