//! The default method: every thread takes turns at recipes and at bounds.

use super::bounder::{Bounder, ByProducts, FullModel};
use super::decomposition::Regrouping;
use super::heuristics::IteratedSearch;
use super::hints::Hints;
use super::linear::find_milp_recipe;
use super::local::Start;
use super::rescale::rescaled;
use super::schedule::{Schedule, Task};
use super::state::{Search, lock};
use super::statistics::technique::REGROUPING;
use super::worker::Worker;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::time::Instant;

/// The work that a step is charged beyond what it counts itself.
const STEP_OVERHEAD: u64 = 1000;

struct Shared<'a> {
    bounders: &'a [&'a dyn Bounder],
    schedule: Mutex<Schedule>,
    hints: Hints,
    regrouping: Regrouping,
    memory: AtomicUsize,
}

struct Thread<'a> {
    search: &'a Search<'a>,
    shared: &'a Shared<'a>,
    worker: Worker<'a>,
    iterated: IteratedSearch,
    /// The work that this thread has spent on regrouping minus that on `iterated`; `None` where regrouping does not
    /// apply.
    regrouping_surplus: Option<i64>,
}

pub fn run(search: &Search) {
    if search.should_stop() {
        return;
    }
    find_milp_recipe(search);
    let by_products = ByProducts::default();
    let bounders: [&dyn Bounder; 2] = [&by_products, &FullModel::beside(&by_products)];
    match rescaled(search) {
        Some(program) => run_with(&search.on(&program), &bounders),
        None => run_with(search, &bounders),
    }
}

/// Searches on all threads, with these ways to a bound.
pub fn run_with(search: &Search, bounders: &[&dyn Bounder]) {
    let settings = search.settings;
    let prospects = (bounders.iter()).map(|bounder| bounder.prospects(&settings.schedule));
    let shared = &Shared {
        bounders,
        schedule: Mutex::new(Schedule::new(prospects.collect())),
        hints: Hints::default(),
        regrouping: Regrouping::default(),
        memory: AtomicUsize::new(0),
    };
    let work = move |number: usize| {
        let seed = fastrand::Rng::with_seed(settings.seed)
            .u64(..)
            .wrapping_add(number as u64 * 0x1_0000_0001);
        let thread = Thread {
            search,
            shared,
            worker: Worker::new(search, seed, &shared.memory),
            iterated: IteratedSearch::new(search),
            regrouping_surplus: Regrouping::applies(search).then_some(0),
        };
        thread.run();
    };
    let threads = settings.work_limit.map_or(settings.threads, |_| 1);
    std::thread::scope(|scope| {
        for number in 1..threads {
            // With fewer threads than asked for, the search is merely slower.
            drop(std::thread::Builder::new().spawn_scoped(scope, move || work(number)));
        }
        work(0);
    });
}

impl Thread<'_> {
    fn run(mut self) {
        let (search, shared, settings) = (self.search, self.shared, self.search.settings);
        while !search.should_stop() {
            let before = self.worker.work();
            let is_starting = self.iterated.tries() < settings.heuristics.first_tries
                && before < settings.heuristics.first_work;
            let order = if is_starting {
                vec![Task::Recipes]
            } else {
                lock(&shared.schedule).order()
            };
            for (position, &task) in order.iter().enumerate() {
                if let Some(value) = self.attempt(task) {
                    let work = STEP_OVERHEAD + self.worker.work() - before;
                    search.charge(work);
                    let mut schedule = lock(&shared.schedule);
                    order[..position]
                        .iter()
                        .for_each(|&idle| schedule.skip(idle, task));
                    schedule.record(&settings.schedule, task, work, value);
                    break;
                }
            }
            if let Some(bound) = (shared.bounders.iter()).find_map(|it| it.final_bound(search)) {
                search.raise_bound(bound);
                break;
            }
        }
    }

    /// One step of a task, and the task's value after it; `None` if it has nothing to do now.
    fn attempt(&mut self, task: Task) -> Option<f64> {
        let (search, shared, started) = (self.search, self.shared, Instant::now());
        let Task::Bound(bounder) = task else {
            self.seek_recipes();
            return Some(-search.objective());
        };
        let step = shared.bounders[bounder].advance(search, &mut self.worker, &shared.hints)?;
        let before = search.bound();
        search.raise_bound(step.bound);
        (step.worked).then(|| search.credit(step.technique, started, -before, -step.bound))?;
        Some(step.bound)
    }

    /// Once the decomposition has prices, regrouping gets half of this work.
    fn seek_recipes(&mut self) {
        let (search, shared, worker) = (self.search, self.shared, &mut self.worker);
        let before = worker.work() as i64;
        let lagrangian =
            (shared.bounders.iter()).find_map(|bounder| bounder.decomposition()?.lagrangian());
        match (&mut self.regrouping_surplus, lagrangian) {
            (Some(surplus), Some(lagrangian)) if *surplus < 0 => {
                let (started, best) = (Instant::now(), search.objective());
                let recipe = shared.regrouping.step(search, worker, &lagrangian);
                let found = recipe.and_then(|recipe| {
                    worker
                        .sub_nlp
                        .run(search, Start::at(recipe), best + 1e-3 * best.abs())
                });
                let reached = found
                    .filter(|found| found.infeasibility == 0.0)
                    .map_or(best, |found| found.objective);
                search.credit(REGROUPING, started, best, reached);
                *surplus += worker.work() as i64 - before;
            }
            (surplus, lagrangian) => {
                self.iterated.step(search, worker, &shared.hints);
                if let (Some(surplus), Some(_)) = (surplus, lagrangian) {
                    *surplus -= worker.work() as i64 - before;
                }
            }
        }
    }
}
