//! What an operator must say about itself. Its ranges and estimators follow from that.

use crate::algebra::Interval;

/// A part of the domain on which a function is monotone and of one curvature. An end may be a pole.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub over: Interval,
    pub rises: bool,
    /// A linear branch may say either.
    pub convex: bool,
}

pub const NEGATIVE: Interval = Interval::at_most(-0.0);
pub const POSITIVE: Interval = Interval::at_least(0.0);

impl Branch {
    pub fn new(over: Interval, rises: bool, convex: bool) -> Self {
        Self {
            over,
            rises,
            convex,
        }
    }

    /// The part of a range on this branch. A zero at its end has the branch's sign, so that the
    /// value at a pole is the limit from inside.
    pub fn part_of(self, range: Interval) -> Option<Interval> {
        let zero = if self.over.upper > 0.0 { 0.0 } else { -0.0 };
        let signed = |end: f64| if end == 0.0 { zero } else { end };
        let part = range.intersect(self.over);
        let part = Interval::new(signed(part.lower), signed(part.upper));
        (part.lower <= part.upper).then_some(part)
    }
}

pub type Branches = smallvec::SmallVec<[Branch; 2]>;

pub trait Operator {
    /// One word, as the language calls it if it has a name there.
    fn name(&self) -> &'static str;

    /// In ascending order, without gaps. Together they are the closure of the domain.
    fn branches(&self) -> Branches;

    /// Infinite at a pole, and NaN outside the domain.
    fn value(&self, x: f64) -> f64;

    /// At a kink, the slope on the side of the zero's sign.
    fn derivative(&self, x: f64) -> f64;

    /// All x on a branch with this value, which the branch is known to reach or approach.
    fn inverse(&self, y: f64, branch: Branch) -> Interval;

    /// The lines of an AMPL `.nl` expression, given those of the operand.
    fn nl(&self, operand: &str) -> String;
}
