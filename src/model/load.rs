//! From a file or a text to a checked model.

use super::Model;
use crate::diagnostic::{Diagnostic, Sources};
use std::path::Path;

pub struct Loaded {
    pub sources: Sources,
    /// `None` if any diagnostic is an error.
    pub model: Option<Model>,
    pub diagnostics: Vec<Diagnostic>,
}

/// `overrides` replace the values of params.
pub fn load_file(_path: &Path, _overrides: &[(String, f64)]) -> Loaded {
    todo!()
}

/// `path` names the text in diagnostics, and tables are found relative to it.
pub fn load_text(_path: &Path, _text: &str, _overrides: &[(String, f64)]) -> Loaded {
    todo!()
}
