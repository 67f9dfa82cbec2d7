//! Hints that end in a setting which the user can paste into the model.

use super::heading::{Heading, fold, is_among};
use super::number::Readings;
use super::words::element_name;
use crate::diagnostic::{closest, shorten};
use crate::syntax::is_plain_name;

/// What a hint needs to know about the statement that reads a table.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    /// As the model writes it.
    pub file: String,
    pub has_braces: bool,
}

impl Advice {
    /// A hint with settings to paste. `purpose` is a clause such as "if it is the cost", and each of `lines` is one
    /// alternative.
    pub fn paste(&self, purpose: &str, lines: &[String]) -> String {
        const SHOWN: usize = 12;
        let which = if lines.len() > 1 {
            "one of these"
        } else {
            "this"
        };
        let place = if self.has_braces {
            "in the braces after"
        } else {
            "after"
        };
        let lead = format!("{purpose}, put {which} {place} {}:", quoted(&self.file));
        (lines.iter().take(SHOWN)).fold(lead, |hint, line| match self.has_braces {
            true => format!("{hint}\n{line}"),
            false => format!("{hint}\n{{ {line} }}"),
        })
    }
}

/// The text as a quoted name. Curly quotes can hold straight ones.
pub fn quoted(text: &str) -> String {
    match text.contains('"') {
        true => format!("“{text}”"),
        false => format!("\"{text}\""),
    }
}

/// The name as a model must write it.
pub fn written(name: &str) -> String {
    const BUILT_IN: [&str; 10] = [
        "cost", "volume", "usage", "fraction", "pooled", "revenue", "profit", "price", "all", "but",
    ];
    match is_plain_name(name) && !BUILT_IN.contains(&name) {
        true => name.to_owned(),
        false => quoted(name),
    }
}

pub fn alias(title: &str, meaning: &str) -> String {
    format!("{} as {meaning}", quoted(title))
}

pub fn ignore(title: &str) -> String {
    format!("ignore {}", quoted(title))
}

/// A name in the model's style: `crude_protein` for `Crude Protein (%)`, but `Ca` and `SiO2`.
pub fn plain_name(heading: &Heading) -> String {
    match &heading.words[..] {
        [word]
            if word.chars().count() < 3
                || (word.len() < 6 && word.chars().skip(1).any(char::is_uppercase)) =>
        {
            word.clone()
        }
        words => words.join("_").to_lowercase(),
    }
}

/// A name for a column whose heading is already the name of something else.
pub fn other_name(heading: &Heading) -> String {
    let content = || format!("{}_content", plain_name(heading).to_lowercase());
    element_name(&heading.bare).map_or_else(content, str::to_owned)
}

/// `* 1000` or `/ 10`
pub fn factor(factor: f64) -> String {
    match factor < 1.0 {
        true => format!("/ {}", (1.0 / factor).round()),
        false => format!("* {}", factor.round()),
    }
}

/// The setting that gives a number to a cell by which a laboratory reports a negligible amount, such as `trace`.
pub fn substitute(text: &str) -> Option<String> {
    let below = text
        .strip_prefix(['<', '≤'])
        .and_then(|bound| Readings::of(bound.trim_start_matches('=')));
    let value = match below {
        Some(Readings {
            with_point: Some(a),
            with_comma: Some(b),
            ..
        }) => a.min(b),
        Some(bound) => bound.with_point.or(bound.with_comma)?,
        None => is_among(
            text,
            "t tr trace traces nd nil bdl neg negligible spuren trazas",
        )
        .then_some(0.0)?,
    };
    Some(format!("{} as {value}", quoted(text)))
}

/// The setting that gives a number to a cell that has none: the middle of `8-10`, or the 8 of `8 ± 1` or `8*`.
pub fn stand_in(text: &str) -> String {
    let pieces = text.split(|letter: char| !letter.is_ascii_digit() && !".,".contains(letter));
    let numbers: Vec<f64> = pieces
        .filter_map(|piece| piece.replace(',', ".").parse().ok())
        .collect();
    let value = match numbers[..] {
        [low, high] if text.contains(['-', '–', '~']) => ((low + high) * 5e8).round() / 1e9,
        _ => numbers.first().copied().unwrap_or(0.0),
    };
    let sign = if text.contains('%') { "%" } else { "" };
    substitute(text).unwrap_or_else(|| format!("{} as {value}{sign}", quoted(text)))
}

/// The first few texts in backticks, and how many others there are.
pub fn listed<'t>(texts: impl IntoIterator<Item = &'t str>) -> String {
    const SHOWN: usize = 8;
    let mut texts = texts.into_iter();
    let mut shown: Vec<String> = texts
        .by_ref()
        .take(SHOWN)
        .map(|text| format!("`{}`", shorten(text)))
        .collect();
    let last = match texts.count() {
        0 => shown.pop().unwrap_or_default(),
        others => format!("{others} more"),
    };
    if shown.is_empty() {
        last
    } else {
        format!("{} and {last}", shown.join(", "))
    }
}

/// How likely it is that a name was meant for a heading: 0 is the likeliest.
pub fn likeness(name: &str, title: &str) -> Option<usize> {
    let (heading, folded) = (Heading::new(title), fold(name));
    let words: Vec<String> = heading.words.iter().map(|word| fold(word)).collect();
    let initials = |words: &[String]| -> String {
        words
            .iter()
            .filter_map(|word| word.chars().next())
            .collect()
    };
    let name_words: Vec<String> = Heading::new(name)
        .words
        .iter()
        .map(|word| fold(word))
        .collect();
    // The heading of a ratio must not be suggested for the name of its numerator.
    let is_ratio = heading.words.len() > 1
        && [" per ", "/", ":"].iter().any(|sign| title.contains(sign))
        && heading.measure.is_empty();
    let is_short_for = |short: &str, long: &str| short.len() > 1 && long.starts_with(short);
    let signs = [
        heading.bare == folded
            || element_name(name) == Some(&heading.bare)
            || element_name(&heading.bare) == Some(&folded),
        closest(&folded, [heading.bare.as_str()]).is_some() && folded.len() > 3,
        name_words.iter().all(|word| words.contains(word)),
        (words.len() > 1 && initials(&words) == folded)
            || (name_words.len() > 1 && initials(&name_words) == heading.bare),
        words.iter().any(|word| {
            is_short_for(&folded, word) || is_short_for(word, &folded) || name_words.contains(word)
        }) || (heading.bare == "cp" && folded == "protein"),
    ];
    signs.iter().position(|&holds| holds).filter(|_| !is_ratio)
}
