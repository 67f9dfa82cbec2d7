//! The units of a fit's components, as the table's titles state them.

use crate::diagnostic::{Diagnostic, Span};
use crate::table::term::Coding;

/// In the order in which they are preferred, where a file has a fit in several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    Fractions,
    /// In the units of the experiment, which may be fractions, percentages or grams.
    Amounts,
    Pseudo,
    LowerPseudo,
    UpperPseudo,
}

/// The words in lower case, with one space before and after each, so that phrases can be searched for.
pub(super) fn words_of(text: &str) -> String {
    let lower = text.to_lowercase();
    let words = lower.split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    format!(" {} ", words.join(" "))
}

impl Basis {
    pub(super) fn named_in(title: &str) -> Option<Self> {
        let text = words_of(title);
        let has = |phrases: &[&str]| phrases.iter().any(|phrase| text.contains(phrase));
        let in_pseudo = has(&[" pseudo ", "pseudocomp", " pseudokomp"])
            && !has(&[
                " pseudo r ",
                " pseudo r2",
                " not pseudo",
                " not in pseudo",
                " no pseudo",
            ]);
        if in_pseudo && has(&[" u pseudo", " upper pseudo"]) {
            Some(Self::UpperPseudo)
        } else if in_pseudo && has(&[" l pseudo", " lower pseudo"]) {
            Some(Self::LowerPseudo)
        } else if in_pseudo || has(&[" coded factors ", " coded coefficients ", " coded units "]) {
            Some(Self::Pseudo)
        } else if has(&[" real components ", " component proportions "]) {
            Some(Self::Fractions)
        } else {
            has(&[
                " actual components ",
                " actual factors ",
                " component amounts ",
            ])
            .then_some(Self::Amounts)
        }
    }

    pub(super) fn is_coded(self) -> bool {
        self >= Self::Pseudo
    }

    /// The error or warning if the title at `span` names this basis, and the model's `coding` contradicts it.
    pub fn against(self, span: Span, coding: &Coding) -> Option<Diagnostic> {
        let range = match coding {
            Coding::Pseudo(pseudo) if !pseudo.origins.is_empty() => Some(pseudo.range),
            _ => None,
        };
        let error =
            |message: &str, hint: &str| Diagnostic::error("table-coding", message).hint(hint);
        let found = match (self, range) {
            (Self::Fractions | Self::Amounts, Some(_)) => error(
                "the model states `pseudo`, but the fit is not in pseudo-components",
                "remove `pseudo`",
            ),
            (Self::Fractions, None) if matches!(coding, Coding::Percent) => error(
                "the model states `in percent`, but the fit is in fractions",
                "remove `in percent`",
            ),
            (Self::Amounts, None) if matches!(coding, Coding::Fraction) => Diagnostic::warning(
                "table-coding",
                "the fit is in the units of its experiment, and is read as if they were fractions",
            )
            .hint("after the file name, state `{ in percent }` if the components sum to 100, or `{ total = 100% }` if they sum to 1"),
            (Self::UpperPseudo, _) if range.is_none_or(|range| range > 0.0) => error(
                "the fit is in upper pseudo-components, and the model does not give their bounds",
                "state every upper bound after the file name: `{ pseudo a = 60%, b = 50%, c = 40% }`",
            ),
            (Self::Pseudo | Self::LowerPseudo, None) => error(
                "the fit is in pseudo-components, and the model does not give their bounds",
                "state the lower bounds after the file name: `{ pseudo a = 40%, b = 10% }`; if all are 0, `{ pseudo a = 0 }`",
            ),
            (Self::LowerPseudo, Some(range)) if range < 0.0 => error(
                "the fit is in lower pseudo-components, but the bounds of `pseudo` sum to more than the total",
                "state the lower bounds",
            ),
            _ => return None,
        };
        Some(found.at(span, "the table says so here"))
    }
}
