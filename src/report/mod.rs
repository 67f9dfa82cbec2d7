//! Results for people and for scripts: terminal, JSON, CSV and HTML.

mod assessed;
mod conflict;
mod csv;
mod findings;
mod fit;
mod json;
mod limit_tables;
mod number;
mod page;
mod price_tables;
mod recipe_tables;
mod sheet;
mod stage;
mod standing;
mod steps;
mod sweep;
mod table;
mod table_report;
mod terminal;
mod text;
mod verdict;
mod wording;

pub use csv::csv_names;
pub use findings::{Findings, progress_line};
pub use fit::FitReport;
pub use json::{json_text, outcome_json, point_json};
pub use number::precise;
pub use stage::{Reading, stage_summary};
pub use sweep::{Sweep, SweepPoint};
pub use table::cut;
pub use table_report::table_reports;
pub use terminal::Terminal;
pub use text::{Detail, model_summary};
pub use verdict::Verdict;
pub use wording::Subject;
