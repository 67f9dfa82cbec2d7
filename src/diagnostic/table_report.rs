//! What became of each sheet, column and row of a table that a model reads.

use crate::choice::choices;
use std::path::PathBuf;

/// How one statement of a model read its table. `blendc check --tables` prints it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableReport {
    /// The table's file.
    pub path: PathBuf,
    /// The worksheet that was read, if the file is a workbook.
    pub sheet: Option<String>,
    /// The workbook's other worksheets, which this statement does not read.
    pub other_sheets: Vec<String>,
    /// The cells to which a `range` setting confines the table, such as `B2:F9`.
    pub range: Option<String>,
    /// Whether the table is `transposed`. Its columns are then rows of the file, and its rows columns.
    pub transposed: bool,
    /// The number of the header row, from 1. `None` if the model supplies the headings, or no header was found.
    pub header_row: Option<usize>,
    /// The number of materials, products, terms or runs that were read.
    pub rows_read: usize,
    /// Every column, from left to right. Those that a long layout makes come last.
    pub columns: Vec<ColumnReport>,
    /// The rows that are not empty and were not read, from top to bottom.
    pub skipped_rows: Vec<SkippedRow>,
}

/// What became of one column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnReport {
    /// The heading, as a setting names it.
    pub heading: String,
    /// What the column is to the model.
    pub role: ColumnRole,
    /// The attribute's name, the kind of limit, or why the column is not used. Its wording may change.
    pub detail: String,
}

choices! {
    /// What a column of a table is to the model.
    pub enum ColumnRole {
        /// The names of the materials or products, or the terms of a fit.
        Name = "name",
        /// The materials' costs.
        Cost = "cost",
        /// The products' prices.
        Price = "price",
        /// A limit on each material or product.
        Limit = "limit",
        /// A linear attribute, or the coefficients of a fitted one.
        Attribute = "attribute",
        /// A component's fraction in each run of an experiment.
        Component = "component",
        /// It picks the rows that are read, or holds the headings or values of a long layout.
        Layout = "layout",
        /// The model takes nothing from it.
        Unused = "unused",
    }
}

/// A row of a table that was not read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SkippedRow {
    /// From 1, as an editor or spreadsheet shows it.
    pub number: usize,
    /// The row's name, or else its first cell.
    pub text: String,
    /// Why it was skipped. The wording may change.
    pub reason: &'static str,
}
