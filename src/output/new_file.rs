//! A file that must not take the place of another.

use super::draft::{cannot_write, write_text};
use super::place::is_stream;
use crate::diagnostic::Diagnostic;
use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;

pub fn write_new_text(path: &Path, text: &str) -> Result<(), Diagnostic> {
    if is_stream(path) {
        return write_text(path, text);
    }
    let mut file = File::create_new(path).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            cannot_write(path, "it exists already").hint("choose another name, or remove it first")
        }
        _ => cannot_write(path, error),
    })?;
    file.write_all(text.as_bytes()).map_err(|error| {
        // A partial file would make the next attempt fail, since nothing is overwritten.
        let _ = std::fs::remove_file(path);
        cannot_write(path, error)
    })
}
