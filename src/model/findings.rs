//! Collects errors and warnings, and keeps out those that only follow from others.

use super::symbols::{Kind, Symbols};
use crate::diagnostic::{Diagnostic, MAX_DIAGNOSTICS, Severity, Span, shorten};
use crate::network::{Blend, Part};
use crate::syntax::is_plain_name;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Findings {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// Names that occur in or near an error. What seems to be missing about them may only follow from that error.
    doubtful: FxHashSet<String>,
    /// A table could not be read, so any name may be declared in it.
    pub table_lost: bool,
}

impl Findings {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let list = match diagnostic.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        // A block for several names would repeat the same diagnostic for each.
        let same = |earlier: &Diagnostic| {
            earlier.code == diagnostic.code
                && earlier.labels.first().map(|label| label.0)
                    == diagnostic.labels.first().map(|label| label.0)
                && (!earlier.labels.is_empty() || earlier.message == diagnostic.message)
        };
        if list.len() <= MAX_DIAGNOSTICS && !list.iter().any(same) {
            list.push(diagnostic);
        }
    }

    /// The value, or `None` once its error is noted.
    pub fn ok<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.ok(Err(error))
    }

    pub fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        diagnostics.into_iter().for_each(|found| self.push(found));
    }

    pub fn doubt(&mut self, name: &str) {
        self.doubtful.insert(name.to_owned());
    }

    pub fn is_doubtful(&self, name: &str) -> bool {
        self.table_lost || self.doubtful.contains(name)
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether further errors would not be shown.
    pub fn is_full(&self) -> bool {
        self.errors.len() > MAX_DIAGNOSTICS
    }

    /// The errors, or the warnings if there is no error, in the order of the text.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        let has_errors = !self.errors.is_empty();
        let mut shown = if has_errors {
            self.errors
        } else {
            self.warnings
        };
        shown.sort_by_key(|diagnostic| {
            let place = diagnostic.labels.first().map(|label| label.0);
            (place.is_none(), place)
        });
        if shown.len() > MAX_DIAGNOSTICS {
            shown.truncate(MAX_DIAGNOSTICS);
            let kind = if has_errors { "errors" } else { "warnings" };
            let message = format!("there are more {kind} than the {MAX_DIAGNOSTICS} shown");
            shown.push(Diagnostic::warning("more-not-shown", message));
        }
        shown
    }
}

pub fn overflow(span: Span) -> Diagnostic {
    Diagnostic::error(
        "number-too-large",
        "the result of this arithmetic is too large",
    )
    .at(span, "above 1.8e308")
}

/// Each side is a value as text, and the place that states it.
pub fn conflicting_values(what: &str, later: (&str, Span), earlier: (&str, Span)) -> Diagnostic {
    Diagnostic::error(
        "conflicting-values",
        format!("the {what} is given twice, with different values"),
    )
    .at(later.1, format!("{} here", later.0))
    .at(earlier.1, format!("{} here", earlier.0))
    .hint("blocks for the same name add up: a later one does not replace an earlier one")
}

pub fn missing_variable(symbols: &Symbols, blend: Blend, name: &str, span: Span) -> Diagnostic {
    let (name, owner) = (as_written(name), as_written(&symbols[blend.into()].text));
    let hint = match blend {
        Blend::Pool(_) => "a pool can use only variables of the top level".to_owned(),
        Blend::Product(_) => format!("declare it there too, with `variable {name} from … to …`"),
    };
    Diagnostic::error(
        "missing-variable",
        format!("`{owner}` has no variable `{name}`"),
    )
    .at(span, format!("depends on `{name}`"))
    .hint(hint)
}

/// The message and the hint for a route that the model does not have.
pub fn no_route(symbols: &Symbols, part: Part, blend: Blend) -> (String, String) {
    let (from, word) = match (part, blend) {
        (Part::Pool(pool), _) => (Kind::Pool.symbol(pool), "from"),
        (Part::Material(material), Blend::Pool(_)) => (Kind::Material.symbol(material), "inputs"),
        (Part::Material(material), Blend::Product(_)) => {
            (Kind::Material.symbol(material), "direct")
        }
    };
    let [from, to] = [from, blend.into()].map(|symbol| as_written(&symbols[symbol].text));
    (
        format!("there is no route from `{from}` straight into `{to}`"),
        format!("to allow it, list `{from}` after `{word}` in `{to}`"),
    )
}

/// The name as it must be typed.
pub fn as_typed(name: &str) -> String {
    if is_plain_name(name) && name != "all" {
        name.to_owned()
    } else {
        format!("\"{name}\"")
    }
}

/// `a`, `b` and 7 more
pub fn some_of<'n>(names: impl ExactSizeIterator<Item = &'n str>) -> String {
    const SHOWN: usize = 4;
    let more = names.len().saturating_sub(SHOWN);
    let mut shown: Vec<String> = names
        .take(SHOWN)
        .map(|name| format!("`{}`", as_written(name)))
        .collect();
    shown.extend((more > 0).then(|| format!("{more} more")));
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() {
        last
    } else {
        format!("{} and {last}", shown.join(", "))
    }
}

/// The name as it must be typed, but cut short if it would swamp a message.
pub fn as_written(name: &str) -> String {
    if is_plain_name(name) {
        shorten(name).into_owned()
    } else {
        format!("\"{}\"", shorten(name))
    }
}

/// `a, b or c`
pub fn one_of(mut choices: Vec<String>) -> String {
    let last = choices.pop().unwrap_or_default();
    if choices.is_empty() {
        last
    } else {
        format!("{} or {last}", choices.join(", "))
    }
}

pub fn bad_setting(span: Span, message: &str) -> Diagnostic {
    Diagnostic::error("table-setting", message).at(span, "here")
}
