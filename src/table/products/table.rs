//! What a table says of its products.

use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::End;
use crate::table::advice::{self, Advice};
use crate::table::column::Label;

pub struct ProductTable {
    pub advice: Advice,
    pub rows: Vec<ProductRow>,
    /// What each column of limits is about.
    pub subjects: Vec<Subject>,
}

pub struct ProductRow {
    pub name: Label,
    pub price: Option<(f64, Span)>,
    /// What to report if its price cell is empty, and nothing else in the model gives it a price.
    pub empty_price: Option<Diagnostic>,
    pub limits: Vec<Specification>,
}

pub struct Subject {
    pub name: Label,
    pub title: String,
    pub is_built_in: bool,
    /// `None` for an equation.
    pub end: Option<End>,
    pub(super) is_share: bool,
}

pub struct Specification {
    /// The position among the table's subjects.
    pub subject: usize,
    pub value: f64,
    pub has_percent_sign: bool,
    pub span: Span,
}

impl Subject {
    /// The limit as it would be written in the product's block.
    pub fn statement(&self, value: f64) -> String {
        let name = if self.is_built_in {
            self.name.text.clone()
        } else {
            advice::written(&self.name.text)
        };
        let sign = match self.end {
            Some(End::Min) => ">=",
            Some(End::Max) => "<=",
            None => "=",
        };
        match self.is_share {
            true => format!("{name} {sign} {}%", (value * 1e12).round() / 1e10),
            false => format!("{name} {sign} {value}"),
        }
    }
}
