//! Tables with a row for each material.

mod bound;
mod draft;
mod join;
mod limits;
mod roster;
mod rows;
mod table;
mod units;

pub use bound::Bound;
pub use draft::Draft;
pub use join::join;
pub use limits::{LimitColumn, is_endless, possible_limits};
pub use table::{MaterialRow, MaterialTable, Percent, Value};
