//! The default method: every thread takes turns at recipes and at bounds.

use super::board::{Board, lock};
use super::bound::{Decomposition, Whole};
use super::paper::visit_each_once;
use super::recipes::{Hints, Start, Walk};
use super::regroup::Regrouping;
use super::schedule::{Schedule, Task};
use super::tools::Tools;
use super::zoom::zoomed;
use crate::diagnostic::Diagnostic;
use std::sync::atomic::AtomicUsize;
use std::sync::{Mutex, OnceLock};

/// Each thread starts with this many local solves, or as many as this much work allows: a tree
/// prunes nothing without a recipe.
const FIRST_TRIES: (usize, u64) = (3, 200_000_000);

#[derive(Default)]
struct Shared {
    schedule: Mutex<Schedule>,
    hints: Hints,
    regrouping: Regrouping,
    whole: OnceLock<Whole>,
    decomposition: OnceLock<Option<Decomposition>>,
    memory: AtomicUsize,
}

/// One thread's search for recipes, which walks and regroups by turns.
struct Seeker {
    walk: Walk,
    /// By how much the work on regrouping is ahead; `None` where it does not apply.
    regrouping_lead: Option<i64>,
}

impl Seeker {
    fn step(&mut self, board: &Board, tools: &mut Tools, shared: &Shared) {
        let before = tools.work() as i64;
        let forest = shared
            .decomposition
            .get()
            .and_then(|parts| parts.as_ref()?.forest());
        match (&mut self.regrouping_lead, forest) {
            (Some(lead), Some(forest)) if *lead < 0 => {
                if let Some(recipe) = shared.regrouping.step(board, tools, &forest) {
                    let best = board.objective();
                    tools
                        .descent
                        .run(board, Start::at(recipe), best + 1e-3 * best.abs());
                }
                *lead += tools.work() as i64 - before;
            }
            (lead, forest) => {
                self.walk.step(board, tools, &shared.hints);
                if let (Some(lead), Some(_)) = (lead, forest) {
                    *lead -= tools.work() as i64 - before;
                }
            }
        }
    }
}

pub fn run(board: &Board) -> Result<(), Diagnostic> {
    visit_each_once(board)?;
    search(board);
    Ok(())
}

pub fn search(board: &Board) {
    match zoomed(board) {
        Some(program) => on_all_threads(&board.on(&program)),
        None => on_all_threads(board),
    }
}

fn on_all_threads(board: &Board) {
    let shared = Shared::default();
    std::thread::scope(|scope| {
        for thread in 1..board.settings.threads {
            let shared = &shared;
            // With fewer threads than asked for, the search is merely slower.
            drop(
                std::thread::Builder::new()
                    .spawn_scoped(scope, move || work(board, shared, thread)),
            );
        }
        work(board, &shared, 0);
    });
}

fn work(board: &Board, shared: &Shared, thread: usize) {
    let seed = fastrand::Rng::with_seed(board.settings.seed)
        .u64(..)
        .wrapping_add(thread as u64 * 0x1_0000_0001);
    let mut tools = Tools::new(seed, &shared.memory);
    let mut seeker = Seeker {
        walk: Walk::new(board),
        regrouping_lead: Regrouping::applies(board).then_some(0),
    };
    while !board.should_stop() {
        let starting = seeker.walk.tries() < FIRST_TRIES.0 && tools.work() < FIRST_TRIES.1;
        let order = if starting {
            [Task::Recipes; 3]
        } else {
            lock(&shared.schedule).order()
        };
        let before = tools.work();
        for (position, &task) in order.iter().enumerate() {
            if let Some(value) = attempt(board, shared, &mut tools, &mut seeker, task) {
                let mut schedule = lock(&shared.schedule);
                order[..position]
                    .iter()
                    .for_each(|&idle| schedule.skip(idle, task));
                schedule.record(task, 1000 + tools.work() - before, value);
                break;
            }
        }
        // A tree that has closed every box leaves nothing to find.
        if shared
            .whole
            .get()
            .is_some_and(|whole| whole.tree.is_finished())
            && board.recipe().is_some()
        {
            shared
                .whole
                .get()
                .into_iter()
                .for_each(|whole| board.raise_bound(whole.tree.bound()));
            break;
        }
    }
}

/// One step of a task, and the task's value after it; `None` if it has nothing to do now.
fn attempt(
    board: &Board,
    shared: &Shared,
    tools: &mut Tools,
    seeker: &mut Seeker,
    task: Task,
) -> Option<f64> {
    let decomposition = || {
        shared
            .decomposition
            .get_or_init(|| Decomposition::applies(board).then(|| Decomposition::new(board)))
    };
    match task {
        Task::Recipes => {
            seeker.step(board, tools, shared);
            Some(-board.objective())
        }
        Task::Decomposition => {
            let (bound, worked) = decomposition().as_ref()?.step(board, tools, &shared.hints);
            board.raise_bound(bound);
            worked.then_some(bound)
        }
        Task::Whole => {
            if decomposition()
                .as_ref()
                .is_some_and(|parts| !parts.is_exhausted())
                && !Whole::can_compete(board)
            {
                return None;
            }
            let whole = shared.whole.get_or_init(|| Whole::new(board));
            let worked = whole.step(board, tools, &shared.hints);
            board.raise_bound(whole.tree.bound());
            worked.then(|| whole.tree.bound())
        }
    }
}
