//! A model, and all that starts from it.

use super::batch;
use super::convert::{Documents, Remark, raise, remarks, without_gil};
use super::search::{Options, Solution, watch};
use super::tables::Table;
use crate::api::{self, CompileOptions, Error, LoadOptions, TextOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use std::path::PathBuf;

/// The params, and for each table its name, its content, and whether that is plain CSV.
#[derive(FromPyObject)]
struct Inputs(Vec<(String, f64)>, Vec<(String, PyBackedBytes, bool)>);

type Origin<'py> = (
    PathBuf,
    String,
    (Vec<(String, f64)>, Vec<(String, Bound<'py, PyBytes>, bool)>),
);

impl Inputs {
    fn options(&self) -> LoadOptions {
        let mut options = LoadOptions::new();
        for (name, value) in &self.0 {
            options = options.param(name, *value);
        }
        for (name, content, is_plain_csv) in &self.1 {
            options = options.table_of_kind(name, content, *is_plain_csv);
        }
        options
    }
}

/// The keywords of `Model.compile`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct StageKeywords {
    stage: String,
    /// Recipe JSON.
    at: Option<String>,
    /// Seconds.
    tighten: Option<f64>,
    pieces: usize,
    pool_pieces: usize,
    levels: usize,
}

#[pyclass(frozen, module = "blendc._native")]
pub struct Model(api::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn load(py: Python, path: PathBuf, inputs: Inputs) -> PyResult<Self> {
        without_gil(py, || api::Model::load_with(path, &inputs.options())).map(Self)
    }

    #[staticmethod]
    fn parse(py: Python, path: PathBuf, text: &str, inputs: Inputs) -> PyResult<Self> {
        without_gil(py, || api::Model::parse_as(&path, text, &inputs.options())).map(Self)
    }

    fn replace(&self, py: Python, inputs: Inputs) -> PyResult<Self> {
        without_gil(py, || self.0.with(&inputs.options())).map(Self)
    }

    /// The arguments with which `parse` gives this model, on any machine.
    fn origin<'py>(&self, py: Python<'py>) -> Origin<'py> {
        let (path, text, options) = self.0.origin();
        let tables = (options.tables.iter()).map(|(name, file)| {
            (
                name.clone(),
                PyBytes::new(py, &file.bytes),
                file.is_plain_csv,
            )
        });
        (
            path.into(),
            text.into(),
            (options.params.clone(), tables.collect()),
        )
    }

    /// The names of the materials, the pools, the products and the attributes.
    fn names(&self) -> [Vec<&str>; 4] {
        [
            self.0.materials().collect(),
            self.0.pools().collect(),
            self.0.products().collect(),
            self.0.attributes().collect(),
        ]
    }

    fn tables(&self) -> Vec<Table> {
        self.0.tables().iter().cloned().map(Table::from).collect()
    }

    fn params(&self) -> Vec<(&str, f64)> {
        self.0.params().collect()
    }

    fn warnings(&self) -> Vec<Remark> {
        remarks(self.0.warnings())
    }

    fn text(&self) -> String {
        self.0.to_text(&TextOptions::new())
    }

    /// The recipe JSON of a file's decisions.
    fn load_recipe(&self, py: Python, path: PathBuf) -> PyResult<String> {
        without_gil(py, || Ok(self.0.load_recipe(path)?.to_json()))
    }

    fn solve(
        &self,
        py: Python,
        options: Options,
        progress: Option<Bound<PyAny>>,
    ) -> PyResult<Solution> {
        let (model, options) = (self.0.clone(), options.of(&self.0).map_err(raise)?);
        watch(py, options, progress.as_ref(), move |options| {
            model.solve(options)
        })
        .map(Solution)
    }

    /// The reports, and for each value the errors that kept it from being solved.
    fn sweep(
        &self,
        py: Python,
        param: String,
        values: Vec<f64>,
        options: Options,
        progress: Option<Bound<PyAny>>,
    ) -> PyResult<(Documents, Vec<Vec<Remark>>)> {
        let (model, options) = (self.0.clone(), options.of(&self.0).map_err(raise)?);
        watch(py, options, progress.as_ref(), move |options| {
            let sweep = model.sweep(&param, &values, options)?;
            let documents = Documents {
                json: sweep.to_json(),
                text: sweep.to_text(&TextOptions::new()),
                html: Some(sweep.to_html()),
                sheets: vec![("sweep.csv", sweep.to_csv())],
                warnings: sweep
                    .points()
                    .flat_map(|point| remarks(point.warnings()))
                    .collect(),
            };
            let errors = sweep
                .points()
                .map(|point| remarks(point.error().map_or(&[], Error::diagnostics)));
            Ok((documents, errors.collect()))
        })
    }

    fn verify(&self, py: Python, recipe: &str) -> PyResult<Documents> {
        without_gil(py, || {
            let verification = self.0.verify(&self.0.parse_recipe(recipe)?)?;
            Ok(Documents {
                json: verification.to_json(),
                text: verification.to_text(&TextOptions::new()),
                ..Documents::default()
            })
        })
    }

    fn batch(&self, py: Python, recipe: &str, size: f64, step: batch::Step) -> PyResult<Documents> {
        without_gil(py, || batch::documents(&self.0, recipe, size, &step))
    }

    fn compile(&self, py: Python, keywords: StageKeywords) -> PyResult<Compiled> {
        without_gil(py, || {
            let mut options = (CompileOptions::new().stage(keywords.stage.parse()?))
                .pieces(keywords.pieces, keywords.pool_pieces)
                .levels(keywords.levels);
            if let Some(at) = &keywords.at {
                options = options.at(&self.0.parse_recipe(at)?);
            }
            if let Some(seconds) = keywords.tighten {
                let effort = std::time::Duration::try_from_secs_f64(seconds).map_err(|_| {
                    api::Error::bad_option(format!(
                        "`tighten` must be a finite number of seconds from 0 up, not {seconds}"
                    ))
                })?;
                options = options.tighten(effort);
            }
            self.0.compile(&options).map(Compiled)
        })
    }

    fn read(
        &self,
        py: Python,
        compiled: PathBuf,
        solution: PathBuf,
        polish: bool,
    ) -> PyResult<Documents> {
        without_gil(py, || {
            let mut reading = self.0.read_solution(compiled, solution)?;
            if polish {
                reading.polish();
            }
            Ok(Documents {
                json: reading.to_json(),
                text: reading.to_text(&TextOptions::new()),
                warnings: remarks(reading.warnings()),
                ..Documents::default()
            })
        })
    }
}

#[pyclass(frozen, module = "blendc._native")]
pub struct Compiled(api::Compiled);

#[pymethods]
impl Compiled {
    fn warnings(&self) -> Vec<Remark> {
        remarks(self.0.warnings())
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        without_gil(py, || self.0.save(path))
    }

    fn text(&self, py: Python, format: &str) -> PyResult<String> {
        let mut bytes = Vec::new();
        without_gil(py, || {
            Ok(self.0.file(format.parse()?)?.write(false, &mut bytes))
        })??;
        Ok(String::from_utf8(bytes)?)
    }
}
