//! A figure that a model may state once, or again with the same value.

use crate::diagnostic::Span;
use crate::model::findings::{Findings, conflicting_values};

#[derive(Clone, Copy, Default)]
pub enum Stated {
    #[default]
    Absent,
    At(f64, Span),
    /// The figure is set from outside the model, which overrides whatever the model states.
    Overridden(f64),
}

impl Stated {
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Absent => None,
            Self::At(value, _) | Self::Overridden(value) => Some(value),
        }
    }

    /// `what` names the figure in the error for a second, different value.
    pub fn state(&mut self, value: f64, span: Span, what: &str, findings: &mut Findings) {
        match *self {
            Self::Absent => *self = Self::At(value, span),
            Self::At(earlier, place) if earlier != value => findings.push(conflicting_values(
                what,
                (&value.to_string(), span),
                (&earlier.to_string(), place),
            )),
            _ => {}
        }
    }
}
