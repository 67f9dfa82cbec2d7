//! The text of `check --tables`.

use super::table::{Cell, Table, Tone, cut};
use super::terminal::Terminal;
use super::text::Detail;
use crate::diagnostic::{ColumnRole, SkippedRow, TableReport};
use indexmap::IndexMap;

/// So many of the rows that are skipped for one reason are named, unless all detail is asked for.
const NAMED_ROWS: usize = 12;

pub fn table_reports(reports: &[TableReport], detail: Detail, out: &mut Terminal) {
    if reports.is_empty() {
        out.heading("The model reads no tables.");
    }
    for report in reports {
        let is_read = |sheet: &str| {
            (reports.iter())
                .any(|other| other.path == report.path && other.sheet.as_deref() == Some(sheet))
        };
        let mut table = columns(report);
        table.notes = skipped_rows(report, detail);
        let unread: Vec<&str> = report
            .other_sheets
            .iter()
            .map(String::as_str)
            .filter(|sheet| !is_read(sheet.trim()))
            .collect();
        if !unread.is_empty() {
            table.notes.push(format!(
                "Sheets that no statement reads: {}.",
                unread.join(", ")
            ));
        }
        match table.rows.is_empty() {
            true => out.heading(&format!("{}: no table was read", report.path.display())),
            false => out.table(&table),
        }
    }
}

/// What the file calls a row and a column of the table.
fn directions(report: &TableReport) -> (&'static str, &'static str) {
    match report.transposed {
        true => ("column", "row"),
        false => ("row", "column"),
    }
}

fn columns(report: &TableReport) -> Table {
    let (row, column) = directions(report);
    let sheet = report
        .sheet
        .as_ref()
        .map_or(String::new(), |sheet| format!(", sheet \"{sheet}\""));
    let range = report
        .range
        .as_ref()
        .map_or(String::new(), |range| format!(", cells {range} only"));
    let header = match report.header_row {
        Some(number) => format!("headings in {row} {number}"),
        None => "headings from the model".to_owned(),
    };
    let plural = if report.rows_read == 1 { "" } else { "s" };
    let title = format!(
        "{}{sheet}{range}: {header}, {} {row}{plural} read",
        report.path.display(),
        report.rows_read
    );
    let mut table = Table::new(&title, &[column, "read as", ""]);
    for column in &report.columns {
        let tone = if column.role == ColumnRole::Unused {
            Tone::Faint
        } else {
            Tone::Plain
        };
        let texts = [&column.heading, column.role.name(), &column.detail];
        table
            .rows
            .push(texts.map(|text| Cell::text(text).toned(tone)).to_vec());
    }
    table
}

/// A sentence for each reason.
fn skipped_rows(report: &TableReport, detail: Detail) -> Vec<String> {
    let mut by_reason: IndexMap<&str, Vec<&SkippedRow>> = IndexMap::new();
    for row in &report.skipped_rows {
        by_reason.entry(row.reason).or_default().push(row);
    }
    let most = if matches!(detail, Detail::Full) {
        usize::MAX
    } else {
        NAMED_ROWS
    };
    let sentence = |(reason, rows): (&str, Vec<&SkippedRow>)| {
        let named = rows.iter().take(most).map(|row| match row.text.is_empty() {
            true => row.number.to_string(),
            false => format!("{} ({})", row.number, cut(&row.text, 40)),
        });
        let more = match rows.len().saturating_sub(most) {
            0 => String::new(),
            more => format!(" and {more} more, which --full names"),
        };
        let plural = if rows.len() == 1 { "" } else { "s" };
        let named = named.collect::<Vec<_>>().join(", ");
        format!(
            "Skipped {}{plural} {named}{more}: {reason}.",
            directions(report).0
        )
    };
    by_reason.into_iter().map(sentence).collect()
}
