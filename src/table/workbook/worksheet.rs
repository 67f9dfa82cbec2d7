//! The cells of one sheet, whatever the format of its workbook.

use super::number_format::Decoration;
use crate::table::grid::{self, Hidden, MAX_CELLS};
use crate::table::number::Readings;
use crate::text::{self, MAX_FILE_BYTES};
use calamine::{DataRef, ExcelDateTime};
use std::collections::BTreeMap;
use std::fmt::Display;

pub const SHEET_ROWS: u32 = 1 << 20;
pub const SHEET_COLUMNS: u32 = 1 << 14;

/// The row and the column, from 0.
pub type Address = (u32, u32);

/// The text and the stored number of each cell that is not empty.
pub type Cells = BTreeMap<Address, (String, Option<f64>)>;

#[derive(Clone)]
pub struct Tab {
    pub name: String,
    pub visible: bool,
}

/// Why a workbook cannot be read.
pub enum Fault {
    Unreadable(String),
    TooManyCells,
    UnpacksTooLarge,
}

impl Fault {
    pub fn unreadable(cause: impl Display) -> Self {
        Self::Unreadable(cause.to_string())
    }

    pub fn outside_the_sheet() -> Self {
        Self::unreadable("a cell lies outside the sheet")
    }
}

pub enum Value {
    Number(f64, Decoration),
    Text(String),
    /// In the form of ISO 8601, by which `where` picks it.
    Date(String),
    /// A formula that was never computed is neither empty nor 0.
    Uncomputed,
}

impl Value {
    pub fn new(data: &DataRef, format: &str) -> Self {
        let number = |number| Self::Number(number, Decoration::of(format, number));
        match data {
            DataRef::Int(value) => number(*value as f64),
            DataRef::Float(value) => number(*value),
            DataRef::String(text) => Self::Text(text.clone()),
            DataRef::SharedString(text) => Self::Text((*text).to_owned()),
            DataRef::Bool(value) => Self::Text(value.to_string().to_uppercase()),
            DataRef::DateTime(date) => Self::date(date),
            DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Self::Date(text.clone()),
            DataRef::Error(error) => Self::Text(error.to_string()),
            DataRef::Empty => Self::Text(String::new()),
        }
    }

    fn date(date: &ExcelDateTime) -> Self {
        // Excel's calendar ends with the year 9999.
        if !(0.0..2_958_466.0).contains(&date.as_f64()) {
            return Self::Date("(a date)".to_owned());
        }
        let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
        Self::Date(format!(
            "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"
        ))
    }

    fn content(&self) -> (String, Option<f64>) {
        match *self {
            Self::Number(number, _) if !number.is_finite() => (number.to_string(), None),
            Self::Number(number, decoration) => (decoration.show(number), Some(number)),
            Self::Text(ref text) => (grid::tidy(&text::clean(text.clone())), None),
            Self::Date(ref text) if Readings::of(text).is_some() => ("(a date)".to_owned(), None),
            Self::Date(ref text) => (grid::tidy(text.trim_end_matches("T00:00:00")), None),
            Self::Uncomputed => ("(formula without a saved value)".to_owned(), None),
        }
    }
}

/// The cells and bytes that the worksheets of one workbook may still take.
pub struct Budget {
    cells: usize,
    bytes: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            cells: MAX_CELLS,
            bytes: MAX_FILE_BYTES,
        }
    }
}

impl Budget {
    fn take(&mut self, bytes: usize) -> Result<(), Fault> {
        let left = self.cells.checked_sub(1).zip(self.bytes.checked_sub(bytes));
        (self.cells, self.bytes) = left.ok_or(Fault::TooManyCells)?;
        Ok(())
    }
}

pub struct Worksheet<'a> {
    pub cells: Cells,
    pub hidden: Hidden,
    budget: &'a mut Budget,
}

impl<'a> Worksheet<'a> {
    pub fn new(budget: &'a mut Budget) -> Self {
        Self {
            cells: Cells::new(),
            hidden: Hidden::default(),
            budget,
        }
    }

    pub fn set(&mut self, address: Address, value: &Value) -> Result<(), Fault> {
        let content = value.content();
        self.budget.take(content.0.len())?;
        if address.0 >= SHEET_ROWS || address.1 >= SHEET_COLUMNS {
            return Err(Fault::outside_the_sheet());
        }
        if !content.0.is_empty() {
            self.cells.insert(address, content);
        }
        Ok(())
    }

    /// Handles merged cells. A figure that is merged over several cells may be meant for each or for their sum, and is
    /// stored only in the first. So the other cells are marked, and do not count as empty, unless they are only
    /// layout: in a row with nothing else, or in a column with nothing above.
    pub fn merge(&mut self, areas: &[(Address, Address)]) -> Result<(), Fault> {
        let mut tops = BTreeMap::new();
        for &(row, column) in self.cells.keys() {
            tops.entry(column).or_insert(row);
        }
        for &(first, last) in areas {
            if !self.cells.get(&first).is_some_and(is_figure) {
                continue;
            }
            for row in first.0..=last.0.min(SHEET_ROWS - 1) {
                self.budget.take(0)?;
                if self.cells.range((row, 0)..(row + 1, 0)).next().is_none() {
                    continue;
                }
                let marker = Value::Text(match row == first.0 {
                    true => "(merged with the cell to its left)".to_owned(),
                    false => "(merged with the cell above)".to_owned(),
                });
                for (&column, &top) in tops.range(first.1..=last.1.max(first.1)) {
                    self.budget.take(0)?;
                    if (row, column) != first && top < row {
                        self.set((row, column), &marker)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// A number, or a text such as `max. 20 kg` that may be meant as one.
fn is_figure((text, stored): &(String, Option<f64>)) -> bool {
    let lower = text.to_lowercase();
    let size = ["max", "min", "up to"]
        .iter()
        .find_map(|word| lower.strip_prefix(word))
        .unwrap_or(&lower)
        .trim_start_matches([' ', '.', '<', '>', '=', '≤', '≥', '~']);
    let is_short = size.split(' ').count() <= 2 && !size.contains(". ");
    stored.is_some()
        || Readings::of(text).is_some()
        || text.starts_with("(formula")
        || (is_short && size.starts_with(|first: char| first.is_ascii_digit()))
}
