//! A folder with a file for each stage, and an index that says what each is.

use super::compile::Compiled;
use super::error::Error;
use super::model::Model;
use super::stage_file::{Content, StageFile};
use crate::diagnostic::Diagnostic;
use crate::format::{Format, side_path};
use crate::output;
use crate::report::json_text;
use crate::search::{FIRST_LAP, SECOND_LAP};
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
/// These are written as `.nl` if the folder's format cannot state them.
const NONLINEAR: [&str; 2] = ["nlap", "exact"];

pub struct StageFolder<'a> {
    model: &'a Model,
    folder: &'a Path,
    format: Format,
    gzip: bool,
    entries: Mutex<Vec<Value>>,
}

impl<'a> StageFolder<'a> {
    pub fn new(model: &'a Model, folder: &'a Path, format: Format, gzip: bool) -> Self {
        Self {
            model,
            folder,
            format,
            gzip,
            entries: Mutex::default(),
        }
    }

    /// The name of every file that may be written into the folder.
    pub fn file_names(&self) -> impl Iterator<Item = PathBuf> {
        let others = NONLINEAR
            .iter()
            .filter(|_| !self.format.dialect().has_functions);
        let files = NAMES.iter().map(|name| (name, self.format));
        let mut paths = vec![PathBuf::from(INDEX)];
        for (name, format) in files.chain(others.map(|name| (name, Format::Nl))) {
            let file = PathBuf::from(self.file_name(name, format));
            paths.extend(format.companions(&file).into_iter().map(|(path, _)| path));
            paths.extend([side_path(&file), file]);
        }
        paths.into_iter()
    }

    /// `name` is that of the stage, or `lap-1` or `lap-2`. Returns the path and its format.
    pub fn add(&self, compiled: &Compiled, name: &str) -> Result<(PathBuf, Format), Error> {
        let description = match name {
            "lap-1" => FIRST_LAP,
            "lap-2" => SECOND_LAP,
            _ => compiled.stage.stage.description(),
        };
        (self.write(compiled.content(), name, description)).map_err(Error::unplaced)
    }

    fn file_name(&self, name: &str, format: Format) -> String {
        let packed = if self.gzip { ".gz" } else { "" };
        format!("{name}.{}{packed}", format.ending())
    }

    /// The index is written anew each time, so it lists just the files of this run, whenever that ends.
    pub(super) fn write(
        &self,
        content: Content,
        name: &str,
        description: &str,
    ) -> Result<(PathBuf, Format), Diagnostic> {
        let compiled = content.compiled;
        let (milp, format) = (&compiled.milp, self.format.or_able(&compiled.milp));
        let file_name = self.file_name(name, format);
        let (path, subject) = (self.folder.join(&file_name), self.model.subject());
        let file = StageFile::new(subject, content, format)?;
        file.save(&path, Some(&side_path(&path)))?;
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        entries.push(json!({
            "file": file_name,
            "side_file": side_path(file_name.as_ref()),
            "stage": compiled.stage,
            "description": description,
            "is_relaxation": compiled.stage.is_relaxation(),
            "sign": format.sign(milp),
            "rows": milp.rows.len(),
            "columns": milp.columns.len() + 1,
            "integers": milp.integer_count(),
            "nonzeros": milp.entry_values.len(),
        }));
        let index = json!({
            "format": INDEX_FORMAT,
            "model": subject.model.name,
            "sense": subject.model.objective.sense,
            "files": *entries,
        });
        output::write_text(&self.folder.join(INDEX), &json_text(&index))?;
        Ok((path, format))
    }
}
