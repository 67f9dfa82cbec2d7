//! The text that a model was read from, and places in it.

use super::position::{Position, SavedText};
use super::table_report::TableReport;
use std::ops::Range;

/// A range of bytes in the decoded and cleaned text of one of the `Sources`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self {
            end: last.end,
            ..self
        }
    }
}

/// The files that a model was read from: the `.blend` file first, then its tables.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: Vec<Source>,
    /// The `.blend` file as it was saved, if cleaning changed it.
    pub saved_model: Option<SavedText>,
    /// The statement that a cell of a table stands for.
    pub captions: std::collections::HashMap<Span, String>,
    /// How each table was read, in the order of the files.
    pub tables: Vec<TableReport>,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub path: std::path::PathBuf,
    pub text: String,
}

impl Sources {
    /// What is written at `span`, or its caption.
    pub fn text(&self, span: Span) -> &str {
        if let Some(caption) = self.captions.get(&span) {
            return caption;
        }
        &self.files[span.file as usize].text[span.start as usize..span.end as usize]
    }

    /// Where the span starts and ends in the file as it was saved. For a table, these are places in
    /// the text that diagnostics show.
    pub fn range(&self, span: Span) -> Range<Position> {
        let position =
            |offset: u32, is_end| match self.saved_model.as_ref().filter(|_| span.file == 0) {
                Some(saved) => Position::in_text(&saved.text, saved.offset(offset, is_end)),
                None => Position::in_text(&self.files[span.file as usize].text, offset as usize),
            };
        position(span.start, false)..position(span.end, span.start < span.end)
    }

    /// The number, from 1, of the line on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        let before = &self.files[span.file as usize].text.as_bytes()[..span.start as usize];
        1 + before.iter().filter(|&&byte| byte == b'\n').count()
    }
}
