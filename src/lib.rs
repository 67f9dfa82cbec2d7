//! A compiler and global solver for pooling and blending problems with cubic qualities.
//!
//! Everything starts from a [`Model`]. The command line is a client of this interface.
//!
//! | to | see |
//! |---|---|
//! | load a model, with other params or with tables in memory | [`Model::load_with`], [`Model::with`], [`LoadOptions`] |
//! | see what became of each sheet, column and row of its tables | [`Model::tables`] |
//! | solve it, watch the search, and cancel it | [`Model::solve`], [`SolveOptions::on_progress`], [`SolveOptions::cancel_on`] |
//! | learn what each limit costs, or why there is no recipe | [`Solution::explained`], [`Prices`], [`Conflict`] |
//! | learn at which costs the recipe changes, and what each material contributes | [`Solution::cost_ranges`], [`Solution::contributions`] |
//! | report as text, JSON, CSV or a page | [`Solution::to_text`] and the methods beside it |
//! | solve over the values of a param | [`Model::sweep`] |
//! | list what a recipe makes, and of what | [`Recipe::products`], [`Recipe::pools`], [`Blend`] |
//! | check a recipe | [`Model::verify`], [`Violation`] |
//! | show an error in an editor | [`Diagnostic::range`], [`Diagnostic::severity`] |
//! | round a recipe to sheets for the mixer | [`Model::batch`] |
//! | write a file for another solver, and read its solution | [`Model::compile`], [`Model::read_solution`] |
//!
//! ```
//! use blendc::{LoadOptions, Model, SolveOptions};
//!
//! let text = "
//!     param least_foam = 5
//!     material water { cost = 0 }
//!     material soap { cost = 2 }
//!     attribute foam = 40*soap*water
//!     product wash { volume = 100; direct water, soap; foam >= least_foam }
//!     minimize cost";
//! let model = Model::parse_with(text, &LoadOptions::new().param("least_foam", 6.4))?;
//! let solution = model.solve(&SolveOptions::new())?;
//! let recipe = solution.recipe().expect("the model is feasible");
//! assert!((recipe.fraction("wash", "soap").unwrap() - 0.2).abs() < 1e-4);
//! assert!(model.verify(recipe)?.is_feasible());
//! # Ok::<(), blendc::Error>(())
//! ```

#![deny(unsafe_code)]
#![warn(missing_docs)]

// Each layer imports only from those above it.
mod choice;

mod algebra;

mod simplex;

mod conic;

mod network;

mod diagnostic;

mod text;

mod output;

mod syntax;

mod table;

mod fit;

mod model;

mod init;

mod program;

mod formulation;

mod relax;

mod milp;

mod stage;

mod format;

mod solver;

mod search;

mod analysis;

mod batch;

mod report;

mod api;

mod cli;

#[cfg(feature = "python")]
mod python;

pub use api::{
    Batch, BatchOptions, BatchSheet, Blend, ColumnReport, ColumnRole, CompileOptions, Compiled,
    Conflict, Contribution, CostRange, Diagnostic, Error, FirstModel, Fit, FitModel, FitOptions,
    Format, Limit, LoadOptions, Method, Model, Position, Prediction, Prices, Progress, Reading,
    Recipe, Relation, Severity, SkippedRow, Solution, SolveOptions, Solver, Stage, Status, Sweep,
    SweepPoint, TableReport, TextOptions, UnknownName, Verification, Violation, ViolationKind,
};

#[cfg(test)]
mod testing;

#[cfg(test)]
mod fuzz;

#[doc(hidden)]
pub use cli::run_command_line;
