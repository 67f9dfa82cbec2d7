//! Tables of fitted polynomials, as people keep them and as statistics programs print them.

mod basis;
mod coded_process;
mod headings;
mod layout;
mod line;
mod printed;
mod section;
mod terms;

pub use layout::RECORD_START;
pub use terms::{FitTable, read};
