//! A tree for one component of a plant, with the best point that it knows.

use super::programs::local_optimum;
use crate::program::Program;
use crate::search::state::{Search, lock};
use crate::search::tree::{NodePoint, Tree};
use crate::search::worker::Worker;
use std::sync::Mutex;

/// A feasible point.
#[derive(Clone)]
pub struct Candidate {
    pub point: Vec<f64>,
    pub objective: f64,
}

#[derive(Default)]
struct Record {
    best: Option<Candidate>,
    work: u64,
    local_work: u64,
}

pub struct Subproblem {
    pub tree: Tree,
    record: Mutex<Record>,
}

impl Subproblem {
    /// For `obbt_work`, see `Tree::new`.
    pub fn new(program: Program, obbt_work: Option<u64>) -> Self {
        Self {
            tree: Tree::new([program], obbt_work),
            record: Mutex::default(),
        }
    }

    /// Keeps a point if it is the best.
    pub fn offer(&self, candidate: Candidate) {
        let best = &mut lock(&self.record).best;
        if best
            .as_ref()
            .is_none_or(|best| candidate.objective < best.objective)
        {
            *best = Some(candidate);
        }
    }

    /// The least objective that was reached; infinite if none.
    pub fn reached(&self) -> f64 {
        lock(&self.record)
            .best
            .as_ref()
            .map_or(f64::INFINITY, |best| best.objective)
    }

    pub fn best(&self) -> Option<Candidate> {
        lock(&self.record).best.clone()
    }

    pub fn work(&self) -> u64 {
        lock(&self.record).work
    }

    /// Processes nodes until the work of one turn is spent.
    pub fn advance(&self, search: &Search, worker: &mut Worker, tolerance: f64) {
        let before = worker.work();
        while self.tree.has_open_box()
            && worker.work() - before < search.settings.decomposition.turn
            && !search.should_stop()
        {
            self.step(search, worker, tolerance);
        }
    }

    fn step(&self, search: &Search, worker: &mut Worker, tolerance: f64) {
        let (before, cutoff) = (worker.work(), self.reached());
        let found = self.tree.step(&mut worker.context(cutoff, tolerance));
        let mut record = lock(&self.record);
        record.work += worker.work() - before;
        let worth_a_solve = |found: &NodePoint| {
            found.is_exact || found.visits == 1 || 12 * record.local_work < record.work
        };
        let Some(found) = found.filter(worth_a_solve) else {
            return;
        };
        drop(record);
        let before = worker.work();
        let solution = local_optimum(
            search,
            worker,
            &self.tree.cases[found.case].program,
            &found.point,
            cutoff,
        );
        lock(&self.record).local_work += worker.work() - before;
        if let Some(solution) = solution {
            self.offer(Candidate {
                point: solution.point,
                objective: solution.objective,
            });
        }
    }
}
