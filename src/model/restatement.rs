//! A comparison with a constant, after monotone functions are inverted and a divisor is multiplied through.
//!
//! With f rising and D ≥ 0, k·f(N/D) + k₀ ≤ c says N − t·D ≤ 0, where t = f⁻¹((c − k₀)/k) and k > 0.
//! That is linear if N and D are, and it is what the limit means where D is 0.

use crate::algebra::{Function, Interval, Polynomial};
use crate::choice::choices;

choices! {
    /// How a limit compares its two sides.
    pub enum Relation {
        /// `<=`
        AtMost = "<=",
        /// `>=`
        AtLeast = ">=",
        /// `=`
        Equal = "=",
    }
}

impl Relation {
    /// With its sides swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }

    /// The values that stand in this relation to `bound`.
    pub(crate) fn allowed(self, bound: f64) -> Interval {
        match self {
            Self::AtMost => Interval::at_most(bound),
            Self::AtLeast => Interval::at_least(bound),
            Self::Equal => Interval::point(bound),
        }
    }
}

/// `scale * function(x) + offset`, for x in a range on which the function is monotone.
#[derive(Clone, Copy, Debug)]
pub struct Monotone {
    pub scale: f64,
    pub offset: f64,
    pub function: Function,
    pub over: Interval,
}

impl Monotone {
    /// The same condition on x. There is none if the function never takes the value of `bound`.
    pub fn inverted(self, relation: Relation, bound: f64) -> Option<(Relation, f64)> {
        let rises = self.function.rises_on(self.over)? == (self.scale > 0.0);
        let relation = if rises { relation } else { relation.mirrored() };
        let value = Interval::point((bound - self.offset) / self.scale);
        let found = self.function.preimage(value, self.over)?;
        // The preimage is one point but for rounding, unless the function is flat there.
        let is_point = found.is_finite() && found.width() <= 1e-9 * found.magnitude();
        let x = match relation {
            _ if is_point => found.at(0.5),
            Relation::AtMost => found.upper,
            Relation::AtLeast => found.lower,
            Relation::Equal => return None,
        };
        x.is_finite().then_some((relation, x))
    }
}

/// The nonconstant side of a limit, as nested monotone functions of a ratio.
#[derive(Clone, Debug)]
pub struct Restatement {
    /// From the outermost.
    pub functions: Vec<Monotone>,
    pub numerator: Polynomial,
    /// Never negative.
    pub divisor: Polynomial,
}

impl Restatement {
    /// The same condition on the ratio, and the derivative of its bound by `bound`.
    pub fn on_ratio(&self, mut relation: Relation, mut bound: f64) -> Option<(Relation, f64, f64)> {
        let mut slope = 1.0;
        for step in &self.functions {
            (relation, bound) = step.inverted(relation, bound)?;
            slope /= step.scale * step.function.derivative(bound);
        }
        Some((relation, bound, slope))
    }

    /// The same condition as a polynomial without a constant term, a relation and a bound.
    pub fn multiplied(
        &self,
        relation: Relation,
        bound: f64,
    ) -> Option<(Polynomial, Relation, f64)> {
        let (relation, ratio, _) = self.on_ratio(relation, bound)?;
        let mut expression = self.numerator.plus(-ratio, &self.divisor);
        let bound = 0.0 - expression.take_constant();
        Some((expression, relation, bound))
    }
}
