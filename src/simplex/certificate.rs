//! Bounds that do not depend on a solver's tolerances (Neumaier and Shcherbina).
//!
//! For any multipliers y, `c·x = y·(Ax) + (c - Aᵀy)·x`. Each part is bounded below separately: the
//! first by the rows' sides and the second by the columns' bounds. Poor multipliers give a poor
//! bound, never a wrong one. With c = 0, a positive bound proves infeasibility.
//!
//! Every sum carries a running bound on its rounding error, so the result holds for the exact
//! values of the numbers given, however many terms there are and however much they cancel.

use crate::algebra::Interval;

/// A sum of products. An operation is off by at most `EPSILON / 2` times its rounded result.
#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    /// The sum of the magnitudes of all rounded results so far.
    rounded: f64,
}

impl Sum {
    #[inline(always)]
    fn add_product(&mut self, a: f64, b: f64) {
        let product = a * b;
        self.value += product;
        // A product that underflows is off by no more than the least normal one would be.
        self.rounded += product.abs() + self.value.abs() + f64::MIN_POSITIVE;
    }

    /// Twice the rounding error of the operations. The factor of two covers the rounding of `rounded` itself.
    fn error(self) -> f64 {
        f64::EPSILON * self.rounded
    }

    fn has_certain_sign(self) -> bool {
        self.value.abs() > self.error()
    }
}

#[derive(Default)]
pub struct Certificate {
    reduced_costs: Vec<Sum>,
    from_rows: Sum,
}

impl Certificate {
    pub fn new(cost: &[f64]) -> Self {
        let exact = |&value: &f64| Sum {
            value,
            rounded: 0.0,
        };
        Self {
            reduced_costs: cost.iter().map(exact).collect(),
            from_rows: Sum::default(),
        }
    }

    /// A multiplier whose sign calls for an infinite side of the row counts as 0.
    pub fn add_row(
        &mut self,
        multiplier: f64,
        allowed: Interval,
        entries: impl Iterator<Item = (u32, f64)>,
    ) {
        let side = cheapest_end(multiplier, allowed);
        if multiplier == 0.0 || !(multiplier * side).is_finite() {
            return;
        }
        if side != 0.0 {
            self.from_rows.add_product(multiplier, side);
        }
        let reduced_costs = &mut self.reduced_costs[..];
        for (column, value) in entries {
            reduced_costs[column as usize].add_product(-multiplier, value);
        }
    }

    /// The safe lower bound on the objective. A column's upper bound may be infinite if its reduced
    /// cost is certainly positive, and its lower bound if that is certainly negative.
    pub fn bound(&self, columns: impl Iterator<Item = Interval>) -> f64 {
        let mut sum = self.from_rows;
        for (bounds, &reduced) in columns.zip(&self.reduced_costs) {
            let end = cheapest_end(reduced.value, bounds);
            let magnitude = if reduced.has_certain_sign() {
                end.abs()
            } else {
                bounds.magnitude()
            };
            if !reduced.value.is_finite() {
                return f64::NEG_INFINITY;
            }
            if magnitude != 0.0 && (reduced.value != 0.0 || reduced.rounded != 0.0) {
                sum.add_product(reduced.value, end);
                sum.rounded += reduced.rounded * magnitude;
            }
        }
        // The last subtraction rounds as well.
        let bound = sum.value - (sum.error() + f64::EPSILON * sum.value.abs());
        if bound.is_finite() {
            bound
        } else {
            f64::NEG_INFINITY
        }
    }

    /// The reduced costs, rounded towards 0. A feasible point then costs at least `bound` plus each
    /// reduced cost times its column's distance from the cheaper bound.
    pub fn into_reduced_costs(self) -> Vec<f64> {
        let safe = |sum: &Sum| (sum.value.abs() - 2.0 * sum.error()).max(0.0);
        self.reduced_costs
            .iter()
            .map(|sum| safe(sum).copysign(sum.value))
            .collect()
    }
}

fn cheapest_end(slope: f64, range: Interval) -> f64 {
    if slope > 0.0 {
        range.lower
    } else {
        range.upper
    }
}
