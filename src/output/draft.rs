//! Atomic writing: a temporary file that is moved into place once it is complete.

use super::place::{folder_of, is_stream, open_stream, resolved};
use super::{identity, unnamed};
use crate::diagnostic::Diagnostic;
use std::fmt::Display;
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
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
    /// A pipe, a device or a descriptor, which takes the bytes as they come.
    Stream,
    /// A file without a name (`O_TMPFILE`), so that even a killed process leaves nothing behind.
    Unnamed,
    Named(TempPath),
    /// The content is to be copied into this existing file, which cannot be replaced without losing its links or
    /// metadata.
    CopiedInto(File),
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

    /// Puts the file in place of any earlier one.
    pub fn commit(self) -> Result<(), Diagnostic> {
        let (file, target) = (&self.file, &self.target);
        let rename = |temporary: TempPath| match temporary.persist(target) {
            // A file that is bind-mounted, as in a container.
            Err(failed) if failed.error.kind() == io::ErrorKind::ResourceBusy => {
                overwrite(&open_earlier(target)?, &File::open(&failed.path)?)
            }
            renamed => Ok(renamed?),
        };
        let done = match self.kind {
            Kind::Stream => Ok(()),
            Kind::CopiedInto(earlier) => overwrite(&earlier, file),
            Kind::Named(temporary) => rename(temporary),
            Kind::Unnamed => temporary_names()
                .make_in(folder_of(target), |name| unnamed::link(file, name))
                .and_then(|linked| rename(linked.into_temp_path())),
        };
        done.map_err(|error| cannot_write(&self.shown, error))
    }
}

fn open(path: &Path, target: &Path) -> io::Result<(File, Kind)> {
    if is_stream(path) {
        return Ok((open_stream(path)?, Kind::Stream));
    }
    let earlier = match open_earlier(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return open_in(folder_of(target)),
        earlier => earlier?,
    };
    match open_in(folder_of(target)) {
        Ok((file, kind)) if identity::pass_on(&earlier, &file) => Ok((file, kind)),
        Err(error) if error.kind() == io::ErrorKind::StorageFull => Err(error),
        _ => {
            let aside = tempfile::tempfile_in(folder_of(target)).or_else(|_| tempfile::tempfile());
            Ok((aside?, Kind::CopiedInto(earlier)))
        }
    }
}

/// Opens the existing file for writing, which fails for a folder or a write-protected file.
fn open_earlier(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).open(path)
}

fn open_in(folder: &Path) -> io::Result<(File, Kind)> {
    if let Some(file) = unnamed::create(folder) {
        return Ok((file, Kind::Unnamed));
    }
    let made = temporary_names().make_in(folder, |name| File::create_new(name))?;
    let (file, name) = made.into_parts();
    Ok((file, Kind::Named(name)))
}

/// Overwrites a file in place. The part beyond its old end is written first, so that a full disk is noticed while the
/// old content is intact.
fn overwrite(mut earlier: &File, mut new: &File) -> io::Result<()> {
    let (earlier_length, length) = (earlier.metadata()?.len(), new.metadata()?.len());
    let mut copy = |start: u64, end: u64| {
        new.seek(SeekFrom::Start(start))?;
        earlier.seek(SeekFrom::Start(start))?;
        io::copy(&mut new.take(end - start), &mut earlier).map(drop)
    };
    let shared = earlier_length.min(length);
    if let Err(error) = copy(shared, length) {
        earlier.set_len(earlier_length)?;
        return Err(error);
    }
    copy(0, shared)?;
    earlier.set_len(length)
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".blendc-").suffix(".partial");
    names
}

pub fn write_text(path: &Path, text: &str) -> Result<(), Diagnostic> {
    write_bytes(path, text.as_bytes())
}

pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut draft = Draft::create(path)?;
    draft.fill(|file| file.write_all(bytes))?;
    draft.commit()
}

pub fn cannot_write(path: &Path, cause: impl Display) -> Diagnostic {
    let message = format!("cannot write `{}`: {cause}", path.display());
    Diagnostic::error("cannot-write", message)
}
