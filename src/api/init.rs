//! A first model for tables of materials.

use super::error::Error;
use super::load_options::LoadOptions;
use super::model::Model;
use crate::diagnostic::Sources;
use crate::table::advice::quoted;
use crate::{init, output, text};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

/// The text of a model that finds the cheapest blend of the materials in some tables.
#[derive(Clone, Debug)]
pub struct FirstModel {
    text: String,
    notes: Vec<String>,
    materials: usize,
    attributes: usize,
}

impl FirstModel {
    /// Works out how `tables` are read. The model names them from `folder`, where it is to be saved.
    ///
    /// ```
    /// let first = blendc::FirstModel::for_tables(&["examples/feed/ingredients.csv"], ".")?;
    /// assert!(first.text().contains("direct all"));
    /// blendc::Model::parse(first.text())?;
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn for_tables(
        tables: &[impl AsRef<Path>],
        folder: impl AsRef<Path>,
    ) -> Result<Self, Error> {
        let mut read: Vec<(&Path, Vec<u8>, String)> = Vec::new();
        for path in tables.iter().map(AsRef::as_ref) {
            let bytes = text::read_bytes(path).map_err(Error::unplaced)?;
            let name = name_from(folder.as_ref(), path)?;
            if read.iter().all(|earlier| earlier.2 != name) {
                read.push((path, bytes, name));
            }
        }
        if read.is_empty() {
            return Err(Error::bad_option("a first model needs a table".to_owned()));
        }
        let files: Vec<init::File> = (read.iter())
            .map(|(path, bytes, name)| init::File { path, bytes, name })
            .collect();
        let load = |text: &str| {
            // To give a table that the model does not read is an error.
            let is_read = |file: &&init::File| {
                let from = format!(" from {}", quoted(file.name));
                let starts = |line: &str| {
                    line.split_once(&from)
                        .is_some_and(|(kind, _)| !kind.contains([' ', '#']))
                };
                text.lines().any(starts)
            };
            let given =
                |options: LoadOptions, file: &init::File| options.table(file.name, file.bytes);
            Model::parse_with(
                text,
                &files.iter().filter(is_read).fold(LoadOptions::new(), given),
            )
        };
        let first_error = |text: &str| match load(text) {
            Ok(_) => Ok(()),
            Err(error) => Err(error.diagnostics()[0].message().to_owned()),
        };
        let init::Starter {
            text,
            notes,
            materials,
            attributes,
            loads,
        } = init::starter(&files, &first_error).map_err(|refusal| {
            let (error, source) = *refusal;
            Error::new(
                &[error],
                &Arc::new(Sources {
                    files: vec![source],
                    ..Sources::default()
                }),
            )
        })?;
        // Loading the new model reports the faults that no import setting can mend, as `solve` would.
        if !loads {
            load(&text)?;
        }
        Ok(Self {
            text,
            notes,
            materials,
            attributes,
        })
    }

    /// The model, with its comments.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What was left out, and each reading that is one of several, in a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Writes the model to a file, unless there is one of that name.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        output::write_new_text(path.as_ref(), &self.text).map_err(Error::unplaced)
    }

    pub(crate) fn counts(&self) -> (usize, usize) {
        (self.materials, self.attributes)
    }
}

/// The way from `folder` to the file, with the slashes that every system takes.
fn name_from(folder: &Path, file: &Path) -> Result<String, Error> {
    let real = |folder: &Path| {
        let folder = Path::new(".").join(folder);
        folder.canonicalize().unwrap_or(folder)
    };
    let (from, to) = (
        real(folder),
        real(file.parent().unwrap_or(file)).join(file.file_name().unwrap_or_default()),
    );
    let shared = from
        .components()
        .zip(to.components())
        .take_while(|(a, b)| a == b)
        .count();
    let shares_a_folder = from
        .components()
        .take(shared)
        .any(|part| matches!(part, Component::Normal(_)));
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = if shares_a_folder {
        up.chain(to.components().skip(shared)).collect()
    } else {
        to
    };
    let name = way
        .to_str()
        .map(|name| name.replace(std::path::MAIN_SEPARATOR, "/"));
    name.filter(|name| !name.contains('\n') && text::clean(name.clone()) == *name)
        .ok_or_else(|| {
            Error::bad_option(format!(
                "a model cannot name the file `{}`: rename it",
                file.display()
            ))
        })
}
