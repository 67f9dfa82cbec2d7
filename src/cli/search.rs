//! The arguments that steer a search, which `solve` and `sweep` share.

use super::exit::Failure;
use super::input::{choice, count_up_to, load_start, number};
use super::stage_args::StageArgs;
use crate::api::{LONGEST_TIME, MOST_THREADS, Method, Model, SolveOptions};
use clap::ValueHint;
use clap::builder::PossibleValuesParser;
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// Wall clock for the whole command
    #[arg(long, value_name = "SECONDS", default_value = "60")]
    #[arg(value_parser = time_limit, allow_hyphen_values = true)]
    pub time_limit: Duration,
    /// Stop once |bound - objective| / |objective| is at most this, such as 0.01 or 1%
    #[arg(long, value_name = "FRACTION", default_value = "1e-4")]
    #[arg(value_parser = gap, allow_hyphen_values = true)]
    gap: f64,
    /// How many cores to use [default: all]
    #[arg(long, value_name = "N", value_parser = threads, allow_negative_numbers = true)]
    threads: Option<usize>,
    /// For the random choices of the search
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    seed: u64,
    /// How to search
    #[arg(long, value_parser = choice::<Method>(), default_value = "auto")]
    method: Method,
    /// Continue from a recipe, which need not be feasible
    #[arg(long, value_name = "RECIPE.json", value_hint = ValueHint::FilePath)]
    pub start: Option<PathBuf>,
    /// For benchmarks: turn off these techniques of the search
    #[arg(
        long,
        value_name = "TECHNIQUE,…",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = PossibleValuesParser::new(SolveOptions::optional_techniques()))]
    without: Vec<String>,
    /// Show no progress
    #[arg(long, short)]
    pub quiet: bool,
    #[command(flatten)]
    stages: StageArgs,
}

impl SearchArgs {
    /// The time limit counts from `started`.
    pub fn options(&self, model: &Model, started: Instant) -> Result<SolveOptions, Failure> {
        let mut options = (self.stages.solve_options(self.time_limit)?)
            .gap(self.gap)
            .seed(self.seed)
            .method(self.method);
        options.since = Some(started);
        options.without.clone_from(&self.without);
        if let Some(threads) = self.threads {
            options = options.threads(threads);
        }
        if let Some(path) = &self.start {
            options = options.start(&load_start(model, path)?);
        }
        Ok(options)
    }
}

pub fn time_limit(text: &str) -> Result<Duration, String> {
    let most = LONGEST_TIME.as_secs_f64();
    match number(text) {
        Ok(seconds) if seconds > 0.0 && seconds <= most && !text.contains('%') => {
            Ok(Duration::from_secs_f64(seconds))
        }
        Err(cause) if text.contains(',') => Err(cause),
        _ => Err(format!(
            "expected a number of seconds above 0, and at most {most} (a year)"
        )),
    }
}

fn gap(text: &str) -> Result<f64, String> {
    match number(text)? {
        gap if (0.0..=1.0).contains(&gap) => Ok(gap),
        _ => Err("expected a fraction from 0 to 1; for five percent, write 0.05 or 5%".into()),
    }
}

fn threads(text: &str) -> Result<usize, String> {
    count_up_to(MOST_THREADS, text)
}
