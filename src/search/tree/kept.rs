//! A branch-and-bound tree that is kept while the objective changes.
//!
//! Its objectives are the weighted sums of some fixed polynomials, its *features*. A box is narrowed by feasibility
//! alone, never against a cutoff, so the leaves cover every feasible point under every objective. The tree remembers
//! its splits, its empty boxes, its pseudocosts, and the solutions of each box's relaxation. The bounds under one
//! objective are in a `Cover`.

use super::branching::{self, Branch, Relaxed};
use super::case::{Case, Context};
use super::node::propagate;
use crate::algebra::{Interval, Polynomial};
use crate::conic::{Iterate, Stopping};
use crate::program::{Program, without_fixed};
use crate::relax::{Frame, Goal, Lifting, SemidefiniteForm, WarmStart};
use crate::search::settings::Settings;
use crate::search::state::lock;
use crate::search::statistics::technique::{NODE_LP, SEMIDEFINITE};
use crate::simplex::LpStatus;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, Weak};
use std::time::Instant;

pub(super) type NodeId = usize;

/// Coefficients of the lifted columns, for the monomials in the original variables.
pub(super) type Terms = Vec<(u32, f64)>;

/// The solution of a relaxation, from which a similar one is solved faster.
pub(super) enum Warm {
    Basis(WarmStart),
    Interior(Iterate),
}

impl Warm {
    fn bytes(&self) -> usize {
        match self {
            Self::Basis(basis) => basis.bytes(),
            Self::Interior(iterate) => iterate.bytes(),
        }
    }
}

struct Node {
    bounds: Arc<[Interval]>,
    /// `None` for a leaf, and an empty list for an infeasible box.
    children: Option<Vec<NodeId>>,
    /// The features at the latest solutions of its relaxation.
    witnesses: Vec<Box<[f32]>>,
    /// The least gap between the box's bound and the cutoff, over all objectives so far.
    least_gap: f64,
    /// The warm start from the box's latest solve.
    warm: Weak<Warm>,
}

impl Node {
    fn new(bounds: &[Interval]) -> Self {
        Self {
            bounds: bounds.into(),
            children: None,
            witnesses: Vec::new(),
            least_gap: f64::INFINITY,
            warm: Weak::new(),
        }
    }
}

/// The result of solving the relaxation of a box.
pub(super) struct Solved {
    pub bound: f64,
    pub point: Vec<f64>,
    /// The sum of the dual-weighted errors at that point.
    pub error: f64,
    pub branch: Option<Branch>,
    pub warm: Weak<Warm>,
}

pub struct KeptTree {
    pub case: Case,
    /// Where it exists, it takes the place of the LP.
    semidefinite: Option<SemidefiniteForm>,
    features: Vec<Terms>,
    nodes: Mutex<Vec<Node>>,
    /// The latest warm starts, oldest first, and their size in bytes. All other references to them are weak.
    warm_starts: Mutex<(VecDeque<Arc<Warm>>, usize)>,
    most_bytes: usize,
}

impl KeptTree {
    pub(super) const ROOT: NodeId = 0;

    /// `most_bytes` is for its warm starts.
    pub fn new(
        settings: &Settings,
        program: &Program,
        features: &[Polynomial],
        most_bytes: usize,
    ) -> Self {
        let program = program.restricted(program.bounds.clone(), true);
        let substituted = |feature: &Polynomial| {
            let terms = feature.terms().iter().map(|&(monomial, c)| {
                let (rest, factor) = without_fixed(monomial, &program.bounds);
                (rest, c * factor)
            });
            terms.collect()
        };
        let features: Vec<Polynomial> = features.iter().map(substituted).collect();
        let lift = |program: &Program| Lifting::with_terms(program, &features);
        let (lifting, terms) = lift(&program);
        // Functions need cuts that follow the solution, which the LP separates.
        let semidefinite = (settings.uses(SEMIDEFINITE) && lifting.applications.is_empty())
            .then(|| SemidefiniteForm::new(&program, lift(&program).0, settings.tree.most_flops))
            .flatten();
        Self {
            nodes: Mutex::new(vec![Node::new(&program.bounds)]),
            case: Case::lifted(lifting, program, None),
            semidefinite,
            features: terms,
            warm_starts: Mutex::default(),
            most_bytes,
        }
    }

    /// Keeps a warm start until newer ones need its memory.
    fn remember(&self, warm: Warm) -> Weak<Warm> {
        let (recent, bytes) = &mut *lock(&self.warm_starts);
        *bytes += warm.bytes();
        let warm = Arc::new(warm);
        recent.push_back(Arc::clone(&warm));
        while *bytes > self.most_bytes
            && let Some(oldest) = recent.pop_front()
        {
            *bytes -= oldest.bytes();
        }
        Arc::downgrade(&warm)
    }

    /// A column may be listed more than once.
    pub(super) fn objective(&self, weights: &[f64]) -> Terms {
        let weighted = self.features.iter().zip(weights);
        let weighted = weighted.filter(|(_, weight)| **weight != 0.0);
        weighted
            .flat_map(|(terms, weight)| terms.iter().map(move |term| (term.0, weight * term.1)))
            .collect()
    }

    /// A proven lower bound on an objective over a box, by interval arithmetic.
    pub(super) fn interval_bound(&self, node: NodeId, objective: &Terms) -> f64 {
        let (bounds, columns) = (self.bounds(node), &self.case.lifting.columns);
        let least = |&(column, c): &(u32, f64)| {
            let range = columns[column as usize].monomial.range(&bounds);
            range.scaled(c).lower
        };
        crate::algebra::proven_sum(objective.iter().map(least))
    }

    /// An objective in the program's own variables.
    pub(super) fn polynomial(&self, objective: &Terms) -> Polynomial {
        let columns = &self.case.lifting.columns;
        let term = |&(column, c): &(u32, f64)| (columns[column as usize].monomial, c);
        objective.iter().map(term).collect()
    }

    pub(super) fn bounds(&self, node: NodeId) -> Arc<[Interval]> {
        Arc::clone(&lock(&self.nodes)[node].bounds)
    }

    /// The children of a box that has been split, if its own relaxation is not expected to reach `aim`.
    ///
    /// That relaxation cannot pass the objective's value at an earlier solution of it. And its distance
    /// from the cutoff is mostly a matter of the box's size, so under another objective it is seldom
    /// less than half of what it was.
    pub(super) fn children_to_skip_to(
        &self,
        node: NodeId,
        weights: &[f64],
        cutoff: f64,
        aim: f64,
    ) -> Option<Vec<NodeId>> {
        let node = &lock(&self.nodes)[node];
        let children = node.children.as_ref()?;
        let value = |witness: &[f32]| -> f64 {
            let pairs = witness.iter().zip(weights);
            pairs
                .map(|(&value, weight)| weight * f64::from(value))
                .sum()
        };
        let expected = cutoff - 0.5 * node.least_gap;
        let falls_short =
            expected < aim || node.witnesses.iter().any(|witness| value(witness) < aim);
        (children.is_empty() || falls_short).then(|| children.clone())
    }

    /// The children of a box, which is split by `branch` unless it has been split before. Also returns
    /// whether it was split now.
    pub(super) fn split(
        &self,
        node: NodeId,
        branch: Option<Branch>,
        context: &mut Context,
    ) -> Option<(Vec<NodeId>, bool)> {
        let mut nodes = lock(&self.nodes);
        if let Some(children) = &nodes[node].children {
            return Some((children.clone(), false));
        }
        let (branch, parent, mut children) = (branch?, Arc::clone(&nodes[node].bounds), Vec::new());
        for part in branch.parts(&self.case, parent[branch.var as usize]) {
            let mut bounds = parent.to_vec();
            bounds[branch.var as usize] = part;
            if propagate(&self.case, context, &mut bounds, vec![branch.var]) {
                children.push(nodes.len());
                nodes.push(Node::new(&bounds));
            }
        }
        nodes[node].children = Some(children.clone());
        Some((children, true))
    }

    pub(super) fn solve(
        &self,
        node: NodeId,
        objective: &Terms,
        warm: &Weak<Warm>,
        context: &mut Context,
    ) -> Solved {
        let warm = warm
            .upgrade()
            .or_else(|| lock(&self.nodes)[node].warm.upgrade());
        let warm = warm.as_deref();
        let (bounds, lifting, started) = (self.bounds(node), &self.case.lifting, Instant::now());
        let settings = &context.search.settings.tree;
        let (technique, (bound, errors, warm), (frame, values)) = match &self.semidefinite {
            Some(form) => {
                let outcome = solve_semidefinite(form, objective, &bounds, warm, context);
                let (frame, solution) = context.semidefinite.solution();
                (SEMIDEFINITE, outcome, (frame, &solution.values[..]))
            }
            None => {
                let outcome = self.solve_lp(node, objective, &bounds, warm, context);
                (NODE_LP, outcome, context.relaxation.solution())
            }
        };
        let (witness, point) = (self.witness(frame, values), frame.point(lifting, values));
        if let Some(known) = self.case.known(context.search) {
            if self.semidefinite.is_none() {
                known.check_cuts(context.relaxation, lifting);
            }
            known.check_bound(technique, &bounds, &self.polynomial(objective), bound);
        }
        let is_closed = bound >= context.cutoff - context.tolerance;
        context
            .statistics
            .record(technique, started, usize::from(is_closed));
        let warm = warm
            .filter(|_| !is_closed)
            .map_or_else(Weak::new, |warm| self.remember(warm));
        let remembered = &mut lock(&self.nodes)[node];
        remembered.least_gap = remembered.least_gap.min(context.cutoff - bound);
        if bound == f64::INFINITY {
            remembered.children = Some(Vec::new());
        } else if !is_closed {
            remembered.witnesses.truncate(settings.most_witnesses - 1);
            remembered.witnesses.insert(0, witness);
            remembered.warm = warm.clone();
        }
        let relaxed = Relaxed {
            bounds: bounds.to_vec(),
            point,
            errors,
        };
        Solved {
            bound,
            error: relaxed.errors.iter().sum(),
            branch: branching::choose(settings, &self.case, &bounds, &relaxed)
                .first()
                .copied(),
            point: relaxed.point,
            warm,
        }
    }

    fn witness(&self, frame: &Frame, values: &[f64]) -> Box<[f32]> {
        let term = |&(column, c): &(u32, f64)| {
            c * frame.monomial_value(&self.case.lifting, column as usize, values)
        };
        let value = |feature: &Terms| feature.iter().map(term).sum::<f64>() as f32;
        self.features.iter().map(value).collect()
    }

    fn solve_lp(
        &self,
        node: NodeId,
        objective: &Terms,
        bounds: &[Interval],
        warm: Option<&Warm>,
        context: &mut Context,
    ) -> (f64, Vec<f64>, Option<Warm>) {
        let (search, relaxation, lifting) =
            (context.search, &mut *context.relaxation, &self.case.lifting);
        let settings = &search.settings.tree;
        let basis = match warm {
            Some(Warm::Basis(basis)) => Some(basis),
            _ => None,
        };
        // A cold start has none of its parent's cuts, and a box that cannot be split has no second chance.
        let thorough = node == Self::ROOT || basis.is_none() || lifting.nonlinear.is_empty();
        let goal = Goal {
            cutoff: context.cutoff,
            precision: 0.05 * context.tolerance,
            stall: if thorough {
                settings.root_stall
            } else {
                settings.node_stall
            },
            thorough,
            most_work: relaxation.work() + 4 * settings.first_allowance,
            stop: &|| search.should_stop(),
        };
        relaxation.load_objective(lifting, objective, bounds, basis);
        let (bound, status) = relaxation.solve(lifting, goal);
        let is_solved = matches!(status, LpStatus::Optimal | LpStatus::CutOff);
        let warm = is_solved.then(|| Warm::Basis(relaxation.warm_start(lifting, false)));
        (bound, relaxation.errors(lifting), warm)
    }
}

fn solve_semidefinite(
    form: &SemidefiniteForm,
    objective: &Terms,
    bounds: &[Interval],
    warm: Option<&Warm>,
    context: &mut Context,
) -> (f64, Vec<f64>, Option<Warm>) {
    let (search, cutoff, tolerance) = (context.search, context.cutoff, context.tolerance);
    let room = |bound: f64| {
        if cutoff.is_finite() {
            cutoff - bound
        } else {
            0.05 * bound.abs()
        }
    };
    let stopping = Stopping {
        cutoff,
        accuracy: &|bound| {
            (search.settings.tree.semidefinite_accuracy * room(bound)).max(0.3 * tolerance)
        },
        stop: &|| search.should_stop(),
    };
    let near = match warm {
        Some(Warm::Interior(iterate)) => Some(iterate),
        _ => None,
    };
    let relaxation = &mut *context.semidefinite;
    let bound = relaxation.bound(form, objective, bounds, near, stopping);
    let warm = Warm::Interior(relaxation.solution().1.clone());
    (bound, relaxation.errors(form), Some(warm))
}
