//! A line of printed text, as words and as cells.

use super::headings;
use crate::diagnostic::Span;
use crate::table::grid::{self, Cell, Row};
use crate::table::number::Readings;
use std::ops::Range;

/// No heading that programs print has more words than `95% CI Low` or `Pr > |t|`.
const LONGEST_HEADING: usize = 3;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    /// Where it starts in the file.
    pub offset: usize,
    pub text: &'a str,
    pub file: u32,
}

impl Line<'_> {
    fn span(&self, range: Range<usize>) -> Span {
        Span {
            file: self.file,
            start: (self.offset + range.start) as u32,
            end: (self.offset + range.end) as u32,
        }
    }

    pub fn row(&self, ranges: impl IntoIterator<Item = Range<usize>>) -> Row {
        let (mut cells, mut width) = (Vec::new(), 0);
        for range in ranges {
            let written = &self.text[range.clone()];
            let start = range.end - written.trim_start().len();
            let text = written.trim();
            let quoted = text.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            let content = grid::tidy(quoted.filter(|it| !it.contains('"')).unwrap_or(text));
            if !content.is_empty() {
                cells.push(Cell {
                    column: width,
                    text: content,
                    stored: None,
                    span: self.span(start..start + text.len()),
                });
            }
            width += 1;
        }
        Row {
            number: self.number,
            cells,
            width,
            span: self.span(0..self.text.len()),
        }
    }

    pub fn as_one_cell(&self) -> Row {
        self.row(std::iter::once(0..self.text.len()))
    }

    /// A header for coefficients that are printed without one.
    pub fn header(&self) -> Row {
        let cell = Cell {
            column: 1,
            text: "Estimate".to_owned(),
            stored: None,
            span: self.span(0..self.text.len()),
        };
        Row {
            cells: vec![cell],
            width: 2,
            ..self.as_one_cell()
        }
    }

    /// Spaces inside brackets and quotes do not separate words.
    pub fn words(&self) -> Vec<Range<usize>> {
        let (mut words, mut start) = (Vec::new(), None);
        let (mut depth, mut quote) = (0, None);
        for (at, letter) in self.text.char_indices().chain([(self.text.len(), '\n')]) {
            match letter {
                '`' | '"' if quote.is_none_or(|open| open == letter) => {
                    quote = quote.xor(Some(letter))
                }
                '(' => depth += 1,
                ')' => depth -= 1,
                _ => {}
            }
            if letter == '\n' || (letter == ' ' && depth <= 0 && quote.is_none()) {
                words.extend(start.take().map(|start| start..at));
            } else {
                start.get_or_insert(at);
            }
        }
        words
    }

    pub fn is_number(&self, word: &Range<usize>) -> bool {
        let text = &self.text[word.clone()];
        text == "NA" || (!text.starts_with('(') && Readings::of(text).is_some())
    }

    /// A number, or what stands among numbers: `<2e-16`, `***`, `0.01*`, `(1.2, 3.4)`.
    pub fn is_figure(&self, word: &Range<usize>) -> bool {
        let text = &self.text[word.clone()];
        ["NA", "NaN", "nan", "Inf", "inf", "-inf"].contains(&text)
            || (text.chars()).all(|it| it.is_ascii_digit() || "eE+-−.,;<>*() %".contains(it))
                && !text.starts_with(['e', 'E'])
    }

    /// The headings, each of as many words as make one that is known.
    pub fn headings(&self) -> Vec<Range<usize>> {
        let (words, mut headings) = (self.words(), Vec::new());
        let mut rest = &words[..];
        while let Some(first) = rest.first() {
            let of = |count: usize| first.start..rest[count - 1].end;
            let is_known = |&count: &usize| {
                let text = &self.text[of(count)];
                !text.contains("  ") && headings::role(text).is_some()
            };
            let count = (1..=LONGEST_HEADING.min(rest.len())).rfind(is_known);
            headings.push(of(count.unwrap_or(1)));
            rest = &rest[count.unwrap_or(1)..];
        }
        headings
    }

    pub fn column_of(&self, byte: usize) -> usize {
        self.text[..byte].chars().count()
    }
}
