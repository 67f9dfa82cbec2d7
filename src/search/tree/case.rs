//! What the nodes below one root have in common, and what they need from the search.

use super::pseudocosts::Pseudocosts;
use crate::program::{Fbbt, Program};
use crate::relax::{Lifting, Relaxation, Semidefinite};
use crate::search::state::Search;
use crate::search::statistics::Statistics;
use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, AtomicUsize};

pub struct Case {
    pub program: Program,
    pub(super) lifting: Lifting,
    pub(super) fbbt: Fbbt,
    pub(super) pseudocosts: Mutex<Pseudocosts>,
    /// The work that OBBT may still take; `None` in a tree without it.
    pub(super) obbt_credit: Option<AtomicI64>,
}

impl Case {
    pub fn new(program: &Program, obbt_work: Option<u64>) -> Self {
        let program = program.restricted(program.bounds.clone(), true);
        Self::lifted(Lifting::new(&program), program, obbt_work)
    }

    pub(super) fn lifted(lifting: Lifting, program: Program, obbt_work: Option<u64>) -> Self {
        Self {
            lifting,
            fbbt: Fbbt::new(&program),
            pseudocosts: Mutex::new(Pseudocosts::new(program.roles.len())),
            obbt_credit: obbt_work.map(|work| AtomicI64::new(work as i64)),
            program,
        }
    }
}

pub struct Context<'a> {
    pub search: &'a Search<'a>,
    pub relaxation: &'a mut Relaxation,
    pub semidefinite: &'a mut Semidefinite,
    pub statistics: &'a mut Statistics,
    /// The bytes in the open nodes of all trees.
    pub memory: &'a AtomicUsize,
    /// Only points with a lower objective are of interest.
    pub cutoff: f64,
    /// A node whose bound is this close to the cutoff is closed.
    pub tolerance: f64,
}
