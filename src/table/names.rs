//! Which column has the names, and which rows are data rather than subheadings or totals.

use super::advice;
use super::cells::Log;
use super::column::{Column, Label};
use super::columns::Columns;
use super::heading::{Heading, end_of_limit, fold, is_among};
use super::meanings::UNTITLED;
use super::number::Readings;
use super::words::{IDENTIFYING, LEAST, MOST, NAME, NAMING, SORTING, SUMMARY};
use crate::diagnostic::{ColumnRole, Diagnostic, shorten};
use crate::syntax::ImportKind;
use rustc_hash::FxHashSet;

/// The column that `as name` or its heading marks, or else the only one that can have the names.
pub fn take_names(columns: &mut Columns) -> Option<Column> {
    find_names(columns).inspect(|names| columns.log.describe(names, ColumnRole::Name, ""))
}

fn find_names(columns: &mut Columns) -> Option<Column> {
    if let Some(column) = columns.take(NAME) {
        return Some(column);
    }
    let candidates = candidates(&columns.remaining, &columns.log);
    if let [only] = candidates[..] {
        return Some(columns.remaining.remove(only));
    }
    let request = columns.log.request;
    let all = &columns.remaining;
    let offered = if candidates.is_empty() {
        (0..all.len().min(2)).collect()
    } else {
        candidates
    };
    let lines: Vec<String> = offered
        .iter()
        .map(|&position| advice::alias(&all[position].title, "name"))
        .collect();
    let message = format!(
        "`{}` does not say which column has the names",
        request.path.display()
    );
    let mut error =
        Diagnostic::error("table-header", message).at(columns.log.lines[0].1, "the header");
    error.hint = (!lines.is_empty()).then(|| request.advice.paste("to say which it is", &lines));
    columns.log.push(error);
    None
}

/// The columns of text that may hold the names, after each test for a column of names has ruled out what it can.
pub fn candidates(columns: &[Column], log: &Log) -> Vec<usize> {
    let spellings = log.request.spellings;
    let is_text = |column: &Column| {
        column.meaning.is_none() && column.texts().next().is_some() && !column.is_mostly_numbers()
    };
    let mut left: Vec<usize> = (0..columns.len())
        .filter(|&position| is_text(&columns[position]))
        .collect();
    // Labels such as `Minimum daily intake` may stand in any column of text, below the materials.
    let variety = |column: &Column| {
        let labels = column
            .cells
            .iter()
            .rev()
            .flatten()
            .take(4)
            .filter(|cell| is_summary(&cell.text));
        column.variety().saturating_sub(labels.count())
    };
    let most_varied = left
        .iter()
        .map(|&position| variety(&columns[position]))
        .max()
        .unwrap_or(0);
    let signs: [&dyn Fn(&Column) -> bool; 6] = [
        &|column| column.texts().any(|text| spellings.listed.contains(text)),
        &|column| 4 * variety(column) > 3 * most_varied,
        &|column| !column.heading.has_word(IDENTIFYING) && !column.heading.has_word(SORTING),
        &|column| column.heading.has_word("name names"),
        &|column| column.heading.has_word(NAMING) || column.title == UNTITLED,
        &|column| log.request.transposed && std::ptr::eq(column, &columns[0]),
    ];
    for sign in signs {
        if left.iter().any(|&position| sign(&columns[position])) {
            left.retain(|&position| sign(&columns[position]));
        }
    }
    left
}

/// A row that has a name.
pub struct NamedRow {
    pub position: usize,
    pub name: Label,
    /// It has nothing but its name, as a subheading or a footnote does.
    pub is_bare: bool,
}

/// Keeps the rows for which `reason` gives no reason to skip them, and reports the others as skipped.
pub fn retain_rows(
    rows: &mut Vec<NamedRow>,
    log: &mut Log,
    mut reason: impl FnMut(&NamedRow, &mut Log) -> Option<&'static str>,
) {
    rows.retain(|row| {
        reason(row, log)
            .map(|reason| log.skip(row.position, &row.name.text, reason))
            .is_none()
    });
    log.report.rows_read = rows.len();
}

/// Why a row that `is_bare` is skipped.
pub const BARE: &str = "a name without values, such as a subheading";

/// Leaves out rows without a name, rows of totals, and any other table that follows below.
pub fn named_rows(names: &Column, others: &[&Column], log: &mut Log) -> Vec<NamedRow> {
    let spellings = log.request.spellings;
    let numeric: Vec<&Column> = others
        .iter()
        .copied()
        .filter(|column| column.is_mostly_numbers())
        .collect();
    let (mut rows, mut is_below_table, mut nameless_reported) = (Vec::new(), false, false);
    // If all rows have names such as `Daily requirement`, they are products, and none is a summary of the others.
    let are_all_specifications = log.request.kind == ImportKind::Products
        && names
            .texts()
            .all(|name| is_summary(name) && end_of_limit(&Heading::new(name)).is_none());
    for position in 0..names.cells.len() {
        let cells = || others.iter().filter_map(|column| column.filled(position));
        let has_numbers = cells().any(|cell| Readings::of(&cell.text).is_some());
        let (number, span) = log.lines[position + 1];
        let name = names.cells[position]
            .as_ref()
            .map(|cell| cell.text.as_str());
        let is_listed = name.is_some_and(|name| spellings.mentions(name));
        let first_cell = || {
            others
                .iter()
                .find_map(|column| column.cells[position].as_ref())
        };
        let text = name
            .or_else(|| Some(&first_cell()?.text))
            .unwrap_or_default();
        let warn = |log: &mut Log, warning: Diagnostic| {
            let message = format!("{}: {}", log.line(number), warning.message);
            log.push(Diagnostic { message, ..warning }.at(span, "skipped"));
        };
        let headings: Vec<(&str, &str)> = (numeric.iter().filter(|_| !has_numbers))
            .filter_map(|column| {
                Some((
                    column.filled(position)?.text.as_str(),
                    column.title.as_str(),
                ))
            })
            .collect();
        if !is_listed
            && !headings.is_empty()
            && headings
                .iter()
                .all(|(text, title)| fold(text) == fold(title))
        {
            log.skip(position, text, "repeats the header");
            continue;
        }
        let is_limit =
            |text: &str| is_among(text, LEAST) || is_among(text, MOST) || is_among(text, SUMMARY);
        let follows_gap = number > log.lines[position].0 + 1;
        let different: FxHashSet<&str> = headings.iter().map(|heading| heading.0).collect();
        if !is_listed
            && !is_below_table
            && !rows.is_empty()
            && (different.iter().any(|text| is_limit(text)) || (follows_gap && different.len() > 1))
        {
            is_below_table = true;
            let message = "another table seems to start here, and is not read";
            warn(log, Diagnostic::warning("table-row-skipped", message));
        }
        let reason = match name {
            _ if is_below_table && !is_listed => "part of another table",
            None => {
                if has_numbers && !std::mem::replace(&mut nameless_reported, true) {
                    warn(
                        log,
                        Diagnostic::warning(
                            "table-row-skipped",
                            "rows without a name are not read",
                        ),
                    );
                }
                "no name"
            }
            Some(name) if !is_listed && !are_all_specifications && is_summary(name) => {
                if has_numbers {
                    let message = format!(
                        "`{}` is taken for a row of totals or requirements, and is not read",
                        shorten(name)
                    );
                    warn(log, Diagnostic::warning("table-total-row", message));
                }
                "totals or requirements"
            }
            Some(_) => {
                rows.extend(log.label(names, position).map(|name| NamedRow {
                    position,
                    name,
                    is_bare: cells().next().is_none(),
                }));
                continue;
            }
        };
        log.skip(position, text, reason);
    }
    if rows.is_empty() {
        let message = format!("{}: no row below it has a name", log.place(names, None));
        log.push(Diagnostic::error("table-header", message).at(names.span, "the names"));
    }
    rows
}

/// `Total`, `Subtotal cereals` or `Minimum daily intake`, but not `Total mixed ration`.
fn is_summary(name: &str) -> bool {
    let first = name.split_whitespace().next().unwrap_or_default();
    let may_name_a_limit = is_among(first, "lower upper spec min max");
    is_among(name, SUMMARY)
        || (may_name_a_limit && end_of_limit(&Heading::new(name)).is_some())
        || is_among(first, "subtotal minimum maximum")
        || name.to_lowercase().contains("requirement")
}
