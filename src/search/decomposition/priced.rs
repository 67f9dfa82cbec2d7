//! The Lagrangian subproblem of one product under one set of prices and multipliers, and its bound.

use super::alone::{Alone, Tariff, Variant};
use crate::search::state::{Search, lock};
use crate::search::tree::{Cover, NodePoint};
use crate::search::worker::Worker;
use std::sync::{Arc, Mutex};

/// The progress of a bound.
#[derive(Clone, Copy)]
pub struct Standing {
    pub bound: f64,
    /// The most that the bound can rise to: the value of the best known points.
    pub potential: f64,
    pub work: u64,
    pub has_work: bool,
}

struct Record {
    /// The least value of a known point.
    reached: f64,
    /// For each case, how many of its variant's known points `reached` accounts for.
    seen: Vec<usize>,
    work: u64,
    local_work: u64,
}

pub struct Priced {
    /// The product's value is the least over these.
    cases: Vec<(Arc<Variant>, Cover)>,
    record: Mutex<Record>,
}

impl Priced {
    /// `earlier` is the same product under another tariff, whose work is carried over.
    pub fn new(search: &Search, alone: &Alone, tariff: Tariff, earlier: Option<&Self>) -> Self {
        let case = |(position, (variant, scale)): (usize, (&Arc<Variant>, f64))| {
            let cover = match earlier {
                Some(earlier) => earlier.cases[position].1.reweighted(tariff.weights(scale)),
                None => Cover::new(variant.tree(search), tariff.weights(scale)),
            };
            (Arc::clone(variant), cover)
        };
        let cases: Vec<_> = alone.cases(tariff).enumerate().map(case).collect();
        Self {
            record: Mutex::new(Record {
                reached: f64::INFINITY,
                seen: vec![0; cases.len()],
                work: earlier.map_or(0, |earlier| lock(&earlier.record).work / 2),
                local_work: 0,
            }),
            cases,
        }
    }

    pub fn bound(&self) -> f64 {
        let bounds = self.cases.iter().map(|case| case.1.bound());
        bounds.fold(f64::INFINITY, f64::min)
    }

    /// The bound if the product is made.
    pub fn bound_if_made(&self) -> f64 {
        let made = self.cases.iter().filter(|case| !case.0.is_unmade());
        made.map(|case| case.1.bound())
            .fold(f64::INFINITY, f64::min)
    }

    /// The least value of a known point; infinite while none is known.
    fn reached(&self) -> f64 {
        let Record { reached, seen, .. } = &mut *lock(&self.record);
        for ((variant, cover), seen) in self.cases.iter().zip(seen) {
            let best;
            (best, *seen) = variant.best_from(*seen, &cover.weights);
            *reached = best.map_or(*reached, |best| best.0.min(*reached));
        }
        *reached
    }

    /// The case whose best open box has the least bound, and that bound.
    fn least_open(&self) -> (usize, f64) {
        let bounds = self
            .cases
            .iter()
            .map(|case| case.1.least_open())
            .enumerate();
        bounds.fold((0, f64::INFINITY), |least, other| {
            if other.1 < least.1 { other } else { least }
        })
    }

    /// There is no work once the bound is within `tolerance` of the best point.
    pub fn standing(&self, tolerance: f64) -> Standing {
        let potential = self.reached();
        Standing {
            bound: self.bound(),
            potential,
            work: lock(&self.record).work,
            has_work: self.least_open().1 < potential - tolerance,
        }
    }

    /// Works for a turn, or until the bound is within `slack` of the best point.
    pub fn advance(&self, search: &Search, worker: &mut Worker, slack: f64, tolerance: f64) {
        // A box that cannot be split may have set `slack`. The others must still get work.
        let room = self.reached() - self.least_open().1;
        let (first, slack) = (worker.work(), slack.min(0.7 * room).max(tolerance));
        while worker.work() - first < search.settings.decomposition.turn && !search.should_stop() {
            let (before, cutoff, (case, bound)) =
                (worker.work(), self.reached(), self.least_open());
            let aim = if cutoff.is_finite() {
                cutoff - slack
            } else {
                cutoff
            };
            if bound >= aim {
                break;
            }
            let (variant, cover) = &self.cases[case];
            let found = cover.step(&mut worker.context(cutoff, tolerance), aim);
            let mut record = lock(&self.record);
            record.work += worker.work() - before;
            let share = search.settings.decomposition.local_share;
            let is_worth_a_solve = |found: &NodePoint| {
                found.is_exact || (record.local_work as f64) < share * record.work as f64
            };
            if let Some(found) = found.filter(is_worth_a_solve) {
                drop(record);
                let before = worker.work();
                variant.explore(search, worker, &cover.weights, &found.point, cutoff);
                lock(&self.record).local_work += worker.work() - before;
            }
        }
    }
}
