//! What a table says of its materials. A fault is kept with its row or cell, since it counts only
//! if the model uses that.

use super::bound::Bound;
use crate::diagnostic::{Diagnostic, Span};
use crate::table::advice::Advice;
use crate::table::column::Label;
use crate::table::units::Measure;
use rustc_hash::FxHashSet;

pub struct MaterialTable {
    pub advice: Advice,
    pub header: Span,
    pub rows: Vec<MaterialRow>,
    /// The names of the rows that are left out, having neither a cost nor a use.
    pub unpriced: FxHashSet<String>,
    pub attributes: Vec<Quality>,
    /// The headings of all columns that have no other role, attributes or not.
    pub titles: Vec<String>,
    /// If the table has no column of costs, the settings that would each give it one.
    pub cost_settings: Vec<String>,
    /// Whether the headings in those settings say that they are prices.
    pub speaks_of_money: bool,
}

pub struct MaterialRow {
    pub name: Label,
    /// `None` if the table has no column of costs.
    pub cost: Option<Result<(f64, Span), Box<Diagnostic>>>,
    pub limits: Vec<(Bound, f64, Span)>,
    /// Any one of these makes the material unfit for use.
    pub faults: Vec<Diagnostic>,
    /// The model names it in a list or block, so it has not been overlooked.
    pub is_listed: bool,
}

/// A column that is a linear attribute.
pub struct Quality {
    pub name: Label,
    pub title: String,
    /// Its unit as written, if that is not in the title.
    pub unit_apart: Option<String>,
    /// One for each of the table's rows.
    pub values: Vec<Value>,
    pub measure: Measure,
    pub percent: Percent,
    /// The limits that its heading may also mean, the likeliest first.
    pub possible_limits: &'static [Bound],
}

pub enum Value {
    Number(f64),
    Empty,
    Unread(Box<Diagnostic>),
}

/// Where a column's percent sign is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Percent {
    Nowhere,
    /// In the heading, so the cell `12` is read as 12.
    InHeading,
    /// In the cells, so the cell `12%` is read as 0.12.
    InCells,
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(*value),
            _ => None,
        }
    }
}
