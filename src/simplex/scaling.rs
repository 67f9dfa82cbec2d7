//! Scaling a row and giving its activity finite bounds, rounded outwards so that no feasible point is lost.

use super::sparse::SparseLines;
use crate::algebra::Interval;

pub struct ScaledRow {
    /// What the row was multiplied by: a power of two, so that the products are exact.
    pub factor: f64,
    /// Its largest entry after that: from 1 to 2, unless that is beyond the range of `factor`.
    pub largest: f64,
    /// Finite sides that contain the activity of every feasible point.
    pub boxed: Interval,
}

/// Writes the scaled row as a line of `rows`. `columns` are the columns' bounds.
pub fn write_row(
    entries: &[(u32, f64)],
    allowed: Interval,
    columns: &[Interval],
    rows: &mut SparseLines,
) -> ScaledRow {
    let largest = entries
        .iter()
        .fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
    let largest = if largest > 0.0 { largest } else { 1.0 };
    let exponent = (largest.to_bits() >> 52).clamp(1, 2045);
    let factor = f64::from_bits((2046 - exponent) << 52);
    let (mut activity, mut size, mut dropped) = (Interval::point(0.0), 0.0, 0.0);
    for &(column, value) in entries {
        let (scaled, bounds) = (value * factor, columns[column as usize]);
        if scaled.abs() <= f64::MIN_POSITIVE {
            // An entry that underflows is dropped, and the sides are relaxed by its largest effect.
            if value != 0.0 {
                dropped += 2.0 * f64::MIN_POSITIVE * bounds.magnitude().max(1.0);
            }
            continue;
        }
        rows.push(column, scaled);
        let (a, b) = (scaled * bounds.lower, scaled * bounds.upper);
        let term = if a < b {
            Interval::new(a, b)
        } else {
            Interval::new(b, a)
        };
        activity = activity + term;
        size += a.abs() + b.abs();
    }
    rows.end_line();
    let scaled_lower = |side: f64| {
        let scaled = (side * factor).min(f64::MAX);
        if dropped > 0.0 || (side != 0.0 && scaled.abs() <= f64::MIN_POSITIVE) {
            (scaled.next_down() - dropped).next_down()
        } else {
            scaled
        }
    };
    let (lower, upper) = (scaled_lower(allowed.lower), -scaled_lower(-allowed.upper));
    // The artificial sides lie a little outside the activity's range, so that they never bind.
    let rounding = (entries.len() + 2) as f64 * f64::EPSILON * size;
    let margin = 0.01 * activity.magnitude() + 1e-6 + rounding;
    ScaledRow {
        factor,
        largest: largest * factor,
        boxed: Interval::new(
            lower.max(activity.lower.min(upper) - margin),
            upper.min(activity.upper.max(lower) + margin),
        ),
    }
}
