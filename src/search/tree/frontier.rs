//! A tree, worked on best bound first, for any number of threads.
//!
//! A tree covers one or more cases, such as the assignments of products to pools. Its bound is the
//! least over the open boxes, those being worked on and those that were closed, so it is valid at
//! any moment. A box is closed only by a certificate, never because a solve failed.

use super::case::{Case, Context};
use super::node::{Node, Visit};
use crate::program::Program;
use crate::search::state::lock;
use std::collections::BinaryHeap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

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
pub struct NodePoint {
    pub case: usize,
    pub point: Vec<f64>,
    /// Whether the relaxation is nearly exact at this point.
    pub is_exact: bool,
    pub visits: u64,
}

impl Tree {
    /// `obbt_work` is what OBBT may take at each root; `None` for a tree without OBBT.
    pub fn new(programs: impl IntoIterator<Item = Program>, obbt_work: Option<u64>) -> Self {
        let cases: Vec<Case> = programs
            .into_iter()
            .filter(|program| !program.contradictory)
            .map(|program| Case::new(&program, obbt_work))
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
    pub fn step(&self, context: &mut Context) -> Option<NodePoint> {
        let (node, visits) = {
            let mut frontier = lock(&self.frontier);
            let node = frontier.open.pop()?;
            context.memory.fetch_sub(node.bytes, Ordering::Relaxed);
            if node.bound >= context.cutoff - context.tolerance {
                // This node has the least bound, so all other open nodes are pruned with it.
                frontier.close_all(context.memory);
                frontier.closed = frontier.closed.min(node.bound).min(context.cutoff);
                return None;
            }
            frontier.busy.push(node.bound);
            frontier.visits += 1;
            (node, frontier.visits)
        };
        let (case, first_bound) = (node.case, node.bound);
        let (memory, limits) = (
            context.memory.load(Ordering::Relaxed),
            context.search.settings.tree.memory_limits,
        );
        let known = (self.cases[case].known(context.search)).map(|it| (it, node.bounds.clone()));
        let Visit {
            children,
            closed,
            point,
            is_exact,
        } = node.visit(&self.cases[case], context, memory < limits[0]);
        if let Some((known, bounds)) = known {
            let objective = &self.cases[case].program.objective;
            let parts = children.iter().map(|child| &child.bounds[..]);
            let rest = (objective, closed.min(context.cutoff));
            known.check_cover("closed node", &bounds, parts, rest);
            // An open node is later closed at the bound that it has now.
            for child in &children {
                let bound = child.bound.min(context.cutoff);
                known.check_bound("closed node", &child.bounds, objective, bound);
            }
        }
        let mut frontier = lock(&self.frontier);
        // The parts that bound tightening has removed have no objective below the cutoff.
        frontier.closed = frontier.closed.min(closed).min(context.cutoff);
        for mut child in children {
            if memory > limits[1] {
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
        point.map(|point| NodePoint {
            case,
            point,
            is_exact,
            visits,
        })
    }
}
