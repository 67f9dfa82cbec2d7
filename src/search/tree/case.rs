//! What the nodes below one root have in common, and what they need from the search.

use super::pseudocosts::Pseudocosts;
use crate::program::{Fbbt, Program};
use crate::relax::{Lifting, Relaxation, Semidefinite};
use crate::search::known::KnownPoint;
use crate::search::state::Search;
use crate::search::statistics::Statistics;
use std::sync::atomic::{AtomicI64, AtomicUsize};
use std::sync::{Mutex, OnceLock};

pub struct Case {
    pub program: Program,
    pub(super) lifting: Lifting,
    pub(super) fbbt: Fbbt,
    pub(super) known: OnceLock<Option<KnownPoint>>,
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
            known: OnceLock::new(),
            pseudocosts: Mutex::new(Pseudocosts::new(program.roles.len())),
            obbt_credit: obbt_work.map(|work| AtomicI64::new(work as i64)),
            program,
        }
    }

    /// The point of `Settings::known`, if there is one and this case holds it.
    pub fn known(&self, search: &Search) -> Option<&KnownPoint> {
        let recipe = search.settings.known.as_ref()?;
        (self.known.get_or_init(|| recipe.point_in(&self.program))).as_ref()
    }

    /// The same, if a narrowing against the context's cutoff must keep it.
    pub(super) fn known_below_cutoff(&self, context: &Context) -> Option<&KnownPoint> {
        (self.known(context.search))
            .filter(|known| known.is_below(&self.program.objective, context.cutoff))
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
