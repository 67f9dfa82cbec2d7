//! Draws a diagnostic with miette.

use super::message::{Diagnostic, Severity};
use super::position::Position;
use super::sources::{Source, Sources, Span};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents,
    SourceCode, SourceSpan, SpanContents,
};
use std::fmt::{self, Display};

/// Of a long line, this many characters are shown before a label, and as many from its start.
const REACH: usize = 48;

/// A line up to this many characters is shown in full.
const FULL_LINE: usize = 110;

const WIDTH: usize = 120;

impl Diagnostic {
    /// The text for a terminal, with the source lines.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let theme = if colour {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::unicode_nocolor()
        };
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_width(WIDTH)
            .with_context_lines(0)
            .with_break_words(false)
            .with_links(false);
        let mut text = String::new();
        match handler.render_report(&mut text, &Report::new(self, sources)) {
            Ok(()) => text,
            Err(fmt::Error) => format!("{}: {}\n", self.code, self.message),
        }
    }
}

/// The part of one line that is shown for some labels.
#[derive(Debug)]
struct Excerpt {
    path: String,
    line: usize,
    column: usize,
    text: String,
    /// Where `text` starts in the offsets that miette is given.
    offset: usize,
}

/// A diagnostic in miette's terms. Its source is a series of excerpts, so that labels can lie in
/// several files, and a line of a million characters takes no more room than another.
#[derive(Debug)]
struct Report {
    severity: Severity,
    code: &'static str,
    message: String,
    hint: Option<String>,
    labels: Vec<LabeledSpan>,
    excerpts: Vec<Excerpt>,
}

impl Report {
    fn new(diagnostic: &Diagnostic, sources: &Sources) -> Self {
        let mut report = Self {
            severity: diagnostic.severity,
            code: diagnostic.code,
            message: printable(&diagnostic.message),
            hint: (diagnostic.hint.as_deref())
                .map(|hint| hint.lines().map(printable).collect::<Vec<_>>().join("\n")),
            labels: Vec::new(),
            excerpts: Vec::new(),
        };
        // The file and the range of bytes of each excerpt, and where that range starts in it.
        let mut shown: Vec<(u32, usize, usize, usize)> = Vec::new();
        for (span, label) in &diagnostic.labels {
            let (start, end) = (span.start as usize, span.end as usize);
            let Some(source) = sources.files.get(span.file as usize) else {
                continue;
            };
            if source.text.get(start..end).is_none() {
                continue;
            }
            let holds = |part: &(u32, usize, usize, usize)| {
                part.0 == span.file && (part.1..=part.2).contains(&start)
            };
            let index = shown.iter().position(holds).unwrap_or_else(|| {
                let offset = report
                    .excerpts
                    .last()
                    .map_or(0, |last| last.offset + last.text.len() + 2);
                let (excerpt, from, to, lead) =
                    excerpt(source, *span, sources.range(*span).start, offset);
                report.excerpts.push(excerpt);
                shown.push((span.file, from, to, offset + lead));
                shown.len() - 1
            });
            let (_, from, to, offset) = shown[index];
            let label = (!label.is_empty()).then(|| printable(label));
            report.labels.push(LabeledSpan::new(
                label,
                offset + start - from,
                end.min(to) - start,
            ));
        }
        report
    }
}

/// Also returns the bytes of the source that it shows, and the length of what it puts before them.
fn excerpt(
    source: &Source,
    span: Span,
    position: Position,
    offset: usize,
) -> (Excerpt, usize, usize, usize) {
    let (text, start) = (&source.text, span.start as usize);
    let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
    let line_end = text[start..]
        .find('\n')
        .map_or(text.len(), |end| start + end);
    let (before, after) = (&text[line_start..start], &text[start..line_end]);
    let (mut from, mut to) = (line_start, line_end);
    if text[line_start..line_end].chars().nth(FULL_LINE).is_some() {
        from += before
            .char_indices()
            .nth_back(REACH)
            .map_or(0, |(at, _)| at);
        to = after
            .char_indices()
            .nth(REACH)
            .map_or(line_end, |(at, _)| start + at);
    }
    let lead = if from > line_start { "…" } else { "" };
    let tail = if to < line_end { "…" } else { "" };
    let excerpt = Excerpt {
        path: printable(&source.path.display().to_string()),
        line: position.line,
        column: position.column - 1,
        text: format!("{lead}{}{tail}\n", printable(&text[from..to])),
        offset,
    };
    (excerpt, from, to, lead.len())
}

/// The text with as many bytes, but none that a terminal would take for a command.
fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() && letter != '\t' && letter != '\n' {
            printable.extend(std::iter::repeat_n('?', letter.len_utf8()));
        } else {
            printable.push(letter);
        }
    }
    printable
}

impl SourceCode for Report {
    /// Refuses a span across excerpts, which makes miette draw them apart.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let holds = |excerpt: &&Excerpt| {
            excerpt.offset <= span.offset()
                && span.offset() + span.len() <= excerpt.offset + excerpt.text.len()
        };
        let excerpt = self
            .excerpts
            .iter()
            .find(holds)
            .ok_or(MietteError::OutOfBounds)?;
        Ok(Box::new(MietteSpanContents::new_named(
            excerpt.path.clone(),
            excerpt.text.as_bytes(),
            (excerpt.offset, excerpt.text.len()).into(),
            excerpt.line - 1,
            excerpt.column,
            1,
        )))
    }
}

impl Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Report {}

impl miette::Diagnostic for Report {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        Some(Box::new(format!("{severity}[{}]", self.code)))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
        })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        self.hint
            .as_ref()
            .map(|hint| Box::new(hint) as Box<dyn Display>)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}
