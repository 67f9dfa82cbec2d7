//! Lines below and above a function, on any range.
//!
//! For a slope s, the best line below f has the intercept min (f(x) − s·x). On a concave branch that
//! minimum is at an end. On a convex one it is where f′ = s, and the tangent at any point near there
//! bounds it. So every slope gives a valid line, across a change of curvature too, and the search
//! for the best slope cannot make one wrong.

use super::list::Function;
use super::operator::Branch;
use crate::algebra::Interval;

const BISECTIONS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Below,
    Above,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Below, Self::Above];

    /// A line on this side of f, times the sign, is below f times the sign.
    pub fn sign(self) -> f64 {
        match self {
            Self::Below => 1.0,
            Self::Above => -1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub slope: f64,
    pub intercept: f64,
}

impl Line {
    pub fn at(self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// ±f on a finite range, to be estimated from below.
struct Oriented {
    function: Function,
    sign: f64,
    parts: smallvec::SmallVec<[(Interval, bool); 2]>,
}

impl Oriented {
    fn value(&self, x: f64) -> f64 {
        self.sign * self.function.operator().value(x)
    }

    fn slope(&self, x: f64) -> f64 {
        self.sign * self.function.derivative(x)
    }

    /// A lower bound on min (f(x) − slope·x), and about where that minimum is.
    fn support(&self, slope: f64) -> (f64, f64) {
        let lowered = |x: f64, drop: f64| {
            let (value, line) = (self.value(x), slope * x);
            let rounding = 8.0 * f64::EPSILON * (value.abs() + line.abs() + drop);
            (
                if value.is_finite() {
                    value - line - drop - rounding
                } else {
                    value
                },
                x,
            )
        };
        let least = |a: (f64, f64), b: (f64, f64)| if b.0 < a.0 || b.0.is_nan() { b } else { a };
        let on_part = |&(part, convex): &(Interval, bool)| {
            if !convex || self.slope(part.lower) >= slope || self.slope(part.upper) <= slope {
                return least(lowered(part.lower, 0.0), lowered(part.upper, 0.0));
            }
            let mut bracket = part;
            for _ in 0..BISECTIONS {
                let middle = bracket.at(0.5);
                *if self.slope(middle) < slope {
                    &mut bracket.lower
                } else {
                    &mut bracket.upper
                } = middle;
            }
            // The minimum is in the bracket, where the tangent at either end lies below.
            let from = |x: f64| lowered(x, (self.slope(x) - slope).abs() * bracket.width());
            let (left, right) = (from(bracket.lower), from(bracket.upper));
            if left.0.is_finite() && (left.0 > right.0 || !right.0.is_finite()) {
                left
            } else {
                right
            }
        };
        self.parts
            .iter()
            .map(on_part)
            .fold((f64::INFINITY, 0.0), least)
    }

    /// The slope of the convex envelope at x.
    fn best_slope(&self, x: f64, range: Interval) -> f64 {
        let secant = (self.value(range.upper) - self.value(range.lower)) / range.width();
        match self.parts[..] {
            [(_, true)] => self.slope(x),
            [(_, false)] => secant,
            // The point of support moves right as the slope grows. Angles keep the bracket finite.
            _ => {
                let unit =
                    (self.value(range.upper).abs() + self.value(range.lower).abs()) / range.width();
                let mut angles = Interval::new(-1.57, 1.57);
                for _ in 0..BISECTIONS / 2 {
                    let middle = angles.at(0.5);
                    let is_left = self.support(unit * middle.tan()).1 < x;
                    *if is_left {
                        &mut angles.lower
                    } else {
                        &mut angles.upper
                    } = middle;
                }
                unit * angles.at(0.5).tan()
            }
        }
    }
}

impl Function {
    /// A line on one side of the function over all of a finite range, that touches its convex or
    /// concave envelope at `near`. `None` if the function is unbounded on that side.
    pub fn estimator(self, side: Side, range: Interval, near: f64) -> Option<Line> {
        let sign = side.sign();
        let part = |branch: Branch| {
            let part = branch.part_of(range).filter(|part| !part.is_point())?;
            Some((part, branch.convex == (sign > 0.0)))
        };
        let parts = self
            .operator()
            .branches()
            .into_iter()
            .filter_map(part)
            .collect();
        let oriented = Oriented {
            function: self,
            sign,
            parts,
        };
        let range = oriented
            .parts
            .iter()
            .map(|part| part.0)
            .reduce(Interval::hull)?;
        // A root's tangent at 0 is vertical, and one very near it is of no use to an LP.
        let inner = Interval::new(range.at(1e-6), range.at(1.0 - 1e-6));
        let slope = [range.clamp(near), inner.clamp(near)]
            .into_iter()
            .map(|x| oriented.best_slope(x, range))
            .find(|slope| slope.is_finite())?;
        let intercept = oriented.support(slope).0;
        intercept.is_finite().then_some(Line {
            slope: sign * slope,
            intercept: sign * intercept,
        })
    }
}
