//! How a command ends.

use super::console;
use crate::diagnostic::{Diagnostic, Sources};
use std::process::ExitCode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// In a file or the environment.
    Error = 1,
    Usage = 2,
    /// Proven infeasible, or a recipe breaks a limit.
    Infeasible = 3,
    NoRecipe = 4,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// An error that does not point into the model. For one that may, see `Problem::fail`.
    Error(Box<Diagnostic>),
    /// Arguments that do not go together.
    Usage(String),
    /// The errors are already on standard error.
    Reported,
}

impl From<Diagnostic> for Failure {
    fn from(mut diagnostic: Diagnostic) -> Self {
        // Labels cannot be shown without their sources.
        diagnostic.labels.clear();
        Self::Error(Box::new(diagnostic))
    }
}

impl Failure {
    /// Prints what is not printed yet.
    pub fn report(self) -> Exit {
        match self {
            Self::Error(diagnostic) => {
                console::diagnose(&[*diagnostic], &Sources::default());
                Exit::Error
            }
            Self::Usage(message) => {
                console::note(format_args!(
                    "error: {message}\n\nFor more information, try '--help'."
                ));
                Exit::Usage
            }
            Self::Reported => Exit::Error,
        }
    }
}
