//! Standard output and standard error, without the panic of `println!` on a closed pipe.

use super::exit::{Exit, Failure};
use crate::api::{self, TextOptions};
use crate::diagnostic::Diagnostic;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

/// Writes a result to standard output, as it is.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    written(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// Prints the tables and sentences that `text` lays out.
pub fn show(text: impl FnOnce(&TextOptions) -> String) -> Result<(), Failure> {
    let mut options = TextOptions::new().colour(takes_colour(&io::stdout()));
    if let Some((width, _)) = terminal_size::terminal_size_of(io::stdout()) {
        options = options.width(width.0.into());
    }
    print(&text(&options))
}

/// Turns a failed write to standard output into an error. A closed pipe, as with `head`, is not one.
pub fn written(result: io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let message = format!("cannot write to standard output: {error}");
            Err(Diagnostic::error("standard-output", message).into())
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error.
pub fn note(line: impl Display) {
    to_standard_error(&format!("{line}\n"));
}

pub fn warn(diagnostics: &[api::Diagnostic]) {
    let colour = takes_colour(&io::stderr());
    for diagnostic in diagnostics {
        to_standard_error(&diagnostic.render(colour));
    }
}

/// Prints a failure, unless it has been printed already, and returns its exit status.
pub fn report(failure: Failure) -> Exit {
    match failure {
        Failure::Error(error) => warn(error.with_warnings()),
        Failure::Usage(message) => {
            note(format_args!(
                "error: {message}\n\nFor more information, try '--help'."
            ));
            return Exit::Usage;
        }
        Failure::Reported => {}
    }
    Exit::Error
}

pub fn to_standard_error(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().lock().write_all(text.as_bytes());
}

/// Whether the stream is a terminal that understands escape sequences.
pub fn is_capable_terminal(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        // A console of Windows shows them as text until it is told otherwise.
        && anstyle_query::windows::enable_ansi_colors() != Some(false)
}

/// `NO_COLOR` turns colour off, and else `CLICOLOR_FORCE` turns it on, as they do for the help.
pub fn takes_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || is_capable_terminal(stream))
}
