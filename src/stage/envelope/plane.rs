//! One side of a term's envelope.

use crate::algebra::Interval;

/// `x * X + y * Y + constant`, which is at most the term if `under`, and else at least the term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub under: bool,
    pub x: f64,
    pub y: f64,
    pub constant: f64,
}

pub type Planes = smallvec::SmallVec<[Plane; 8]>;

impl Plane {
    /// The label of the plane's row, and that row's range: term - x·X - y·Y is at least or at most `constant`.
    pub fn side(self, constant: f64) -> (&'static str, Interval) {
        if self.under {
            ("under", Interval::at_least(constant))
        } else {
            ("over", Interval::at_most(constant))
        }
    }
}
