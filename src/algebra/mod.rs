//! Intervals, polynomials and functions of one operand. Knows nothing of blending.

mod expansion;
mod function;
mod interval;
mod monomial;
mod polynomial;
mod sense;
#[cfg(test)]
mod tests;

pub use expansion::Expansion;
pub use function::{Function, Power, Side};
pub use interval::{Interval, proven_sum, rounding_of_sum};
pub use monomial::{MAX_DEGREE, Monomial, Shape, Var};
pub use polynomial::Polynomial;
pub use sense::Sense;
