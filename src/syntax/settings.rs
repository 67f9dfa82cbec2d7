//! The syntax tree of a statement that reads a table.

use super::nodes::{Expression, Name};
use crate::diagnostic::Span;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportKind {
    Materials,
    Products,
    Attributes,
    Runs,
}

/// One of materials or products is followed in the tree by a block without names, which holds the
/// statements for every row. It gets its names when the table has been read.
#[derive(Debug)]
pub struct Import<'a> {
    pub kind: ImportKind,
    /// `None` if the statement has an error: half of its settings would misread the table.
    pub path: Option<Name<'a>>,
    pub has_braces: bool,
    pub settings: Vec<(Setting<'a>, Span)>,
}

#[derive(Debug)]
pub enum Setting<'a> {
    Sheet(Name<'a>),
    Decimal(char),
    Encoding(Name<'a>),
    /// `range "B2:F9"`
    Range(Name<'a>),
    Transposed,
    /// `headings name, cost`, for a table without a header row.
    Headings(Vec<Name<'a>>),
    /// `headings from "nutrient" for each "material"`
    HeadingsFrom(Name<'a>, Option<Name<'a>>),
    /// `values from "Min", "Max"`
    ValuesFrom(Vec<Name<'a>>),
    /// `where "Month" = "March"`: a column, and the texts of the cells whose rows are read.
    Where(Name<'a>, Vec<Name<'a>>),
    /// `read hidden` or `skip hidden`
    Hidden(HiddenRows),
    Ignore(Vec<Name<'a>>),
    Alias(Alias<'a>),
    /// `"trace" as 0`, or `empty as 0`.
    Substitute(Name<'a>, f64),
    /// Each letter with its material.
    Letters(Vec<(Name<'a>, Name<'a>)>),
    Percent,
    /// Each material with the fraction at which its pseudo-component is 0.
    Pseudo(Vec<(Name<'a>, Expression)>),
    Total(Expression),
}

/// What becomes of the rows that a worksheet hides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HiddenRows {
    Read,
    Skip,
}

/// `"UB" as max fraction / 100`
#[derive(Clone, Copy, Debug)]
pub struct Alias<'a> {
    pub heading: Name<'a>,
    pub end: Option<End>,
    pub name: Name<'a>,
    pub scale: Option<Scale>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Min,
    Max,
}

impl End {
    pub fn word(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
        }
    }
}

/// Division is kept apart, since 0.1 is not exactly a tenth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Times(f64),
    Over(f64),
}

impl Scale {
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Times(factor) => value * factor,
            Self::Over(divisor) => value / divisor,
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Times(factor) => write!(formatter, "* {factor}"),
            Self::Over(divisor) => write!(formatter, "/ {divisor}"),
        }
    }
}
