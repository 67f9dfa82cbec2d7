//! Results for people and for scripts: terminal, JSON, CSV and HTML.

mod assessed;
mod csv;
mod findings;
mod json;
mod number;
mod page;
mod recipe_tables;
mod sheet;
mod sweep;
mod table;
mod terminal;
mod text;
mod verdict;
mod wording;

pub use assessed::Assessed;
pub use csv::csv_names;
pub use findings::{Findings, progress_line};
pub use json::{json_text, outcome_json, point_json};
pub use number::precise;
pub use sweep::{Sweep, SweepPoint};
pub use table::cut;
pub use terminal::Terminal;
pub use text::{Detail, model_summary, recipe as recipe_text};
pub use verdict::Verdict;
pub use wording::Subject;
