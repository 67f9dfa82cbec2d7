//! The bound of a `KeptTree` under one objective, for any number of threads.
//!
//! A cover is a set of the tree's boxes that together hold every feasible point, each with a proven
//! bound. No box is ever dropped unless it is empty, so the least bound is valid at any moment, and a
//! cover for other weights can start from this one.

use super::branching::Branch;
use super::case::Context;
use super::frontier::NodePoint;
use super::kept::{KeptTree, NodeId, Terms, Warm};
use crate::search::state::lock;
use crate::search::statistics::technique::PSEUDOCOSTS;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::{Arc, Mutex, Weak};

#[derive(Clone, Copy)]
enum Next {
    /// The box awaits its relaxation. The branch that created it, if any, is kept to update the pseudocosts.
    Solve(Option<Branch>),
    Split(Option<Branch>),
}

#[derive(Clone)]
struct Entry {
    bound: f64,
    node: NodeId,
    next: Next,
    warm: Weak<Warm>,
}

/// The least bound comes first, and of equal ones the newest box.
impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.bound.total_cmp(&self.bound)).then(self.node.cmp(&other.node))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Entry {}

#[derive(Default)]
struct Boxes {
    open: BinaryHeap<Entry>,
    /// The boxes that a thread is working on, and those that cannot be split.
    aside: Vec<Entry>,
    visits: u64,
}

pub struct Cover {
    pub tree: Arc<KeptTree>,
    pub weights: Vec<f64>,
    objective: Terms,
    boxes: Mutex<Boxes>,
}

impl Cover {
    /// `weights` has one for each of the tree's features, or for the first few.
    pub fn new(tree: Arc<KeptTree>, weights: Vec<f64>) -> Self {
        let objective = tree.objective(&weights);
        let root = Entry {
            bound: tree.interval_bound(KeptTree::ROOT, &objective),
            node: KeptTree::ROOT,
            next: Next::Solve(None),
            warm: Weak::new(),
        };
        Self::of(tree, weights, vec![root])
    }

    fn of(tree: Arc<KeptTree>, weights: Vec<f64>, entries: Vec<Entry>) -> Self {
        Self {
            objective: tree.objective(&weights),
            tree,
            weights,
            boxes: Mutex::new(Boxes {
                open: entries.into(),
                ..Boxes::default()
            }),
        }
    }

    /// The same boxes under other weights. Each bound is shifted by the minimum of the objective's change over its
    /// box, so after a small change most boxes need no more work.
    pub fn reweighted(&self, weights: Vec<f64>) -> Self {
        let change: Vec<f64> = (weights.iter().zip(&self.weights))
            .map(|(new, old)| new - old)
            .collect();
        let change = self.tree.objective(&change);
        let moved = |entry: &Entry| Entry {
            bound: (entry.bound + self.tree.interval_bound(entry.node, &change)).next_down(),
            next: Next::Solve(None),
            ..entry.clone()
        };
        let boxes = lock(&self.boxes);
        let entries = boxes.open.iter().chain(&boxes.aside).map(moved).collect();
        Self::of(Arc::clone(&self.tree), weights, entries)
    }

    /// Infinite if the tree has no feasible point.
    pub fn bound(&self) -> f64 {
        let boxes = lock(&self.boxes);
        let bounds = boxes.open.peek().into_iter().chain(&boxes.aside);
        bounds
            .map(|entry| entry.bound)
            .fold(f64::INFINITY, f64::min)
    }

    /// The least bound of a box that can be worked on; infinite if there is none.
    pub fn least_open(&self) -> f64 {
        let least = lock(&self.boxes).open.peek().map(|entry| entry.bound);
        least.unwrap_or(f64::INFINITY)
    }

    /// Works on the box with the least bound, on the way to a bound of `aim`.
    pub fn step(&self, context: &mut Context, aim: f64) -> Option<NodePoint> {
        let entry = {
            let mut boxes = lock(&self.boxes);
            let entry = boxes.open.pop()?;
            boxes.aside.push(entry.clone());
            entry
        };
        let child = |next| {
            let (bound, warm) = (entry.bound, &entry.warm);
            move |node| Entry {
                bound,
                node,
                next,
                warm: warm.clone(),
            }
        };
        let (tree, mut found) = (&self.tree, None);
        let successors: Vec<Entry> = match entry.next {
            Next::Split(branch) => {
                let (children, is_new) = tree.split(entry.node, branch, context)?;
                let next = Next::Solve(branch.filter(|_| is_new));
                children.into_iter().map(child(next)).collect()
            }
            Next::Solve(origin) => {
                match tree.children_to_skip_to(entry.node, &self.weights, context.cutoff, aim) {
                    Some(children) => children.into_iter().map(child(Next::Solve(None))).collect(),
                    None => {
                        let (solved, point) = self.solve(&entry, origin, context);
                        found = Some(point);
                        Vec::from_iter((solved.bound < f64::INFINITY).then_some(solved))
                    }
                }
            }
        };
        if let Some(known) = tree.case.known(context.search) {
            let (bounds, objective) = (tree.bounds(entry.node), tree.polynomial(&self.objective));
            known.check_bound("kept bound", &bounds, &objective, entry.bound);
            let parts: Vec<_> = successors.iter().map(|it| tree.bounds(it.node)).collect();
            let parts = parts.iter().map(|part| &part[..]);
            known.check_cover("kept split", &bounds, parts, (&objective, f64::INFINITY));
        }
        let mut boxes = lock(&self.boxes);
        boxes.aside.retain(|other| other.node != entry.node);
        boxes.open.extend(successors);
        boxes.visits += u64::from(found.is_some());
        found.map(|found| NodePoint {
            visits: boxes.visits,
            ..found
        })
    }

    fn solve(
        &self,
        entry: &Entry,
        origin: Option<Branch>,
        context: &mut Context,
    ) -> (Entry, NodePoint) {
        let (settings, cutoff) = (context.search.settings, context.cutoff);
        let solved = (self.tree).solve(entry.node, &self.objective, &entry.warm, context);
        if let Some(origin) = origin.filter(|_| settings.uses(PSEUDOCOSTS)) {
            let gain = solved.bound.min(cutoff) - entry.bound;
            lock(&self.tree.case.pseudocosts).record(
                &settings.tree,
                origin.var,
                origin.error,
                gain,
            );
        }
        let bound = solved.bound.max(entry.bound);

        let next = Entry {
            bound,
            node: entry.node,
            next: Next::Split(solved.branch),
            warm: solved.warm,
        };
        let point = NodePoint {
            case: 0,
            point: solved.point,
            is_exact: solved.error < 0.2 * (cutoff - bound),
            visits: 0,
        };
        (next, point)
    }
}
