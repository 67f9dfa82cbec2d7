//! Numbers as spreadsheets write them in different countries.

/// The names and signs of currencies. One that contains another comes before it.
const CURRENCIES: [&str; 36] = [
    "US$", "R$", "$", "€", "£", "¥", "₹", "₩", "₽", "₺", "kr.", "kr", "zł", "Kč", "Ft", "lei",
    "Fr.", "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "BRL", "CAD", "AUD", "NZD", "SEK",
    "NOK", "DKK", "PLN", "CZK", "HUF", "MXN", "ZAR",
];

/// The currency that a word of a heading names.
pub fn currency(word: &str) -> Option<&'static str> {
    CURRENCIES
        .into_iter()
        .find(|currency| currency.eq_ignore_ascii_case(word))
}

/// A cell that is a number with a decimal point, with a decimal comma, or with either.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Readings {
    pub with_point: Option<f64>,
    pub with_comma: Option<f64>,
    pub in_percent: bool,
    pub currency: Option<&'static str>,
}

impl Readings {
    /// `None` if the text is no number either way.
    pub fn of(text: &str) -> Option<Self> {
        // Most cells are as a program writes them, with a point that cannot separate thousands.
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let is_plain = match &text.as_bytes()[digits..] {
            [] => true,
            [b'.', fraction @ ..] => fraction.len() != 3 && fraction.iter().all(u8::is_ascii_digit),
            _ => false,
        };
        if is_plain && let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) {
            let with_comma = (digits == text.len()).then_some(value);
            return Some(Self {
                with_point: Some(value),
                with_comma,
                in_percent: false,
                currency: None,
            });
        }
        // No currency or exponent has more than a few letters.
        let is_prose = text
            .chars()
            .filter(|letter| letter.is_alphabetic())
            .nth(4)
            .is_some();
        if is_prose || !text.chars().any(|letter| narrow(letter).is_ascii_digit()) {
            return None;
        }
        let text: String = text.chars().map(narrow).collect();
        let currency = CURRENCIES
            .into_iter()
            .find(|currency| text.contains(currency));
        // Any currency is replaced by `$`, so that the code below has one sign to handle.
        let text = match currency {
            Some(currency) => text.replacen(currency, "$", 1),
            None => text,
        };
        // An apostrophe first is how Excel marks a number as text.
        let text = text.strip_prefix('\'').unwrap_or(&text);
        let padding = |letter: char| letter == ' ' || letter == '$';
        let text = text.trim_matches(padding);
        let in_brackets = text
            .strip_prefix('(')
            .and_then(|inner| inner.strip_suffix(')'));
        let (negative, text) = match in_brackets
            .or(text.strip_prefix('-'))
            .or(text.strip_suffix('-'))
        {
            Some(size) => (true, size),
            None => (false, text.strip_prefix('+').unwrap_or(text)),
        };
        let in_percent = text.ends_with('%');
        let text = text.strip_suffix('%').unwrap_or(text).trim_matches(padding);
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, i64::from(exponent.parse::<i32>().ok()?)),
            None => (text, 0),
        };
        let exponent = if in_percent { exponent - 2 } else { exponent };
        let read = |decimal, separator| {
            let size: f64 = format!(
                "{}e{exponent}",
                plain(mantissa, decimal, separator, text == mantissa)?
            )
            .parse()
            .ok()?;
            size.is_finite()
                .then_some(if negative { 0.0 - size } else { size })
        };
        let (with_point, with_comma) = (read('.', ','), read(',', '.'));
        with_point.or(with_comma).map(|_| Self {
            with_point,
            with_comma,
            in_percent,
            currency,
        })
    }

    /// The decimal mark, if the number can be read in only one way.
    pub fn evident_mark(&self) -> Option<char> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some('.'),
            (None, Some(_)) => Some(','),
            _ => None,
        }
    }
}

/// The ASCII form of a minus sign, or of a full-width digit or sign.
fn narrow(letter: char) -> char {
    match letter {
        '−' | '–' => '-',
        '！'..='～' => char::from((u32::from(letter) - u32::from('！')) as u8 + b'!'),
        _ => letter,
    }
}

/// The digits with a decimal point and nothing else, if they are well formed with these marks.
fn plain(mantissa: &str, decimal: char, separator: char, may_group: bool) -> Option<String> {
    let (integer, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = integer.split([separator, ' ', '\'', '’']).collect();
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let well_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            // India puts two digits in each group but the last.
            let all_of = |size| middle.iter().all(|group| group.len() == size);
            may_group
                && (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (all_of(3) || all_of(2))
        }
        _ => true,
    };
    (well_grouped && groups.iter().copied().all(digits) && digits(fraction))
        .then(|| format!("{}.{fraction}", groups.concat()))
}

/// Whether the text is a usual way to say that there is no value.
pub fn is_blank(text: &str) -> bool {
    [
        "-", "–", "—", "--", ".", "na", "n/a", "n.a.", "none", "null",
    ]
    .iter()
    .any(|blank| text.eq_ignore_ascii_case(blank))
}

#[cfg(test)]
mod tests {
    use super::Readings;

    fn both(text: &str) -> Option<(Option<f64>, Option<f64>)> {
        Readings::of(text).map(|readings| (readings.with_point, readings.with_comma))
    }

    #[test]
    fn a_number_is_read_in_each_way_that_is_well_formed() {
        for (text, with_point, with_comma) in [
            ("12", Some(12.0), Some(12.0)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("1.234", Some(1.234), Some(1234.0)),
            ("0,234", None, Some(0.234)),
            ("1,234.5", Some(1234.5), None),
            ("1.234.567", None, Some(1_234_567.0)),
            ("1 234,5 €", None, Some(1234.5)),
            ("12,34,567", Some(1_234_567.0), None),
            ("-$1'000.25", Some(-1000.25), None),
            ("CHF 215.50", Some(215.5), None),
            ("R$ 215,50", None, Some(215.5)),
            ("215,50 kr.", None, Some(215.5)),
            ("２.５-", Some(-2.5), None),
            ("(2.5)", Some(-2.5), None),
            ("−1,234E-02", None, Some(-0.01234)),
            ("1.1 %", Some(0.011), None),
        ] {
            assert_eq!(both(text), Some((with_point, with_comma)), "{text}");
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "",
            ".",
            "%",
            "1.2.3",
            "01.02.2024",
            "1 2",
            "1e999",
            "NaN",
            "inf",
            "--1",
            "3 kg",
            "1 EUR 000",
        ] {
            assert_eq!(both(text), None, "{text}");
        }
    }
}
