//! Recipes to start from, which may have been made for an earlier version of the model.

use super::error::{Diagnostic, Error};
use super::model::Model;
use super::recipe::Recipe;
use crate::{model, text};
use std::path::Path;

impl Model {
    /// As `parse_recipe`, but names that have left or joined the model since are only a warning.
    pub(crate) fn parse_start(&self, json: &str) -> Result<(Recipe, Option<Diagnostic>), Error> {
        self.start_from(json, "")
    }

    /// As `parse_start`, from a file.
    pub(crate) fn load_start(&self, path: &Path) -> Result<(Recipe, Option<Diagnostic>), Error> {
        let json = text::read_bytes(path).and_then(|bytes| text::decode(path, bytes));
        let prefix = format!("{}: ", path.display());
        self.start_from(&json.map_err(Error::unplaced)?, &prefix)
    }

    fn start_from(&self, json: &str, prefix: &str) -> Result<(Recipe, Option<Diagnostic>), Error> {
        let prefixed = |mut found: crate::diagnostic::Diagnostic| {
            found.message.insert_str(0, prefix);
            found
        };
        let (decisions, warning) = model::Recipe::start_from_json(&self.0.model, json)
            .map_err(|error| Error::unplaced(prefixed(error)))?;
        let warning = warning.map(prefixed).map(Diagnostic::unplaced);
        Ok((Recipe::new(self, decisions), warning))
    }
}
