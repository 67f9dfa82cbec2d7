//! The errors for names that are not declared.

use super::place::Wanted;
use super::table_hints::{column_hint, with_encoding_hint};
use crate::diagnostic::{Diagnostic, MAX_DIAGNOSTICS, closest, shorten};
use crate::model::findings::{Findings, as_written, one_of};
use crate::model::imports::Imports;
use crate::model::symbols::{Kind, Symbols};
use crate::syntax::Name;
use rustc_hash::FxHashSet;

/// Reports the first use of each name. Hints are costly, so only those that are shown get one.
pub fn report(
    mut unknown: Vec<(Name, Wanted)>,
    symbols: &Symbols,
    imports: &Imports,
    findings: &mut Findings,
) {
    unknown.sort_by_key(|(name, _)| name.span);
    let mut seen = FxHashSet::default();
    unknown.retain(|(name, _)| seen.insert(name.text) && !findings.is_doubtful(name.text));
    let shown = unknown.into_iter().take(MAX_DIAGNOSTICS + 1);
    findings.extend(shown.map(|(name, wanted)| unknown_name(name, wanted, symbols, imports)));
}

fn unknown_name(name: Name, wanted: Wanted, symbols: &Symbols, imports: &Imports) -> Diagnostic {
    let text = name.text;
    let groups = matches!(wanted.kinds, [Kind::Material | Kind::Pool]).then_some(&Kind::Group);
    let declared = wanted
        .kinds
        .iter()
        .chain(groups)
        .flat_map(|&kind| symbols.texts(kind));
    let hint = match closest(text, declared.chain(wanted.words.iter().copied())) {
        Some(near) if near.to_lowercase() == text.to_lowercase() => {
            format!("did you mean `{}`? Capitals matter", as_written(near))
        }
        Some(near) => format!("did you mean `{}`?", as_written(near)),
        None if name.is_word("e") => "for a power of e, write `exp(…)`".to_owned(),
        None if name.is_word("used") => "write `used(NAME)`".to_owned(),
        None if name.is_word("fee") && wanted.words.contains(&text) => "a fee is a constant, stated as `fee = …`".to_owned(),
        None if groups.is_some() && text.eq_ignore_ascii_case("all") => "for every one, write `all`".to_owned(),
        None if wanted.words.contains(&text) => {
            format!("write the built-in `{text}` without quotes")
        }
        None if wanted.words.contains(&"usage") && !wanted.kinds.is_empty() => {
            "a material has `cost`, `usage` and `fraction`; a quality is stated with `=`, as in `protein = 8`".to_owned()
        }
        None => {
            let kinds = wanted
                .kinds
                .iter()
                .filter(|&&kind| !matches!(kind, Kind::Group | Kind::Variable) || !symbols.names(kind).is_empty())
                .map(|kind| kind.with_article().to_owned());
            // A price or fee is stated, and has no value in an expression.
            let words = wanted
                .words
                .iter()
                .filter(|word| !["price", "fee"].contains(word))
                .map(|word| format!("`{word}`"));
            let column = wanted.kinds.contains(&Kind::Attribute).then(|| column_hint(text, imports));
            (column.flatten()).unwrap_or_else(|| format!("here you can name {}", one_of(kinds.chain(words).collect())))
        }
    };
    Diagnostic::error("unknown-name", format!("unknown name `{}`", shorten(text)))
        .at(name.span, "not declared")
        .hint(with_encoding_hint(hint, text, imports))
}
