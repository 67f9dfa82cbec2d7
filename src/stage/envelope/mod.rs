//! Planes below and above each kind of term, on a box of nonnegative variables.
//!
//! A kind has the same number of planes, in the same order, on every box. That lets the piecewise
//! form sum the k-th plane over all pieces.

mod bilinear;
mod power;
mod square_times;
#[cfg(test)]
mod tests;

use crate::algebra::Interval;

/// A term in one or two variables. xyz is the product of xy and z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// x²
    Square,
    /// x³
    Cube,
    /// xy
    Bilinear,
    /// x²y
    SquareTimes,
}

/// `x * X + y * Y + constant`, which is at most the term if `under`, and else at least the term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub under: bool,
    pub x: f64,
    pub y: f64,
    pub constant: f64,
}

pub type Planes = smallvec::SmallVec<[Plane; 8]>;

pub fn planes(term: Term, x: Interval, y: Interval) -> Planes {
    match term {
        Term::Square => power::planes(2, x),
        Term::Cube => power::planes(3, x),
        Term::Bilinear => bilinear::planes(x, y).into_iter().collect(),
        Term::SquareTimes => square_times::planes(x, y),
    }
}
