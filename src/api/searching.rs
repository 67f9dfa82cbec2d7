//! The one call of the search, under a time limit that holds however large the model is.

use super::deadline::{overdue_at, wait_for};
use super::error::Error;
use super::model::Model;
use super::progress::Progress;
use super::solve_options::SolveOptions;
use super::stage_file::Content;
use super::stage_folder::StageFolder;
use crate::model::{self, evaluate};
use crate::search::{self, Emit, Hooks, Interim, Outcome, Settings, Status};
use crate::{analysis, stage};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// What a search on another thread shares with the caller who waits for it.
struct Link {
    /// Taken once the caller has stopped waiting, so that no report of progress comes after that.
    listening: Mutex<Option<SolveOptions>>,
    interim: Mutex<Option<Interim>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Model {
    /// `swept` goes with each report of progress.
    pub(super) fn search(
        &self,
        options: &SolveOptions,
        settings: &Settings,
        swept: Option<f64>,
        folder: Option<&StageFolder>,
    ) -> Result<Outcome, Error> {
        let (started, solver) = (Instant::now(), options.milp_solver()?);
        let unsearched = || without_search(&self.0.model, settings, started);
        if !self.has_program() {
            return Ok(unsearched());
        }
        // Files that are being written, and another solver's process, must not be left behind.
        if folder.is_some() || solver.as_ref().is_some_and(|it| !it.runs_in_process()) {
            let emit = folder.map(|folder| {
                move |stage: &stage::Compiled, name: &str, description: &str| {
                    (folder.write(Content::plain(stage), name, description)).map(drop)
                }
            });
            let hooks = Hooks {
                solver: solver.as_deref(),
                interrupt: options.cancel_flag(),
                progress: Some(&|search| options.tell(Progress { search, swept })),
                emit: emit.as_ref().map(|emit| emit as &Emit),
                interim: None,
            };
            return self.search_with(settings, hooks);
        }
        let link = Arc::new(Link {
            listening: Mutex::new(Some(options.clone())),
            interim: Mutex::default(),
        });
        let (model, deaf) = (self.clone(), options.without_listener());
        let (shared, settings) = (Arc::clone(&link), settings.clone());
        let overdue = overdue_at((started, settings.time_limit));
        let work = move || {
            let solver = deaf.milp_solver()?;
            let tell = |search| {
                if let Some(options) = &*lock(&shared.listening) {
                    options.tell(Progress { search, swept });
                }
            };
            let hooks = Hooks {
                solver: solver.as_deref(),
                interrupt: deaf.cancel_flag(),
                progress: Some(&tell),
                emit: None,
                interim: Some(&shared.interim),
            };
            model.search_with(&settings, hooks)
        };
        let ended = wait_for(overdue, || options.is_cancelled(), work);
        lock(&link.listening).take();
        ended.unwrap_or_else(|| {
            let interim = lock(&link.interim).take().map(|outcome| outcome());
            Ok(match interim {
                Some(outcome) if outcome.recipe.is_some() => outcome,
                Some(outcome) => Some(unsearched())
                    .filter(|it| it.recipe.is_some())
                    .unwrap_or(outcome),
                None => unsearched(),
            })
        })
    }

    fn search_with(&self, settings: &Settings, hooks: Hooks) -> Result<Outcome, Error> {
        analysis::solve(&self.0.model, &self.0.program, settings, hooks)
            .map_err(|error| self.error(error))
    }
}

/// The better of the start and of making nothing, as far as they are feasible. Neither needs a program.
fn without_search(model: &model::Model, settings: &Settings, started: Instant) -> Outcome {
    let idle = model::Recipe {
        variables: model.resting_variables(),
        ..model::Recipe::empty(&model.network)
    };
    let verified = |recipe: model::Recipe| {
        let evaluation = evaluate(model, &recipe);
        (evaluation.is_feasible()).then_some((recipe, evaluation.objective + 0.0))
    };
    let sign = model.objective.sense.sign();
    let candidates = settings.start.iter().cloned().chain([idle]);
    let best =
        (candidates.filter_map(verified)).min_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)));
    let (recipe, objective) = best.unzip();
    let result = search::Progress {
        seconds: started.elapsed().as_secs_f64(),
        objective,
        bound: None,
    };
    Outcome {
        status: objective.map_or(Status::Unknown, |_| Status::Feasible),
        recipe,
        result,
        solver_bound: None,
        work: 0,
        history: vec![result],
        steps: Vec::new(),
        warnings: Vec::new(),
        statistics: Default::default(),
        multipliers: None,
    }
}
