//! A workbook of any format, which its content decides.

use super::archive;
use super::ods::{self, Ods};
use super::worksheet::{Budget, Cells, Fault, Tab, Worksheet};
use super::xls::Xls;
use super::xlsx::Xlsx;
use crate::table::grid::Hidden;

const ZIP: &[u8] = b"PK\x03\x04";
/// The container of xls files and of workbooks with a password.
const COMPOUND_FILE: &[u8] = &[0xd0, 0xcf, 0x11, 0xe0];

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub struct Book {
    format: Format,
    budget: Budget,
}

enum Format {
    Xlsx(Box<Xlsx>),
    Xls(Box<Xls>),
    Ods(Ods),
}

impl Book {
    pub fn open(bytes: &[u8]) -> Result<Self, Fault> {
        let format = if bytes.starts_with(COMPOUND_FILE) {
            Format::Xls(Box::new(Xls::open(bytes)?))
        } else {
            match archive::unpack(bytes)? {
                parts if ods::is_ods(&parts) => Format::Ods(Ods::open(parts)?),
                parts if parts.iter().any(|part| part.name == "xl/workbook.bin") => {
                    return Err(Fault::unreadable("it is in Excel's binary format, xlsb"));
                }
                parts => Format::Xlsx(Box::new(Xlsx::open(parts)?)),
            }
        };
        Ok(Self {
            format,
            budget: Budget::default(),
        })
    }

    pub fn tabs(&self) -> Vec<Tab> {
        match &self.format {
            Format::Xlsx(book) => book.tabs(),
            Format::Xls(book) => book.tabs(),
            Format::Ods(book) => book.tabs(),
        }
    }

    pub fn cells(&mut self, tab: &Tab) -> Result<(Cells, Hidden), Fault> {
        let mut sheet = Worksheet::new(&mut self.budget);
        match &mut self.format {
            Format::Xlsx(book) => book.read(&tab.name, &mut sheet),
            Format::Xls(book) => book.read(&tab.name, &mut sheet),
            Format::Ods(book) => book.read(&tab.name, &mut sheet),
        }?;
        sheet.hidden.rows.sort_by_key(|rows| *rows.start());
        sheet.hidden.columns.sort_by_key(|columns| *columns.start());
        Ok((sheet.cells, sheet.hidden))
    }
}
