//! One thread's walk from local optimum to local optimum.

use super::descend::Found;
use super::moves::{Change, Move};
use super::restrict::restricted_recipe;
use super::{Start, improve_pair, pairs, random_start};
use crate::model::Recipe;
use crate::search::board::{Board, lock};
use crate::search::tools::Tools;
use std::collections::VecDeque;
use std::sync::Mutex;

/// A walk that has not gained in this many tries for each pool and product starts afresh.
const PATIENCE: usize = 8;
const MOST_HINTS: usize = 6;
const PAIRS_AT_ONCE: usize = 8;
/// A step uphill of up to this share of the objective, over the number of pools and products, may be taken.
const UPHILL: f64 = 0.02;
/// A smaller share of the objective is no gain.
const NOTICEABLE: f64 = 3e-5;

/// Points that the trees think promising, each with whether it has been tried.
#[derive(Default)]
pub struct Hints(Mutex<VecDeque<(Recipe, bool)>>);

impl Hints {
    pub fn add(&self, recipe: Recipe) {
        let mut hints = lock(&self.0);
        hints.truncate(MOST_HINTS - 1);
        hints.push_front((recipe, false));
    }

    fn untried(&self) -> Option<Recipe> {
        lock(&self.0)
            .iter_mut()
            .find_map(|(recipe, tried)| (!std::mem::replace(tried, true)).then(|| recipe.clone()))
    }

    fn any(&self, random: &mut fastrand::Rng) -> Option<Recipe> {
        random
            .choice(lock(&self.0).iter())
            .map(|hint| hint.0.clone())
    }
}

struct Tally {
    kind: Move,
    successes: f64,
    tries: f64,
    work: f64,
}

pub struct Walk {
    tallies: Vec<Tally>,
    current: Option<Found>,
    tries: usize,
    failures: usize,
    /// The best objective on the board when this walk last looked.
    seen: f64,
}

impl Walk {
    pub fn new(board: &Board) -> Self {
        let tally = |kind| Tally {
            kind,
            successes: 0.0,
            tries: 0.0,
            work: 0.0,
        };
        Self {
            tallies: Move::all_for(board).into_iter().map(tally).collect(),
            current: None,
            tries: 0,
            failures: 0,
            seen: f64::INFINITY,
        }
    }

    pub fn tries(&self) -> usize {
        self.tries
    }

    /// One move, and a local solve.
    pub fn step(&mut self, board: &Board, tools: &mut Tools, hints: &Hints) {
        let blends = board.model.pools.len() + board.model.products.len();
        self.catch_up(board, blends);
        let (choice, before) = (self.choose(&mut tools.descent.random), tools.work());
        self.tries += 1;
        let uphill = UPHILL * tools.descent.random.f64().powi(3) / blends.max(1) as f64;
        let feasible = self
            .current
            .as_ref()
            .filter(|current| current.infeasibility == 0.0);
        let cutoff = feasible.map_or(f64::INFINITY, |current| {
            current.objective + uphill * current.objective.abs()
        });
        let Some(start) = self.start(board, tools, hints, self.tallies[choice].kind) else {
            self.tallies[choice].work += (tools.work() - before) as f64;
            self.tallies[choice].tries += f64::from(tools.work() > before);
            return;
        };
        let found = tools.descent.run(board, start, cutoff);
        let noticeably_beats = |found: &Found, current: &Found| {
            current.is_worse_than(
                found.objective + NOTICEABLE * found.objective.abs(),
                found.infeasibility,
            )
        };
        let gains = found.as_ref().is_some_and(|found| {
            self.current
                .as_ref()
                .is_none_or(|current| noticeably_beats(found, current))
        });
        if self.current.is_some() {
            let tally = &mut self.tallies[choice];
            tally.successes += f64::from(gains);
            tally.tries += 1.0;
            tally.work += (tools.work() - before) as f64;
        }
        self.failures = if gains { 0 } else { self.failures + 1 };
        if let Some(found) =
            found.filter(|found| gains || (found.infeasibility == 0.0 && found.objective < cutoff))
        {
            self.current = Some(found);
        }
    }

    /// Takes up a new best recipe, or gives up a place that yields nothing more.
    fn catch_up(&mut self, board: &Board, blends: usize) {
        let best = board.objective();
        if best + NOTICEABLE * best.abs() < self.seen
            && let Some(recipe) = board.recipe()
        {
            self.seen = best;
            if self
                .current
                .as_ref()
                .is_none_or(|current| current.is_worse_than(best, 0.0))
            {
                (self.current, self.failures) = (
                    Some(Found {
                        recipe: (*recipe).clone(),
                        objective: best,
                        infeasibility: 0.0,
                    }),
                    0,
                );
            }
        }
        let stuck_infeasible = self.failures > 2
            && self
                .current
                .as_ref()
                .is_some_and(|current| current.infeasibility > 0.0);
        if stuck_infeasible || self.failures > PATIENCE * blends {
            (self.current, self.failures) = (None, 0);
        }
    }

    /// Each move gets work in proportion to its successes for each unit of work.
    fn choose(&self, random: &mut fastrand::Rng) -> usize {
        let total = |part: fn(&Tally) -> f64| 1.0 + self.tallies.iter().map(part).sum::<f64>();
        let (work_per_try, work_per_success) = (
            total(|t| t.work) / total(|t| t.tries),
            total(|t| t.work) / total(|t| t.successes),
        );
        let weight = |tally: &Tally| {
            (tally.successes + 0.5) / (tally.work + 0.5 * work_per_success) * (tally.tries + 0.3)
                / (tally.work + 0.3 * work_per_try)
        };
        let mut left = random.f64() * self.tallies.iter().map(weight).sum::<f64>();
        self.tallies
            .iter()
            .position(|tally| {
                left -= weight(tally);
                left <= 0.0
            })
            .unwrap_or(0)
    }

    fn start(&self, board: &Board, tools: &mut Tools, hints: &Hints, kind: Move) -> Option<Start> {
        let random = &mut tools.descent.random;
        let Some(current) = &self.current else {
            return Some(
                hints
                    .untried()
                    .map_or_else(|| random_start(board, random), Start::at),
            );
        };
        let hint = match kind {
            Move::Restrict => {
                return restricted_recipe(board, tools, &current.recipe).map(Start::near);
            }
            Move::Pairs => {
                let before = board.objective();
                for pair in
                    random.choose_multiple(pairs(board, board.recipe()?.as_ref()), PAIRS_AT_ONCE)
                {
                    improve_pair(board, tools, pair);
                }
                return board
                    .recipe()
                    .filter(|_| board.objective() < before - NOTICEABLE * before.abs())
                    .map(|recipe| Start::near((*recipe).clone()));
            }
            Move::Hint => hints.untried(),
            Move::Borrow => hints.any(random),
            _ => None,
        };
        Change::of(board, &current.recipe, random).apply(kind, hint, current.infeasibility == 0.0)
    }
}
