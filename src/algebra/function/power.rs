//! xᵖ for a constant p other than 0, which covers roots and 1/x.
//!
//! An integer p takes x of either sign, and any other needs x ≥ 0. With p < 0 there is a pole at 0.

use super::operator::{Branch, Branches, NEGATIVE, Operator, POSITIVE};
use crate::algebra::Interval;
use smallvec::smallvec;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Power(pub f64);

impl Operator for Power {
    fn name(&self) -> &'static str {
        match self.0 {
            0.5 => "sqrt",
            -1.0 => "inverse",
            _ => "power",
        }
    }

    fn branches(&self) -> Branches {
        let p = self.0;
        let right = Branch::new(POSITIVE, p > 0.0, p * (p - 1.0) >= 0.0);
        if p.fract() != 0.0 {
            return smallvec![right];
        }
        // For negative x, an even power has the opposite monotonicity, and an odd power the opposite curvature.
        let even = p % 2.0 == 0.0;
        smallvec![
            Branch::new(NEGATIVE, right.rises != even, right.convex == even),
            right
        ]
    }

    fn value(&self, x: f64) -> f64 {
        x.powf(self.0)
    }

    fn derivative(&self, x: f64) -> f64 {
        self.0 * x.powf(self.0 - 1.0)
    }

    fn inverse(&self, y: f64, branch: Branch) -> Interval {
        let root = y.abs().powf(self.0.recip());
        Interval::point(if branch.over.upper > 0.0 { root } else { -root })
    }

    fn nl(&self, operand: &str) -> String {
        match self.0 {
            0.5 => format!("o39\n{operand}"),
            -1.0 => format!("o3\nn1\n{operand}"),
            p => format!("o5\n{operand}n{p}\n"),
        }
    }
}
