//! Bounds that do not depend on a solver's tolerances (Neumaier and Shcherbina).
//!
//! For any multipliers y, `c·x = y·(Ax) + (c - Aᵀy)·x`. Each part is bounded below on its own: the
//! first by the rows' sides and the second by the columns' bounds. Poor multipliers give a poor
//! bound, never a wrong one. With c = 0, a positive bound proves that there is no point.

use crate::algebra::Interval;

pub struct Certificate {
    reduced_costs: Vec<f64>,
    /// For each column, the sum of the magnitudes that went into its reduced cost.
    magnitudes: Vec<f64>,
    from_rows: f64,
    rows_magnitude: f64,
}

/// Rounding is allowed for by this share of the summed magnitudes.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

impl Certificate {
    pub fn new(cost: &[f64]) -> Self {
        Self {
            reduced_costs: cost.to_vec(),
            magnitudes: cost.iter().map(|cost| cost.abs()).collect(),
            from_rows: 0.0,
            rows_magnitude: 0.0,
        }
    }

    /// A multiplier that points at a side which the row lacks counts as 0.
    pub fn add_row(
        &mut self,
        multiplier: f64,
        allowed: Interval,
        entries: impl Iterator<Item = (u32, f64)>,
    ) {
        let part = multiplier
            * if multiplier > 0.0 {
                allowed.lower
            } else {
                allowed.upper
            };
        if multiplier == 0.0 || !part.is_finite() {
            return;
        }
        self.from_rows += part;
        self.rows_magnitude += part.abs();
        for (column, value) in entries {
            self.reduced_costs[column as usize] -= multiplier * value;
            self.magnitudes[column as usize] += (multiplier * value).abs();
        }
    }

    pub fn bound(&self, columns: impl Iterator<Item = Interval>) -> f64 {
        let (mut bound, mut magnitude) = (self.from_rows, self.rows_magnitude);
        for ((bounds, &reduced), size) in columns.zip(&self.reduced_costs).zip(&self.magnitudes) {
            bound += reduced
                * if reduced > 0.0 {
                    bounds.lower
                } else {
                    bounds.upper
                };
            magnitude += size * bounds.magnitude();
        }
        let bound = bound - ROUNDING * magnitude;
        if bound.is_finite() {
            bound
        } else {
            f64::NEG_INFINITY
        }
    }

    pub fn into_reduced_costs(self) -> Vec<f64> {
        self.reduced_costs
    }
}
