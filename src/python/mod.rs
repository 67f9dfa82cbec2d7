//! `blendc._native`, the part of the Python package that calls `api`. The typed interface is in
//! `python/blendc`, and results reach it as the JSON and CSV that the command line writes.

mod batch;
mod convert;
mod fit;
mod model;
mod search;
mod tables;
mod workbook;

use pyo3::prelude::*;
use std::ffi::OsString;

/// The command `blendc`. Returns its exit status.
#[pyfunction]
fn run(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crate::cli::run(arguments.into_iter()))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(workbook::write_workbook, module)?)?;
    module.add_class::<fit::Fit>()?;
    module.add_class::<model::Model>()?;
    module.add_class::<model::Compiled>()?;
    module.add_class::<search::Solution>()
}
