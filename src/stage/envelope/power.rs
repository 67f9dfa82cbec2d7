//! x² is convex, and so is x³ for x ≥ 0: tangents lie below them, and the secant above.

use super::plane::{Plane, Planes};
use crate::algebra::Interval;

/// Evenly spaced and with both ends, so that the two halves of a range keep all of its tangents.
const TANGENTS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

pub fn planes(exponent: i32, x: Interval) -> Planes {
    // The line through the curve at a and b, written without a division so that a = b gives the tangent.
    let line = |under, a: f64, b: f64| {
        let (slope, constant) = if exponent == 2 {
            (a + b, -a * b)
        } else {
            (a * a + a * b + b * b, -a * b * (a + b))
        };
        Plane {
            under,
            x: slope,
            y: 0.0,
            constant,
        }
    };
    let tangents = TANGENTS
        .into_iter()
        .map(|share| line(true, x.at(share), x.at(share)));
    tangents.chain([line(false, x.lower, x.upper)]).collect()
}
