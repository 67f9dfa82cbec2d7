//! A folder with a file for each stage, and an index that says what each is.

use super::exit::Failure;
use super::input::Problem;
use super::results::Results;
use crate::api::StageFile;
use crate::diagnostic::Diagnostic;
use crate::format::{Format, side_path};
use crate::output;
use crate::report::json_text;
use crate::stage::Compiled;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

const INDEX: &str = "index.json";
const INDEX_FORMAT: u32 = 1;
const NAMES: [&str; 7] = [
    "mccormick",
    "piecewise",
    "tight",
    "lap-1",
    "lap-2",
    "nlap",
    "exact",
];

pub struct StageFolder<'a> {
    problem: &'a Problem,
    folder: &'a Path,
    format: Format,
    gzip: bool,
    entries: Mutex<Vec<Value>>,
}

impl<'a> StageFolder<'a> {
    /// Makes the folder, and checks that every file can be written.
    pub fn new(
        problem: &'a Problem,
        folder: &'a Path,
        (format, gzip): (Format, bool),
        results: &mut Results,
    ) -> Result<Self, Failure> {
        let stages = Self {
            problem,
            folder,
            format,
            gzip,
            entries: Mutex::default(),
        };
        results.reserve_in(folder, [INDEX])?;
        for name in NAMES {
            results.reserve(&stages.path(name))?;
            results.reserve(&side_path(&stages.path(name)))?;
        }
        Ok(stages)
    }

    fn file_name(&self, name: &str) -> String {
        let packed = if self.gzip { ".gz" } else { "" };
        format!("{name}.{}{packed}", self.format.ending())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(self.file_name(name))
    }

    /// The index is written anew each time, so it lists just the files of this run, whenever that ends.
    pub fn add(
        &self,
        compiled: &Compiled,
        name: &str,
        description: &str,
    ) -> Result<(), Diagnostic> {
        let (path, file_name, milp) = (self.path(name), self.file_name(name), &compiled.milp);
        StageFile::new(self.problem.subject(), compiled, self.format)
            .save(&path, Some(&side_path(&path)))?;
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        entries.push(json!({
            "file": file_name,
            "side_file": side_path(file_name.as_ref()),
            "stage": compiled.stage,
            "description": description,
            "is_relaxation": compiled.stage.is_relaxation(),
            "sign": self.format.sign(milp),
            "rows": milp.rows.len(),
            "columns": milp.columns.len() + 1,
            "integers": milp.integer_count(),
            "nonzeros": milp.entry_values.len(),
        }));
        let model = &self.problem.model;
        let index = json!({
            "format": INDEX_FORMAT,
            "model": model.name,
            "sense": model.objective.sense,
            "files": *entries,
        });
        output::write_text(&self.folder.join(INDEX), &json_text(&index))
    }
}
