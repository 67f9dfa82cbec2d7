//! A fit to the runs of an experiment.

use super::convert::{Documents, Remark, raise, remarks, without_gil};
use crate::api::{self, FitOptions, TextOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::path::PathBuf;

/// The arguments of `blendc.fit`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Arguments {
    path: PathBuf,
    content: PyBackedBytes,
    is_plain_csv: bool,
    components: Vec<String>,
    responses: Vec<String>,
    process: Vec<String>,
    model: String,
}

#[pyclass(frozen, module = "blendc._native")]
pub struct Fit(api::Fit);

#[pymethods]
impl Fit {
    #[new]
    fn new(py: Python, arguments: Arguments) -> PyResult<Self> {
        without_gil(py, || {
            let options = FitOptions::new(arguments.components, arguments.responses)
                .process(arguments.process)
                .model(arguments.model.parse()?);
            api::Fit::of_table(
                &arguments.path,
                &arguments.content,
                arguments.is_plain_csv,
                &options,
            )
            .map(Self)
        })
    }

    fn documents(&self, py: Python) -> PyResult<Documents> {
        without_gil(py, || {
            Ok(Documents {
                json: self.0.to_json(),
                text: self.0.to_text(&TextOptions::new()),
                html: Some(self.0.to_html()),
                sheets: Vec::new(),
                warnings: remarks(self.0.warnings()),
            })
        })
    }

    fn warnings(&self) -> Vec<Remark> {
        remarks(self.0.warnings())
    }

    fn csv(&self) -> String {
        self.0.to_csv()
    }

    /// The value, and its prediction interval.
    fn predict(
        &self,
        response: &str,
        values: Vec<(String, f64)>,
    ) -> PyResult<(f64, Option<(f64, f64)>)> {
        let values: Vec<(&str, f64)> = values
            .iter()
            .map(|(name, value)| (name.as_str(), *value))
            .collect();
        let prediction = self.0.predict(response, &values).map_err(raise)?;
        Ok((prediction.value(), prediction.interval()))
    }
}
