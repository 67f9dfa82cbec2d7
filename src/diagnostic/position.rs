//! From spans, which are in cleaned text, back to places in a file as it was saved.

/// A place in a file as it was saved. A line ends in LF, CRLF or CR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// From 1, in characters. A byte-order mark does not count.
    pub column: usize,
    /// From 1, in UTF-16 code units, as the Language Server Protocol counts them.
    pub utf16_column: usize,
    /// From 0, in bytes of the text in UTF-8. That is the offset in the file, if the file is in UTF-8.
    pub offset: usize,
}

impl Position {
    pub(super) fn in_text(text: &str, offset: usize) -> Self {
        let before = &text[..offset];
        let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let line = match line_start {
            0 => before.trim_start_matches('\u{feff}'),
            _ => &before[line_start..],
        };
        let line_ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        Self {
            line: 1 + line_ends,
            column: 1 + line.chars().count(),
            utf16_column: 1 + line.encode_utf16().count(),
            offset,
        }
    }
}

/// A text as it was saved, where cleaning changed it.
#[derive(Clone, Debug, Default)]
pub struct SavedText {
    pub text: String,
    /// In ascending order, offsets in the cleaned text and in `text` from which the two advance
    /// together. Where characters were removed, two entries have the same cleaned offset.
    pub anchors: Vec<(u32, u32)>,
}

impl SavedText {
    /// Removed characters lie before the start of a span, and after its end.
    pub(super) fn offset(&self, cleaned: u32, is_end: bool) -> usize {
        let mut next = self.anchors.partition_point(|anchor| anchor.0 < cleaned);
        let exact = self.anchors[next..]
            .iter()
            .take_while(|anchor| anchor.0 == cleaned)
            .count();
        next += if is_end { exact.min(1) } else { exact };
        let (from, saved) = next.checked_sub(1).map_or((0, 0), |at| self.anchors[at]);
        let offset = (saved + (cleaned - from)) as usize;
        (0..=offset.min(self.text.len()))
            .rfind(|&at| self.text.is_char_boundary(at))
            .unwrap_or(0)
    }
}
