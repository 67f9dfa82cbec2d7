//! Headings, compared without regard to case, spaces and units.

use super::number::currency;
use super::units::{Measure, Unit, is_unit};
use super::words::{BESIDE_ENDS, IDENTIFYING, LEAST, MOST, NAMING, SORTING, SPECIFYING};
use crate::syntax::{End, is_name_part};

/// The letters and digits of a text, in lower case.
pub fn fold(text: &str) -> String {
    text.chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

#[derive(Clone, Debug)]
pub struct Heading {
    /// The letters and digits of the complete heading, in lower case: see `fold`.
    pub folded: String,
    /// Folded, without a unit such as `(%)`, `[t]`, `€/kg` or `per kg`.
    pub stem: String,
    /// The stem without a unit that stands as its last words, as in `Sodium mg`.
    pub bare: String,
    /// The words of `bare`, as they are written.
    pub words: Vec<String>,
    pub in_percent: bool,
    pub unit: Option<Unit>,
    pub measure: Measure,
    /// A unit that stands in a row of units or in the cells.
    pub unit_apart: Option<String>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let spaced = text.replace('_', " ").replace('（', "(").replace('）', ")");
        let lower = spaced.to_lowercase();
        let spelled = spaced
            .replace("<=", " max")
            .replace('≤', " max")
            .replace(">=", " min")
            .replace('≥', " min");
        let is_money = lower.contains("cost") || lower.contains("price");
        let mut words = words_before_unit(&spelled, is_money);
        let says_percent = |word: &str| ["percent", "pct"].contains(&fold(word).as_str());
        words.retain(|word| !says_percent(word));
        // Unless the heading is of a price or a limit, such a word may be part of the name, as in `Vitamin G`.
        if is_money
            || ["usage", "fraction", "dose"]
                .iter()
                .any(|what| lower.contains(what))
        {
            words.pop_if(|word| {
                Unit::of(&word.to_lowercase()).is_some() || currency(word).is_some()
            });
        }
        let stem = fold(&words.concat());
        // The parts of a ratio stay together, so that the denominator is not taken for a unit.
        let mut words: Vec<&str> = (words.into_iter())
            .flat_map(|word| {
                if word.contains(['/', ':']) {
                    vec![word]
                } else {
                    parts(word)
                }
            })
            .collect();
        let is_only_money = Measure::of(&spelled).currency.is_some()
            && is_unit(&lower)
            && !(lower.len() < 4
                && lower.chars().all(char::is_alphabetic)
                && !is_among(&lower, "usd eur gbp chf"));
        let is_unit = |word: &str| {
            word != "Mg" && (is_unit(&word.to_lowercase()) || is_among(word, "100 per"))
        };
        while words.len() > 1
            && words
                .pop_if(|word| is_unit(word) || fold(word).is_empty())
                .is_some()
        {}
        // What follows the name, so that `Mg` and `DM` are no units in `Mg (%)` and `DM (%)`.
        let name_end = words.iter().fold(0, |end, word| {
            spelled[end..]
                .find(word)
                .map_or(end, |start| end + start + word.len())
        });
        let per = lower.replace(" per ", "/").replace(" / ", "/");
        // At the start of a heading, `LB` is a lower bound and no pound.
        let per = per
            .strip_prefix("lb")
            .filter(|rest| !rest.starts_with(['s', '/']))
            .unwrap_or(&per);
        Self {
            folded: fold(text),
            unit_apart: None,
            stem,
            bare: fold(&words.concat()),
            words: words
                .iter()
                .flat_map(|word| parts(word))
                .map(str::to_owned)
                .collect(),
            unit: per.split([' ', ',', '(', ')', '[', ']']).find_map(Unit::of),
            in_percent: text.contains('%') || parts(text).into_iter().any(says_percent),
            measure: Measure::of(&spelled[if is_only_money { 0 } else { name_end }..]),
        }
    }

    /// Adds a unit that stands apart from the heading, in a row of units or in the cells.
    pub fn add_unit(&mut self, text: &str) {
        let apart = Self::new(text);
        self.unit_apart = Some(text.to_owned());
        self.in_percent |= apart.in_percent;
        self.unit = self.unit.or(apart.unit);
        if self.measure.is_empty() {
            self.measure = Measure::of(text);
        }
    }

    /// Whether the column identifies or classifies rows, as `Item no` and `Category` do. An `Octane number` does not.
    pub fn is_identifier(&self) -> bool {
        let lists = [
            IDENTIFYING,
            NAMING,
            SORTING,
            "art article part stock cat s sr fdc",
        ];
        let is_known = |word: &String| {
            lists.iter().any(|list| is_among(word, list)) || word.parse::<u32>().is_ok()
        };
        ["", "item"].contains(&self.folded.as_str())
            || self.words.last().is_some_and(|word| {
                is_among(word, "category group type class family unit")
                    && self.words.iter().all(is_known)
            })
            || (self.has_word(IDENTIFYING) && self.words.iter().all(is_known))
    }

    /// Whether one of its words is in a list of folded words that spaces separate.
    pub fn has_word(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(word, list))
    }
}

/// Whether a heading names a lower or an upper bound and nothing else, as `Min`, `≤` and `lower bounds` do.
pub fn end_of_limit(heading: &Heading) -> Option<End> {
    let lists = [LEAST, MOST, SPECIFYING, BESIDE_ENDS];
    let says_no_more =
        (heading.words.iter()).all(|word| lists.iter().any(|list| is_among(word, list)));
    match (heading.has_word(LEAST), heading.has_word(MOST)) {
        (true, false) if says_no_more => Some(End::Min),
        (false, true) if says_no_more => Some(End::Max),
        _ => None,
    }
}

/// Whether the text, as a heading, has one of these stems. A test for the stem's first letters spares most cells the parsing.
pub fn has_stem(text: &str, stems: &[&str]) -> bool {
    let folded = fold(text);
    stems.iter().any(|stem| folded.contains(&stem[..4]))
        && stems.contains(&Heading::new(text).stem.as_str())
}

pub fn is_among(word: &str, list: &str) -> bool {
    let word = fold(word);
    list.split_whitespace().any(|listed| listed == word)
}

/// The words outside brackets, up to a unit such as `per kg`. A ratio such as `Ca/P` is no unit.
fn words_before_unit(text: &str, is_money: bool) -> Vec<&str> {
    let outside = text
        .split(['(', '['])
        .enumerate()
        .map(|(index, part)| match index {
            0 => part,
            _ => part.split_once([')', ']']).map_or("", |(_, after)| after),
        });
    let mut all = outside.flat_map(str::split_whitespace).peekable();
    let mut words = Vec::new();
    while let Some(word) = all.next() {
        let next = all.peek().copied().unwrap_or_default();
        let quotient = match word.split_once('/') {
            Some((above, "")) => Some((above, next)),
            None if word.eq_ignore_ascii_case("per") => Some(("", next)),
            both => both,
        };
        let is_rate = quotient.is_some_and(|(above, below)| {
            let (above, below) = (above.to_lowercase(), below.to_lowercase());
            // No rate is per milligram, so `mg` in a ratio such as `K/Mg` is magnesium.
            is_money
                || (is_unit(&above) && above != "mg")
                || (is_unit(&below) && below != "mg")
                || below.starts_with(|letter: char| letter.is_ascii_digit())
                || fold(&below).is_empty()
        });
        if !words.is_empty() && (is_rate || word.eq_ignore_ascii_case("in")) {
            break;
        }
        match word.split_once('/').filter(|_| is_rate) {
            Some((above, below)) => {
                words.push(above);
                all.next_if(|_| below.is_empty());
            }
            None => words.push(word),
        }
    }
    words
}

/// `maxInclusion` and `min.dose` are two words each. `pH` and `SiO2` are one.
fn parts(text: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    for piece in text.split(|letter: char| !is_name_part(letter) || letter == '_') {
        let (mut start, mut small_letters) = (0, 0);
        for (position, letter) in piece.char_indices() {
            if small_letters > 1 && letter.is_uppercase() {
                parts.push(&piece[start..position]);
                start = position;
            }
            small_letters = if letter.is_lowercase() {
                small_letters + 1
            } else {
                0
            };
        }
        parts.extend(Some(&piece[start..]).filter(|part| !part.is_empty()));
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::Heading;

    #[test]
    fn a_unit_is_cut_off_and_a_ratio_is_not() {
        for (text, stem, bare) in [
            ("Crude Protein (%)", "crudeprotein", "crudeprotein"),
            ("Energy kcal/kg", "energy", "energy"),
            ("Sodium mg/100g", "sodium", "sodium"),
            ("Fat per serving", "fat", "fat"),
            ("Price/ Serving", "price", "price"),
            ("price_usd_t", "priceusd", "price"),
            ("Total_Fat g", "totalfatg", "totalfat"),
            ("proteinPct", "proteinpct", "protein"),
            ("ME_per_kg", "me", "me"),
            ("Ca/P", "cap", "cap"),
            ("Ca / Mg", "camg", "camg"),
            ("K/Mg", "kmg", "kmg"),
            ("Lys per ME", "lysperme", "lysperme"),
            ("Lys SID/CP", "lyssidcp", "lyssidcp"),
        ] {
            let heading = Heading::new(text);
            assert_eq!((&*heading.stem, &*heading.bare), (stem, bare), "{text}");
        }
    }

    #[test]
    fn units_differ_only_where_both_are_stated_and_are_not_the_same() {
        for (a, b, differ, factor) in [
            ("Ca (g/kg)", "Ca (%)", true, Some(0.1)),
            ("Mg, ppm", "Mg%", true, Some(1e-4)),
            ("Ca g/100 g", "Ca %", false, Some(1.0)),
            ("Ca (% DM)", "Ca (%)", true, None),
            ("Ca", "Ca (%)", false, None),
            ("RS", "Calories per dollar", false, None),
            ("cost (EUR/kg)", "Price €/tonne", true, Some(1000.0)),
            ("price_eur_t", "Cost (€ per t)", false, Some(1.0)),
            ("cost ($/t)", "€/t", true, None),
        ] {
            let (a, b) = (Heading::new(a).measure, Heading::new(b).measure);
            assert_eq!(
                (a.contradicts(&b), a.factor_to(&b)),
                (differ, factor),
                "{a:?} {b:?}"
            );
        }
    }
}
