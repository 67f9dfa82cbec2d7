//! Spatial branch and bound on the bound-factor relaxation, best bound first, for any number of threads.
//!
//! A tree covers one or more cases, such as the assignments of products to pools. Its bound is the
//! least over the open boxes, those being worked on and those that were closed, so it is valid at
//! any moment. A box is closed only by a certificate, never because a solve failed.

mod branching;
mod node;

use super::board::lock;
use crate::program::{Program, Propagator};
use crate::relax::{Lifting, Relaxation};
use branching::History;
use node::{Node, Visit};
use std::collections::BinaryHeap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Past the first, new boxes get no warm start; past the second, they are closed at their bound.
const MEMORY_LIMITS: [usize; 2] = [700 << 20, 1200 << 20];

pub struct Case {
    pub program: Program,
    lifting: Lifting,
    pub propagator: Propagator,
    history: Mutex<History>,
}

impl Case {
    pub fn new(program: &Program) -> Self {
        let program = program.restricted(program.bounds.clone(), true);
        let history = Mutex::new(History::new(program.roles.len()));
        Self {
            lifting: Lifting::new(&program),
            propagator: Propagator::new(&program),
            program,
            history,
        }
    }
}

/// What a tree needs from the search that grows it.
pub struct Context<'a> {
    /// Only points with a lower objective are of interest.
    pub cutoff: f64,
    /// A box whose bound is this close to the cutoff is closed.
    pub tolerance: f64,
    /// The bytes in the open boxes of all trees.
    pub memory: &'a AtomicUsize,
    pub stop: &'a dyn Fn() -> bool,
}

struct Frontier {
    open: BinaryHeap<Node>,
    /// The bounds of the boxes that threads are working on.
    busy: Vec<f64>,
    closed: f64,
    visits: u64,
    created: u64,
}

impl Frontier {
    fn close_all(&mut self, memory: &AtomicUsize) {
        for node in self.open.drain() {
            self.closed = self.closed.min(node.bound);
            memory.fetch_sub(node.bytes, Ordering::Relaxed);
        }
    }
}

pub struct Tree {
    pub cases: Vec<Case>,
    frontier: Mutex<Frontier>,
}

/// The LP's point in a box that is still open, or that could not be split.
pub struct Lead {
    pub case: usize,
    pub point: Vec<f64>,
    /// The relaxation is all but exact there.
    pub is_exact: bool,
    pub visits: u64,
}

impl Tree {
    pub fn new(programs: impl IntoIterator<Item = Program>) -> Self {
        let cases: Vec<Case> = programs
            .into_iter()
            .filter(|program| !program.contradictory)
            .map(|program| Case::new(&program))
            .collect();
        let open: BinaryHeap<Node> = cases
            .iter()
            .enumerate()
            .map(|(id, case)| Node::root(id, case))
            .collect();
        let frontier = Frontier {
            created: open.len() as u64,
            open,
            busy: Vec::new(),
            closed: f64::INFINITY,
            visits: 0,
        };
        Self {
            cases,
            frontier: Mutex::new(frontier),
        }
    }

    /// Infinite if no case has a point.
    pub fn bound(&self) -> f64 {
        let frontier = lock(&self.frontier);
        let open = frontier.open.peek().map(|node| node.bound);
        frontier
            .busy
            .iter()
            .copied()
            .chain(open)
            .fold(frontier.closed, f64::min)
    }

    pub fn has_open_box(&self) -> bool {
        !lock(&self.frontier).open.is_empty()
    }

    pub fn is_finished(&self) -> bool {
        let frontier = lock(&self.frontier);
        frontier.open.is_empty() && frontier.busy.is_empty()
    }

    pub fn visits(&self) -> u64 {
        lock(&self.frontier).visits
    }

    /// Closes the open boxes at their bounds.
    pub fn release(&self, memory: &AtomicUsize) {
        lock(&self.frontier).close_all(memory);
    }

    /// Works on the open box with the least bound.
    pub fn step(&self, relaxation: &mut Relaxation, context: &Context) -> Option<Lead> {
        let (node, visits) = {
            let mut frontier = lock(&self.frontier);
            let node = frontier.open.pop()?;
            context.memory.fetch_sub(node.bytes, Ordering::Relaxed);
            if node.bound >= context.cutoff - context.tolerance {
                // So are all others.
                frontier.close_all(context.memory);
                frontier.closed = frontier.closed.min(node.bound).min(context.cutoff);
                return None;
            }
            frontier.busy.push(node.bound);
            frontier.visits += 1;
            (node, frontier.visits)
        };
        let (case, first_bound) = (node.case, node.bound);
        let memory = context.memory.load(Ordering::Relaxed);
        let Visit {
            children,
            closed,
            point,
            is_exact,
        } = node.visit(
            &self.cases[case],
            relaxation,
            context,
            memory < MEMORY_LIMITS[0],
        );
        let mut frontier = lock(&self.frontier);
        // What narrowing has cut away is no better than the cutoff.
        frontier.closed = frontier.closed.min(closed).min(context.cutoff);
        for mut child in children {
            if memory > MEMORY_LIMITS[1] {
                frontier.closed = frontier.closed.min(child.bound);
                continue;
            }
            frontier.created += 1;
            child.serial = frontier.created;
            context.memory.fetch_add(child.bytes, Ordering::Relaxed);
            frontier.open.push(child);
        }
        if let Some(position) = frontier
            .busy
            .iter()
            .position(|bound| bound.total_cmp(&first_bound).is_eq())
        {
            frontier.busy.swap_remove(position);
        }
        point.map(|point| Lead {
            case,
            point,
            is_exact,
            visits,
        })
    }
}
