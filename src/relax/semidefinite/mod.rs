//! The semidefinite relaxation of a box, for programs whose variables form dense families.
//!
//! It has the program's rows and all products of bound factors, as the LP does. For each family it
//! adds that `[1 tᵀ; t T]` is semidefinite, the same for small parts of that matrix times a bound
//! factor, and the products of linear limits with bound factors.

mod cuts;
mod families;
mod form;
mod limit_products;
mod matrices;
mod rows;
mod solve;
#[cfg(test)]
mod tests;

pub use cuts::FamilyCut;
pub use families::families;
pub use form::SemidefiniteForm;
pub use solve::Semidefinite;
