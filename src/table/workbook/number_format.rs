//! What a spreadsheet's number format says about the meaning of a number.

use crate::table::number::Readings;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Decoration {
    #[default]
    Plain,
    /// 0.2 shows as 20%.
    Percent,
    /// The percent sign is only printed text, so 20 shows as 20%.
    PercentSign,
    Currency(&'static str),
}

impl Decoration {
    /// Of the format `code`. Its sections are for positive numbers, negative ones and zero, unless a
    /// condition such as `[<1]` says otherwise. The last section takes what no earlier one does.
    pub fn of(code: &str, number: f64) -> Self {
        let mut sections = sections(code);
        sections.truncate(3);
        sections.pop_if(|last| last.is_for_text);
        let count = sections.len();
        let applies = |(position, section): &(usize, &Section)| match (&section.condition, position)
        {
            (Some(condition), _) => holds(condition, number),
            _ if position + 1 == count => true,
            (None, 0) => number > 0.0 || (number == 0.0 && count == 2),
            (None, _) => number < 0.0,
        };
        let Some((_, section)) = sections.iter().enumerate().find(applies) else {
            return Self::Plain;
        };
        if section.scales {
            Self::Percent
        } else {
            Self::of_text(&section.text)
        }
    }

    /// The meaning of the text that a format shows beside the digits, such as `€` or `$/t`.
    pub fn of_text(text: &str) -> Self {
        if text.contains(['%', '％']) {
            return Self::PercentSign;
        }
        text.split([' ', '\u{a0}', '/', '(', ')', '-'])
            .find_map(|word| Readings::of(&format!("1 {word}"))?.currency)
            .map_or(Self::Plain, Self::Currency)
    }

    /// The number with all its digits, as a CSV file would have it.
    pub fn show(self, number: f64) -> String {
        match self {
            Self::Plain => number.to_string(),
            Self::Percent => format!("{}%", (number * 1e12).round() / 1e10),
            Self::PercentSign => format!("{number}%"),
            Self::Currency(currency) => format!("{number} {currency}"),
        }
    }
}

/// The formats with a sign that a file may name by number alone.
pub fn built_in(id: u32) -> &'static str {
    match id {
        5..=8 | 42 | 44 => "$0",
        9 | 10 => "0%",
        _ => "",
    }
}

#[derive(Default)]
struct Section {
    /// Such as `>=100`.
    condition: Option<String>,
    is_for_text: bool,
    scales: bool,
    /// What it prints as it stands.
    text: String,
}

fn holds(condition: &str, number: f64) -> bool {
    let bound = condition.trim_start_matches(['<', '>', '=']);
    let signs = &condition[..condition.len() - bound.len()];
    bound.trim().parse().is_ok_and(|bound: f64| match () {
        () if number < bound => signs.contains('<'),
        () if number > bound => signs.contains('>'),
        () => signs.contains('='),
    })
}

/// There is at least one.
fn sections(code: &str) -> Vec<Section> {
    let (mut sections, mut section) = (Vec::new(), Section::default());
    let mut letters = code.chars();
    while let Some(letter) = letters.next() {
        match letter {
            ';' => sections.push(std::mem::take(&mut section)),
            '%' => section.scales = true,
            '@' => section.is_for_text = true,
            '"' => (section.text).extend(letters.by_ref().take_while(|&next| next != '"')),
            '\\' => section.text.extend(letters.next()),
            // A space as wide as the next character, or a fill of it.
            '_' | '*' => section.text.extend(letters.next().map(|_| ' ')),
            // A colour, a condition, or a currency with its locale: `[$€-407]`.
            '[' => {
                let inner: String = letters.by_ref().take_while(|&next| next != ']').collect();
                if inner.starts_with(['<', '>', '=']) {
                    section.condition = Some(inner.clone());
                }
                let currency = inner.strip_prefix('$').unwrap_or_default();
                section.text.extend(currency.split('-').next());
            }
            '0' | '#' | '?' | ',' | '.' => section.text.push(' '),
            _ => section.text.push(letter),
        }
    }
    sections.push(section);
    sections
}

#[cfg(test)]
mod tests {
    use super::Decoration;

    #[test]
    fn a_number_shows_with_the_sign_of_its_format() {
        for (code, number, shown) in [
            ("General", 0.5, "0.5"),
            ("0.0%", 0.5, "50%"),
            ("0.0\"%\"", 0.5, "0.5%"),
            ("0.0\\ \\%", 0.5, "0.5%"),
            ("0.0_%", 0.5, "0.5"),
            ("0.0\";\"%", 0.5, "50%"),
            ("0.0;[Red]0.0%", 0.5, "0.5"),
            ("0.0;[Red]0.0%", -0.5, "-50%"),
            ("[=0]\"-\";0.0%", 0.2, "20%"),
            ("[<1]0.0%;0.0", 0.2, "20%"),
            ("[<1]0.0%;0.0", 20.0, "20"),
            ("[Red][>=100]0;[<>0]0%;\"-\"", 0.5, "50%"),
            ("[>1]0.0\"%\";[<=0]0;0%", 20.0, "20%"),
            ("0%;-0%;\"-\";@", 0.0, "0"),
            ("0%;@", -0.5, "-50%"),
            ("[$$-409]#,##0.00", 2.0, "2 $"),
            ("[$-409]#,##0.00", 2.0, "2"),
            ("#,##0.00\\ [$€-407]", 2.0, "2 €"),
            ("[$CHF]\\ #,##0", 2.0, "2 CHF"),
            ("0.00\" €/t\"", 2.0, "2 €"),
            ("_-* #,##0.00\\ \"zł\"_-;\\-* #,##0.00", 2.0, "2 zł"),
            ("#,##0.00\\ _€", 2.0, "2"),
            ("0.00E+00", 2.0, "2"),
        ] {
            assert_eq!(Decoration::of(code, number).show(number), shown, "{code}");
        }
    }
}
