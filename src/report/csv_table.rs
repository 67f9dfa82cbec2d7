//! A table for a spreadsheet, and its CSV file, in which text stays text when a spreadsheet opens it.

use super::table::printable;
use crate::output::escape_formulas;

pub enum Field<'a> {
    Text(&'a str),
    /// Empty if it is missing or infinite.
    Number(Option<f64>),
}

impl<'a> From<&'a str> for Field<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl<'a> From<&'a String> for Field<'a> {
    fn from(text: &'a String) -> Self {
        Self::Text(text)
    }
}

impl From<f64> for Field<'_> {
    fn from(value: f64) -> Self {
        Self::Number(Some(value))
    }
}

impl From<Option<f64>> for Field<'_> {
    fn from(value: Option<f64>) -> Self {
        Self::Number(value)
    }
}

#[derive(Clone, Debug)]
pub enum StoredField {
    Text(String),
    Number(f64),
    Empty,
}

#[derive(Clone, Debug)]
pub struct CsvTable {
    /// The name of its file, such as `flows.csv`.
    pub name: &'static str,
    /// The header comes first.
    pub(super) rows: Vec<Vec<StoredField>>,
}

impl CsvTable {
    pub(super) fn new<'a>(name: &'static str, header: impl IntoIterator<Item = &'a str>) -> Self {
        let mut table = Self {
            name,
            rows: Vec::new(),
        };
        table.row(header.into_iter().map(Field::Text));
        table
    }

    pub(super) fn row<'a>(&mut self, fields: impl IntoIterator<Item = Field<'a>>) {
        let fields = fields.into_iter().map(|field| match field {
            Field::Text(text) => StoredField::Text(printable(text)),
            // Adding 0 turns -0 into 0.
            Field::Number(Some(value)) if value.is_finite() => StoredField::Number(value + 0.0),
            Field::Number(_) => StoredField::Empty,
        });
        self.rows.push(fields.collect());
    }

    /// Text is quoted and numbers are not. Excel reads UTF-8 only after a byte-order mark, so a file that
    /// is not plain ASCII starts with one.
    pub fn to_text(&self) -> String {
        let field = |field: &StoredField| match field {
            StoredField::Text(text) => {
                format!("\"{}\"", escape_formulas(text).replace('"', "\"\""))
            }
            StoredField::Number(value) => ryu::Buffer::new()
                .format(*value)
                .trim_end_matches(".0")
                .into(),
            StoredField::Empty => String::new(),
        };
        let line =
            |row: &Vec<StoredField>| row.iter().map(field).collect::<Vec<_>>().join(",") + "\n";
        let text: String = self.rows.iter().map(line).collect();
        if text.is_ascii() {
            text
        } else {
            format!("\u{feff}{text}")
        }
    }
}

/// The name and the text of each table's file.
pub fn csv_files(tables: &[CsvTable]) -> Vec<(&'static str, String)> {
    tables
        .iter()
        .map(|table| (table.name, table.to_text()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::CsvTable;

    #[test]
    fn formulas_become_text_and_negative_numbers_stay_numbers() {
        let mut table = CsvTable::new("t.csv", ["=1+1", " @a", "a;-b", "say \"x\", y", "a-b"]);
        table.row([
            (-2.5).into(),
            100.0.into(),
            None.into(),
            f64::INFINITY.into(),
            1e-9.into(),
        ]);
        let expected =
            "\"'=1+1\",\"' @a\",\"a;'-b\",\"say \"\"x\"\", y\",\"a-b\"\n-2.5,100,,,1e-9\n";
        assert_eq!(table.to_text(), expected);
    }
}
