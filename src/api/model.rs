//! Loading a model.

use super::deadline::{overdue_at, wait_for};
use super::error::{Diagnostic, Error};
use super::load_options::LoadOptions;
use super::text::TextOptions;
use crate::diagnostic::{self, Sources, TableReport};
use crate::formulation::{Formulation, loose_volume_warning};
use crate::model::{self, Loaded};
use crate::program::Program;
use crate::report::{Subject, model_summary};
use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

type Built = Result<Program, Vec<diagnostic::Diagnostic>>;

/// A checked model. Clones share their data.
#[derive(Clone)]
pub struct Model(pub(super) Arc<Parts>);

pub(super) struct Parts {
    pub sources: Arc<Sources>,
    pub model: model::Model,
    pub program: BuiltProgram,
    warnings: Vec<Diagnostic>,
    /// What loads the same model again from its text, without the disk.
    options: LoadOptions,
}

/// A model's program. Only `Model::load_within` can leave it out, and only `solve` gets such a model.
pub(super) struct BuiltProgram(pub Option<Program>);

impl std::ops::Deref for BuiltProgram {
    type Target = Program;

    fn deref(&self) -> &Program {
        self.0.as_ref().expect("the program was built in time")
    }
}

impl Model {
    /// Reads a `.blend` file, and the tables that it names.
    ///
    /// ```
    /// let model = blendc::Model::load("examples/haverly.blend")?;
    /// assert!(model.warnings().is_empty());
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &LoadOptions::new())
    }

    /// As [`load`](Self::load), with options.
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, Error> {
        Self::checked(
            model::load_file_with(path.as_ref(), options.checked_params()?, &options.tables),
            options,
        )
    }

    /// Reads a model from its text. Tables that it names are read from the current folder.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &LoadOptions::new())
    }

    /// As [`parse`](Self::parse), with options.
    pub fn parse_with(text: &str, options: &LoadOptions) -> Result<Self, Error> {
        Self::parse_as(Path::new("model.blend"), text, options)
    }

    /// `path` names the text in diagnostics, and tables are found relative to it.
    pub(crate) fn parse_as(path: &Path, text: &str, options: &LoadOptions) -> Result<Self, Error> {
        Self::checked(
            model::load_text_with(path, text, options.checked_params()?, &options.tables),
            options,
        )
    }

    /// The same model, with what `changes` sets over the options that it was loaded with. No file
    /// is read again.
    ///
    /// ```
    /// use blendc::{LoadOptions, Model};
    ///
    /// let model = Model::load("examples/first.blend")?;
    /// let richer = model.with(&LoadOptions::new().param("rich_foam", 62.0))?;
    /// assert!(richer.params().any(|param| param == ("rich_foam", 62.0)));
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn with(&self, changes: &LoadOptions) -> Result<Self, Error> {
        let (path, text, options) = self.origin();
        Self::parse_as(path, text, &options.clone().then(changes))
    }

    /// The name and the value of each param.
    pub fn params(&self) -> impl Iterator<Item = (&str, f64)> {
        (self.0.model.params.iter()).map(|param| (param.name.as_str(), param.value))
    }

    /// What is likely a mistake, such as a material that nothing uses.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// What became of each sheet, column and row of the model's tables, one report for each statement
    /// that reads one.
    ///
    /// ```
    /// use blendc::{ColumnRole, Model};
    ///
    /// let model = Model::load("examples/feed/mill.blend")?;
    /// let columns = model.tables()[0].columns.iter();
    /// let unused = columns.filter(|column| column.role == ColumnRole::Unused);
    /// assert!(unused.map(|column| &column.heading).eq(["Item no", "Remarks"]));
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn tables(&self) -> &[TableReport] {
        &self.0.sources.tables
    }

    /// The summary that `blendc check` prints.
    pub fn to_text(&self, options: &TextOptions) -> String {
        options.laid_out(|out| model_summary(self.subject(), out))
    }

    /// The arguments with which `parse_as` gives this model.
    pub(crate) fn origin(&self) -> (&Path, &str, &LoadOptions) {
        let file = &self.0.sources.files[0];
        (&file.path, &file.text, &self.0.options)
    }

    /// The files that it was read from.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.sources.files.iter().map(|file| file.path.as_path())
    }

    /// As `load_with`, for a search whose time limit began at `clock.0`. `None` if the time is up
    /// before the files are read. If it is up before the program is built, the model has none.
    pub(crate) fn load_within(
        path: &Path,
        options: &LoadOptions,
        clock: (Instant, Duration),
    ) -> Result<Option<Self>, Error> {
        let (overdue, path) = (overdue_at(clock), path.to_owned());
        let (params, tables) = (options.checked_params()?.to_vec(), options.tables.clone());
        let read = move || model::load_file_with(&path, &params, &tables);
        let loaded = wait_for(overdue, || false, read);
        let build = |model| {
            let model = Arc::new(model);
            let shared = Arc::clone(&model);
            let program = wait_for(overdue, || false, move || Program::build(&shared));
            (Arc::unwrap_or_clone(model), program)
        };
        (loaded.map(|loaded| Self::built_by(build, loaded, options))).transpose()
    }

    fn checked(loaded: Loaded, options: &LoadOptions) -> Result<Self, Error> {
        let build = |model| {
            let program = Program::build(&model);
            (model, Some(program))
        };
        Self::built_by(build, loaded, options)
    }

    fn built_by(
        build: impl FnOnce(model::Model) -> (model::Model, Option<Built>),
        loaded: Loaded,
        options: &LoadOptions,
    ) -> Result<Self, Error> {
        let (sources, mut found) = (Arc::new(loaded.sources), loaded.diagnostics);
        let model = loaded.model.ok_or_else(|| Error::new(&found, &sources))?;
        let options = options.settled(loaded.tables)?;
        let (model, program) = build(model);
        let program = (program.transpose())
            .map_err(|errors| Error::new(&[found.clone(), errors].concat(), &sources))?;
        found.extend(match &program {
            Some(program) => loose_volume_warning(&model, program),
            None => Some(
                diagnostic::Diagnostic::warning(
                    "time-limit-loading",
                    "the time limit ran out while the model was compiled, so there was no search",
                )
                .hint("allow more time with `--time-limit`"),
            ),
        });
        Ok(Self(Arc::new(Parts {
            warnings: Diagnostic::all(&found, &sources),
            options,
            sources,
            model,
            program: BuiltProgram(program),
        })))
    }

    pub(super) fn has_program(&self) -> bool {
        self.0.program.0.is_some()
    }

    pub(super) fn problem(&self) -> Formulation<'_> {
        Formulation::new(&self.0.model, &self.0.program)
    }

    pub(super) fn subject(&self) -> Subject<'_> {
        Subject {
            model: &self.0.model,
            sources: &self.0.sources,
        }
    }

    pub(super) fn error(&self, error: diagnostic::Diagnostic) -> Error {
        Error::new(&[error], &self.0.sources)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut shown = formatter.debug_struct("Model");
        shown
            .field("name", &self.0.model.name)
            .finish_non_exhaustive()
    }
}
