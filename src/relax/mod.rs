//! The bound-factor relaxation of a program on a box, solved with rows added as they are needed.
//!
//! Each variable is written as `lower + width * t` with t in [0, 1], and each monomial in t gets a
//! column. The products of bound factors, such as `t(1 - s)(1 - r) ≥ 0`, then have the same small
//! coefficients on every box, so the LP stays well scaled however narrow the box is, and the basis
//! of one box is a good start for the next.

mod audit;
mod lifted;
mod lifting;
mod obbt;
mod presolve;
mod qualities;
mod relaxation;
mod semidefinite;
mod separators;
#[cfg(test)]
mod tests;

pub use lifting::{Frame, Lifting};
pub use presolve::{TIGHTENING_WORK, Tightened, tightened};
pub use relaxation::{Goal, Relaxation, WarmStart};
pub use semidefinite::{Semidefinite, SemidefiniteForm, families};
#[cfg(test)]
use separators::Cut;
pub use separators::SEPARATORS;
