//! A rectangle of cells in a spreadsheet's notation, such as `B2:F9`.

use crate::diagnostic::{Diagnostic, shorten};
use crate::syntax::Name;
use std::fmt;
use std::ops::RangeInclusive;

/// Rows count from 1 and columns from 0, as those of `Row` and `Cell` do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellRange {
    /// Ends at `usize::MAX` if the range is open below, as `B2:F` is.
    pub rows: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

impl CellRange {
    pub fn of(written: Name) -> Result<Self, Diagnostic> {
        Self::parse(&written.text.replace(['$', ' '], "")).ok_or_else(|| {
            let message = format!("`{}` is not a range of cells", shorten(written.text));
            Diagnostic::error("table-setting", message)
                .at(written.span, "not a range")
                .hint("write the top left and the bottom right cell, as in \"B2:F9\", or \"B2:F\" for all rows below")
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let corner = |text: &str, open_row: usize| {
            let (letters, digits) =
                text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
            if !(1..=3).contains(&letters.len()) {
                return None;
            }
            let value = |letter: u8| usize::from(letter.to_ascii_uppercase() - b'A') + 1;
            let column = letters
                .bytes()
                .fold(0, |sum, letter| 26 * sum + value(letter));
            let row = if digits.is_empty() {
                open_row
            } else {
                digits.parse().ok()?
            };
            Some((row, column - 1))
        };
        let (first, last) = text.split_once(':')?;
        let ((top, left), (bottom, right)) = (corner(first, 1)?, corner(last, usize::MAX)?);
        (0 < top && top <= bottom && left <= right).then_some(Self {
            rows: top..=bottom,
            columns: left..=right,
        })
    }
}

/// `A` for 0, and `AA` for 26.
pub fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.to_string(),
        before => format!("{}{last}", column_letters(before - 1)),
    }
}

impl fmt::Display for CellRange {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [left, right] =
            [self.columns.start(), self.columns.end()].map(|&end| column_letters(end));
        write!(formatter, "{left}{}:{right}", self.rows.start())?;
        match *self.rows.end() {
            usize::MAX => Ok(()),
            bottom => write!(formatter, "{bottom}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::CellRange;

    #[test]
    fn a_range_is_written_as_it_is_read() {
        for text in ["A1:B2", "Z3:AA", "AZ10:BA11"] {
            assert_eq!(CellRange::parse(text).unwrap().to_string(), text);
        }
        assert_eq!(CellRange::parse("b2:aa9").unwrap().columns, 1..=26);
        for text in [
            "", "A1", "B2:A3", "A3:B2", "A0:B2", "1:2", "AAAA1:B2", "A1:Bé",
        ] {
            assert_eq!(CellRange::parse(text), None, "{text}");
        }
    }
}
