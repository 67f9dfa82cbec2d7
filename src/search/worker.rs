//! The solvers, workspace and statistics of one thread.

use super::local::SubNlp;
use super::state::Search;
use super::statistics::{Statistics, Tally};
use super::tree::Context;
use crate::relax::{Relaxation, SEPARATORS, Semidefinite};
use std::sync::atomic::AtomicUsize;

pub struct Worker<'a> {
    search: &'a Search<'a>,
    pub relaxation: Relaxation,
    pub semidefinite: Semidefinite,
    pub sub_nlp: SubNlp,
    /// The bytes in the open nodes of all trees.
    pub memory: &'a AtomicUsize,
    /// The statistics of this thread's nodes, which are merged into the search's when the worker is dropped.
    statistics: Statistics,
}

impl<'a> Worker<'a> {
    pub fn new(search: &'a Search<'a>, seed: u64, memory: &'a AtomicUsize) -> Self {
        let mut relaxation = Relaxation::default();
        for (separation, separator) in relaxation.separations.iter_mut().zip(SEPARATORS) {
            separation.is_off = !search.settings.uses(separator.name());
        }
        Self {
            search,
            relaxation,
            semidefinite: Semidefinite::default(),
            sub_nlp: SubNlp::new(search.settings, seed),
            memory,
            statistics: Statistics::default(),
        }
    }

    pub fn work(&self) -> u64 {
        self.relaxation.work() + self.semidefinite.work() + self.sub_nlp.work()
    }

    /// For a tree that seeks points below `cutoff`, and closes nodes within `tolerance` of it.
    pub fn context(&mut self, cutoff: f64, tolerance: f64) -> Context<'_> {
        Context {
            search: self.search,
            relaxation: &mut self.relaxation,
            semidefinite: &mut self.semidefinite,
            statistics: &mut self.statistics,
            memory: self.memory,
            cutoff,
            tolerance,
        }
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        let mut statistics = self.search.statistics();
        statistics.merge(&self.statistics);
        for (counts, separator) in self
            .relaxation
            .separations
            .iter()
            .zip(SEPARATORS)
            .filter(|(counts, _)| counts.calls > 0)
        {
            statistics.add(
                separator.name(),
                Tally {
                    calls: counts.calls,
                    seconds: counts.time.as_secs_f64(),
                    successes: counts.cuts,
                    gain: 0.0,
                },
            );
        }
    }
}
