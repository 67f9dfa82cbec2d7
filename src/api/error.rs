//! Errors and warnings, with the sources that they point into.

use crate::choice::UnknownName;
use crate::diagnostic::{self, Position, Severity, Sources, Span, TableReport};
use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// One error or warning. It displays as on the command line, with its source lines.
#[derive(Clone)]
pub struct Diagnostic {
    found: diagnostic::Diagnostic,
    sources: Arc<Sources>,
}

impl Diagnostic {
    pub(super) fn new(found: &diagnostic::Diagnostic, sources: &Arc<Sources>) -> Self {
        Self {
            found: found.clone(),
            sources: sources.clone(),
        }
    }

    pub(super) fn all(found: &[diagnostic::Diagnostic], sources: &Arc<Sources>) -> Vec<Self> {
        found.iter().map(|one| Self::new(one, sources)).collect()
    }

    /// For one that does not point into a file.
    pub(crate) fn unplaced(mut found: diagnostic::Diagnostic) -> Self {
        // Labels cannot be shown without their sources.
        found.labels.clear();
        Self {
            found,
            sources: Arc::default(),
        }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.found.severity
    }

    /// A stable name for the kind of fault, as listed in `docs/diagnostics.md`.
    pub fn code(&self) -> &str {
        self.found.code
    }

    /// The cause in one sentence. Its wording may change.
    pub fn message(&self) -> &str {
        &self.found.message
    }

    /// What to do about it. Its wording may change.
    pub fn hint(&self) -> Option<&str> {
        self.found.hint.as_deref()
    }

    /// The file that it points into, if any.
    pub fn path(&self) -> Option<&Path> {
        Some(&self.sources.files[self.span()?.file as usize].path)
    }

    /// The line that it points at, counted from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.sources.line(self.span()?))
    }

    /// The start and the end of the text that it points at. In a model, these are places in the file as
    /// it was saved. In a table, they are places in the text that the message shows, which for a
    /// workbook has a line for each row.
    pub fn range(&self) -> Option<Range<Position>> {
        Some(self.sources.range(self.span()?))
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        self.found.render(&self.sources, colour)
    }

    fn span(&self) -> Option<Span> {
        self.found.labels.first().map(|label| label.0)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.render(false).trim_end())
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("Diagnostic"))
            .field("code", &self.code())
            .field("message", &self.message())
            .field("place", &self.path().zip(self.line()))
            .finish_non_exhaustive()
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
    errors: Vec<Diagnostic>,
    with_warnings: Vec<Diagnostic>,
}

impl Error {
    /// `found` holds an error, and may hold warnings.
    pub(super) fn new(found: &[diagnostic::Diagnostic], sources: &Arc<Sources>) -> Self {
        let with_warnings = Diagnostic::all(found, sources);
        let mut errors = with_warnings.clone();
        errors.retain(|one| one.found.severity == Severity::Error);
        Self {
            errors,
            with_warnings,
        }
    }

    pub(crate) fn unplaced(error: diagnostic::Diagnostic) -> Self {
        let errors = vec![Diagnostic::unplaced(error)];
        Self {
            with_warnings: errors.clone(),
            errors,
        }
    }

    pub(crate) fn bad_option(message: String) -> Self {
        Self::unplaced(diagnostic::Diagnostic::error("bad-option", message))
    }

    /// Every error that was found; never empty.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// How far the tables of a refused model were read; see [`Model::tables`](crate::Model::tables).
    pub fn tables(&self) -> &[TableReport] {
        &self.errors[0].sources.tables
    }

    /// The warnings that came up before the work was refused.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        (self.with_warnings.iter()).filter(|found| found.severity() == Severity::Warning)
    }

    /// The errors, and the warnings that came up with them, in their order.
    pub(crate) fn with_warnings(&self) -> &[Diagnostic] {
        &self.with_warnings
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let texts: Vec<String> = self.errors.iter().map(ToString::to_string).collect();
        formatter.write_str(&texts.join("\n\n"))
    }
}

impl std::error::Error for Error {}

impl From<UnknownName> for Error {
    fn from(unknown: UnknownName) -> Self {
        Self::bad_option(unknown.to_string())
    }
}
