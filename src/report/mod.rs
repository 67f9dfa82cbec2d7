//! Results for people and for scripts: terminal, JSON, CSV and HTML.

mod batch;
mod conflict;
mod contributions;
mod csv;
mod csv_table;
mod evaluated;
mod findings;
mod fit;
mod json;
mod limit_status;
mod limit_tables;
mod number;
mod page;
mod price_tables;
mod recipe_tables;
mod stage;
mod steps;
mod sweep;
mod table;
mod table_report;
mod terminal;
mod text;
mod verdict;
mod wording;
mod workbook;

pub use batch::{BATCH_CSV_NAMES, BatchReport, obstacle_error};
pub use csv::csv_names;
pub use csv_table::csv_files;
pub use findings::{Findings, progress_line};
pub use fit::FitReport;
pub use json::{json_text, outcome_json, point_json};
pub use number::precise;
pub use stage::{Reading, stage_summary};
pub use sweep::{SWEEP_CSV, Sweep, SweepPoint};
pub use table::cut;
pub use table_report::table_reports;
pub use terminal::Terminal;
pub use text::{Detail, model_summary};
pub use verdict::{Verdict, ViolationKind};
pub use wording::Subject;
pub use workbook::workbook;
#[cfg(feature = "python")]
pub use {csv_table::StoredField, workbook::workbook_of};
