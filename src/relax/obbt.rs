//! Narrowing a box with its solved LP, keeping every point whose objective is below a cutoff: by the
//! multipliers (duality-based bound tightening, DBBT) and by optimisation (OBBT).

use super::lifting::Lifting;
use super::relaxation::{Relaxation, RowKey};
use crate::algebra::{Interval, Monomial, Var};
use crate::simplex::{Effort, LpStatus, Place};

/// A variable's range is examined in this many slices.
const SLICES: usize = 64;
/// A variable's bound is not worth an OBBT solve once an LP solution has come this close to it, in t.
pub(super) const NEAR_END: f64 = 0.03;

/// Rounds outward, so that the narrowed range keeps its ends.
pub(super) fn narrowed(bounds: Interval, shares: Interval) -> Interval {
    let rounding = 4.0 * f64::EPSILON * bounds.magnitude();
    let lower = if shares.lower > 0.0 {
        bounds.at(shares.lower) - rounding
    } else {
        bounds.lower
    };
    let upper = if shares.upper < 1.0 {
        bounds.at(shares.upper) + rounding
    } else {
        bounds.upper
    };
    Interval::new(bounds.clamp(lower), bounds.clamp(upper.max(lower)))
}

impl Relaxation {
    /// The objective is the LP's bound plus each multiplier times its row's slack and each reduced cost times its
    /// column's distance from its bound. No such term is negative. So the terms that depend on one variable alone,
    /// which sum to a cubic in its t, cannot exceed the gap between the LP's bound and the cutoff.
    pub fn dbbt(&self, lifting: &Lifting, cutoff: f64, bounds: &mut [Interval]) {
        let room = (cutoff - self.bound()).next_up();
        if !room.is_finite() || room <= 0.0 {
            return;
        }
        let alone = |column: u32| match *lifting.columns[column as usize].monomial.factors() {
            [x] => Some((x, 1)),
            [x, y] if x == y => Some((x, 2)),
            [x, _, z] if x == z => Some((x, 3)),
            _ => None,
        };
        let mut cubics = vec![[0.0; 4]; bounds.len()];
        for (column, reduced) in self.simplex.reduced_costs().into_iter().enumerate() {
            if let Some((var, power)) = alone(column as u32) {
                cubics[var as usize][power] += reduced;
                cubics[var as usize][0] -= reduced.min(0.0);
            }
        }
        for (row, key) in self
            .keys
            .iter()
            .enumerate()
            .filter(|&(row, _)| self.simplex.dual(row) > 0.0)
        {
            if let RowKey::Cut(cut) = *key
                && let Some((var, _)) = alone(cut.column(lifting))
                && let Some(coefficients) = cut.by_subset(lifting, &self.frame)
            {
                for (subset, c) in coefficients.into_iter().enumerate() {
                    cubics[var as usize][subset.count_ones() as usize] +=
                        self.simplex.dual(row) * c;
                }
            }
        }
        for (var, cubic) in cubics.into_iter().enumerate() {
            if cubic.iter().map(|c| c.max(0.0)).sum::<f64>() > room {
                let kept = narrowed(self.frame.bounds[var], where_at_most(cubic, room));
                bounds[var] =
                    Interval::new(bounds[var].clamp(kept.lower), bounds[var].clamp(kept.upper));
            }
        }
    }

    /// Minimises and maximises each of `variables` over the LP. Returns false if it has no point.
    /// It ends once `work` passes `most_work`. The LP must be loaded anew before it is used again.
    pub fn obbt(
        &mut self,
        lifting: &Lifting,
        variables: &[Var],
        cutoff: f64,
        bounds: &mut [Interval],
        most_work: u64,
        stop: &dyn Fn() -> bool,
    ) -> bool {
        if cutoff.is_finite() {
            self.simplex.add_row(
                &self.objective,
                Interval::at_most((cutoff - self.constant).next_up()),
                Place::Basic,
            );
            self.keys.push(RowKey::Cutoff);
        }
        for &(column, _) in &self.objective {
            self.simplex.set_cost(column, 0.0);
        }
        let column_of = |&var: &Var| Some((var, lifting.column(Monomial::of(var))?));
        let columns: Vec<(Var, u32)> = variables.iter().filter_map(column_of).collect();
        let mut seen: Vec<Interval> = columns
            .iter()
            .map(|&(_, column)| Interval::point(self.simplex.point()[column as usize]))
            .collect();
        for (position, &(var, column)) in columns.iter().enumerate() {
            for direction in [1.0, -1.0] {
                let to_end = if direction > 0.0 {
                    seen[position].lower
                } else {
                    1.0 - seen[position].upper
                };
                if to_end < NEAR_END || self.work() > most_work || stop() {
                    continue;
                }
                self.simplex.set_cost(column, direction);
                let mut least = f64::NEG_INFINITY;
                for round in 1.. {
                    let effort = Effort {
                        precision: 1e-3,
                        most_work: most_work.saturating_sub(self.work()),
                        stop,
                        ..Effort::default()
                    };
                    let status = if round == 1 {
                        self.simplex.solve_for_new_costs(effort)
                    } else {
                        self.simplex.solve(effort)
                    };
                    if status == LpStatus::Infeasible {
                        return false;
                    }
                    least = least.max(self.simplex.bound());
                    if status != LpStatus::Optimal
                        || round == 3
                        || self.separate(lifting, false) == 0
                    {
                        break;
                    }
                }
                self.simplex.set_cost(column, 0.0);
                let shares = if direction > 0.0 {
                    Interval::new(least.max(0.0), 1.0)
                } else {
                    Interval::new(0.0, (-least).min(1.0))
                };
                self.simplex.narrow(column, shares);
                let (kept, range) = (
                    narrowed(self.frame.bounds[var as usize], shares),
                    &mut bounds[var as usize],
                );
                *range = Interval::new(range.clamp(kept.lower), range.clamp(kept.upper));
                for (seen, &(_, column)) in seen.iter_mut().zip(&columns) {
                    let value = self.simplex.point()[column as usize];
                    *seen = Interval::new(seen.lower.min(value), seen.upper.max(value));
                }
            }
        }
        true
    }
}

/// A part of [0, 1] that holds every t at which the cubic is at most `room`.
fn where_at_most(cubic: [f64; 4], room: f64) -> Interval {
    let [c0, c1, c2, c3] = cubic;
    let room = room + 1e-12 * cubic.iter().map(|c| c.abs()).sum::<f64>();
    if c2 == 0.0 && c3 == 0.0 {
        let crossing = ((room - c0) / c1).clamp(0.0, 1.0);
        return if c1 > 0.0 {
            Interval::new(0.0, crossing)
        } else {
            Interval::new(crossing, 1.0)
        };
    }
    // Within a slice, the cubic dips below its chord by at most width² / 8 times its curvature.
    let width = 1.0 / SLICES as f64;
    let dip = (2.0 * c2).max(2.0 * c2 + 6.0 * c3).max(0.0) * width * width / 8.0;
    let value = |edge: usize| {
        let t = edge as f64 * width;
        c0 + t * (c1 + t * (c2 + t * c3))
    };
    let may_hold = |&slice: &usize| value(slice).min(value(slice + 1)) - dip <= room;
    match ((0..SLICES).find(may_hold), (0..SLICES).rfind(may_hold)) {
        (Some(first), Some(last)) => Interval::new(first as f64 * width, (last + 1) as f64 * width),
        _ => Interval::UNIT,
    }
}
