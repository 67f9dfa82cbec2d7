//! Reports as text.

use crate::diagnostic::TableReport;
use crate::report::{Detail, Terminal, table_reports};

/// How tables and sentences are laid out. They are for people, and may change.
#[derive(Clone, Copy, Debug)]
pub struct TextOptions {
    width: usize,
    colour: bool,
    full: bool,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self {
            width: 100,
            colour: false,
            full: false,
        }
    }
}

impl TextOptions {
    /// 100 columns, no colour, and long lists cut short.
    pub fn new() -> Self {
        Self::default()
    }

    /// The columns of the terminal. A wider table continues below.
    #[must_use]
    pub fn width(self, width: usize) -> Self {
        Self { width, ..self }
    }

    /// Whether to use ANSI escape sequences.
    #[must_use]
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Whether to leave nothing out of the tables of a large model.
    #[must_use]
    pub fn full(self, full: bool) -> Self {
        Self { full, ..self }
    }

    pub(super) fn detail(&self) -> Detail {
        Detail::full_if(self.full)
    }

    pub(super) fn laid_out(&self, fill: impl FnOnce(&mut Terminal)) -> String {
        let mut terminal = Terminal::new(self.width, self.colour);
        fill(&mut terminal);
        terminal.into_text()
    }
}

impl TableReport {
    /// What `blendc check --tables` prints for the reports of one model.
    pub fn to_text(reports: &[Self], options: &TextOptions) -> String {
        options.laid_out(|out| table_reports(reports, options.detail(), out))
    }
}
