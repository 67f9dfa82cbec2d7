//! `blendc sweep`.

use super::exit::{Exit, Failure};
use super::input::{ModelArgs, number, param_name};
use super::progress::Monitor;
use super::report_files::ReportFiles;
use super::results::Results;
use super::search::SearchArgs;
use super::{console, interrupt};
use crate::api::{LoadOptions, Status, Sweep, assignment};
use std::time::Instant;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// The param to vary, or a figure such as Maize.cost, Maize.protein or feed.price
    #[arg(value_name = "PARAM", value_parser = param_name)]
    param: String,
    /// Its first value
    #[arg(long, value_name = "VALUE", value_parser = number, allow_hyphen_values = true)]
    from: f64,
    /// Its last value
    #[arg(long, value_name = "VALUE", value_parser = number, allow_hyphen_values = true)]
    to: f64,
    /// How many evenly spaced values, both ends included
    #[arg(
        long,
        value_name = "N",
        default_value_t = 11,
        allow_negative_numbers = true
    )]
    #[arg(value_parser = clap::value_parser!(u16).range(2..=1000))]
    points: u16,
    /// Print JSON, with every recipe, instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    files: ReportFiles,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: &Args, started: Instant) -> Result<Exit, Failure> {
    if args.model.overrides.iter().any(|set| set.0 == args.param) {
        let message = format!("`{}` is swept, so --set cannot give it a value", args.param);
        return Err(Failure::Usage(message));
    }
    if args.from == args.to {
        return Err(Failure::Usage("--from and --to are the same value".into()));
    }
    let model = args
        .model
        .load_after(LoadOptions::new().param(&args.param, args.from))?;
    let options = args.search.options(&model, started)?;
    let mut results = Results::new(&model);
    results.protect(args.search.start.as_deref());
    args.files.reserve(&mut results, [Sweep::CSV_NAME])?;

    let monitor = Monitor {
        started,
        param: &args.param,
        quiet: args.search.quiet,
    };
    let values = spaced(args.from, args.to, args.points);
    let options = options.cancel_on(interrupt::listen());
    let sweep = monitor.watch(&options, |options| {
        model.sweep(&args.param, &values, options)
    })?;
    for point in sweep.points() {
        console::warn(point.warnings());
        if let Some(error) = point.error() {
            // The model's warnings have been shown.
            console::warn(error.diagnostics());
            console::note(format_args!(
                "That was with {}.",
                assignment(&args.param, point.value())
            ));
            results.record(Err(Failure::Reported));
        }
    }

    let csv = || vec![(Sweep::CSV_NAME, sweep.to_csv())];
    (args.files).write(&mut results, || sweep.to_html(), csv, || sweep.to_xlsx());
    results.record(if args.json {
        console::print(&sweep.to_json())
    } else {
        console::show(|options| sweep.to_text(options))
    });
    results.finish(if sweep.points().any(|point| point.objective().is_some()) {
        Exit::Done
    } else if sweep
        .points()
        .all(|point| point.status() == Status::Infeasible)
    {
        Exit::Infeasible
    } else {
        Exit::NoRecipe
    })
}

/// Evenly spaced, and free of the noise that would turn 0.3 into 0.30000000000000004.
fn spaced(from: f64, to: f64, points: u16) -> Vec<f64> {
    let last = points - 1;
    let between = (1..last).map(|index| {
        let share = f64::from(index) / f64::from(last);
        let (near, far) = (from * (1.0 - share), to * share);
        if (near + far).abs() <= 1e-14 * near.abs() {
            return 0.0;
        }
        format!("{:.12e}", near + far).parse().unwrap_or(near + far)
    });
    [from].into_iter().chain(between).chain([to]).collect()
}

#[cfg(test)]
mod tests {
    use super::spaced;

    #[test]
    fn values_are_the_round_numbers_that_were_meant() {
        assert_eq!(spaced(0.1, 0.5, 5), [0.1, 0.2, 0.3, 0.4, 0.5]);
        assert_eq!(spaced(0.2, -0.1, 4), [0.2, 0.1, 0.0, -0.1]);
        assert_eq!(spaced(-1e308, 1e308, 3), [-1e308, 0.0, 1e308]);
    }
}
