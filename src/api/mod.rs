//! The one way in, for the library's users, the command line and the Python module. Its types wrap
//! the inner ones, which stay free to change. Only what `lib.rs` exports is public.

mod batch;
mod compile;
mod deadline;
mod error;
mod fit;
mod fit_options;
mod init;
mod load_options;
mod model;
mod progress;
mod read;
mod reasons;
mod recipe;
mod searching;
mod sensitivity;
mod solve;
mod solve_options;
mod stage_file;
mod stage_folder;
mod start;
mod sweep;
mod text;
mod tighten;

pub use crate::choice::{Choice, UnknownName};
pub use crate::diagnostic::{ColumnReport, ColumnRole, SkippedRow, TableReport};
pub use crate::format::{Format, Solver, is_gzip, side_path};
pub use crate::search::{Method, Status};
pub use crate::stage::{Encoding, LapForm, Split, Stage, StageOptions};
pub use batch::{Batch, BatchOptions, BatchSheet};
pub use compile::{CompileOptions, Compiled};
pub use error::{Diagnostic, Error};
pub use fit::{Fit, Prediction};
pub use fit_options::{FitModel, FitOptions};
pub use init::FirstModel;
pub use load_options::LoadOptions;
pub use model::Model;
pub use progress::{Progress, assignment};
pub use read::Reading;
pub use reasons::{Conflict, Limit, Prices};
pub use recipe::{Recipe, Verification, Violation};
pub use sensitivity::{Contribution, CostRange};
pub use solve::Solution;
pub use solve_options::{LONGEST_TIME, MOST_THREADS, SolveOptions};
pub use stage_folder::StageFolder;
pub use sweep::{Sweep, SweepPoint};
pub use text::TextOptions;

impl From<UnknownName> for Error {
    fn from(unknown: UnknownName) -> Self {
        Self::bad_option(unknown.to_string())
    }
}
