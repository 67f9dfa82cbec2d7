//! The CSV tables as the worksheets of one xlsx workbook.

use super::csv_table::{CsvTable, StoredField};
use crate::diagnostic::Diagnostic;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

/// In pixels. One long name should not push the other columns out of sight.
const WIDEST_COLUMN: u32 = 400;

pub fn workbook(tables: &[CsvTable]) -> Result<Vec<u8>, Diagnostic> {
    workbook_of(
        tables
            .iter()
            .map(|table| (table.name.trim_end_matches(".csv"), &*table.rows)),
    )
}

/// Each worksheet is a name and its rows, of which the first is the header.
///
/// Text is stored as text, so a name such as `007` or `=A1` needs no escape, and stays as it is.
pub fn workbook_of<'a>(
    worksheets: impl Iterator<Item = (&'a str, &'a [Vec<StoredField>])>,
) -> Result<Vec<u8>, Diagnostic> {
    let failure = |place: &str, error: XlsxError| {
        Diagnostic::error("workbook-size", format!("cannot write {place} to a workbook: {error}"))
            .hint("a worksheet holds 1,048,576 rows and 16,384 columns, and a cell 32,767 characters; CSV files have no such limits")
    };
    let mut workbook = Workbook::new();
    for (name, rows) in worksheets {
        fill(workbook.add_worksheet(), name, rows)
            .map_err(|error| failure(&format!("the table `{name}`"), error))?;
    }
    // With a fixed date, the same results give the same bytes.
    let save = ExcelDateTime::from_ymd(2000, 1, 1).and_then(|date| {
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&date));
        workbook.save_to_buffer()
    });
    save.map_err(|error| failure("the tables", error))
}

fn fill(worksheet: &mut Worksheet, name: &str, rows: &[Vec<StoredField>]) -> Result<(), XlsxError> {
    worksheet.set_name(name)?;
    worksheet.set_row_format(0, &Format::new().set_bold())?;
    worksheet.set_freeze_panes(1, 0)?;
    for (row, fields) in (0..).zip(rows) {
        for (column, field) in fields.iter().enumerate() {
            let column = column
                .try_into()
                .map_err(|_| XlsxError::RowColumnLimitError)?;
            match field {
                StoredField::Text(text) => worksheet.write_string(row, column, text)?,
                StoredField::Number(value) => worksheet.write_number(row, column, *value)?,
                StoredField::Empty => continue,
            };
        }
    }
    worksheet.set_autofit_max_width(WIDEST_COLUMN).autofit();
    Ok(())
}
