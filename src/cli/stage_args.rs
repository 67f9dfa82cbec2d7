//! The arguments that shape the stages, and those that choose their solver.

use super::exit::Failure;
use super::input::{choice, count_up_to};
use crate::api::{CompileOptions, Encoding, LapForm, SolveOptions, Solver, Split, StageOptions};
use clap::ValueHint;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Stages")]
pub struct StageArgs {
    /// For piecewise: the pieces of each variable in an attribute
    #[arg(long, value_name = "N", default_value_t = StageOptions::default().pieces)]
    #[arg(value_parser = piece_count, allow_negative_numbers = true)]
    pieces: usize,
    /// For piecewise: the pieces of each product's share of a pool
    #[arg(long, value_name = "N", default_value_t = StageOptions::default().pool_pieces)]
    #[arg(value_parser = piece_count, allow_negative_numbers = true)]
    pool_pieces: usize,
    /// For piecewise: which variable of x²y is cut into pieces
    #[arg(long, value_parser = choice::<Split>(), default_value_t = StageOptions::default().split)]
    split: Split,
    /// For piecewise: how binaries choose a piece
    #[arg(long, value_parser = choice::<Encoding>(), default_value_t = StageOptions::default().encoding)]
    encoding: Encoding,
    /// For lap and nlap: the levels of each product's share of a pool
    #[arg(long, value_name = "N", default_value_t = StageOptions::default().levels)]
    #[arg(value_parser = piece_count, allow_negative_numbers = true)]
    levels: usize,
    /// For lap and nlap: how the pooling equation follows the chosen level
    #[arg(long, value_parser = choice::<LapForm>(), default_value_t = StageOptions::default().lap_form)]
    lap_form: LapForm,
    /// The solver for MILP stages; all but highs run as a separate program [default: highs]
    #[arg(long, value_parser = choice::<Solver>())]
    solver: Option<Solver>,
    /// That solver's program, if it is not on PATH
    #[arg(long, value_name = "FILE", requires = "solver", value_hint = ValueHint::ExecutablePath)]
    solver_path: Option<PathBuf>,
}

impl StageArgs {
    fn options(&self) -> StageOptions {
        StageOptions {
            pieces: self.pieces,
            pool_pieces: self.pool_pieces,
            split: self.split,
            encoding: self.encoding,
            levels: self.levels,
            lap_form: self.lap_form,
        }
    }

    pub fn compile_options(&self) -> CompileOptions {
        let mut options = CompileOptions::new();
        options.options = self.options();
        options
    }

    /// A solver that is missing is an error here, before any work is done.
    pub fn solve_options(&self, time_limit: Duration) -> Result<SolveOptions, Failure> {
        let mut options = SolveOptions::new().time_limit(time_limit);
        options.stages = self.options();
        if let Some(solver) = self.solver {
            options = options.solver(solver, self.solver_path.as_deref());
        }
        options.check_solver()?;
        Ok(options)
    }
}

fn piece_count(text: &str) -> Result<usize, String> {
    count_up_to(StageOptions::MOST_PIECES, text)
}
