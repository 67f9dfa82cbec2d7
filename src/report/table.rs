//! A table for people, which the terminal and the page both show.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// On a terminal longer cells lose their middle, so that one long name does not push the other columns off the screen.
pub const WIDEST_CELL: usize = 60;

/// In rising order of urgency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tone {
    Faint,
    Plain,
    /// A value at which one of its limits is binding.
    Binding,
    Broken,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub text: String,
    /// Numbers line up on their decimal points; other text on the left.
    pub is_number: bool,
    pub tone: Tone,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            is_number: false,
            tone: Tone::Plain,
        }
    }

    pub fn number(text: String) -> Self {
        Self {
            is_number: true,
            ..Self::text(text)
        }
    }

    pub fn empty() -> Self {
        Self::text("")
    }

    pub fn toned(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// For a table whose first column is followed by equal groups of columns: the size of a group. If such
    /// a table is too wide, the later groups continue below.
    pub group: Option<usize>,
    /// Sentences below the table.
    pub notes: Vec<String>,
}

impl Table {
    pub fn new(title: &str, header: &[&str]) -> Self {
        Self {
            title: title.into(),
            header: header.iter().map(|&name| name.into()).collect(),
            rows: Vec::new(),
            group: None,
            notes: Vec::new(),
        }
    }

    /// Leaves out the columns in which no row has anything.
    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].text.is_empty()) {
                self.header.remove(column);
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
        self
    }

    /// Keeps the first rows, and says how many more there are.
    pub fn shortened(mut self, most_rows: usize) -> Self {
        if self.rows.len() > most_rows {
            let more = self.rows.len() - most_rows;
            self.rows.truncate(most_rows);
            self.notes
                .insert(0, format!("... and {more} more; --full shows all."));
        }
        self
    }
}

/// A note such as `Not used: oats, rye.`, if there are any names.
pub fn listed<'a>(label: &str, names: impl Iterator<Item = &'a str>) -> Option<String> {
    let names: Vec<&str> = names.collect();
    (!names.is_empty()).then(|| format!("{label}: {}.", names.join(", ")))
}

/// Replaces what would move the cursor or reorder a line, such as a control character in a name.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// At most `width` columns wide. A longer text loses its middle, since names often differ only at
/// their ends.
pub fn cut(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    let half = |characters: &mut dyn Iterator<Item = char>| -> Vec<char> {
        let mut used = 0;
        let fits = |character: &char| {
            used += character.width().unwrap_or(0);
            used <= width.saturating_sub(3) / 2
        };
        characters.take_while(fits).collect()
    };
    let (start, end) = (half(&mut text.chars()), half(&mut text.chars().rev()));
    let characters = start.into_iter().chain("...".chars());
    characters.chain(end.into_iter().rev()).collect()
}
