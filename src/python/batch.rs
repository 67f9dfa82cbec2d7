//! Sheets for the mixer.

use super::convert::{Documents, remarks};
use crate::api::{BatchOptions, Error, Model, TextOptions};
use pyo3::prelude::*;

/// The keyword `step` of `Model.batch`.
#[derive(FromPyObject)]
pub enum Step {
    Attribute(String),
    Amount(f64),
}

/// `recipe` is recipe JSON.
pub fn documents(model: &Model, recipe: &str, size: f64, step: &Step) -> Result<Documents, Error> {
    let options = match step {
        Step::Attribute(name) => BatchOptions::with_steps_from(size, name),
        Step::Amount(step) => BatchOptions::new(size, *step),
    };
    let batch = model.batch(&model.parse_recipe(recipe)?, &options)?;
    Ok(Documents {
        json: batch.to_json(),
        text: batch.to_text(&TextOptions::new()),
        html: Some(batch.to_html()),
        sheets: batch.to_csv(),
        warnings: remarks(batch.warnings()),
    })
}
