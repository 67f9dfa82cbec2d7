//! A search that Python can watch and interrupt.

use super::convert::{Documents, Remark, pool, raise, remarks, without_gil};
use crate::api::{self, Error, LONGEST_TIME, Progress, SolveOptions, TextOptions};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// How soon Ctrl-C is noticed.
const POLL: Duration = Duration::from_millis(30);

/// The keywords of `Model.solve`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    time_limit: f64,
    gap: f64,
    threads: Option<i64>,
    seed: u64,
    method: String,
    solver: Option<String>,
    solver_path: Option<PathBuf>,
    /// Recipe JSON.
    start: Option<String>,
}

impl Options {
    pub fn of(&self, model: &api::Model) -> Result<SolveOptions, Error> {
        let mut options = (limited_to(self.time_limit)?.gap(self.gap).seed(self.seed))
            .method(self.method.parse()?);
        if let Some(threads) = self.threads {
            let negative =
                |_| Error::bad_option(format!("threads must be 1 or more, not {threads}"));
            options = options.threads(threads.try_into().map_err(negative)?);
        }
        match (&self.solver, self.solver_path.as_deref()) {
            (Some(solver), path) => options = options.solver(solver.parse()?, path),
            (None, Some(_)) => {
                return Err(Error::bad_option("`solver_path` needs a `solver`".into()));
            }
            (None, None) => {}
        }
        if let Some(start) = &self.start {
            options = options.start_json(model, start)?;
        }
        Ok(options)
    }
}

fn limited_to(seconds: f64) -> Result<SolveOptions, Error> {
    if seconds.is_nan() || seconds <= 0.0 {
        return Err(Error::bad_option(format!(
            "the time limit must be above 0, not {seconds}"
        )));
    }
    let limit = Duration::try_from_secs_f64(seconds).unwrap_or(LONGEST_TIME);
    Ok(SolveOptions::new().time_limit(limit))
}

enum Event<T> {
    Progress(Progress),
    Ended(std::thread::Result<Result<T, Error>>),
}

/// Runs `search` on another thread, while this one calls `progress` and Python's signal handlers,
/// which run on the main thread alone.
///
/// Ctrl-C ends the search with what it has, as does a `progress` that returns `True`. A second Ctrl-C,
/// or any other exception, is raised at once, and leaves the search to wind down by itself.
pub fn watch<T: Send + 'static>(
    py: Python,
    options: SolveOptions,
    progress: Option<&Bound<PyAny>>,
    search: impl FnOnce(&SolveOptions) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (cancel, (sender, mut receiver)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let mut options = options.cancel_on(cancel.clone());
    if progress.is_some() {
        let sender = sender.clone();
        options = options.on_progress(move |report| drop(sender.send(Event::Progress(report))));
    }
    pool()?.spawn(move || {
        let ended = catch_unwind(AssertUnwindSafe(|| search(&options)));
        drop(sender.send(Event::Ended(ended)));
    });
    let (mut latest, mut was_interrupted) = (Progress::at_start(None), false);
    loop {
        let events = &mut receiver;
        let wants_stop = match (py.detach(move || events.recv_timeout(POLL)), progress) {
            (Ok(Event::Ended(ended)), _) => {
                return ended
                    .unwrap_or_else(|panic| resume_unwind(panic))
                    .map_err(raise);
            }
            (Ok(Event::Progress(now)), Some(callback))
                if now.follows(&latest) && !cancel.load(Ordering::Relaxed) =>
            {
                latest = now;
                let figures = (
                    now.seconds(),
                    now.objective(),
                    now.bound(),
                    now.gap(),
                    now.swept(),
                );
                callback
                    .call1(figures)
                    .and_then(|answer| answer.is_truthy())
            }
            (Err(RecvTimeoutError::Disconnected), _) => unreachable!("the search tells of its end"),
            _ => Ok(false),
        };
        match wants_stop.and_then(|stop| py.check_signals().map(|()| stop)) {
            Ok(stop) => drop(cancel.fetch_or(stop, Ordering::Relaxed)),
            Err(raised) => {
                cancel.store(true, Ordering::Relaxed);
                if was_interrupted || !raised.is_instance_of::<PyKeyboardInterrupt>(py) {
                    return Err(raised);
                }
                was_interrupted = true;
            }
        }
    }
}

#[pyclass(frozen, module = "blendc._native")]
pub struct Solution(pub api::Solution);

#[pymethods]
impl Solution {
    /// The status, objective, bound, gap, and whether it was interrupted.
    fn figures(&self) -> (String, Option<f64>, Option<f64>, Option<f64>, bool) {
        let (found, status) = (&self.0, self.0.status().to_string());
        (
            status,
            found.objective(),
            found.bound(),
            found.gap(),
            found.was_cancelled(),
        )
    }

    fn solver_bound(&self) -> Option<f64> {
        self.0.solver_bound()
    }

    fn warnings(&self) -> Vec<Remark> {
        remarks(self.0.warnings())
    }

    fn json(&self, py: Python) -> PyResult<String> {
        without_gil(py, || Ok(self.0.to_json()))
    }

    fn sheets(&self, py: Python) -> PyResult<Vec<(&'static str, String)>> {
        without_gil(py, || Ok(self.0.to_csv()))
    }

    /// With the prices or the conflict.
    fn explained(&self, py: Python, time_limit: f64) -> PyResult<Documents> {
        let (found, options) = (self.0.clone(), limited_to(time_limit).map_err(raise)?);
        let found = watch(py, options, None, |options| Ok(found.explained(options)))?;
        without_gil(py, || {
            Ok(Documents {
                json: found.to_full_json(),
                text: found.to_text(&TextOptions::new()),
                html: Some(found.to_html()),
                sheets: found.to_csv(),
                warnings: remarks(found.warnings()),
            })
        })
    }
}
