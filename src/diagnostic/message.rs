//! One error or warning.

use super::sources::Span;
use crate::choice::choices;

/// More errors than this are not shown for one model.
pub const MAX_DIAGNOSTICS: usize = 50;

choices! {
    /// Whether a diagnostic stops the work.
    pub enum Severity {
        /// The model, table, recipe or option is refused.
        Error = "error",
        /// Something is likely a mistake, but the work goes on.
        Warning = "warning",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Stable, and listed in `docs/diagnostics.md`.
    pub code: &'static str,
    pub message: String,
    pub labels: Vec<(Span, String)>,
    pub hint: Option<String>,
}

impl Diagnostic {
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            labels: Vec::new(),
            hint: None,
        }
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(code, message)
        }
    }

    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }
}
