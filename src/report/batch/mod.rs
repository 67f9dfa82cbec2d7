//! The sheets for the mixer, and what their rounding does to the objective and to shared limits.

mod files;
mod obstacle;
mod page;
mod summary;
mod tables;

pub use files::BATCH_CSV_NAMES;
pub use obstacle::obstacle_error;
pub use summary::BatchReport;
