//! Lays out tables and sentences in columns of characters.

use super::table::{Cell, Table, Tone, WIDEST_CELL, cut, printable};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

const INDENT: &str = "  ";
const GUTTER: usize = 2;

/// Text for a terminal or a log, built block by block.
pub struct Terminal {
    width: usize,
    colour: bool,
    text: String,
}

impl Terminal {
    pub fn new(width: usize, colour: bool) -> Self {
        Self {
            width,
            colour,
            text: String::new(),
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn into_text(self) -> String {
        self.text
    }

    /// Starts a block.
    pub fn heading(&mut self, title: &str) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text += &self.painted(&printable(title), "1");
        self.text.push('\n');
    }

    pub fn blank_line(&mut self) {
        self.text.push('\n');
    }

    /// An indented line, as it is.
    pub fn line(&mut self, line: &str) {
        self.raw_line(&printable(line));
    }

    /// Indented, and broken between words.
    pub fn paragraph(&mut self, text: &str) {
        let mut line = String::new();
        for word in printable(text).split(' ') {
            if !line.is_empty() && INDENT.len() + line.width() + word.width() > self.width {
                self.raw_line(&std::mem::take(&mut line));
            }
            line += word;
            line.push(' ');
        }
        self.raw_line(&line);
    }

    /// A table without rows is left out.
    pub fn table(&mut self, table: &Table) {
        if table.rows.is_empty() {
            return;
        }
        self.heading(&table.title);
        let columns: Vec<Column> = (0..table.header.len())
            .map(|index| Column::new(table, index))
            .collect();
        for (position, band) in self.bands(&columns, table.group).into_iter().enumerate() {
            if position > 0 {
                self.text.push('\n');
            }
            let shown = || columns[..1].iter().chain(&columns[band.clone()]);
            if table.header.iter().any(|name| !name.is_empty()) {
                self.row(shown().map(|column| (&column.header, Tone::Faint)));
            }
            for (index, row) in table.rows.iter().enumerate() {
                let is_blank = row[band.clone()].iter().all(|cell| cell.text.is_empty());
                if !(is_blank && table.group.is_some()) {
                    self.row(shown().map(|column| (&column.cells[index].0, column.cells[index].1)));
                }
            }
        }
        for note in &table.notes {
            self.paragraph(note);
        }
    }

    /// Splits the columns into bands, each of which fits the terminal beside the first column.
    fn bands(&self, columns: &[Column], group: Option<usize>) -> Vec<Range<usize>> {
        let group = group.unwrap_or(columns.len());
        let room = self.width.saturating_sub(INDENT.len() + columns[0].width);
        let (mut bands, mut start, mut used) = (Vec::new(), 1, 0);
        for (index, members) in columns[1..].chunks(group).enumerate() {
            let width: usize = members.iter().map(|column| GUTTER + column.width).sum();
            if used > 0 && used + width > room {
                bands.push(start..1 + index * group);
                (start, used) = (1 + index * group, 0);
            }
            used += width;
        }
        bands.push(start..columns.len());
        bands
    }

    fn row<'a>(&mut self, cells: impl Iterator<Item = (&'a String, Tone)>) {
        let painted = cells.map(|(text, tone)| match tone {
            Tone::Plain => text.clone(),
            Tone::Faint => self.painted(text, "2"),
            Tone::Binding => self.painted(text, "33"),
            Tone::Broken => self.painted(text, "1;31"),
        });
        let line = painted.collect::<Vec<_>>().join(&" ".repeat(GUTTER));
        self.raw_line(&line);
    }

    fn raw_line(&mut self, line: &str) {
        self.text += format!("{INDENT}{line}").trim_end();
        self.text.push('\n');
    }

    fn painted(&self, text: &str, code: &str) -> String {
        if self.colour && !text.trim().is_empty() {
            format!("\x1b[{code}m{text}\x1b[0m")
        } else {
            text.into()
        }
    }
}

/// A column's texts, all padded to one width.
struct Column {
    width: usize,
    header: String,
    cells: Vec<(String, Tone)>,
}

impl Column {
    fn new(table: &Table, index: usize) -> Self {
        let cells: Vec<&Cell> = table.rows.iter().map(|row| &row[index]).collect();
        let texts: Vec<String> = cells.iter().map(|cell| shown(cell)).collect();
        let numbers = || texts.iter().zip(&cells).filter(|(_, cell)| cell.is_number);
        let most_decimals = numbers().map(|(text, _)| tail_width(text)).max();
        let texts: Vec<String> = (texts.iter().zip(&cells))
            .map(|(text, cell)| match most_decimals {
                Some(most) if cell.is_number => text.clone() + &" ".repeat(most - tail_width(text)),
                _ => text.clone(),
            })
            .collect();
        let header = cut(&printable(&table.header[index]), WIDEST_CELL);
        let widths = texts.iter().chain([&header]).map(|text| text.width());
        let width = widths.max().unwrap_or(0);
        Self {
            width,
            header: padded(&header, width, most_decimals.is_some()),
            cells: (texts.iter().zip(&cells))
                .map(|(text, cell)| (padded(text, width, cell.is_number), cell.tone))
                .collect(),
        }
    }
}

/// The marks say in plain text what colour says on a terminal.
fn shown(cell: &Cell) -> String {
    let mark = match cell.tone {
        Tone::Binding if cell.is_number => "*",
        Tone::Broken if cell.is_number => "!",
        _ => "",
    };
    cut(&printable(&cell.text), WIDEST_CELL) + mark
}

/// The width of what follows a number's integer part.
fn tail_width(number: &str) -> usize {
    let is_integer_part = |c: char| c.is_ascii_digit() || c == '-' || c == '+';
    number.trim_start_matches(is_integer_part).width()
}

fn padded(text: &str, width: usize, to_the_right: bool) -> String {
    let padding = " ".repeat(width - text.width());
    if to_the_right {
        padding + text
    } else {
        format!("{text}{padding}")
    }
}

#[cfg(test)]
mod tests {
    use super::{Cell, Table, Terminal, Tone};

    fn shown(table: &Table, width: usize) -> String {
        let mut terminal = Terminal::new(width, false);
        terminal.table(table);
        terminal.into_text()
    }

    #[test]
    fn wide_characters_and_decimal_points_line_up() {
        let mut table = Table::new("T", &["name", "value"]);
        table.rows = vec![
            vec![Cell::text("食塩"), Cell::number("1.25".into())],
            vec![
                Cell::text("a\x1b"),
                Cell::number("30".into()).toned(Tone::Binding),
            ],
        ];
        let expected = "T\n  name     value\n  食塩      1.25\n  a\\u{1b}  30*\n";
        assert_eq!(shown(&table, 80), expected);
    }

    #[test]
    fn a_wide_table_continues_below_without_its_blank_rows() {
        let mut table = Table::new("T", &["", "first", "second"]);
        table.group = Some(1);
        let one = || Cell::number("1".into());
        table.rows = vec![
            vec![Cell::text("a"), one(), Cell::empty()],
            vec![Cell::text("b"), one(), one()],
        ];
        let expected = "T\n     first\n  a      1\n  b      1\n\n     second\n  b       1\n";
        assert_eq!(shown(&table, 12), expected);
    }
}
