//! Where a search's time went, and what each technique earned.

use indexmap::IndexMap;
use std::time::Instant;

/// The techniques that are neither separators nor neighbourhoods, which have lists of their own.
pub mod technique {
    pub const LINEAR: &str = "linear";
    pub const RESCALING: &str = "rescaling";
    pub const GLOBAL_TREE: &str = "global-tree";
    pub const COMPONENTS: &str = "components";
    pub const DECOMPOSITION: &str = "decomposition";
    pub const POOL_SHARING: &str = "pool-sharing";
    pub const VOLUME_ENDS: &str = "volume-ends";
    pub const REGROUPING: &str = "regrouping";
    pub const SEMIDEFINITE: &str = "semidefinite";
    pub const FBBT: &str = "fbbt";
    pub const DBBT: &str = "dbbt";
    pub const OBBT: &str = "obbt";
    pub const PSEUDOCOSTS: &str = "pseudocosts";
    pub const STRONG_BRANCHING: &str = "strong-branching";
    /// These two cannot be turned off.
    pub const NODE_LP: &str = "node-lp";
    pub const MULTIPLIERS: &str = "multipliers";

    pub const OPTIONAL: &[&str] = &[
        LINEAR,
        RESCALING,
        GLOBAL_TREE,
        COMPONENTS,
        DECOMPOSITION,
        POOL_SHARING,
        VOLUME_ENDS,
        REGROUPING,
        SEMIDEFINITE,
        FBBT,
        DBBT,
        OBBT,
        PSEUDOCOSTS,
        STRONG_BRANCHING,
    ];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct Tally {
    pub calls: u64,
    /// Summed over the threads. The time of a tree includes that of its nodes' techniques.
    pub seconds: f64,
    /// The count of its successes: better recipes or bounds, cuts, narrowed ranges or closed nodes.
    pub successes: u64,
    /// By how much it moved the best objective or the best bound, once there was one.
    pub gain: f64,
}

/// By technique, in order of first use.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
pub struct Statistics(pub IndexMap<&'static str, Tally>);

impl Statistics {
    pub fn add(&mut self, technique: &'static str, tally: Tally) {
        let total = self.0.entry(technique).or_default();
        total.calls += tally.calls;
        total.seconds += tally.seconds;
        total.successes += tally.successes;
        total.gain += tally.gain;
    }

    /// Records one call that has just ended.
    pub fn record(&mut self, technique: &'static str, started: Instant, successes: usize) {
        let seconds = started.elapsed().as_secs_f64();
        self.add(
            technique,
            Tally {
                calls: 1,
                seconds,
                successes: successes as u64,
                gain: 0.0,
            },
        );
    }

    pub fn merge(&mut self, other: &Self) {
        other
            .0
            .iter()
            .for_each(|(technique, &tally)| self.add(technique, tally));
    }
}
