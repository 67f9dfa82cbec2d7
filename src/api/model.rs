//! Loading a model.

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

/// A checked model. Clones share their data.
#[derive(Clone)]
pub struct Model(pub(super) Arc<Parts>);

pub(super) struct Parts {
    pub sources: Arc<Sources>,
    pub model: model::Model,
    pub program: Program,
    warnings: Vec<Diagnostic>,
    /// What loads the same model again from its text, without the disk.
    options: LoadOptions,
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

    fn checked(loaded: Loaded, options: &LoadOptions) -> Result<Self, Error> {
        let (sources, mut found) = (Arc::new(loaded.sources), loaded.diagnostics);
        let model = loaded.model.ok_or_else(|| Error::new(&found, &sources))?;
        let options = options.settled(loaded.tables)?;
        let program = Program::build(&model)
            .map_err(|errors| Error::new(&[found.clone(), errors].concat(), &sources))?;
        found.extend(loose_volume_warning(&model, &program));
        Ok(Self(Arc::new(Parts {
            warnings: Diagnostic::all(&found, &sources),
            options,
            sources,
            model,
            program,
        })))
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
