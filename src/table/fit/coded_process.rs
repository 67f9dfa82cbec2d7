//! Process variables that a program has coded: in the fit, each runs from -1 at its low level to 1 at
//! its high level. The printout does not give those levels, so they cannot be undone here.

use super::basis::words_of;
use crate::algebra::Interval;
use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::table::grid::Row;

/// The axial points of the usual central composite designs lie within ±2 in coded units.
const USUAL_REACH: f64 = 2.0;
/// A rotatable design in six factors reaches 2.83. A range beyond this is in real units.
const FARTHEST_REACH: f64 = 3.0;

/// The evidence that a fit's process variables are coded.
#[derive(Clone, Copy, Debug)]
pub enum CodedProcess {
    /// A note says so, as Minitab's does below the coefficients.
    Stated(Span),
    /// A title says that the components are coded, and programs then code the variables too.
    Likely(Span),
}

impl CodedProcess {
    pub(super) fn noted_in(row: &Row) -> Option<Self> {
        const PHRASES: [&str; 4] = [
            " coded process ",
            " coded variables ",
            " variables are coded ",
            " variables in coded ",
        ];
        let note = row.cells.iter().find(|cell| {
            let words = words_of(&cell.text);
            PHRASES.iter().any(|phrase| words.contains(phrase))
        });
        note.map(|cell| Self::Stated(cell.span))
    }

    /// The error or warning for a variable that the terms name without a coding, if the range that is
    /// declared at `declared` does not look like that of a coded variable.
    pub fn check(self, name: &str, range: Interval, declared: Span) -> Option<Diagnostic> {
        let (Self::Stated(note) | Self::Likely(note)) = self;
        let is_stated = matches!(self, Self::Stated(_));
        if range.magnitude() <= USUAL_REACH && (range.lower < 0.0 || !is_stated) {
            return None;
        }
        let (name, Interval { lower, upper }) = (shorten(name), range);
        let message = format!(
            "the fit's process variables are coded, but `{name}` is not declared from -1 to 1"
        );
        let found = match is_stated && range.magnitude() > FARTHEST_REACH {
            true => Diagnostic::error("table-coding", message),
            false => Diagnostic::warning("table-coding", message),
        };
        let hint = format!(
            "declare `variable {name} from -1 to 1`; or, to keep real units, write `{name}(LOW,HIGH)` \
             for `{name}` in each term, with the levels of the experiment: `{name}({lower},{upper})` if \
             those are the declared ends"
        );
        let found = found.at(note, "the table says so here");
        Some(found.at(declared, "declared in real units").hint(hint))
    }
}
