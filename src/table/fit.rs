//! A table of fitted polynomials: a row for each term, and a column for each attribute.

use super::columns::{Columns, Label, Series};
use super::heading::Heading;
use crate::diagnostic::Diagnostic;

/// Folded headings, of which the first that a table has is taken.
pub const TERM: &[&str] = &["term", "terms", "factor", "component"];

/// What statistics programs print beside the coefficients.
const STATISTICS: [&str; 20] = [
    "stderror",
    "stderr",
    "standarderror",
    "secoef",
    "tvalue",
    "tratio",
    "statistic",
    "pvalue",
    "prt",
    "probt",
    "vif",
    "df",
    "95cilow",
    "95cihigh",
    "95ci",
    "tstat",
    "lower95",
    "upper95",
    "lower950",
    "upper950",
];

pub struct FitTable {
    pub terms: Vec<Label>,
    pub attributes: Vec<Series>,
}

pub fn read(columns: &mut Columns) -> Option<FitTable> {
    let column = columns.take_required(TERM)?;
    let terms = (0..column.cells.len())
        .filter_map(|row| columns.log.label(&column, row))
        .collect();
    let is_statistic = |heading: &Heading| STATISTICS.contains(&heading.whole.as_str());
    for row in (0..column.cells.len())
        .filter(|&row| columns.is_blank_row(row, is_statistic))
        .collect::<Vec<_>>()
    {
        let error = Diagnostic::error("table-empty-cell", "the term has no coefficient");
        columns
            .log
            .reject(&column, row, error.hint("write 0, or remove the row"));
    }
    // Fits that share a table need not share their terms.
    let attributes = columns.attributes(Some(0.0), is_statistic);
    if attributes.is_empty() {
        let message = format!(
            "{}: no column of coefficients stands beside it",
            columns.log.place(&column, None)
        );
        columns
            .log
            .push(Diagnostic::error("table-header", message).at(column.span, "only terms"));
    }
    Some(FitTable { terms, attributes })
}
