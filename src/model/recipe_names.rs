//! Matches the names in a recipe JSON with those of the model.

use super::json_object::Entries;
use crate::diagnostic::{Diagnostic, closest};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

/// A warning names at most this many of each kind of difference.
const MOST_NAMED: usize = 8;

/// What to do where the recipe's names are not the model's.
pub enum Mismatches {
    Refused,
    /// The recipe is only a start, so reading goes on. Entries are such as "the material `rye`".
    Noted {
        unknown: IndexSet<String>,
        missing: IndexSet<String>,
    },
}

impl Mismatches {
    pub fn noted() -> Self {
        Self::Noted {
            unknown: IndexSet::new(),
            missing: IndexSet::new(),
        }
    }

    pub fn are_refused(&self) -> bool {
        matches!(self, Self::Refused)
    }

    /// Records that the recipe lacks something that the model has, or returns the error.
    pub fn missing(&mut self, what: String, error: Diagnostic) -> Result<(), Diagnostic> {
        let Self::Noted { missing, .. } = self else {
            return Err(error);
        };
        missing.insert(what);
        Ok(())
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        let Self::Noted { unknown, missing } = self else {
            return None;
        };
        let clause = |opening: &str, names: &IndexSet<String>| {
            let shown: Vec<&str> = names.iter().take(MOST_NAMED).map(String::as_str).collect();
            let rest = match names.len() - shown.len() {
                0 => String::new(),
                more => format!(", and {more} more"),
            };
            (!names.is_empty()).then(|| format!("{opening} {}{rest}", shown.join(", ")))
        };
        let clauses = [
            clause("the start has names that the model lacks:", unknown),
            clause("the start has no entry for", missing),
        ];
        let message = clauses.into_iter().flatten().collect::<Vec<_>>().join("; ");
        (!message.is_empty()).then(|| {
            Diagnostic::warning("start-adapted", message).hint(
                "what the model lacks is left out, and the other parts of each blend are scaled to sum to 1; \
                 what the start lacks begins unused",
            )
        })
    }
}

/// The model's names of one kind.
pub struct Names<'a> {
    kind: &'static str,
    names: Vec<&'a str>,
    positions: FxHashMap<String, usize>,
}

impl<'a> Names<'a> {
    pub fn new(kind: &'static str, names: impl Iterator<Item = &'a str>) -> Self {
        let names: Vec<&str> = names.collect();
        let normalised = names.iter().map(|name| name.nfc().collect());
        Self {
            kind,
            positions: normalised.zip(0..).collect(),
            names,
        }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(&name.nfc().collect::<String>()).copied()
    }

    /// The entries with positions for names. No name may come twice.
    pub fn some<T>(
        &self,
        entries: Entries<T>,
        place: &str,
        mismatches: &mut Mismatches,
    ) -> Result<Vec<(usize, T)>, Diagnostic> {
        let (mut seen, mut located) = (FxHashSet::default(), Vec::new());
        for (name, value) in entries.0 {
            match (self.position(&name), &mut *mismatches) {
                (Some(position), _) if seen.insert(position) => located.push((position, value)),
                (Some(_), _) => {
                    let message = format!("the recipe has `{name}` twice in {place}");
                    return Err(Diagnostic::error("recipe-duplicate", message));
                }
                (None, Mismatches::Refused) => return Err(self.unknown(&name, place)),
                (None, Mismatches::Noted { unknown, .. }) => {
                    unknown.insert(format!("the {} `{name}`", self.kind));
                }
            }
        }
        Ok(located)
    }

    /// As `some`, but every name must come. They are returned in the model's order.
    pub fn all<T>(
        &self,
        entries: Entries<T>,
        place: &str,
        mismatches: &mut Mismatches,
    ) -> Result<Vec<(usize, T)>, Diagnostic> {
        let mut located = self.some(entries, place, mismatches)?;
        located.sort_by_key(|entry| entry.0);
        for (position, name) in self.names.iter().enumerate() {
            if located.binary_search_by_key(&position, |at| at.0).is_err() {
                let what = format!("the {} `{name}`", self.kind);
                let error =
                    Diagnostic::error("recipe-incomplete", format!("the recipe lacks {what}"))
                        .hint("list every pool and product; write `{}` for one that is not used");
                mismatches.missing(what, error)?;
            }
        }
        Ok(located)
    }

    fn unknown(&self, name: &str, place: &str) -> Diagnostic {
        let kind = self.kind;
        let message =
            format!("the recipe has `{name}` in {place}, but the model has no such {kind}");
        let hint = match closest(name, self.names.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "was the recipe made for another model?".to_owned(),
        };
        Diagnostic::error("recipe-unknown-name", message).hint(hint)
    }
}
