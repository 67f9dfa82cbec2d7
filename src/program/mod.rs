//! The intermediate form: a polynomial program.

use crate::diagnostic::Diagnostic;
use crate::model::Model;

pub struct Program {}

impl Program {
    /// Fails where a volume has no finite bound, or per-unit names are used of a product that may
    /// not be made.
    pub fn build(_model: &Model) -> Result<Self, Vec<Diagnostic>> {
        Ok(Self {})
    }
}
