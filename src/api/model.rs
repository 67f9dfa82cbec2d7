//! Loading a model.

use super::{Diagnostic, Error};
use crate::diagnostic::{self, Severity, Sources};
use crate::model::{self, Loaded};
use crate::program::Program;
use crate::report::Subject;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// A checked model. Clones share their data.
#[derive(Clone)]
pub struct Model(pub(super) Arc<Parts>);

pub(super) struct Parts {
    pub sources: Sources,
    pub model: model::Model,
    pub program: Program,
    warnings: Vec<Diagnostic>,
}

/// What can be chosen about loading a model.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    params: Vec<(String, f64)>,
}

impl LoadOptions {
    /// Leaves every param as the model states it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a param another value.
    #[must_use]
    pub fn param(mut self, name: &str, value: f64) -> Self {
        self.params.retain(|param| param.0 != name);
        self.params.push((name.into(), value));
        self
    }

    fn checked(&self) -> Result<&[(String, f64)], Error> {
        match self.params.iter().find(|param| !param.1.is_finite()) {
            Some((name, value)) => Err(Error::bad_option(format!(
                "the value of `{name}` must be finite, not {value}"
            ))),
            None => Ok(&self.params),
        }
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
        Self::checked(model::load_file(path.as_ref(), options.checked()?))
    }

    /// Reads a model from its text. Tables that it names are read from the current folder.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &LoadOptions::new())
    }

    /// As [`parse`](Self::parse), with options.
    pub fn parse_with(text: &str, options: &LoadOptions) -> Result<Self, Error> {
        Self::checked(model::load_text(
            Path::new("model.blend"),
            text,
            options.checked()?,
        ))
    }

    /// What is likely a mistake, such as a material that nothing uses.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    fn checked(loaded: Loaded) -> Result<Self, Error> {
        let sources = loaded.sources;
        let (errors, mut warnings): (Vec<_>, Vec<_>) =
            (loaded.diagnostics.into_iter()).partition(|found| found.severity == Severity::Error);
        let model = loaded.model.ok_or_else(|| Error::new(&errors, &sources))?;
        let program = Program::build(&model).map_err(|errors| Error::new(&errors, &sources))?;
        warnings.extend(
            program
                .loose_volume(&model)
                .map(|loose| loose.warning(&model)),
        );
        let warnings = warnings
            .iter()
            .map(|found| Diagnostic::new(found, &sources));
        Ok(Self(Arc::new(Parts {
            warnings: warnings.collect(),
            sources,
            model,
            program,
        })))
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
