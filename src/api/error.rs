//! Errors and warnings, detached from the sources that they point into.

use crate::diagnostic::{self, Sources};
use std::fmt;
use std::path::{Path, PathBuf};

/// One error or warning. It displays as on the command line, with its source lines.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    code: &'static str,
    message: String,
    place: Option<(PathBuf, usize)>,
    rendered: String,
}

impl Diagnostic {
    pub(super) fn new(found: &diagnostic::Diagnostic, sources: &Sources) -> Self {
        let place = found.labels.first().map(|&(span, _)| {
            let path = sources.files[span.file as usize].path.clone();
            (path, sources.line(span))
        });
        Self {
            code: found.code,
            message: found.message.clone(),
            place,
            rendered: found.render(sources, false),
        }
    }

    /// A stable name for the kind of fault, as listed in `docs/diagnostics.md`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// The cause in one sentence. Its wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file that it points into, if any.
    pub fn path(&self) -> Option<&Path> {
        self.place.as_ref().map(|place| place.0.as_path())
    }

    /// The line that it points at, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.1)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.rendered.trim_end())
    }
}

/// Why a model, a recipe or an option was refused, or a solver failed.
///
/// An infeasible model is no error, but a [`Status`](crate::Status).
///
/// ```
/// let error = blendc::Model::parse(
///     "material water { cost = 1 }
///      product drink { volume = 1; direct watr }
///      minimize cost",
/// )
/// .unwrap_err();
/// assert_eq!(error.diagnostics()[0].line(), Some(2));
/// assert!(error.to_string().contains("watr"));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(super) fn new(errors: &[diagnostic::Diagnostic], sources: &Sources) -> Self {
        let diagnostics = errors.iter().map(|error| Diagnostic::new(error, sources));
        Self {
            diagnostics: diagnostics.collect(),
        }
    }

    pub(super) fn bad_option(message: String) -> Self {
        let error = diagnostic::Diagnostic::error("bad-option", message);
        Self::new(&[error], &Sources::default())
    }

    /// Every error that was found; never empty.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let texts: Vec<String> = self.diagnostics.iter().map(ToString::to_string).collect();
        formatter.write_str(&texts.join("\n\n"))
    }
}

impl std::error::Error for Error {}
