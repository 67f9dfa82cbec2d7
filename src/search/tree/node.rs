//! One box of a tree: bounding it, narrowing it and splitting it.

use super::branching::{self, Branch};
use super::{Case, Context};
use crate::algebra::{Interval, Var};
use crate::relax::{Goal, Relaxation, WarmStart};
use crate::search::board::lock;
use crate::simplex::LpStatus;
use std::cmp::Ordering;
use std::sync::Arc;

/// An LP that needs more work is put aside, so that other tasks get their turn. It then gets twice as much.
const FIRST_ALLOWANCE: u64 = 500_000_000;

pub struct Node {
    pub case: usize,
    pub bound: f64,
    pub serial: u64,
    pub bytes: usize,
    bounds: Vec<Interval>,
    warm: Option<Arc<WarmStart>>,
    depth: usize,
    /// How often its LP has been put aside unfinished.
    pauses: u32,
    /// The split that made it, from which its tree learns.
    origin: Option<Branch>,
}

/// The least bound comes first, and of equal ones the newest.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .bound
            .total_cmp(&self.bound)
            .then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

pub struct Visit {
    pub children: Vec<Node>,
    /// The bound on whatever part of the box the children do not cover.
    pub closed: f64,
    pub point: Option<Vec<f64>>,
    pub is_exact: bool,
}

impl Visit {
    fn closed(bound: f64) -> Self {
        Self {
            children: Vec::new(),
            closed: bound,
            point: None,
            is_exact: false,
        }
    }
}

impl Node {
    pub fn root(id: usize, case: &Case) -> Self {
        let range = case.program.objective.range(&case.program.bounds);
        let bound = range.lower
            - if range.is_point() {
                0.0
            } else {
                1e-12 * range.magnitude()
            };
        Self {
            case: id,
            bound,
            serial: id as u64,
            bytes: 0,
            bounds: case.program.bounds.clone(),
            warm: None,
            depth: 0,
            pauses: 0,
            origin: None,
        }
    }

    pub fn visit(
        mut self,
        case: &Case,
        relaxation: &mut Relaxation,
        context: &Context,
        keep_warm: bool,
    ) -> Visit {
        let (lifting, cutoff) = (&case.lifting, context.cutoff);
        let stall = if self.depth == 0 { 1e-3 } else { 0.1 };
        let most_work = relaxation.work() + (FIRST_ALLOWANCE << self.pauses.min(20));
        let goal = Goal {
            cutoff,
            precision: 0.05 * context.tolerance,
            stall,
            thorough: self.depth == 0,
            most_work,
            stop: context.stop,
        };
        relaxation.load(lifting, &self.bounds, self.warm.as_deref());
        let (bound, status) = relaxation.solve(lifting, goal);
        if let Some(origin) = self.origin {
            lock(&case.history).record(origin, bound.min(cutoff) - self.bound);
        }
        self.bound = self.bound.max(bound);
        if self.bound >= cutoff - context.tolerance {
            return Visit::closed(self.bound);
        }
        if status == LpStatus::Unfinished && (relaxation.work() >= most_work || (context.stop)()) {
            let warm = Some(Arc::new(relaxation.warm_start(lifting, true)));
            return Visit {
                children: vec![Self {
                    warm,
                    pauses: self.pauses + 1,
                    origin: None,
                    ..self
                }],
                ..Visit::closed(f64::INFINITY)
            };
        }
        let point = relaxation.point(lifting);
        let errors = relaxation.errors(lifting);
        let warm = (keep_warm && status == LpStatus::Optimal)
            .then(|| Arc::new(relaxation.warm_start(lifting, false)));
        let before = self.bounds.clone();
        relaxation.narrow_by_multipliers(lifting, cutoff, &mut self.bounds);
        let changed: Vec<Var> = (0..before.len() as Var)
            .filter(|&var| self.bounds[var as usize] != before[var as usize])
            .collect();
        if !case
            .propagator
            .tighten(&case.program, &mut self.bounds, changed)
        {
            return Visit::closed(cutoff);
        }
        let choice = branching::choose(case, &self.bounds, &before, &point, &errors);
        let distance = if cutoff.is_finite() {
            cutoff - self.bound
        } else {
            self.bound.abs()
        };
        let is_exact = choice
            .is_none_or(|branch| !case.program.roles[branch.var as usize].is_binary())
            && errors.iter().sum::<f64>() < 0.2 * distance;
        let Some(branch) = choice else {
            // A box that cannot be split keeps its LP's bound for good. So that LP must be solved as
            // thoroughly as a root's, and know of all that narrowing has fixed.
            let is_newly_fixed =
                |(now, before): (&Interval, &Interval)| now.is_point() && !before.is_point();
            let (children, closed) =
                if self.depth > 0 || self.bounds.iter().zip(&before).any(is_newly_fixed) {
                    let again = Self {
                        depth: 0,
                        origin: None,
                        ..self
                    };
                    (vec![again], f64::INFINITY)
                } else {
                    (Vec::new(), self.bound)
                };
            return Visit {
                children,
                closed,
                point: Some(point),
                is_exact,
            };
        };
        let mut children = Vec::new();
        for part in branch.parts(case, self.bounds[branch.var as usize]) {
            let mut bounds = self.bounds.clone();
            bounds[branch.var as usize] = part;
            if case
                .propagator
                .tighten(&case.program, &mut bounds, [branch.var])
            {
                let bytes = size_of::<Self>()
                    + size_of_val(&bounds[..])
                    + warm.as_ref().map_or(0, |warm| warm.bytes());
                children.push(Self {
                    bytes,
                    bounds,
                    warm: warm.clone(),
                    depth: self.depth + 1,
                    pauses: 0,
                    origin: Some(branch),
                    ..self
                });
            }
        }
        Visit {
            children,
            closed: f64::INFINITY,
            point: Some(point),
            is_exact,
        }
    }
}
