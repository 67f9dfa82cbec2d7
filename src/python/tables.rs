//! How a model read its tables, as the dicts of `Model.tables`.

use crate::api::TableReport;
use pyo3::prelude::*;
use std::path::PathBuf;

#[derive(IntoPyObject)]
pub struct Table {
    path: PathBuf,
    sheet: Option<String>,
    other_sheets: Vec<String>,
    range: Option<String>,
    transposed: bool,
    header_row: Option<usize>,
    rows_read: usize,
    columns: Vec<Column>,
    skipped_rows: Vec<SkippedRow>,
}

#[derive(IntoPyObject)]
struct Column {
    heading: String,
    role: &'static str,
    detail: String,
}

#[derive(IntoPyObject)]
struct SkippedRow {
    number: usize,
    text: String,
    reason: String,
}

impl From<TableReport> for Table {
    fn from(report: TableReport) -> Self {
        let columns = report.columns.into_iter().map(|column| Column {
            heading: column.heading,
            role: column.role.name(),
            detail: column.detail,
        });
        let skipped_rows = report.skipped_rows.into_iter().map(|row| SkippedRow {
            number: row.number,
            text: row.text,
            reason: row.reason.into(),
        });
        Self {
            path: report.path,
            sheet: report.sheet,
            other_sheets: report.other_sheets,
            range: report.range,
            transposed: report.transposed,
            header_row: report.header_row,
            rows_read: report.rows_read,
            columns: columns.collect(),
            skipped_rows: skipped_rows.collect(),
        }
    }
}
