//! The files that a command's results go to.

use super::console;
use super::exit::{Exit, Failure};
use crate::api::Model;
use crate::output::{self, Draft, cannot_write};
use std::path::{Path, PathBuf};

/// Paths are checked before the search, and a write that fails after it stops no other, so that
/// no result is lost.
#[derive(Default)]
pub struct Results {
    /// The inputs, and the outputs that are reserved so far.
    taken: Vec<PathBuf>,
    failed: bool,
}

impl Results {
    pub fn new(model: &Model) -> Self {
        Self {
            taken: model.paths().map(Path::to_owned).collect(),
            failed: false,
        }
    }

    /// Adds an input file, which no output that is reserved later may overwrite.
    pub fn protect(&mut self, input: Option<&Path>) {
        self.taken.extend(input.map(Path::to_owned));
    }

    pub fn reserve(&mut self, path: &Path) -> Result<(), Failure> {
        if output::is_stream(path) {
            return Ok(());
        }
        if self
            .taken
            .iter()
            .any(|taken| output::is_same_file(taken, path))
        {
            return Err(cannot_write(path, "this command already uses it").into());
        }
        Draft::create(path)?;
        self.taken.push(path.into());
        Ok(())
    }

    /// Makes the folder, if need be.
    pub fn reserve_in(
        &mut self,
        folder: &Path,
        names: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(), Failure> {
        std::fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))?;
        names
            .into_iter()
            .try_for_each(|name| self.reserve(&folder.join(name)))
    }

    pub fn write(&mut self, path: &Path, content: impl AsRef<[u8]>) {
        self.record(output::write_bytes(path, content.as_ref()).map_err(Failure::from));
    }

    /// Prints a failure and carries on.
    pub fn record(&mut self, result: Result<(), Failure>) {
        if let Err(failure) = result {
            console::report(failure);
            self.failed = true;
        }
    }

    pub fn finish(self, exit: Exit) -> Result<Exit, Failure> {
        if self.failed {
            Err(Failure::Reported)
        } else {
            Ok(exit)
        }
    }
}
