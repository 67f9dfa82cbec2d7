//! The units that headings and cells name.

use super::number::{Readings, currency};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// What a heading says its numbers are measured in, apart from percent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// A mass fraction, with the number of parts in 100%: a million for ppm.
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
    /// `word` is in lower case.
    pub fn of(word: &str) -> Option<Self> {
        let word = word.replace('μ', "µ");
        let share = SHARES.iter().find(|share| share.0 == word);
        let is_amount = AMOUNTS.contains(&word.split('/').next()?);
        share
            .map(|share| Self::Share(share.1))
            .or(is_amount.then_some(Self::Amount))
    }
}

/// Each line has the spellings of one unit.
const SPELLINGS: &str = "\
% percent pct percentage
‰
ppm
ppb
µg μg ug mcg
mg мг
g gm gr gram grams г
kg kgs kilo kilogram kilograms кг
t mt ton tons tonne tonnes т
dt
lb lbs pound pounds
oz ounce
cwt
bu bushel
ml
l litre liter litres liters л
hl
m3 m³
cm3 cm³ cc
gal gallon gallons
bbl barrel barrels
bpd
cal
kcal ккал
mcal
kj
mj мдж
btu
iu ie ui
meq
psi
kpa
cst
cents cent
dm ms ts
serving servings portion
unit units each piece pcs
cup
bag bags sack
day
head";

const SAME_CURRENCY: [(&str, &str); 9] = [
    ("$", "USD"),
    ("US$", "USD"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("₹", "INR"),
    ("R$", "BRL"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("Fr.", "CHF"),
];

/// One spelling for all those of a currency.
pub fn currency_code(word: &str) -> Option<&'static str> {
    let found = match word {
        "ft" => return None,
        "euro" | "euros" => "EUR",
        "dollar" | "dollars" => "USD",
        "rs" | "rupees" => "INR",
        "руб" | "rub" => "₽",
        "元" => "CNY",
        _ => currency(word)?,
    };
    let same = SAME_CURRENCY.iter().find(|same| same.0 == found);
    Some(same.map_or(found, |same| same.1))
}

/// The first spelling of the unit that a word in lower case is, such as `kg` or the `g` of `100g`.
fn simple_unit(word: &str) -> Option<&'static str> {
    let word = word.trim_start_matches(|letter: char| letter.is_ascii_digit());
    static FIRST: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
        let line = |line: &'static str| line.split(' ').zip(line.split(' ').take(1).cycle());
        SPELLINGS.lines().flat_map(line).collect()
    });
    FIRST.get(word).copied()
}

/// The words, numbers and signs of a text.
fn atoms(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|letter: char| letter.is_whitespace() || "/()[],._-:*".contains(letter));
    parts
        .flat_map(|part| match part.find(['%', '‰']) {
            Some(sign) if sign > 0 => [&part[..sign], &part[sign..]],
            Some(_) if part.starts_with('%') => ["%", &part[1..]],
            _ => [part, ""],
        })
        .filter(|atom| !atom.is_empty() && *atom != "per")
}

/// Whether a text in lower case is nothing but a unit, such as `kcal/100 g` or `€/t`.
pub fn is_unit(text: &str) -> bool {
    let is_known = |atom: &str| simple_unit(atom).or(currency_code(atom)).is_some();
    let is_count = |atom: &str| atom.bytes().all(|byte| byte.is_ascii_digit());
    atoms(text).any(is_known) && atoms(text).all(|atom| is_known(atom) || is_count(atom))
}

/// The number and the unit of a text such as `12 g` or `$1.50/kg`.
pub fn split_unit(text: &str) -> Option<(&str, &str)> {
    let first_digit = text.find(|letter: char| letter.is_ascii_digit())?;
    let is_after = |letter: char| !matches!(letter, '0'..='9' | '.' | ',' | ' ' | '\'');
    let (number, unit) = text.split_at(first_digit + text[first_digit..].find(is_after)?);
    let fits = is_unit(&unit.to_lowercase())
        && !unit.starts_with(['-', '(', '*', ':'])
        && Readings::of(text).is_none()
        && Readings::of(number).is_some();
    fits.then(|| (number.trim_end(), unit))
}

/// A unit in a form that can be compared. A part that is not stated is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Measure {
    pub currency: Option<&'static str>,
    pub rest: String,
}

impl Measure {
    /// Words of `text` that are no units are passed over.
    pub fn of(text: &str) -> Self {
        let text = text.to_lowercase().replace("100 ", "100");
        let units: Vec<String> = atoms(&text)
            .filter_map(|atom| {
                let count = atom.bytes().take_while(u8::is_ascii_digit).count();
                Some(format!("{}{}", &atom[..count], simple_unit(atom)?))
            })
            .collect();
        let rest = units.join("/");
        // Calories per dollar are no price.
        let quotient = format!(" {}", text.replace('_', " ")).replace(" per ", "/");
        let mut not_divisors = (quotient.split('/').enumerate())
            .flat_map(|(position, part)| atoms(part).skip(position.min(1)));
        let same = [
            ("g/100g", "%"),
            ("mg/kg", "ppm"),
            ("g/t", "ppm"),
            ("kg/t", "g/kg"),
            ("‰", "g/kg"),
        ];
        Self {
            currency: not_divisors.find_map(currency_code),
            rest: (same.iter()).fold(rest, |rest, (from, to)| match rest.strip_prefix(from) {
                Some(basis) => format!("{to}{basis}"),
                None => rest,
            }),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether both state a part, and differ in it.
    pub fn contradicts(&self, other: &Self) -> bool {
        self.currency
            .zip(other.currency)
            .is_some_and(|(a, b)| a != b)
            || (!self.rest.is_empty() && !other.rest.is_empty() && self.rest != other.rest)
    }

    /// If the unit is a mass fraction, how many of it make 100%: a million for ppm.
    pub fn of_the_whole(&self) -> Option<f64> {
        match self.rest.as_str() {
            "%" => Some(1e2),
            rest => Some(SHARES.iter().find(|share| share.0 == rest)?.1),
        }
    }

    /// What turns a number in this unit into one in `other`, where that is a fixed factor.
    pub fn factor_to(&self, other: &Self) -> Option<f64> {
        if self
            .currency
            .zip(other.currency)
            .is_some_and(|(a, b)| a != b)
        {
            return None;
        }
        let grams = |measure: &Self| {
            let masses = [
                ("mg", 1e-3),
                ("g", 1.0),
                ("100g", 1e2),
                ("kg", 1e3),
                ("100kg", 1e5),
                ("dt", 1e5),
                ("t", 1e6),
            ];
            Some(masses.iter().find(|mass| mass.0 == measure.rest)?.1)
        };
        if let Some((from, to)) = self.of_the_whole().zip(other.of_the_whole()) {
            return Some(to / from);
        }
        // A price is for each unit of mass.
        let (from, to) = grams(self).zip(grams(other))?;
        Some(if self.currency.or(other.currency).is_some() {
            to / from
        } else {
            from / to
        })
    }
}
