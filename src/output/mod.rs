//! Output files that appear whole or not at all.

mod unnamed;

use crate::diagnostic::Diagnostic;
use std::fmt::Display;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// A file that is being written. Dropped without `commit`, it leaves no trace.
pub struct Draft {
    file: File,
    /// As the user gave it.
    shown: PathBuf,
    target: PathBuf,
    kind: Kind,
}

enum Kind {
    /// A pipe or a device, which takes the bytes as they come.
    Stream,
    /// Even a kill leaves nothing behind.
    Unnamed,
    Named(TempPath),
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self, Diagnostic> {
        let target = resolved(path);
        let (file, kind) = open(path, &target).map_err(|error| cannot_write(path, error))?;
        Ok(Self {
            file,
            shown: path.into(),
            target,
            kind,
        })
    }

    pub fn fill(
        &mut self,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        match write(&mut self.file) {
            // A reader that has seen enough, such as `head`, is no error.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(cannot_write(&self.shown, error))
            }
            _ => Ok(()),
        }
    }

    /// Puts the file in place of any earlier one, in one step.
    pub fn commit(self) -> Result<(), Diagnostic> {
        let temporary = match self.kind {
            Kind::Stream => return Ok(()),
            Kind::Named(temporary) => Ok(temporary),
            Kind::Unnamed => temporary_names()
                .make_in(folder_of(&self.target), |name| {
                    unnamed::link(&self.file, name)
                })
                .map(tempfile::NamedTempFile::into_temp_path),
        };
        temporary
            .and_then(|temporary| temporary.persist(&self.target).map_err(|error| error.error))
            .map_err(|error| cannot_write(&self.shown, error))
    }
}

fn open(path: &Path, target: &Path) -> io::Result<(File, Kind)> {
    let earlier = path.metadata().ok();
    if let Some(earlier) = &earlier {
        // This also refuses a folder, and a file that is protected from writing.
        let file = OpenOptions::new().write(true).open(path)?;
        if !earlier.is_file() {
            return Ok((file, Kind::Stream));
        }
    }
    let folder = folder_of(target);
    let (file, kind) = match unnamed::create(folder) {
        Some(file) => (file, Kind::Unnamed),
        None => {
            let made = temporary_names().make_in(folder, |name| File::create_new(name))?;
            let (file, name) = made.into_parts();
            (file, Kind::Named(name))
        }
    };
    if let Some(earlier) = earlier {
        // Some file systems have no permissions to set.
        let _ = file.set_permissions(earlier.permissions());
    }
    Ok((file, kind))
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".blendc-").suffix(".partial");
    names
}

fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    folder.unwrap_or(Path::new("."))
}

/// One spelling for a path that need not exist yet, with links followed.
pub fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    (path.canonicalize().ok().or_else(in_folder)).unwrap_or_else(|| path.into())
}

/// Whether the path is a pipe or a device.
pub fn is_stream(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|found| !found.is_file() && !found.is_dir())
}

pub fn write_text(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let mut draft = Draft::create(path)?;
    draft.fill(|file| file.write_all(text.as_bytes()))?;
    draft.commit()
}

pub fn cannot_write(path: &Path, cause: impl Display) -> Diagnostic {
    let message = format!("cannot write `{}`: {cause}", path.display());
    Diagnostic::error("cannot-write", message)
}
