//! One box of a tree: bounding it, narrowing it and splitting it.

use super::branching::{self, Branch, Relaxed};
use super::case::{Case, Context};
use crate::algebra::{Interval, Var};
use crate::relax::{Goal, WarmStart};
use crate::search::state::lock;
use crate::search::statistics::technique::{
    DBBT, FBBT, NODE_LP, OBBT, PSEUDOCOSTS, STRONG_BRANCHING,
};
use crate::simplex::LpStatus;
use std::cmp::Ordering;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed as Unordered;
use std::time::Instant;

pub struct Node {
    pub case: usize,
    pub bound: f64,
    pub serial: u64,
    pub bytes: usize,
    pub(super) bounds: Vec<Interval>,
    warm: Option<Arc<WarmStart>>,
    depth: usize,
    /// How often the node's LP has been interrupted and the node put back in the queue.
    pauses: u32,
    /// The branch that created the node, for the update of the pseudocosts.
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

    fn of(children: Vec<Node>) -> Self {
        Self {
            children,
            ..Self::closed(f64::INFINITY)
        }
    }
}

impl Node {
    pub fn root(id: usize, case: &Case) -> Self {
        Self {
            case: id,
            bound: case.program.trivial_bound(),
            serial: id as u64,
            bytes: 0,
            bounds: case.program.bounds.clone(),
            warm: None,
            depth: 0,
            pauses: 0,
            origin: None,
        }
    }

    /// Bound, narrow, split. The children cover every point of the box that is below the cutoff,
    /// unless `Visit::closed` bounds it.
    pub fn visit(mut self, case: &Case, context: &mut Context, keep_warm: bool) -> Visit {
        let (lifting, cutoff, settings) =
            (&case.lifting, context.cutoff, &context.search.settings.tree);
        let (status, is_paused) = self.solve_lp(case, context);
        if self.bound >= cutoff - context.tolerance {
            return Visit::closed(self.bound);
        }
        if is_paused {
            let warm = Some(Arc::new(context.relaxation.warm_start(lifting, true)));
            return Visit::of(vec![Self {
                warm,
                pauses: self.pauses + 1,
                origin: None,
                ..self
            }]);
        }
        let relaxed = Relaxed {
            bounds: self.bounds.clone(),
            point: context.relaxation.point(lifting),
            errors: context.relaxation.errors(lifting),
        };
        let is_solved = status == LpStatus::Optimal;
        self.warm = (keep_warm && is_solved)
            .then(|| Arc::new(context.relaxation.warm_start(lifting, false)));
        let Some(is_much_narrower) = self.narrow(case, context, is_solved) else {
            return Visit::closed(cutoff);
        };
        let branches = branching::choose(settings, case, &self.bounds, &relaxed);
        let branch = branches.first().copied();
        let distance = if cutoff.is_finite() {
            cutoff - self.bound
        } else {
            self.bound.abs()
        };
        let is_fractional = |branch: Branch| {
            let value = relaxed.point[branch.var as usize];
            case.program.roles[branch.var as usize].is_whole()
                && (value - value.round()).abs() > 1e-7
        };
        let is_exact = !branch.is_some_and(is_fractional)
            && relaxed.errors.iter().sum::<f64>() < 0.2 * distance;
        let visit = match branch {
            _ if is_much_narrower => Visit::of(vec![Self {
                origin: None,
                ..self
            }]),
            Some(_)
                if branches.len() > 1
                    && is_solved
                    && case.obbt_credit.is_some()
                    && context.search.settings.uses(STRONG_BRANCHING) =>
            {
                Visit::of(self.split_strongly(case, context, &branches))
            }
            Some(branch) => Visit::of(self.split(case, context, branch)),
            None => self.leaf(&relaxed.bounds),
        };
        Visit {
            point: Some(relaxed.point),
            is_exact,
            ..visit
        }
    }

    /// Raises the bound. Also returns whether the LP ran out of its allowance, or of time.
    fn solve_lp(&mut self, case: &Case, context: &mut Context) -> (LpStatus, bool) {
        let (search, relaxation, started) =
            (context.search, &mut *context.relaxation, Instant::now());
        let (settings, before) = (&search.settings.tree, relaxation.work());
        let goal = Goal {
            cutoff: context.cutoff,
            precision: 0.05 * context.tolerance,
            stall: if self.depth == 0 {
                settings.root_stall
            } else {
                settings.node_stall
            },
            thorough: self.depth == 0,
            most_work: before + (settings.first_allowance << self.pauses.min(20)),
            stop: &|| search.should_stop(),
        };
        relaxation.load(&case.lifting, &self.bounds, self.warm.as_deref());
        let (bound, status) = relaxation.solve(&case.lifting, goal);
        if let Some(known) = case.known(search) {
            known.check_cuts(relaxation, &case.lifting);
            let used = bound.min(context.cutoff);
            known.check_bound(NODE_LP, &self.bounds, &case.program.objective, used);
        }
        if let Some(origin) = self.origin.filter(|_| search.settings.uses(PSEUDOCOSTS)) {
            lock(&case.pseudocosts).record(
                settings,
                origin.var,
                origin.error,
                bound.min(context.cutoff) - self.bound,
            );
        }
        if let Some(credit) = &case.obbt_credit {
            let earned = (relaxation.work() - before) as f64 * settings.obbt_share
                / (1.0 - settings.obbt_share);
            credit.fetch_add(earned as i64, Unordered);
        }
        self.bound = self.bound.max(bound);
        context.statistics.record(
            NODE_LP,
            started,
            usize::from(self.bound >= context.cutoff - context.tolerance),
        );
        (
            status,
            status == LpStatus::Unfinished
                && (relaxation.work() >= goal.most_work || search.should_stop()),
        )
    }

    /// Tightens the bounds by DBBT, by OBBT if its budget allows, and by FBBT. `None` if no point below the cutoff is
    /// left; else whether OBBT shrank the box so much that the LP is worth solving again.
    fn narrow(&mut self, case: &Case, context: &mut Context, is_solved: bool) -> Option<bool> {
        let (search, lifting, before) = (context.search, &case.lifting, self.bounds.clone());
        let known = case.known_below_cutoff(context);
        if search.settings.uses(DBBT) {
            let started = Instant::now();
            context
                .relaxation
                .dbbt(lifting, context.cutoff, &mut self.bounds);
            context
                .statistics
                .record(DBBT, started, changed(&before, &self.bounds).len());
            known.inspect(|known| known.check_narrowing(DBBT, &before, Some(&self.bounds)));
        }
        let credit = case.obbt_credit.as_ref().filter(|credit| {
            is_solved && !lifting.nonlinear.is_empty() && credit.load(Unordered) > 0
        });
        if let Some(credit) = credit {
            let (started, work, earlier) = (
                Instant::now(),
                context.relaxation.work(),
                self.bounds.clone(),
            );
            let most_work = work
                + search
                    .settings
                    .tree
                    .obbt_first_work
                    .max(credit.load(Unordered).max(0) as u64);
            let has_points = context.relaxation.obbt(
                lifting,
                &lifting.nonlinear,
                context.cutoff,
                &mut self.bounds,
                most_work,
                &|| search.should_stop(),
            );
            let narrowed = changed(&earlier, &self.bounds).len();
            let is_failure = has_points && narrowed == 0;
            let rate = if is_failure {
                search.settings.tree.obbt_failure
            } else {
                1
            };
            credit.fetch_sub(rate * (context.relaxation.work() - work) as i64, Unordered);
            context.statistics.record(OBBT, started, narrowed);
            let kept = has_points.then_some(&self.bounds[..]);
            known.inspect(|known| known.check_narrowing(OBBT, &earlier, kept));
            kept?;
        }
        let changed = changed(&before, &self.bounds);
        for &var in changed
            .iter()
            .filter(|&&var| case.program.roles[var as usize].is_whole())
        {
            let range = &mut self.bounds[var as usize];
            *range = Some(Interval::new(
                (range.lower - 1e-9).ceil() + 0.0,
                (range.upper + 1e-9).floor(),
            ))
            .filter(|range| range.width() >= 0.0)?;
        }
        propagate(case, context, &mut self.bounds, changed).then_some(())?;
        let open = lifting
            .nonlinear
            .iter()
            .map(|&var| var as usize)
            .filter(|&var| !before[var].is_point());
        let (count, kept) = open.fold((0.0, 0.0), |(count, kept), var| {
            (
                count + 1.0,
                kept + self.bounds[var].width() / before[var].width(),
            )
        });
        Some(
            credit.is_some()
                && kept < (1.0 - search.settings.tree.obbt_repeat) * count
                && self.can_be_split(case, context),
        )
    }

    /// Narrowing alone may go on without end, so it stops where splitting would.
    fn can_be_split(&self, case: &Case, context: &Context) -> bool {
        let share = |&var: &Var| {
            self.bounds[var as usize].width() / case.program.bounds[var as usize].width()
        };
        case.lifting
            .nonlinear
            .iter()
            .map(share)
            .any(|share| share > context.search.settings.tree.narrowest)
    }

    /// Reliability branching: if the best candidate has too few pseudocost observations, the LPs of the candidates'
    /// children are solved on trial.
    fn split_strongly(&self, case: &Case, context: &mut Context, branches: &[Branch]) -> Vec<Self> {
        let (settings, started) = (&context.search.settings.tree, Instant::now());
        if lock(&case.pseudocosts).count(branches[0].var) >= settings.reliability {
            return self.split(case, context, branches[0]);
        }
        let (mut best, mut best_score, mut chosen) = (Vec::new(), -1.0, 0);
        let (room, before) = (context.cutoff - self.bound, context.relaxation.work());
        for (position, &branch) in branches.iter().enumerate() {
            let mut children = self.split(case, context, branch);
            for child in &mut children {
                if child.solve_lp(case, context).0 == LpStatus::Optimal {
                    child.warm = Some(Arc::new(
                        context.relaxation.warm_start(&case.lifting, false),
                    ));
                }
                child.origin = None;
            }
            let gain = |child: &Self| ((child.bound - self.bound) / room).clamp(1e-3, 1.0);
            let score: f64 = children.iter().map(gain).product();
            if score > best_score || best_score < 0.0 {
                (best, best_score, chosen) = (children, score, position);
            }
            if best_score > 0.5 || context.relaxation.work() - before > settings.strong_work {
                break;
            }
        }
        context
            .statistics
            .record(STRONG_BRANCHING, started, usize::from(chosen > 0));
        best
    }

    fn split(&self, case: &Case, context: &mut Context, branch: Branch) -> Vec<Self> {
        let child = |part| {
            let mut bounds = self.bounds.clone();
            bounds[branch.var as usize] = part;
            propagate(case, context, &mut bounds, vec![branch.var]).then_some(())?;
            let bytes = size_of::<Self>()
                + size_of_val(&bounds[..])
                + self.warm.as_ref().map_or(0, |warm| warm.bytes());
            Some(Self {
                bytes,
                bounds,
                warm: self.warm.clone(),
                depth: self.depth + 1,
                pauses: 0,
                origin: Some(branch),
                ..*self
            })
        };
        branch
            .parts(case, self.bounds[branch.var as usize])
            .into_iter()
            .filter_map(child)
            .collect()
    }

    /// A box that cannot be split keeps its LP's bound for good. So that LP must be solved as
    /// thoroughly as a root's, and know of all that narrowing has fixed since `solved`.
    fn leaf(self, solved: &[Interval]) -> Visit {
        let is_newly_fixed =
            |(now, before): (&Interval, &Interval)| now.is_point() && !before.is_point();
        if self.depth > 0 || self.bounds.iter().zip(solved).any(is_newly_fixed) {
            Visit::of(vec![Self {
                depth: 0,
                origin: None,
                ..self
            }])
        } else {
            Visit::closed(self.bound)
        }
    }
}

fn changed(before: &[Interval], after: &[Interval]) -> Vec<Var> {
    (0..before.len() as Var)
        .filter(|&var| before[var as usize] != after[var as usize])
        .collect()
}

/// Returns false if the box holds no point.
pub(super) fn propagate(
    case: &Case,
    context: &mut Context,
    bounds: &mut [Interval],
    changed: Vec<Var>,
) -> bool {
    if changed.is_empty() || !context.search.settings.uses(FBBT) {
        return true;
    }
    let (started, before) = (Instant::now(), bounds.to_vec());
    let has_points = case.fbbt.tighten(&case.program, bounds, changed);
    let narrowed = before
        .iter()
        .zip(&*bounds)
        .filter(|(before, after)| before != after)
        .count();
    context.statistics.record(FBBT, started, narrowed);
    if let Some(known) = case.known(context.search) {
        known.check_narrowing(FBBT, &before, has_points.then_some(bounds));
    }
    has_points
}
