//! Best-first branch and bound with plunging, for one rounding problem.

use super::affine::{AffineForm, affine_forms};
use super::graph::Node;
use super::node_lp::{NodeLp, Solution};
use super::problem::{Constraint, Problem};
use crate::algebra::{Interval, Var};
use crate::network::PRESENCE;
use crate::simplex::Effort;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// A rounding counts as better only if it moves less by this share.
const GAP: f64 = 1e-6;
const INTEGRALITY: f64 = 1e-6;
/// A continuous fraction is bisected down to this width, for constraints missed by this share of their value.
const RESOLUTION: f64 = 1e-3;

/// How nonlinear constraints become the rows of a node's LP. For linear ones there is no difference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    /// Their tangents at the recipe, or at the last candidate that failed. A step is short, so this
    /// finds good batches quickly, but it proves nothing.
    Tangents,
    /// Affine enclosures over the node's box, which cut off no feasible point.
    Enclosures,
    /// Affine enclosures, with bisection of continuous unknowns too while a candidate clearly violates a constraint.
    SpatialEnclosures,
}

/// In the units of `Simplex::work`, so that results do not depend on the machine.
#[derive(Clone, Copy)]
pub struct Budget {
    /// While no rounding is known.
    pub to_find: u64,
    /// Once one is known.
    pub to_improve: u64,
}

pub struct Outcome {
    /// The values of the unknowns at the best rounding that beats the cutoff.
    pub best: Option<Vec<f64>>,
    /// It is proven that no rounding is better, or that there is none.
    pub is_proven: bool,
    pub work: u64,
}

struct TreeNode {
    bound: f64,
    bounds: Vec<Interval>,
    /// `None` if they are to be made for this node's box.
    forms: Option<Rc<Vec<AffineForm>>>,
    /// Whether the node's tangents were taken anew, at a point of this box.
    is_relinearised: bool,
}

struct Search<'a> {
    problem: &'a Problem,
    takes_tangents: bool,
    is_spatial: bool,
    lp: NodeLp,
    open: BinaryHeap<TreeNode>,
    best: Option<Vec<f64>>,
    cutoff: f64,
    is_proven: bool,
    /// The work of one call of `affine_forms`, and that of all calls so far.
    form_work: (u64, u64),
}

/// Looks for the rounding of least movement. `cutoff` is the movement of a known one, if any.
pub fn search(problem: &Problem, rows: Rows, cutoff: Option<f64>, budget: Budget) -> Outcome {
    let bounds = root_bounds(problem, cutoff);
    let forms = affine_forms(&problem.graph, &bounds);
    let is_linear = forms.iter().all(|form| form.error == 0.0);
    let takes_tangents = rows == Rows::Tangents && !is_linear;
    let terms = problem.graph.nodes.iter().map(|node| match node {
        Node::Polynomial(polynomial) => polynomial.terms().len(),
        Node::Unknown(_) | Node::Function(..) => 0,
    });
    let entries = forms.iter().map(|form| 3 + form.slopes.len());
    let mut search = Search {
        problem,
        takes_tangents,
        is_spatial: rows == Rows::SpatialEnclosures && !is_linear,
        lp: NodeLp::default(),
        open: BinaryHeap::new(),
        best: None,
        cutoff: cutoff.unwrap_or(f64::INFINITY) * (1.0 - GAP),
        is_proven: !takes_tangents,
        form_work: (20 * terms.chain(entries).sum::<usize>() as u64, 0),
    };
    let targets: Vec<f64> = problem
        .unknowns
        .iter()
        .map(|unknown| unknown.target)
        .collect();
    let forms = match (is_linear, takes_tangents) {
        (true, _) => Some(Rc::new(forms)),
        (_, true) => Some(Rc::new(search.tangents(&targets))),
        _ => None,
    };
    let mut next = Some(TreeNode {
        bound: 0.0,
        bounds,
        forms,
        is_relinearised: false,
    });
    while let Some(node) = next.take().or_else(|| search.open.pop()) {
        if node.bound >= search.cutoff {
            continue;
        }
        let allowed = if search.cutoff.is_finite() {
            budget.to_improve
        } else {
            budget.to_find
        };
        if search.work() >= allowed {
            search.is_proven = false;
            break;
        }
        next = search.visit(node, allowed - search.work());
    }
    Outcome {
        work: search.work(),
        best: search.best,
        is_proven: search.is_proven,
    }
}

/// The fractions of a blend sum to 1, so none moves by more than half of the total movement.
fn root_bounds(problem: &Problem, cutoff: Option<f64>) -> Vec<Interval> {
    let bounds = problem.unknowns.iter().map(|unknown| {
        let reach = 0.5 * cutoff.unwrap_or(f64::INFINITY) / unknown.unit;
        let mut range = Interval::new(0.0, 1.0 / unknown.unit);
        if unknown.weight > 0.0 {
            range = range.intersect(Interval::point(unknown.target).widened(reach));
        }
        if !unknown.is_integer {
            return range;
        }
        let lower = (range.lower - INTEGRALITY).ceil().max(0.0);
        Interval::new(lower, (range.upper + INTEGRALITY).floor().max(lower))
    });
    bounds.collect()
}

impl Search<'_> {
    fn work(&self) -> u64 {
        self.lp.work() + self.form_work.1
    }

    fn forms(&mut self, bounds: &[Interval]) -> Vec<AffineForm> {
        self.form_work.1 += self.form_work.0;
        affine_forms(&self.problem.graph, bounds)
    }

    fn tangents(&mut self, point: &[f64]) -> Vec<AffineForm> {
        let bounds: Vec<Interval> = point.iter().map(|&x| Interval::point(x)).collect();
        self.forms(&bounds)
    }

    /// Returns the node to plunge into.
    fn visit(&mut self, mut node: TreeNode, most_work: u64) -> Option<TreeNode> {
        let forms = (node.forms.clone()).unwrap_or_else(|| Rc::new(self.forms(&node.bounds)));
        let effort = Effort {
            cutoff: self.cutoff,
            most_work,
            ..Effort::default()
        };
        let mut point = match self
            .lp
            .solve(self.problem, &forms, &mut node.bounds, effort)
        {
            Solution::Pruned => return None,
            Solution::Unknown => {
                self.is_proven = false;
                return None;
            }
            Solution::Point(bound, point) => {
                node.bound = node.bound.max(bound);
                point
            }
        };
        if let Some(id) = self.most_fractional(&point) {
            return Some(self.branch(node, id, point[id].floor(), point[id]));
        }
        for (value, unknown) in point.iter_mut().zip(&self.problem.unknowns) {
            if unknown.is_integer {
                *value = value.round();
            }
        }
        let tangents = self.tangents(&point);
        let checked = self.problem.constraints.iter().filter(|entry| entry.1);
        let Some(broken) = checked
            .map(|entry| &entry.0)
            .find(|it| !holds(it, &tangents))
        else {
            if let Some((id, middle)) = self.bisection(&forms, &tangents, &node.bounds) {
                return Some(self.branch(node, id, middle, point[id]));
            }
            let cutoff = self.problem.movement(&point) * (1.0 - GAP);
            if cutoff < self.cutoff {
                (self.cutoff, self.best) = (cutoff, Some(point));
            }
            return None;
        };
        let is_defined = tangents.iter().all(|form| form.constant.is_finite());
        if self.takes_tangents && is_defined && !node.is_relinearised {
            (node.forms, node.is_relinearised) = (Some(Rc::new(tangents)), true);
            return Some(node);
        }
        let (id, split) = self.separating_split(broken, &tangents, &node, &point)?;
        Some(self.branch(node, id, split, point[id]))
    }

    /// Large steps come first, since the small ones can then make up for them.
    fn most_fractional(&self, point: &[f64]) -> Option<usize> {
        let scores = self.problem.unknowns.iter().zip(point).enumerate();
        let scores = scores.filter_map(|(id, (unknown, value))| {
            let distance = (value - value.round()).abs();
            (unknown.is_integer && distance > INTEGRALITY)
                .then_some((id, unknown.unit * (0.5 + distance)))
        });
        scores.max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
    }

    /// For the first constraint that a candidate clearly breaks: the unknown that moves it most over the
    /// box, and the middle of its range.
    fn bisection(
        &self,
        forms: &[AffineForm],
        tangents: &[AffineForm],
        bounds: &[Interval],
    ) -> Option<(usize, f64)> {
        let (unknowns, mut constraints) = (&self.problem.unknowns, self.problem.constraints.iter());
        let broken = constraints.find_map(|entry| match entry.0 {
            Constraint::Range(node, allowed)
                if self.is_spatial && forms[node as usize].error > 0.0 =>
            {
                let value = tangents[node as usize].centre;
                (allowed.distance(value) > RESOLUTION * value.abs())
                    .then_some(&forms[node as usize])
            }
            _ => None,
        })?;
        let effects = broken.slopes.iter().filter_map(|&(id, slope)| {
            let (unknown, width) = (&unknowns[id as usize], bounds[id as usize].width());
            let least = if unknown.is_integer {
                0.0
            } else {
                RESOLUTION / unknown.unit
            };
            (width > least).then_some((id as usize, slope.abs() * width))
        });
        let (id, _) = effects.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let middle = bounds[id].at(0.5);
        Some((
            id,
            if unknowns[id].is_integer {
                middle.floor()
            } else {
                middle
            },
        ))
    }

    /// Where to branch if the LP's point is integral but violates a constraint: an unknown, and the upper end of the
    /// lower child. `None` if the point is the only one in the box.
    fn separating_split(
        &self,
        broken: &Constraint,
        tangents: &[AffineForm],
        node: &TreeNode,
        point: &[f64],
    ) -> Option<(usize, f64)> {
        let (unknowns, bounds) = (&self.problem.unknowns, &node.bounds);
        let is_free = |&id: &usize| unknowns[id].is_integer && !bounds[id].is_point();
        // For a plant rule, decide whether an ingredient is present.
        let fractions: &[Var] = match broken {
            Constraint::MinimumDose(fraction, _) => std::slice::from_ref(fraction),
            Constraint::AtMost(fractions, _) => fractions,
            Constraint::Range(..) | Constraint::Within(..) => &[],
        };
        let undecided = (fractions
            .iter()
            .flat_map(|&it| &tangents[it as usize].slopes))
        .map(|entry| entry.0 as usize)
        .filter(|id| is_free(id) && bounds[*id].lower == 0.0 && point[*id] > 0.0);
        let size = |id: usize| unknowns[id].unit * point[id];
        if let Some(id) = undecided.min_by(|&a, &b| size(a).total_cmp(&size(b))) {
            return Some((id, 0.0));
        }
        let width = |id: usize| unknowns[id].unit * bounds[id].width();
        let id = (0..unknowns.len())
            .filter(is_free)
            .max_by(|&a, &b| width(a).total_cmp(&width(b)))?;
        // Enclosures gain from a smaller box. Fixed rows do not, so there the point itself is isolated.
        let split = if node.forms.is_none() {
            bounds[id].at(0.5).floor()
        } else {
            point[id]
        };
        Some((id, split.min(bounds[id].upper - 1.0)))
    }

    /// Splits an unknown's range after `split`. Returns the child nearer to `value`, and keeps the other.
    fn branch(&mut self, mut node: TreeNode, id: usize, split: f64, value: f64) -> TreeNode {
        node.is_relinearised = false;
        let mut other = TreeNode {
            bounds: node.bounds.clone(),
            forms: node.forms.clone(),
            ..node
        };
        node.bounds[id].upper = split;
        let gap = f64::from(self.problem.unknowns[id].is_integer);
        other.bounds[id].lower = split + gap;
        if value > split + 0.5 * gap {
            std::mem::swap(&mut node, &mut other);
        }
        self.open.push(other);
        node
    }
}

/// The exact check of a constraint, from the forms at one point.
fn holds(constraint: &Constraint, forms: &[AffineForm]) -> bool {
    let value = |node: Var| forms[node as usize].centre;
    match *constraint {
        Constraint::Range(node, allowed) => {
            value(node).is_finite() && allowed.distance(value(node)) == 0.0
        }
        Constraint::MinimumDose(node, dose) => value(node) <= PRESENCE || value(node) >= dose,
        Constraint::AtMost(ref nodes, count) => {
            nodes.iter().filter(|&&node| value(node) > PRESENCE).count() <= count
        }
        Constraint::Within(ref nodes, ref hull, tolerance) => {
            let mut composition = vec![0.0; hull.materials.iter().max().map_or(0, |last| last + 1)];
            for (&material, &node) in hull.materials.iter().zip(nodes) {
                composition[material] = value(node);
            }
            hull.nearest(&composition).1 <= tolerance
        }
    }
}

/// The node with the least bound is the greatest, which the heap gives first.
impl Ord for TreeNode {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for TreeNode {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for TreeNode {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for TreeNode {}
