//! Linear under- and overestimators of each kind of term, on a box.
//!
//! A kind has the same number of planes, in the same order, on every box. That lets the piecewise
//! form sum the k-th plane over all pieces.

mod bilinear;
mod curve;
mod plane;
mod power;
mod square_times;
#[cfg(test)]
mod tests;

use crate::algebra::Interval;
pub use curve::Curve;
pub use plane::{Plane, Planes};

/// A term in one or two variables. xyz is the product of xy and z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// x²
    Square,
    /// x³, for x ≥ 0. If x can be negative, x³ is a `Curve`.
    Cube,
    /// xy
    Bilinear,
    /// x²y
    SquareTimes,
}

pub fn planes(term: Term, x: Interval, y: Interval) -> Planes {
    match term {
        Term::Square => power::planes(2, x),
        Term::Cube => power::planes(3, x),
        Term::Bilinear => bilinear::planes(x, y).into_iter().collect(),
        Term::SquareTimes => square_times::planes(x, y),
    }
}
