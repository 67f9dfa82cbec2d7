//! Conversions of errors and reports for Python, and calls that release the GIL.

use crate::api::{Diagnostic, Error};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use std::path::PathBuf;

/// The usual stack of a main thread, on which the command line does the same work.
pub const STACK_BYTES: usize = 8 << 20;

/// The fields of `blendc.Diagnostic`.
#[derive(IntoPyObject)]
pub struct Remark {
    code: String,
    message: String,
    hint: Option<String>,
    path: Option<PathBuf>,
    line: Option<usize>,
    text: String,
    severity: &'static str,
    column: Option<usize>,
    end_line: Option<usize>,
    end_column: Option<usize>,
}

pub fn remarks(diagnostics: &[Diagnostic]) -> Vec<Remark> {
    let remark = |diagnostic: &Diagnostic| Remark {
        code: diagnostic.code().into(),
        message: diagnostic.message().into(),
        hint: diagnostic.hint().map(Into::into),
        path: diagnostic.path().map(Into::into),
        line: diagnostic.line(),
        text: diagnostic.to_string(),
        severity: diagnostic.severity().name(),
        column: diagnostic.range().map(|range| range.start.column),
        end_line: diagnostic.range().map(|range| range.end.line),
        end_column: diagnostic.range().map(|range| range.end.column),
    };
    diagnostics.iter().map(remark).collect()
}

/// `blendc.Error`.
pub fn raise(error: Error) -> PyErr {
    Python::attach(|py| {
        let module = py.import("blendc._diagnostics")?;
        let raised = module.call_method1("error", (remarks(error.diagnostics()),))?;
        Ok(PyErr::from_value(raised))
    })
    .unwrap_or_else(|failure| failure)
}

/// The fields of `blendc._report.Documents`, and the warnings that came with them.
#[derive(Default, IntoPyObject)]
pub struct Documents {
    pub json: String,
    pub text: String,
    pub html: Option<String>,
    pub sheets: Vec<(&'static str, String)>,
    pub warnings: Vec<Remark>,
}

/// A new pool for one call. The threads of rayon's global pool would be missing in a forked process,
/// such as a worker of `multiprocessing`, which would wait for them forever.
pub fn pool() -> PyResult<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .build();
    pool.map_err(|error| PyOSError::new_err(error.to_string()))
}

/// Runs `work` in a new pool with the GIL released, so that other Python threads run meanwhile.
pub fn without_gil<T: Send>(
    py: Python,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    let pool = pool()?;
    py.detach(|| pool.install(work)).map_err(raise)
}
