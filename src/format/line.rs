//! Words and numbers as every solver reads them.

use std::io::{self, Write};

#[derive(Default)]
pub struct Text {
    bytes: Vec<u8>,
    line_start: usize,
}

impl Text {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.line_start = 0;
    }

    /// Appends text without a separator.
    pub fn put(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    /// Appends a space and the word.
    pub fn word(&mut self, word: &str) -> &mut Self {
        self.bytes.push(b' ');
        self.put(word)
    }

    /// Appends a space and the shortest digits that read back as the same number, and never `-0`.
    pub fn number(&mut self, value: f64) -> &mut Self {
        debug_assert!(value.is_finite());
        let integer = value as i32;
        if f64::from(integer) == value {
            self.word(itoa::Buffer::new().format(integer))
        } else {
            self.word(ryu::Buffer::new().format_finite(value))
        }
    }

    /// Appends an index without a separator.
    pub fn index(&mut self, index: usize) -> &mut Self {
        self.put(itoa::Buffer::new().format(index))
    }

    pub fn end_line(&mut self) -> &mut Self {
        self.bytes.push(b'\n');
        self.line_start = self.bytes.len();
        self
    }

    pub fn line(&mut self, line: &str) -> &mut Self {
        self.put(line).end_line()
    }

    pub fn line_length(&self) -> usize {
        self.bytes.len() - self.line_start
    }

    pub fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.bytes)
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// Writes a short passage.
pub fn write_text(out: &mut dyn Write, fill: impl FnOnce(&mut Text)) -> io::Result<()> {
    let mut text = Text::default();
    fill(&mut text);
    text.write_to(out)
}
