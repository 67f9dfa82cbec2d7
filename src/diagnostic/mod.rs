//! Errors and warnings: a stable code, the place, the cause and a hint.

mod render;
mod suggest;

pub use suggest::{closest, shorten};

/// More errors than this are not shown for one model.
pub const MAX_DIAGNOSTICS: usize = 50;

/// A range of bytes in the decoded text of one of the `Sources`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self {
            end: last.end,
            ..self
        }
    }
}

/// The files that a model was read from: the `.blend` file first, then its tables.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: Vec<Source>,
    /// The statement that a cell of a table stands for.
    pub captions: std::collections::HashMap<Span, String>,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub path: std::path::PathBuf,
    pub text: String,
}

impl Sources {
    /// What is written at `span`, or its caption.
    pub fn text(&self, span: Span) -> &str {
        if let Some(caption) = self.captions.get(&span) {
            return caption;
        }
        &self.files[span.file as usize].text[span.start as usize..span.end as usize]
    }

    /// The number, from 1, of the line on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        let before = &self.files[span.file as usize].text.as_bytes()[..span.start as usize];
        1 + before.iter().filter(|&&byte| byte == b'\n').count()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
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
