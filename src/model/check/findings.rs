//! Collects errors and warnings, and keeps out those that only follow from others.

use super::symbols::{Kind, Symbols};
use crate::diagnostic::{Diagnostic, MAX_DIAGNOSTICS, Severity, closest, shorten};
use crate::syntax::{Name, Tree, is_plain_name};
use rustc_hash::FxHashSet;

/// What would have been understood in the place of an unknown name.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub kinds: &'static [Kind],
    pub words: &'static [&'static str],
}

#[derive(Default)]
pub struct Findings<'a> {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// The first use of each unknown name. Hints are costly, so only those shown get one.
    unknown: Vec<(Name<'a>, Wanted)>,
    unknown_texts: FxHashSet<&'a str>,
    /// Names that an error has touched: what seems to be missing about them may not be.
    doubtful: FxHashSet<&'a str>,
    /// A table could not be read, so any name may be declared in it.
    pub table_lost: bool,
}

impl<'a> Findings<'a> {
    pub fn after_parsing(tree: &Tree<'a>) -> Self {
        Self {
            errors: tree.errors.clone(),
            doubtful: tree.doubtful.iter().copied().collect(),
            ..Self::default()
        }
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        let list = match diagnostic.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        // A block for several names would say the same thing for each.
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

    pub fn unknown(&mut self, name: Name<'a>, wanted: Wanted) {
        if self.unknown_texts.insert(name.text) {
            self.unknown.push((name, wanted));
        }
    }

    pub fn doubt(&mut self, name: &'a str) {
        self.doubtful.insert(name);
    }

    pub fn is_doubtful(&self, name: &str) -> bool {
        self.table_lost || self.doubtful.contains(name)
    }

    pub fn absorb(&mut self, other: Self) {
        for diagnostic in other.errors.into_iter().chain(other.warnings) {
            self.push(diagnostic);
        }
        for (name, wanted) in other.unknown {
            self.unknown(name, wanted);
        }
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty() || !self.unknown.is_empty()
    }

    /// Whether further errors would not be shown.
    pub fn is_full(&self) -> bool {
        self.errors.len() > MAX_DIAGNOSTICS
    }

    pub fn into_diagnostics(mut self, symbols: &Symbols) -> Vec<Diagnostic> {
        self.unknown.sort_by_key(|(name, _)| name.span);
        let unknown: Vec<Diagnostic> = (self.unknown.iter())
            .filter(|(name, _)| !self.is_doubtful(name.text))
            .take(MAX_DIAGNOSTICS + 1)
            .map(|&(name, wanted)| unknown_name(name, wanted, symbols))
            .collect();
        self.errors.extend(unknown);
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

fn unknown_name(name: Name, wanted: Wanted, symbols: &Symbols) -> Diagnostic {
    let text = name.text;
    let declared = wanted
        .kinds
        .iter()
        .flat_map(|&kind| symbols.names(kind))
        .map(|name| name.text);
    let hint = match closest(text, declared.chain(wanted.words.iter().copied())) {
        Some(near) if near.to_lowercase() == text.to_lowercase() => {
            format!("did you mean `{}`? Capitals matter", as_written(near))
        }
        Some(near) => format!("did you mean `{}`?", as_written(near)),
        None if wanted.words.contains(&text) => {
            format!("write the built-in `{text}` without quotes")
        }
        None if wanted.words.contains(&"usage") && !wanted.kinds.is_empty() => {
            "a material has `cost`, `usage` and `fraction`; its qualities go into an attribute, as in `attribute protein = 8*corn + 46*soy`, or into a table".to_owned()
        }
        None => {
            let kinds = wanted
                .kinds
                .iter()
                .map(|kind| kind.with_article().to_owned());
            // A price is stated, and has no value in an expression.
            let words = wanted
                .words
                .iter()
                .filter(|word| **word != "price")
                .map(|word| format!("`{word}`"));
            format!("here you can name {}", one_of(kinds.chain(words).collect()))
        }
    };
    Diagnostic::error("unknown-name", format!("unknown name `{}`", shorten(text)))
        .at(name.span, "not declared")
        .hint(hint)
}

/// The name as it must be typed.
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
