//! The directions in which a point of a program can move, to first order, and parametric LPs over them.
//!
//! The point stays optimal for the costs c + θ·g while no feasible direction d has (c + θ·g)·d < 0. So the
//! largest such θ is the least ratio c·d / −g·d over the directions with g·d < 0, which Dinkelbach's method
//! finds. Unlike the ranging of one basis, this is also right at a degenerate vertex.

use crate::algebra::{Interval, Monomial, Polynomial};
use crate::program::{Application, Program, Row};
use crate::simplex::{Effort, LpStatus, Place, Simplex};

/// A row binds if its slack is at most this share of the size of its terms.
const BINDING: f64 = 1e-7;
/// A variable is on a bound within this share of its scale.
const ON_BOUND: f64 = 1e-10;
/// A direction changes g·x if it does so by more than this share of the largest entry of g.
const NOISE: f64 = 1e-8;
const MOST_ITERATIONS: usize = 50;

/// The tangent cone, cut to a box. Column k is the change of variable k, divided by its scale.
pub struct Cone<'a> {
    lp: Simplex,
    point: &'a [f64],
    scales: Vec<f64>,
    costs: Vec<f64>,
    /// Whether the point was optimal over the cone for the program's own objective.
    pub is_stationary: bool,
    stop: &'a dyn Fn() -> bool,
    most_work: u64,
}

impl<'a> Cone<'a> {
    /// Of the program with only these rows. `None` if its LP could not be solved.
    pub fn new<'r>(
        program: &Program,
        rows: impl Iterator<Item = &'r Row>,
        point: &'a [f64],
        (stop, most_work): (&'a dyn Fn() -> bool, u64),
    ) -> Option<Self> {
        let largest = point
            .iter()
            .fold(1.0, |largest, value| value.abs().max(largest));
        let scales = program
            .bounds
            .iter()
            .map(|bounds| bounds.magnitude().min(largest));
        let mut cone = Self {
            lp: Simplex::default(),
            point,
            scales: scales.collect(),
            costs: Vec::new(),
            is_stationary: true,
            stop,
            most_work,
        };
        let mut boxes = Vec::new();
        for ((&bounds, &value), scale) in program.bounds.iter().zip(point).zip(&cone.scales) {
            let range =
                directions(bounds, value, ON_BOUND * scale).intersect(Interval::new(-1.0, 1.0));
            // At a nondegenerate vertex, the free columns and the binding rows give the optimal basis.
            let is_free = range.lower < 0.0 && range.upper > 0.0;
            cone.lp.add_column(
                0.0,
                range,
                if is_free { Place::Basic } else { Place::Lower },
            );
            boxes.push(range);
        }
        rows.for_each(|row| cone.add_row(row));
        (program.applications.iter()).for_each(|application| cone.add_application(application));
        cone.costs = cone.gradient(&program.objective);
        cone.solve(&cone.costs.clone())?;
        // A local solve leaves a small gradient along the feasible directions. It is taken out of the costs.
        let size = max_norm(&cone.costs);
        for ((cost, reduced), range) in cone
            .costs
            .iter_mut()
            .zip(cone.lp.reduced_costs())
            .zip(boxes)
        {
            if range.scaled(reduced).lower < 0.0 {
                *cost -= reduced;
                cone.is_stationary &= reduced.abs() <= BINDING * size;
            }
        }
        Some(cone)
    }

    fn entries(&self, polynomial: &Polynomial) -> Vec<(u32, f64)> {
        let mut terms = Vec::new();
        polynomial.gradient(self.point, |var, slope| {
            terms.push((Monomial::of(var), slope * self.scales[var as usize]));
        });
        let gradient = Polynomial::new(terms);
        gradient
            .terms()
            .iter()
            .map(|(monomial, slope)| (monomial.factors()[0], *slope))
            .collect()
    }

    /// By column.
    pub fn gradient(&self, polynomial: &Polynomial) -> Vec<f64> {
        let mut dense = vec![0.0; self.scales.len()];
        for (column, slope) in self.entries(polynomial) {
            dense[column as usize] = slope;
        }
        dense
    }

    fn add_row(&mut self, row: &Row) {
        let entries = self.entries(&row.polynomial);
        let terms = row.polynomial.terms().iter();
        let size: f64 = terms
            .map(|(monomial, c)| (c * monomial.value(self.point)).abs())
            .sum();
        let largest = entries
            .iter()
            .fold(0.0, |largest, entry| entry.1.abs().max(largest));
        let nearness = BINDING * size + ON_BOUND * largest;
        let allowed = directions(row.allowed, row.polynomial.value(self.point), nearness);
        if allowed != Interval::REALS && !entries.is_empty() {
            let place = if allowed.lower == 0.0 {
                Place::Lower
            } else {
                Place::Upper
            };
            self.lp.add_row(&entries, allowed, place);
        }
    }

    /// At a kink, the function's value is relaxed to lie anywhere above both tangents, which can only narrow a cost
    /// range.
    fn add_application(&mut self, application: &Application) {
        let at = self.point[application.operand as usize];
        let nearness = BINDING * self.scales[application.operand as usize];
        let [left, right] = [-0.0, 0.0].map(|zero| application.function.derivative(zero));
        let is_kink = at.abs() <= nearness && left < right && (right - left).is_finite();
        let sides = match is_kink {
            true => vec![
                (left, Interval::at_least(0.0)),
                (right, Interval::at_least(0.0)),
            ],
            false => vec![(application.tangent(at).1, Interval::point(0.0))],
        };
        for (slope, allowed) in sides {
            let excess = Polynomial::variable(application.value)
                .plus(-slope, &Polynomial::variable(application.operand));
            self.lp
                .add_row(&self.entries(&excess), allowed, Place::Basic);
        }
    }

    fn solve(&mut self, costs: &[f64]) -> Option<&[f64]> {
        let most_work = self
            .most_work
            .checked_sub(self.lp.work())
            .filter(|_| !(self.stop)())?;
        (0..)
            .zip(costs)
            .for_each(|(column, &cost)| self.lp.set_cost(column, cost));
        let effort = Effort {
            most_work,
            stop: self.stop,
            ..Effort::default()
        };
        (self.lp.solve(effort) == LpStatus::Optimal).then(|| self.lp.point())
    }

    /// The largest θ, possibly infinite, for which the point is optimal for the costs c + θ·g. `typical` is
    /// the size that it may be expected to have. `None` if an LP could not be solved.
    pub fn largest_step(&mut self, g: &[f64], typical: f64) -> Option<f64> {
        // Small steps come first, since their LPs lie only a few pivots from the last one.
        let mut step = f64::INFINITY;
        for trial in [0.1 * typical, typical, f64::INFINITY] {
            if let Some(ratio) = self.ratio_below(trial, g)? {
                step = ratio;
                break;
            }
        }
        for _ in 0..MOST_ITERATIONS {
            if step == 0.0 || step.is_infinite() {
                return Some(step);
            }
            match self.ratio_below(step, g)? {
                Some(ratio) => step = ratio,
                None => return Some(step),
            }
        }
        None
    }

    /// The ratio of the best direction at this step, if that direction improves on the point.
    fn ratio_below(&mut self, step: f64, g: &[f64]) -> Option<Option<f64>> {
        let costs = self.costs.iter().zip(g);
        let costs = costs.map(|(c, &g)| if step.is_finite() { c + step * g } else { g });
        self.solve(&costs.collect::<Vec<_>>())?;
        let along = |vector: &[f64]| -> f64 {
            vector.iter().zip(self.lp.point()).map(|(v, d)| v * d).sum()
        };
        let (loss, gain) = (along(&self.costs), -along(g));
        let is_free = loss <= 1e-11 * max_norm(&self.costs);
        let ratio = if is_free { 0.0 } else { loss / gain };
        Some((gain > NOISE * max_norm(g) && ratio < step * (1.0 - 1e-9)).then_some(ratio))
    }
}

/// The changes that keep a value within its range, to first order.
fn directions(allowed: Interval, value: f64, nearness: f64) -> Interval {
    if allowed.is_point() {
        return Interval::point(0.0);
    }
    let room = |slack: f64| {
        if slack <= nearness {
            0.0
        } else {
            f64::INFINITY
        }
    };
    Interval::new(-room(value - allowed.lower), room(allowed.upper - value))
}

fn max_norm(vector: &[f64]) -> f64 {
    vector
        .iter()
        .fold(0.0, |largest, entry| entry.abs().max(largest))
}
