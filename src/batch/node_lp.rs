//! One node of the branch and bound: its linear rows, bound propagation, and its LP.

use super::affine::AffineForm;
use super::problem::{Constraint, Problem, Unknown};
use crate::algebra::{Interval, Var};
use crate::network::PRESENCE;
use crate::simplex::{Effort, LpStatus, Place, Simplex};

/// A bound this near a whole number is taken to be that number.
const INTEGRALITY: f64 = 1e-7;
const PROPAGATION_ROUNDS: usize = 4;

/// `allowed ∋ Σ slope × unknown`, for the slopes of one node's form.
struct Row<'a> {
    node: Var,
    slopes: &'a [(u32, f64)],
    allowed: Interval,
}

pub enum Solution {
    /// No point in the box is better than the cutoff.
    Pruned,
    /// A lower bound on the movement in the box, and the LP's point.
    Point(f64, Vec<f64>),
    /// The simplex method ran out of work, or into numerical trouble.
    Unknown,
}

/// Solves one node after another, each from the basis of the last.
#[derive(Default)]
pub struct NodeLp {
    simplex: Simplex,
    column_places: Vec<Place>,
    /// By the graph's node that the row is on.
    row_places: Vec<Place>,
    work: u64,
}

impl NodeLp {
    pub fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }

    /// Narrows `bounds` by propagation first. An undefined form prunes the node.
    pub fn solve(
        &mut self,
        problem: &Problem,
        forms: &[AffineForm],
        bounds: &mut [Interval],
        effort: Effort,
    ) -> Solution {
        let mut rows = Vec::new();
        for _ in 0..PROPAGATION_ROUNDS {
            let Some(current) = linear_rows(problem, forms, bounds) else {
                return Solution::Pruned;
            };
            rows = current;
            self.work += rows
                .iter()
                .map(|row| 20 + 12 * row.slopes.len() as u64)
                .sum::<u64>();
            match propagate(problem, &rows, bounds) {
                None => return Solution::Pruned,
                Some(true) => {}
                Some(false) => break,
            }
        }
        if !sums_are_divisible(problem, bounds) {
            return Solution::Pruned;
        }
        self.solve_lp(problem, &rows, bounds, effort)
    }

    /// An unknown is `base + between + above − below`, in three columns. For an integer, `between` runs
    /// from the whole number below the target to the one above, so that the objective is the convex
    /// envelope of the distances at whole numbers. Columns are in units of the largest step.
    fn solve_lp(
        &mut self,
        problem: &Problem,
        rows: &[Row],
        bounds: &[Interval],
        effort: Effort,
    ) -> Solution {
        let unknowns = &problem.unknowns;
        let largest =
            (unknowns[..problem.ingredients.len()].iter()).fold(0.0, |most, it| it.unit.max(most));
        let base = |it: &Unknown| {
            if it.is_integer {
                it.target.floor()
            } else {
                it.target
            }
        };
        self.column_places.resize(3 * unknowns.len(), Place::Lower);
        self.row_places
            .resize(problem.graph.nodes.len(), Place::Basic);
        self.simplex.clear();
        let mut offset = 0.0;
        for ((unknown, bounds), places) in unknowns
            .iter()
            .zip(bounds)
            .zip(self.column_places.chunks(3))
        {
            let (excess, span) = (
                unknown.target - base(unknown),
                f64::from(unknown.is_integer),
            );
            let (from, to) = (bounds.lower - base(unknown), bounds.upper - base(unknown));
            let columns = [
                (
                    1.0 - 2.0 * excess,
                    Interval::new(from.clamp(0.0, span), to.clamp(0.0, span)),
                ),
                (
                    1.0,
                    Interval::new((from - span).max(0.0), (to - span).max(0.0)),
                ),
                (1.0, Interval::new((-to).max(0.0), (-from).max(0.0))),
            ];
            offset += unknown.weight * excess;
            for ((cost, range), &place) in columns.into_iter().zip(places) {
                let cost = cost * unknown.weight / unknown.unit;
                self.simplex
                    .add_column(cost, range.scaled(unknown.unit / largest), place);
            }
        }
        let mut entries = Vec::new();
        let rows: Vec<&Row> = rows.iter().filter(|row| row.can_bind(bounds)).collect();
        for row in &rows {
            entries.clear();
            let mut at_base = 0.0;
            for &(id, slope) in row.slopes {
                let unknown = &unknowns[id as usize];
                let entry = slope * largest / unknown.unit;
                entries.extend([(3 * id, entry), (3 * id + 1, entry), (3 * id + 2, -entry)]);
                at_base += slope * base(unknown);
            }
            let place = self.row_places[row.node as usize];
            self.simplex
                .add_row(&entries, row.allowed.shifted(-at_base), place);
        }
        let cutoff = (effort.cutoff - offset) / largest;
        let status = self.simplex.solve(Effort {
            cutoff,
            precision: 1e-6,
            ..effort
        });
        self.column_places
            .copy_from_slice(self.simplex.column_places());
        for (position, row) in rows.iter().enumerate() {
            self.row_places[row.node as usize] = self.simplex.row_place(position);
        }
        let columns = self.simplex.point().chunks(3).zip(unknowns).zip(bounds);
        let point = columns.map(|((parts, unknown), bounds)| {
            bounds.clamp(base(unknown) + (parts[0] + parts[1] - parts[2]) * largest / unknown.unit)
        });
        match status {
            LpStatus::Infeasible | LpStatus::CutOff => Solution::Pruned,
            LpStatus::Unfinished => Solution::Unknown,
            LpStatus::Optimal => {
                Solution::Point(offset + largest * self.simplex.bound(), point.collect())
            }
        }
    }
}

impl Row<'_> {
    fn terms(&self, bounds: &[Interval]) -> impl Iterator<Item = Interval> {
        (self.slopes.iter()).map(|&(id, slope)| bounds[id as usize].scaled(slope))
    }

    fn activity(&self, bounds: &[Interval]) -> Interval {
        self.terms(bounds)
            .fold(Interval::point(0.0), |sum, term| sum + term)
    }

    fn can_bind(&self, bounds: &[Interval]) -> bool {
        let activity = self.activity(bounds);
        !activity.is_point()
            && (activity.lower < self.allowed.lower || activity.upper > self.allowed.upper)
    }
}

/// The rows that every feasible point of the box meets; `None` if it is seen to have no such point.
/// A plant rule gives a row once the box decides whether a material is present.
fn linear_rows<'a>(
    problem: &Problem,
    forms: &'a [AffineForm],
    bounds: &[Interval],
) -> Option<Vec<Row<'a>>> {
    let absent = Interval::at_most(PRESENCE);
    let range = |node: Var| forms[node as usize].range(bounds);
    let mut sides = Vec::new();
    for (constraint, _) in &problem.constraints {
        match *constraint {
            Constraint::Range(node, allowed) => sides.push((node, allowed)),
            Constraint::MinimumDose(node, dose) if range(node).lower > PRESENCE => {
                sides.push((node, Interval::at_least(dose)));
            }
            Constraint::MinimumDose(node, dose) if range(node).upper < dose => {
                sides.push((node, absent))
            }
            Constraint::AtMost(ref nodes, count) => {
                let (present, open): (Vec<Var>, Vec<Var>) = nodes
                    .iter()
                    .partition(|&&node| range(node).lower > PRESENCE);
                if count.checked_sub(present.len())? == 0 {
                    sides.extend(open.into_iter().map(|node| (node, absent)));
                }
            }
            Constraint::MinimumDose(..) | Constraint::Within(..) => {}
        }
    }
    let mut rows = Vec::with_capacity(sides.len());
    for (node, allowed) in sides {
        let form = &forms[node as usize];
        if form.centre.is_nan() {
            return None;
        }
        if form.constant.is_finite() && form.error.is_finite() {
            let allowed = allowed.shifted(-form.constant).widened(form.error);
            rows.push(Row {
                node,
                slopes: &form.slopes,
                allowed,
            });
        }
    }
    Some(rows)
}

/// One round of bound propagation. Returns whether an integer's bounds changed, or `None` if the box is empty.
fn propagate(problem: &Problem, rows: &[Row], bounds: &mut [Interval]) -> Option<bool> {
    let mut has_changed = false;
    for row in rows {
        let activity = row.activity(bounds);
        let size: f64 = row.terms(bounds).map(Interval::magnitude).sum();
        let allowed = row.allowed.widened(1e-14 * size);
        // How far the row's value may rise above its least, and fall below its most.
        let (rise, fall) = (
            allowed.upper - activity.lower,
            activity.upper - allowed.lower,
        );
        if rise < 0.0 || fall < 0.0 {
            return None;
        }
        for &(id, slope) in row.slopes {
            let old = bounds[id as usize];
            let (up, down) = if slope > 0.0 {
                (rise, fall)
            } else {
                (fall, rise)
            };
            let mut new =
                Interval::new(old.upper - down / slope.abs(), old.lower + up / slope.abs());
            if problem.unknowns[id as usize].is_integer {
                new = Interval::new(
                    (new.lower - INTEGRALITY).ceil(),
                    (new.upper + INTEGRALITY).floor(),
                );
                has_changed |= new.lower > old.lower || new.upper < old.upper;
            } else {
                new = new.widened(INTEGRALITY);
            }
            new = new.intersect(old);
            if new.lower > new.upper {
                return None;
            }
            bounds[id as usize] = new;
        }
    }
    Some(has_changed)
}

/// The greatest common divisor of a blend's free steps must divide what its fixed amounts leave of the
/// batch. Branching alone would take exponential time to find that it does not.
fn sums_are_divisible(problem: &Problem, bounds: &[Interval]) -> bool {
    let is_divisible = |blend: &std::ops::Range<usize>| {
        let (mut rest, mut divisor) = (i128::from(problem.size_ticks?), 0);
        for (unknown, bounds) in problem.unknowns[blend.clone()]
            .iter()
            .zip(&bounds[blend.clone()])
        {
            let mut ticks = unknown.ticks.filter(|_| unknown.is_integer)?;
            if bounds.is_point() {
                rest -= i128::from(ticks) * bounds.lower as i128;
            } else {
                while ticks != 0 {
                    (divisor, ticks) = (ticks, divisor % ticks);
                }
            }
        }
        Some(rest.checked_rem(i128::from(divisor)).unwrap_or(rest) == 0)
    };
    problem
        .blends
        .iter()
        .all(|blend| is_divisible(blend) != Some(false))
}
