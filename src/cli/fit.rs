//! `blendc fit`.

use super::console;
use super::exit::{Exit, Failure};
use super::input::choice;
use super::results::Results;
use crate::api::{Error, Fit, FitModel, FitOptions};
use clap::ValueHint;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A table with a row for each run: CSV, TSV, xlsx, xls or ods
    #[arg(value_name = "RUNS", value_hint = ValueHint::FilePath)]
    runs: PathBuf,
    /// The columns of the mixture: fractions, percentages or amounts [default: those that
    /// Design-Expert heads as `Component 1` and so on]
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    components: Vec<String>,
    /// The columns that were measured
    #[arg(long, value_name = "Y", value_delimiter = ',', required = true)]
    response: Vec<String>,
    /// The columns of process variables, which multiply the terms of the mixture
    #[arg(long, value_name = "T,H", value_delimiter = ',')]
    process: Vec<String>,
    /// The Scheffé model; `auto` chooses the degree and the terms by cross-validation
    #[arg(long, default_value = "auto", value_parser = choice::<FitModel>())]
    model: FitModel,
    /// Write the fit as a table for `attributes from`
    #[arg(short, long, value_name = "FIT.csv", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    /// Write a page with plots of the fit and its residuals
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// List every term and every run
    #[arg(long, conflicts_with = "json")]
    full: bool,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME", help_heading = "Reading the runs")]
    sheet: Option<String>,
    /// The decimal mark, if the numbers do not show it
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"], help_heading = "Reading the runs")]
    decimal: Option<String>,
    /// The code page of a text that is not in Unicode, such as windows-1251
    #[arg(long, value_name = "NAME", help_heading = "Reading the runs")]
    encoding: Option<String>,
    /// The table has a column for each run
    #[arg(long, help_heading = "Reading the runs")]
    transposed: bool,
}

impl Args {
    fn options(&self) -> Result<FitOptions, Failure> {
        let mut options = FitOptions::new(&self.components, &self.response)
            .process(&self.process)
            .transposed(self.transposed)
            .model(self.model);
        if let Some(sheet) = &self.sheet {
            options = options.sheet(sheet);
        }
        if let Some(mark) = &self.decimal {
            options = options.decimal(if mark == "comma" { ',' } else { '.' });
        }
        if let Some(label) = &self.encoding {
            options = options.encoding(label);
        }
        options.check().map_err(failure)?;
        Ok(options)
    }
}

/// A bad option is wrong usage, even if only the table shows it.
fn failure(error: Error) -> Failure {
    let first = &error.diagnostics()[0];
    if first.code() != "bad-option" {
        return error.into();
    }
    let parts: Vec<&str> = [first.message()].into_iter().chain(first.hint()).collect();
    Failure::Usage(parts.join(": "))
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let options = args.options()?;
    let mut results = Results::default();
    results.protect(Some(&args.runs));
    for path in args.output.iter().chain(&args.html) {
        results.reserve(path)?;
    }
    let fit = Fit::load(&args.runs, &options).map_err(failure)?;
    console::warn(fit.warnings());
    if let Some(path) = &args.output {
        results.write(path, fit.to_csv());
    }
    if let Some(path) = &args.html {
        results.write(path, fit.to_html());
    }
    results.record(match args.json {
        true => console::print(&fit.to_json()),
        false => console::show(|options| fit.to_text(&options.full(args.full))),
    });
    results.finish(Exit::Done)
}
