//! Compiling a model for another solver.

use super::stage_file::StageFile;
use super::{Error, Model, Recipe};
use crate::format::{self, side_path};
use crate::output;
use crate::stage::{self, StageOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

/// What is written of a model. `docs/mathematics.md` states each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Relaxation: McCormick envelopes, term by term.
    Mccormick,
    /// Relaxation: envelopes on pieces of each range, chosen by binaries.
    Piecewise,
    /// Relaxation: bound-factor products on tightened bounds.
    #[default]
    Tight,
    /// Approximation: pool shares on a few levels, attributes by their tangent planes.
    Lap,
    /// Restriction with quadratic rows: pool shares on a few levels, true attributes.
    Nlap,
    /// The true model, with quadratic rows.
    Exact,
}

/// A kind of file that solvers read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Free MPS. It is always a minimisation, so a `maximize` model's objective is negated.
    Mps,
    /// CPLEX's LP format, in the model's sense.
    Lp,
}

/// What can be chosen about a stage. The defaults are those of `blendc compile`.
#[derive(Clone, Debug, Default)]
pub struct CompileOptions {
    stage: Stage,
    options: StageOptions,
    at: Option<Recipe>,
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

    /// The point at which [`Stage::Lap`] is linearised, and the recipe that [`Stage::Tight`] is
    /// tightened against.
    #[must_use]
    pub fn at(mut self, recipe: &Recipe) -> Self {
        self.at = Some(recipe.clone());
        self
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
    stage: Arc<stage::Compiled>,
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
        let stage = match options.stage {
            Stage::Mccormick => stage::Stage::Mccormick,
            Stage::Piecewise => stage::Stage::Piecewise,
            Stage::Tight => stage::Stage::Tight,
            Stage::Lap => stage::Stage::Lap,
            Stage::Nlap => stage::Stage::Nlap,
            Stage::Exact => stage::Stage::Exact,
        };
        let at = options
            .at
            .as_ref()
            .map(|at| at.decisions_in(self))
            .transpose()?;
        let compiled = stage::compile(
            &self.0.model,
            &self.0.program,
            stage,
            options.options,
            at.as_ref(),
        );
        Ok(Compiled {
            model: self.clone(),
            stage: Arc::new(compiled.map_err(|error| self.error(error))?),
        })
    }
}

impl Compiled {
    /// Streams the file. The bytes are the same on every run.
    pub fn write(&self, format: Format, mut out: impl Write + Send) -> io::Result<()> {
        let format = match format {
            Format::Mps => format::Format::Mps,
            Format::Lp => format::Format::Lp,
        };
        StageFile::new(self.model.subject(), &self.stage, format).write(false, &mut out)
    }

    /// Writes the file, and beside it the side file that `blendc read` needs. The path must end in
    /// `.mps` or `.lp`, with or without `.gz`. An earlier file is replaced only by a whole one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let saved = match format::Format::of_path(path) {
            Some(format) => StageFile::new(self.model.subject(), &self.stage, format)
                .save(path, Some(&side_path(path))),
            None => Err(output::cannot_write(
                path,
                "it must end in .mps or .lp, with or without .gz",
            )),
        };
        saved.map_err(|error| self.model.error(error))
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
