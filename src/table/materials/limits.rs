//! Columns of limits: which headings are one, and what their cells say.

use super::bound::Bound;
use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::syntax::End;
use crate::table::advice;
use crate::table::cells::Log;
use crate::table::column::Column;
use crate::table::heading::is_among;
use crate::table::number::Readings;
use crate::table::units::{Unit, is_unit};
use crate::table::words::{AMOUNT, BESIDE_LIMITS, LEAST, LIMITING, MOST, NUTRIENTS, SHARE, STOCK};

/// The limits that a heading may mean, if it is not one of the documented ones such as `max usage`.
pub enum LimitHeading {
    Only(Bound),
    /// What could follow `as`, the likeliest first.
    OneOf {
        meanings: Vec<String>,
        is_surely_a_limit: bool,
    },
}

/// `None` unless all its words are about limits: `Max moisture` and `Available P` are qualities.
pub fn limit_heading(column: &Column, all: &[Column], rows: usize) -> Option<LimitHeading> {
    let heading = &column.heading;
    let lists = [LEAST, MOST, SHARE, AMOUNT, STOCK, BESIDE_LIMITS];
    let is_known = |word: &String| {
        lists.iter().any(|list| is_among(word, list)) || is_unit(&word.to_lowercase())
    };
    let mut documented = Bound::ALL.into_iter().flat_map(Bound::headings);
    let goes_on = documented.any(|limit| heading.stem.starts_with(&limit));
    let says_limit = [LEAST, MOST, SHARE, STOCK, "limit limits usage"]
        .iter()
        .any(|list| heading.has_word(list));
    if !column.has_numbers()
        || !(goes_on
            || heading.has_word("inclusion")
            || (says_limit && heading.words.iter().all(is_known)))
    {
        return None;
    }
    let has = |list, prefix| heading.has_word(list) || (goes_on && heading.stem.contains(prefix));
    let end = match (has(LEAST, "min"), has(MOST, "max")) {
        (true, false) => Some(End::Min),
        (false, true) => Some(End::Max),
        _ => None,
    };
    // Lower limits are mostly near 0, so the column of upper limits shows whether both are percentages.
    let is_partner = |other: &&Column| {
        end == Some(End::Min)
            && other.heading.has_word(MOST)
            && other.heading.words.len() == heading.words.len()
    };
    let partner = all.iter().find(is_partner);
    let largest = column.largest().max(partner.map_or(0.0, Column::largest));
    let in_shares = heading.in_percent
        || matches!(heading.unit, Some(Unit::Share(_)))
        || column.has_percent_signs();
    let says_amount =
        heading.has_word(AMOUNT) || heading.has_word(STOCK) || heading.unit == Some(Unit::Amount);
    let says_share = in_shares || heading.has_word(SHARE);
    let is_plain = !goes_on
        && heading.words.iter().all(is_known)
        && !says_amount
        && !heading.has_word("dose dosage");
    // Upper limits on every row that sum to less than 100 cannot be percentages, whatever the heading says.
    let caps = partner.unwrap_or(column);
    let sum: f64 = caps
        .readings()
        .filter_map(|found| found.with_point.or(found.with_comma))
        .sum();
    let too_small_for_percent =
        sum < 100.0 && caps.heading.has_word(MOST) && caps.texts().count() >= rows;
    let are_fractions = too_small_for_percent
        && heading.in_percent
        && largest <= 1.0
        && sum >= 1.0
        && !caps.has_percent_signs();
    // A lone `Min (%)` may be the minerals.
    let may_be_minerals = heading.stem == "min" && partner.is_none();
    if let Some(end) = end.filter(|_| {
        is_plain
            && !may_be_minerals
            && !are_fractions
            && (in_shares || (says_share && largest <= 1.0))
    }) {
        return Some(LimitHeading::Only(Bound::fraction(end)));
    }
    let side = end.unwrap_or(End::Max);
    let share = if side == End::Min && heading.has_word("dose dosage") {
        Bound::MinDose
    } else {
        Bound::fraction(side)
    };
    let divisor = if are_fractions {
        " * 1"
    } else if in_shares || largest <= 1.0 {
        ""
    } else {
        " / 100"
    };
    let mut meanings = vec![
        format!("{}{divisor}", share.words()),
        Bound::usage(side).words().to_owned(),
    ];
    if in_shares {
        meanings.pop();
    } else if largest > 100.0 {
        meanings.remove(0);
    } else if (says_amount || (too_small_for_percent && largest > 1.0)) && !heading.has_word(SHARE)
    {
        meanings.reverse();
    }
    const VAGUE: [&str; 6] = ["min", "max", "minimum", "maximum", "maxdose", "limit"];
    let is_surely_a_limit = goes_on || VAGUE.contains(&heading.stem.as_str());
    Some(LimitHeading::OneOf {
        meanings,
        is_surely_a_limit,
    })
}

/// The limits that the heading of an attribute may also mean: `Max moisture`, `Tonnes`, `Stock in silo 2`.
pub fn possible_limits(column: &Column) -> &'static [Bound] {
    let heading = &column.heading;
    let is_amount = |word: &String| is_among(word, "tonnage tonnes tons quantity qty");
    let is_stock = heading.has_word(STOCK) && !heading.has_word(NUTRIENTS) && !heading.in_percent;
    match () {
        () if column.meaning.is_some() => &[],
        // A heat capacity is a quality.
        () if heading.has_word("capacity")
            && !heading.has_word(LIMITING)
            && heading.unit != Some(Unit::Amount) =>
        {
            &[]
        }
        () if is_stock || heading.words.iter().any(is_amount) => {
            &[Bound::MaxUsage, Bound::MaxFraction]
        }
        () if heading.has_word(LIMITING) => &[Bound::MaxFraction, Bound::MaxUsage],
        () => &[],
    }
}

/// The warning for a column that may be a limit. Read as an attribute, it would silently limit nothing.
pub fn unclear_limit(
    column: &Column,
    meanings: &[String],
    is_surely_a_limit: bool,
    log: &Log,
) -> Diagnostic {
    let place = log.place(column, None);
    let said = meanings
        .iter()
        .map(|meaning| advice::alias(&column.title, meaning));
    let lines: Vec<String> = said.chain([advice::ignore(&column.title)]).collect();
    let diagnostic = match is_surely_a_limit {
        true => Diagnostic::error(
            "table-header",
            format!("{place}: the heading does not say which limit this is"),
        ),
        false => Diagnostic::warning(
            "table-unclear-column",
            format!("{place}: this may be a limit, but is not applied as one"),
        ),
    };
    let purpose =
        "a fraction is a share of each product, and a usage a total amount; to say what it is";
    diagnostic
        .at(column.span, "unclear")
        .hint(log.request.advice.paste(purpose, &lines))
}

/// Whether a cell says in words that there is no limit.
pub fn is_endless(text: &str) -> bool {
    text == "∞" || is_among(text, "inf infinity unlimited nolimit free adlib")
}

pub struct LimitColumn {
    pub bound: Bound,
    pub column: Column,
}

impl LimitColumn {
    /// For each of `rows`, its limit if it has one.
    pub fn read(&self, rows: &[usize], log: &Log) -> Vec<Option<Result<(f64, Span), Diagnostic>>> {
        let mut limits: Vec<_> = rows.iter().map(|&row| self.cell(row, log)).collect();
        // One fraction above 1 puts the unit of the whole column in doubt.
        let too_large = rows
            .iter()
            .zip(&limits)
            .find_map(|(&row, limit)| match limit {
                Some(Ok((value, _))) if !self.bound.is_usage() && *value > 1.0 => Some(row),
                _ => None,
            });
        if let Some(row) = too_large {
            let shown = self
                .column
                .filled(row)
                .map(|cell| shorten(&cell.text))
                .unwrap_or_default();
            let meaning = format!("{} / 100", self.bound.words());
            let error = Diagnostic::error(
                "table-bad-value",
                format!("the fraction `{shown}` is above 100%"),
            );
            let has_unit = self.column.heading.in_percent
                || self.column.scale().is_some()
                || shown.contains('%');
            let hint = if has_unit {
                "leave the cell empty for no limit".to_owned()
            } else {
                self.column
                    .paste(&log.request.advice, "if these are percentages", &meaning)
            };
            let error = log.placed(&self.column, row, error.hint(hint));
            for limit in limits.iter_mut().flatten() {
                if matches!(limit, Ok((value, _)) if *value > if has_unit { 1.0 } else { 0.0 }) {
                    *limit = Err(error.clone());
                }
            }
        }
        limits
    }

    fn cell(&self, row: usize, log: &Log) -> Option<Result<(f64, Span), Diagnostic>> {
        let (column, bound) = (&self.column, self.bound);
        let cell = column.filled(row)?;
        if is_endless(&cell.text) && matches!(bound, Bound::MaxUsage | Bound::MaxFraction) {
            return None;
        }
        let mut value = match log.read(column, row)? {
            Ok(value) => value,
            Err(error) => return Some(Err(error)),
        };
        let shown_percent = Readings::of(&cell.text).filter(|readings| readings.in_percent);
        // A factor in the model stands in place of the heading's unit.
        let (in_percent, unit) = match column.scale() {
            Some(_) => (false, None),
            None => (column.heading.in_percent, column.heading.unit),
        };
        match (shown_percent, unit) {
            // A workbook's format may print the sign without scaling the number.
            (
                Some(Readings {
                    with_point: Some(shown),
                    ..
                }),
                _,
            ) if cell.stored == Some(value) && (shown - value).abs() > 1e-9 => value = shown,
            (Some(_), _) => {}
            _ if in_percent => value /= 100.0,
            (None, Some(Unit::Share(parts))) => value /= parts,
            _ => {}
        }
        let in_shares = shown_percent.is_some() || in_percent;
        let paste = |purpose, meaning: &str| column.paste(&log.request.advice, purpose, meaning);
        let end = bound.end();
        let (cause, hint) = if value < 0.0 {
            (
                format!("the limit `{}` is negative", shorten(&cell.text)),
                "leave the cell empty for no limit".to_owned(),
            )
        } else if bound.is_usage() && (in_shares || matches!(unit, Some(Unit::Share(_)))) {
            (
                "a usage is a total amount, not a share".to_owned(),
                paste(
                    "if it is a share of each product",
                    Bound::fraction(end).words(),
                ),
            )
        } else if !bound.is_usage() && !in_shares && unit == Some(Unit::Amount) {
            (
                "a fraction is a share of the product, and the heading's unit is not".to_owned(),
                paste(
                    "give it as a plain fraction, or in %, g/kg or ppm; if it is a total amount",
                    Bound::usage(end).words(),
                ),
            )
        } else {
            return Some(Ok((value, cell.span)));
        };
        Some(Err(log.placed(
            column,
            row,
            Diagnostic::error("table-bad-value", cause).hint(hint),
        )))
    }
}
