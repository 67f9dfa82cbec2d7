//! A function of one column, between lines that touch its convex and concave envelopes.

use super::plane::{Plane, Planes};
use crate::algebra::{Function, Interval, Side};
use crate::milp::ColumnId;
use crate::stage::scaling::Scaling;

/// The points of tangency, as fractions of the range. The ends come last: the lines there are often
/// needless, and then steep.
const TANGENT_POINTS: [f64; 9] = [0.5, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875, 0.0, 1.0];
/// A line is kept only if it is this much tighter than the earlier ones: nearly parallel rows mislead presolve.
const MIN_IMPROVEMENT: f64 = 1e-7;
/// In a row with a steeper slope, the entry of the value's column would be below a solver's tolerance.
const MAX_SLOPE: f64 = 1e6;

/// The variable of the column `value` is a function of that of `operand`.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub function: Function,
    pub operand: ColumnId,
    pub value: ColumnId,
    /// The scalings of the operand and of the value.
    pub scalings: [Scaling; 2],
}

impl Curve {
    /// At least one line on a side, in the columns' units, while the operand's column is within `x`.
    /// `values` are the bounds of the value's column.
    pub fn planes(&self, side: Side, x: Interval, values: Interval) -> Planes {
        let ([input, output], sign) = (self.scalings, side.sign());
        let range = Interval::new(input.variable(x.lower), input.variable(x.upper));
        let plane = |x, constant| Plane {
            under: side == Side::Below,
            x,
            y: 0.0,
            constant,
        };
        let mut planes = Planes::new();
        for share in TANGENT_POINTS {
            let Some(line) = self.function.estimator(side, range, range.at(share)) else {
                continue;
            };
            let new = plane(
                line.slope * input.scale / output.scale,
                output.column(line.at(input.offset)),
            );
            let height = |plane: &Plane| sign * (plane.x * x.at(share) + plane.constant);
            if new.x.abs() <= MAX_SLOPE
                && planes
                    .iter()
                    .all(|old| height(&new) > height(old) + MIN_IMPROVEMENT)
            {
                planes.push(new);
            }
        }
        // At a single point, or beside a pole, only a constant bound is available.
        if planes.is_empty() {
            let image = self.function.image(range).unwrap_or(Interval::REALS);
            let end = if side == Side::Below {
                image.lower
            } else {
                image.upper
            };
            planes.push(plane(0.0, values.clamp(output.column(end))));
        }
        planes
    }
}
