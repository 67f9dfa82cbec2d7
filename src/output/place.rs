//! Resolving a path: symbolic links, descriptors and streams.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

pub fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    folder.unwrap_or(Path::new("."))
}

/// The path, and each path that its links lead to in turn. The last need not exist.
fn hops(path: &Path) -> impl Iterator<Item = PathBuf> {
    let in_real_folder = |path: PathBuf| match (folder_of(&path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path,
    };
    let next =
        move |link: &PathBuf| Some(in_real_folder(folder_of(link).join(link.read_link().ok()?)));
    std::iter::successors(Some(in_real_folder(path.into())), next).take(MAX_LINKS)
}

/// One spelling for a path that need not exist yet, with links followed.
pub fn resolved(path: &Path) -> PathBuf {
    (path.canonicalize().ok().or_else(|| hops(path).last())).unwrap_or_else(|| path.into())
}

/// The name under `/dev/fd` or `/proc` of an open descriptor, for a path such as `/dev/stdout`.
fn descriptor(path: &Path) -> Option<PathBuf> {
    hops(path).find(|hop| {
        let folder = folder_of(hop);
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    })
}

/// Whether the path is a pipe, a device or an open descriptor: something to write to, not to replace.
pub fn is_stream(path: &Path) -> bool {
    let is_special = |found: std::fs::Metadata| !found.is_file() && !found.is_dir();
    descriptor(path).is_some() || path.metadata().is_ok_and(is_special)
}

/// Opens a stream for appending, so that what it holds is kept.
pub fn open_stream(path: &Path) -> io::Result<File> {
    let descriptor = descriptor(path);
    // A file that is opened anew has a separate offset, so the next write to the descriptor would overwrite it.
    #[cfg(unix)]
    for (name, standard) in [
        ("/dev/fd/1", &io::stdout() as &dyn std::os::fd::AsFd),
        ("/dev/fd/2", &io::stderr()),
    ] {
        if descriptor.is_some() && descriptor == hops(Path::new(name)).next() {
            return Ok(standard.as_fd().try_clone_to_owned()?.into());
        }
    }
    let mut options = OpenOptions::new();
    options.write(true).append(descriptor.is_some()).open(path)
}

/// Whether two paths name one file, by any kind of link. It need not exist yet.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(first), Ok(second)) = (first.metadata(), second.metadata()) {
        use std::os::unix::fs::MetadataExt;
        return (first.dev(), first.ino()) == (second.dev(), second.ino());
    }
    resolved(first) == resolved(second)
}
