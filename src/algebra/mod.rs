//! Intervals, monomials and polynomials of degree at most 3. Knows nothing of blending.

mod interval;
mod monomial;
mod polynomial;
#[cfg(test)]
mod tests;

pub use interval::Interval;
pub use monomial::{MAX_DEGREE, Monomial, Shape, Var};
pub use polynomial::Polynomial;
