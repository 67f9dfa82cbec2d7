//! Why a solution file gives no point.

use super::claim::Claim;
use crate::diagnostic::Diagnostic;
use std::path::Path;

#[derive(Debug, PartialEq)]
pub enum Fault {
    UnknownFormat,
    /// The line, from 1.
    Unreadable(usize),
    CutOff,
    /// The evidence, as part of a sentence.
    OfAnotherFile(String),
    NoPoint(Claim),
}

impl Fault {
    /// `compiled` is the file that `path` should be a solution of.
    pub fn diagnostic(&self, path: &Path, compiled: &Path) -> Diagnostic {
        let (path, compiled) = (path.display(), compiled.display());
        match self {
            Self::UnknownFormat => Diagnostic::error(
                "solution-format",
                format!("`{path}` is not a solution file that blendc knows"),
            )
            .hint("docs/solvers.md says how to have each solver write one; its log will not do"),
            Self::Unreadable(line) => Diagnostic::error(
                "solution-format",
                format!("line {line} of `{path}` is not as its solver writes it"),
            ),
            Self::CutOff => Diagnostic::error("solution-cut-off", format!("`{path}` is cut off"))
                .hint("was the solver still writing, or the disk full?"),
            Self::OfAnotherFile(sign) => Diagnostic::error(
                "solution-of-another-file",
                format!("`{path}` is not a solution of `{compiled}`: {sign}"),
            )
            .hint("it is of another model or stage, or is left over from an earlier run"),
            Self::NoPoint(claim) => {
                let cause = match claim {
                    Claim::Infeasible => {
                        "the solver calls the stage infeasible, which is its claim and no proof"
                    }
                    _ => "the solver stopped before it found one",
                };
                Diagnostic::error(
                    "solution-absent",
                    format!("`{path}` holds no point: {cause}"),
                )
            }
        }
    }
}
