//! Numbers as people read them.

/// To six significant digits.
pub fn number(value: f64) -> String {
    significant(value, 6)
}

/// An objective or a bound, with enough digits to show a small gap.
pub fn precise(value: f64) -> String {
    significant(value, 8)
}

/// Without trailing zeros, and with an exponent only where it is very small or very large.
/// NaN is shown as a dash.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    }
    if value.is_nan() {
        return "-".into();
    }
    if value.is_infinite() {
        return value.to_string();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if (-5..12).contains(&exponent) {
        let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
        trimmed(&format!("{value:.decimals$}")).into()
    } else {
        format!("{}e{exponent}", trimmed(mantissa))
    }
}

/// Rounds to five significant digits, away from `origin`, unless `value` is within noise of such a number.
pub fn rounded_away(value: f64, origin: f64) -> f64 {
    let unit = 10f64.powf(value.abs().log10().floor() - 4.0);
    let units = if value > origin {
        (value / unit - 1e-3).ceil()
    } else {
        (value / unit + 1e-3).floor()
    };
    if units.is_finite() {
        units * unit
    } else {
        value
    }
}

fn trimmed(decimal: &str) -> &str {
    if decimal.contains('.') {
        decimal.trim_end_matches('0').trim_end_matches('.')
    } else {
        decimal
    }
}

/// To four significant digits, with its sign.
pub fn signed(value: f64) -> String {
    let sign = if value > 0.0 { "+" } else { "" };
    format!("{sign}{}", significant(value, 4))
}

/// A share of a blend. A tiny one is given in parts per million, so that it never reads as 0.
pub fn fraction(value: f64) -> String {
    if value != 0.0 && value.abs() < 0.99e-5 {
        format!("{} ppm", significant(value * 1e6, 3))
    } else {
        let digits = if value.abs() < 0.01 { 3 } else { 4 };
        format!("{}%", significant(value * 100.0, digits))
    }
}

pub fn gap(value: f64) -> String {
    format!("{}%", significant(value * 100.0, 3))
}

pub fn seconds(value: f64) -> String {
    let decimals = if value < 1.0 { 2 } else { 1 };
    format!("{value:.decimals$} s")
}

/// A count and its noun, such as `1 pool` or `4 pools`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A dash stands for a value that does not exist.
pub fn or_dash(value: Option<f64>, show: fn(f64) -> String) -> String {
    value.map_or_else(|| "-".into(), show)
}

#[cfg(test)]
mod tests {
    use super::{fraction, number, rounded_away};

    #[test]
    fn numbers_keep_six_digits_at_any_size() {
        for (value, text) in [
            (400.0, "400"),
            (-0.0, "0"),
            (399.999_999_9, "400"),
            (0.1 + 0.2, "0.3"),
            (-12.345_678, "-12.3457"),
            (1e9, "1000000000"),
            (2.5e13, "2.5e13"),
            (0.000_012_5, "0.0000125"),
            (3e-9, "3e-9"),
            (f64::NAN, "-"),
        ] {
            assert_eq!(number(value), text);
        }
    }

    #[test]
    fn a_move_is_never_rounded_short() {
        for (value, origin, text) in [
            (2.367_544, 2.0, "2.3676"),
            (94.877_78, 96.0, "94.877"),
            (7.499_999_999_9, 9.0, "7.5"),
            (-1.234_51, 0.0, "-1.2346"),
            (0.0, 10.0, "0"),
        ] {
            assert_eq!(number(rounded_away(value, origin)), text);
        }
    }

    #[test]
    fn a_trace_never_reads_as_zero() {
        for (value, text) in [
            (1.0, "100%"),
            (0.123_456, "12.35%"),
            (0.000_05, "0.005%"),
            (2e-6, "2 ppm"),
            (3.5e-9, "0.0035 ppm"),
            (0.0, "0%"),
        ] {
            assert_eq!(fraction(value), text);
        }
    }
}
