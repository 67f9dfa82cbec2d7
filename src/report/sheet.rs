//! A CSV file in which text stays text when a spreadsheet opens it.

use super::table::printable;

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

pub struct Sheet(String);

impl Sheet {
    pub fn new<'a>(header: impl IntoIterator<Item = &'a str>) -> Self {
        let mut sheet = Self(String::new());
        sheet.row(header.into_iter().map(Field::Text));
        sheet
    }

    pub fn row<'a>(&mut self, fields: impl IntoIterator<Item = Field<'a>>) {
        let fields = fields.into_iter().map(|field| match field {
            Field::Text(text) => format!("\"{}\"", inert(text).replace('"', "\"\"")),
            Field::Number(Some(value)) if value.is_finite() => {
                let mut buffer = ryu::Buffer::new();
                buffer.format(value + 0.0).trim_end_matches(".0").into()
            }
            Field::Number(_) => String::new(),
        });
        self.0 += &fields.collect::<Vec<_>>().join(",");
        self.0.push('\n');
    }

    /// Excel reads UTF-8 only after a byte-order mark, which plain ASCII is spared.
    pub fn into_text(self) -> String {
        if self.0.is_ascii() {
            self.0
        } else {
            format!("\u{feff}{}", self.0)
        }
    }
}

/// Puts an apostrophe before what would start a formula. Some locales start a cell at each
/// semicolon, whatever the quotes say.
fn inert(text: &str) -> String {
    let text = printable(text);
    let cells = text.split(';').map(|cell| {
        let start = cell.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{cell}", if is_formula { "'" } else { "" })
    });
    cells.collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::Sheet;

    #[test]
    fn formulas_become_text_and_negative_numbers_stay_numbers() {
        let mut sheet = Sheet::new(["=1+1", " @a", "a;-b", "say \"x\", y", "a-b"]);
        sheet.row([
            (-2.5).into(),
            100.0.into(),
            None.into(),
            f64::INFINITY.into(),
            1e-9.into(),
        ]);
        let expected =
            "\"'=1+1\",\"' @a\",\"a;'-b\",\"say \"\"x\"\", y\",\"a-b\"\n-2.5,100,,,1e-9\n";
        assert_eq!(sheet.into_text(), expected);
    }
}
