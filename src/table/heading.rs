//! Headings, compared without regard to case, spaces and units.

use super::number::currency;
use crate::syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};

/// The letters and digits of a text, in lower case.
pub fn fold(text: &str) -> String {
    text.chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

#[derive(Clone, Debug)]
pub struct Heading {
    /// All of it, folded.
    pub whole: String,
    /// Folded, without a unit such as `(%)`, `[t]`, `€/kg` or `per kg`.
    pub stem: String,
    pub in_percent: bool,
    pub unit: Option<Unit>,
}

/// What a heading says its numbers are measured in, apart from percent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// So many of it make the whole, as a million ppm do.
    Share(f64),
    /// An amount, or an amount for each litre.
    Amount,
}

const SHARES: [(&str, f64); 11] = [
    ("kg/kg", 1.0),
    ("t/t", 1.0),
    ("g/100g", 1e2),
    ("‰", 1e3),
    ("g/kg", 1e3),
    ("kg/t", 1e3),
    ("ppm", 1e6),
    ("mg/kg", 1e6),
    ("g/t", 1e6),
    ("ppb", 1e9),
    ("µg/kg", 1e9),
];
const AMOUNTS: [&str; 15] = [
    "mg", "g", "kg", "t", "mt", "ton", "tons", "tonne", "tonnes", "lb", "lbs", "ml", "l", "gal",
    "bbl",
];

impl Unit {
    fn of(word: &str) -> Option<Self> {
        let word = word.replace('μ', "µ");
        let share = SHARES.iter().find(|share| share.0 == word);
        let is_amount = AMOUNTS.contains(&word.split('/').next()?);
        share
            .map(|share| Self::Share(share.1))
            .or(is_amount.then_some(Self::Amount))
    }
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let lower = text.to_lowercase().replace('_', " ");
        let spelled = lower
            .replace("<=", " max")
            .replace('≤', " max")
            .replace(">=", " min")
            .replace('≥', " min");
        let mut words = Vec::new();
        let outside = spelled
            .split(['(', '['])
            .enumerate()
            .map(|(index, part)| match index {
                0 => part,
                _ => part.split_once([')', ']']).map_or("", |(_, after)| after),
            });
        for word in outside.flat_map(str::split_whitespace) {
            if !words.is_empty() && (word == "per" || word == "in" || word.contains('/')) {
                break;
            }
            words.push(word.split('/').next().unwrap_or_default());
        }
        let says_percent = |word: &str| ["percent", "pct"].contains(&fold(word).as_str());
        words.retain(|word| !says_percent(word));
        // In other headings such a word may be part of the name, as in `Vitamin G`.
        if ["usage", "fraction", "dose", "cost", "price"]
            .iter()
            .any(|what| lower.contains(what))
        {
            words.pop_if(|word| Unit::of(word).is_some() || currency(word).is_some());
        }
        let per = lower.replace(" per ", "/").replace(" / ", "/");
        Self {
            whole: fold(text),
            stem: fold(&words.concat()),
            unit: per.split([' ', ',', '(', ')', '[', ']']).find_map(Unit::of),
            in_percent: text.contains('%') || lower.split_whitespace().any(says_percent),
        }
    }
}

/// The names that a model uses without declaring them. A column takes the one that fits it, so
/// that `crude_protein` in the model finds the heading `Crude Protein (%)`.
#[derive(Default)]
pub struct Spellings<'a> {
    exact: FxHashSet<&'a str>,
    folded: FxHashMap<String, &'a str>,
}

impl<'a> Spellings<'a> {
    pub fn add(&mut self, name: Name<'a>) {
        if self.exact.insert(name.text) {
            self.folded.entry(fold(name.text)).or_insert(name.text);
        }
    }

    /// The model's name for a column, and how closely it fits: 0 is exactly.
    pub(super) fn find(&self, title: &str, heading: &Heading) -> Option<(usize, &'a str)> {
        let folded = |key: &str| self.folded.get(key).filter(|_| !key.is_empty());
        let fits = [
            self.exact.get(title),
            folded(&heading.whole),
            folded(&heading.stem),
        ];
        fits.into_iter()
            .enumerate()
            .find_map(|(rank, name)| Some((rank, *name?)))
    }
}
