//! Errors and warnings: a stable code, the place, the cause and a hint.

mod message;
mod position;
mod render;
mod sources;
mod suggest;
mod table_report;

pub use message::{Diagnostic, MAX_DIAGNOSTICS, Severity};
pub use position::{Position, SavedText};
pub use sources::{Source, Sources, Span};
pub use suggest::{closest, shorten};
pub use table_report::{ColumnReport, ColumnRole, SkippedRow, TableReport};
