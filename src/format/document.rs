//! The input of the file writers, and the description of a format.

use super::stamp::Stamp;
use crate::milp::{ColumnId, Milp};
use std::io::{self, Write};

/// A `Milp`, and what its file says about it.
///
/// Solvers disagree on a constant in the objective, so one more column, which is fixed, carries it. The names of that
/// column and of the objective contain the `Stamp`.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub milp: &'a Milp,
    pub stamp: Stamp,
    /// Short lines of ASCII.
    pub comments: &'a [String],
    /// A positive factor of the objective. It is 1 in every file that a user gets.
    pub scale: f64,
    /// A value for each column, for a format that holds a start.
    pub start: Option<&'a [f64]>,
}

pub type Writer = fn(Document, &mut (dyn Write + Send)) -> io::Result<()>;

pub struct Dialect {
    /// The file extension, in lower case. It is also the format's name in options.
    pub ending: &'static str,
    pub write: Writer,
    /// A maximisation's objective is negated.
    pub always_minimises: bool,
    /// Whether the format can state `Milp::functions`.
    pub has_functions: bool,
    /// Whether the file holds `Document::start`, and so needs no start files.
    pub has_start: bool,
    /// If solutions have no names: the column at each of their positions, the stamp's being the last column.
    pub order: Option<fn(&Milp) -> Vec<ColumnId>>,
    /// The files that solvers look for beside it, each with the extension that replaces the file's.
    pub companions: &'static [(&'static str, Writer)],
}
