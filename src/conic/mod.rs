//! A primal-dual interior-point method for linear programs with semidefinite constraints.
//!
//! It serves one purpose: to find good multipliers quickly, for thousands of small programs with one
//! sparsity pattern. Nothing rests on its accuracy. The dual matrix of each semidefinite constraint
//! becomes one linear row that every true point meets, and `simplex::Certificate` then proves the bound.

mod cholesky;
mod dense;
mod interior;
mod newton;
mod ordering;
mod problem;
mod proof;
#[cfg(test)]
mod tests;

pub use interior::{InteriorPoint, Iterate, Stopping};
pub use newton::Pattern;
pub use problem::{ConicProgram, MomentMatrix, RowKind};
