//! `--html`, `--csv` and `--xlsx`, which `solve`, `sweep` and `batch` share.

use super::exit::Failure;
use super::results::Results;
use crate::api::Error;
use clap::ValueHint;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct ReportFiles {
    /// Also write a report as one self-contained page
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// Also write the result as tables for a spreadsheet
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    csv: Option<PathBuf>,
    /// Also write those tables as one workbook
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    xlsx: Option<PathBuf>,
}

impl ReportFiles {
    pub fn reserve(
        &self,
        results: &mut Results,
        csv_names: impl IntoIterator<Item = &'static str>,
    ) -> Result<(), Failure> {
        // The folder comes first, since the other files may lie in it.
        if let Some(folder) = &self.csv {
            results.reserve_in(folder, csv_names)?;
        }
        (self.html.iter().chain(&self.xlsx)).try_for_each(|path| results.reserve(path))
    }

    /// Each content is made only if its flag was given.
    pub fn write(
        &self,
        results: &mut Results,
        html: impl FnOnce() -> String,
        csv: impl FnOnce() -> Vec<(&'static str, String)>,
        xlsx: impl FnOnce() -> Result<Vec<u8>, Error>,
    ) {
        if let Some(path) = &self.html {
            results.write(path, html());
        }
        if let Some(folder) = &self.csv {
            for (name, text) in csv() {
                results.write(&folder.join(name), text);
            }
        }
        if let Some(path) = &self.xlsx {
            match xlsx() {
                Ok(bytes) => results.write(path, bytes),
                Err(error) => results.record(Err(error.into())),
            }
        }
    }
}
