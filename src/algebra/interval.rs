//! Closed intervals of reals, possibly unbounded.

use std::ops::{Add, Mul};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
}

impl Interval {
    pub const UNIT: Self = Self::new(0.0, 1.0);
    pub const REALS: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub const fn at_least(lower: f64) -> Self {
        Self::new(lower, f64::INFINITY)
    }

    pub const fn at_most(upper: f64) -> Self {
        Self::new(f64::NEG_INFINITY, upper)
    }

    /// From the lesser of two numbers to the greater.
    pub fn spanning(a: f64, b: f64) -> Self {
        Self::new(a.min(b), a.max(b))
    }

    /// The least interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lower.min(other.lower), self.upper.max(other.upper))
    }

    pub fn is_finite(self) -> bool {
        self.lower.is_finite() && self.upper.is_finite()
    }

    pub fn width(self) -> f64 {
        self.upper - self.lower
    }

    pub fn is_point(self) -> bool {
        self.lower == self.upper
    }

    /// The largest absolute value inside.
    pub fn magnitude(self) -> f64 {
        self.lower.abs().max(self.upper.abs())
    }

    /// The point at `share` of the way from the lower end to the upper.
    pub fn at(self, share: f64) -> f64 {
        if share == 1.0 {
            self.upper
        } else {
            self.lower + share * self.width()
        }
    }

    /// The nearest point inside.
    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.lower).min(self.upper)
    }

    /// How far `value` lies outside; 0 inside.
    pub fn distance(self, value: f64) -> f64 {
        (self.lower - value).max(value - self.upper).max(0.0)
    }

    /// The common part. Its ends cross if there is none.
    pub fn intersect(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    pub fn shifted(self, by: f64) -> Self {
        Self::new(self.lower + by, self.upper + by)
    }

    /// The sides of a row once a constant has moved out of it, and a bound on their rounding error. `size` is the sum
    /// of the magnitudes of the constant's parts. A side that is 0 but for rounding becomes 0: 1.1 + 2.2 + x ≤ 3.3
    /// must admit x = 0.
    pub fn less_constant(self, constant: f64, size: f64) -> (Self, f64) {
        let rounding = 16.0 * f64::EPSILON * size;
        let side = |side: f64| {
            if (side - constant).abs() <= rounding {
                0.0
            } else {
                side - constant
            }
        };
        (Self::new(side(self.lower), side(self.upper)), rounding)
    }

    pub fn widened(self, by: f64) -> Self {
        Self::new(self.lower - by, self.upper + by)
    }

    pub fn scaled(self, factor: f64) -> Self {
        let (a, b) = (times(self.lower, factor), times(self.upper, factor));
        if factor < 0.0 {
            Self::new(b, a)
        } else {
            Self::new(a, b)
        }
    }

    pub fn power(self, exponent: usize) -> Self {
        let (a, b) = (
            self.lower.powi(exponent as i32),
            self.upper.powi(exponent as i32),
        );
        if exponent.is_multiple_of(2) && self.lower < 0.0 && self.upper > 0.0 {
            Self::new(0.0, a.max(b))
        } else {
            Self::new(a.min(b), a.max(b))
        }
    }
}

/// A product of interval ends, in which zero times infinity is zero.
fn times(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.lower + other.lower, self.upper + other.upper)
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.scaled(other.lower), self.scaled(other.upper));
        Self::new(a.lower.min(b.lower), a.upper.max(b.upper))
    }
}

/// The most by which rounding can move a sum of these terms, each of which may itself come from a
/// few operations (Higham's γₙ).
pub fn rounding_of_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let finite = terms.into_iter().filter(|term| term.is_finite());
    let (count, size) = finite.fold((4.0, 0.0), |(count, size), term| {
        (count + 1.0, size + term.abs())
    });
    count * f64::EPSILON * size
}

/// A lower bound on the exact sum of some lower bounds.
pub fn proven_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    terms.clone().sum::<f64>() - rounding_of_sum(terms)
}
