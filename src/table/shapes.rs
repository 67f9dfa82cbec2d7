//! Recognises tables that have several rows for one material or product, and gives the settings
//! that read them. No table is reshaped without those: errors print them, and `init` writes them.

use super::advice::{self, quoted};
use super::column::Column;
use super::header::ROWS_BELOW;
use super::heading::{Heading, end_of_limit, is_among};
use super::number::Readings;
use super::pivot::holds_units;
use super::request::Request;
use super::words::{MEASURED, NAMING, NUTRIENTS, OCCASIONS, PRICING, QUALITIES, SORTING, VALUES};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// A table's shape, as a clause that follows "it seems to have", and the settings that read it.
pub struct Shape {
    pub description: String,
    pub settings: Vec<String>,
}

impl Shape {
    /// `where` picks rows of the file, so it cannot pick among those of a transposed table.
    pub fn suits(&self, request: &Request) -> bool {
        !request.transposed
            || !self
                .settings
                .iter()
                .any(|setting| setting.starts_with("where "))
    }

    pub fn line(&self) -> String {
        self.settings.join("; ")
    }
}

/// Whether at least half of the column's first cells are numbers. Every table of every model is
/// tested for these shapes, so no test reads all the numbers of a large one.
fn is_numeric(column: &Column) -> bool {
    let sample = || {
        column
            .texts()
            .take(ROWS_BELOW)
            .filter(|text| advice::substitute(text).is_none())
    };
    2 * sample().filter_map(Readings::of).count() >= sample().count().max(1)
}

/// Whether the column identifies rows, by texts, item numbers or dates.
fn is_label(column: &Column) -> bool {
    let is_text = !is_numeric(column);
    column
        .meaning
        .as_ref()
        .is_none_or(|meaning| meaning.name == "name")
        && column.texts().next().is_some()
        && !holds_units(column)
        && (is_text
            || column.heading.is_identifier()
            || is_occasion(column)
            || column.heading.has_word("id code"))
}

fn is_occasion(column: &Column) -> bool {
    let is_date = |text: &str| {
        let parts: Vec<&str> = text
            .split(' ')
            .next()
            .unwrap_or(text)
            .split(['-', '/', '.'])
            .collect();
        parts.len() == 3 && parts.iter().all(|part| part.parse::<u16>().is_ok())
    };
    column
        .heading
        .words
        .last()
        .is_some_and(|word| is_among(word, OCCASIONS))
        && column.heading.measure.is_empty()
        || (column.texts().next().is_some() && column.texts().all(is_date))
}

/// The rows, each with its text in the column. An empty cell continues the one above it.
fn filled_down(column: &Column) -> impl Iterator<Item = &str> {
    column.cells.iter().scan("", |above, cell| {
        *above = cell.as_ref().map_or(*above, |cell| &cell.text);
        Some(*above)
    })
}

/// Whether nine rows in ten differ from all others in at least one of these columns.
fn tell_rows_apart(columns: &[&Column]) -> bool {
    let mut keys = vec![Vec::new(); columns[0].cells.len()];
    for column in columns {
        keys.iter_mut()
            .zip(filled_down(column))
            .for_each(|(key, text)| key.push(text));
    }
    10 * keys.iter().collect::<FxHashSet<_>>().len() >= 9 * keys.len()
}

/// The likeliest column of names: one of words before one of codes, then by its heading.
fn likeliest_names<'c>(columns: impl DoubleEndedIterator<Item = &'c Column>) -> Option<&'c Column> {
    columns.rev().max_by_key(|column| {
        let is_sorting = column.heading.has_word(SORTING) || is_occasion(column);
        (
            !is_sorting,
            !is_numeric(column),
            column.heading.has_word(NAMING),
            column.variety(),
        )
    })
}

fn pivot(headings: &Column, names: Option<&Column>, values: &[&Column]) -> Vec<String> {
    let for_each = names.map_or(String::new(), |names| {
        format!(" for each {}", quoted(&names.title))
    });
    let mut settings = vec![format!(
        "headings from {}{for_each}",
        quoted(&headings.title)
    )];
    let titles: Vec<String> = values.iter().map(|column| quoted(&column.title)).collect();
    settings.extend((!titles.is_empty()).then(|| format!("values from {}", titles.join(", "))));
    settings
}

/// The share of a column's cells that are the names of common qualities.
fn share_of_qualities(column: &Column) -> f64 {
    let sample: Vec<&str> = column.texts().take(200).collect();
    let known = sample
        .iter()
        .filter(|text| Heading::new(text).has_word(NUTRIENTS));
    known.count() as f64 / sample.len().max(1) as f64
}

/// Detects the long layout `material, nutrient, value`, as databases export it. The heading of the column of values,
/// or of the column of nutrients, must indicate it: `Category, Food, Protein` is an ordinary table.
pub fn long(columns: &[&Column]) -> Option<Shape> {
    let (labels, others): (Vec<&Column>, Vec<&Column>) =
        columns.iter().partition(|column| is_label(column));
    let numeric: Vec<&Column> = others
        .into_iter()
        .filter(|column| is_numeric(column))
        .collect();
    let is_price = |column: &Column| {
        column.heading.has_word(PRICING) || column.heading.measure.currency.is_some()
    };
    let is_generic = |column: &&&Column| {
        let heading = &column.heading;
        heading.has_word(VALUES)
            || heading
                .words
                .iter()
                .all(|word| is_among(word, "wt w mass vol area mol"))
    };
    let names_qualities = |column: &Column| {
        column.heading.has_word(QUALITIES)
            || column.heading.has_word(MEASURED)
            || (share_of_qualities(column) > 0.5
                && !column.heading.has_word("material ingredient food feed"))
    };
    let only = numeric.first().filter(|_| numeric.len() == 1);
    let values = *numeric
        .iter()
        .filter(|column| !is_price(column))
        .find(is_generic)
        .or(only)
        .filter(|column| !is_price(column))?;
    let repeats = |column: &Column| column.variety() < column.cells.len();
    let can_head = |column: &&&Column| {
        !is_occasion(column)
            && column.variety() > 1
            && (names_qualities(column) || (is_generic(&&values) && repeats(column)))
    };
    let headings = *(labels.iter().filter(can_head))
        .max_by_key(|column| (names_qualities(column), !is_numeric(column)))?;
    // A database may list `Energy` both in kcal and in kJ.
    let units: Vec<&Column> = columns
        .iter()
        .copied()
        .filter(|column| holds_units(column))
        .collect();
    let candidates = || {
        labels
            .iter()
            .copied()
            .filter(|column| column.id != headings.id && repeats(column) && !is_occasion(column))
    };
    let mut settings = Vec::new();
    let names = match likeliest_names(
        candidates().filter(|names| tell_rows_apart(&[&[*names, headings], &units[..]].concat())),
    ) {
        Some(names) => names,
        None => {
            let occasion = labels
                .iter()
                .find(|column| is_occasion(column) && column.variety() > 1)?;
            settings.push(picking(occasion)?);
            likeliest_names(candidates())?
        }
    };
    // In `Group, Nutrient, Value` no two names share a heading; in a long table most do.
    if !repeats(headings) && names.heading.has_word(SORTING) {
        return None;
    }
    settings.extend(pivot(headings, Some(names), &[values]));
    Some(Shape {
        description: format!("a row for each `{}` and `{}`", names.title, headings.title),
        settings,
    })
}

/// The `where` that picks the most rows by this column. In a tie it takes the last value if they are dates, and else
/// the first.
fn picking(column: &Column) -> Option<String> {
    let mut counts: IndexMap<&str, usize> = IndexMap::new();
    column
        .texts()
        .for_each(|text| *counts.entry(text).or_default() += 1);
    if !is_occasion(column) || column.heading.has_word("scenario") {
        counts.reverse();
    } else if counts
        .keys()
        .all(|text| text.len() >= 4 && text.bytes().take(4).all(|byte| byte.is_ascii_digit()))
    {
        counts.sort_keys();
    }
    let (text, _) = counts.into_iter().max_by_key(|counted| counted.1)?;
    Some(format!(
        "where {} = {}",
        quoted(&column.title),
        quoted(text)
    ))
}

/// `Month, Name, Cost`: most names come several times, and another column tells their rows apart.
pub fn repeated(columns: &[&Column]) -> Option<Shape> {
    let labels = || columns.iter().copied().filter(|column| is_label(column));
    let names =
        likeliest_names(labels().filter(|column| !is_numeric(column) && !is_occasion(column)))?;
    let is_key = |column: &Column| {
        !is_numeric(column) && !is_occasion(column) && column.variety() == column.cells.len()
    };
    if 3 * names.variety() > 2 * names.texts().count()
        || (names.heading.has_word(SORTING) && labels().any(is_key))
    {
        return None;
    }
    let splits = |column: &&Column| {
        column.id != names.id
            && 3 * column.variety() <= 2 * column.cells.len()
            && tell_rows_apart(&[names, column])
    };
    let by = labels()
        .filter(splits)
        .min_by_key(|column| (!is_occasion(column), column.variety()))?;
    // Hay and silage of one crop are two materials, if the table has more figures for them than a price.
    let figures = columns
        .iter()
        .filter(|column| is_numeric(column) && !is_label(column));
    let settings = match !is_occasion(by) && figures.count() > 1 {
        true => [names, by]
            .map(|column| advice::alias(&column.title, "name"))
            .to_vec(),
        false => vec![picking(by)?],
    };
    Some(Shape {
        description: format!("a row for each `{}` and `{}`", names.title, by.title),
        settings,
    })
}

/// `Date, Palm, Soy`: a series of prices, with a column for each material.
pub fn price_series(columns: &[&Column]) -> Option<Shape> {
    let (dates, others) = columns
        .split_first()
        .filter(|(first, _)| is_occasion(first))?;
    let is_material = |column: &&Column| is_numeric(column) && !column.heading.has_word(NUTRIENTS);
    let priced = others
        .iter()
        .filter(|column| column.heading.has_word(PRICING))
        .count();
    if others.len() < 2
        || !others.iter().all(is_material)
        || priced == 1
        || dates.variety() < dates.texts().count()
    {
        return None;
    }
    let settings = [
        picking(dates)?,
        "transposed".to_owned(),
        "headings name, cost".to_owned(),
    ];
    Some(Shape {
        description: format!(
            "a column for each material, and a row of prices for each `{}`",
            dates.title
        ),
        settings: settings.to_vec(),
    })
}

/// Specifications with columns `Min` and `Max`, and a row for each quality.
pub fn limits_in_columns(columns: &[&Column]) -> Option<Shape> {
    let is_limit =
        |column: &&Column| column.meaning.is_none() && end_of_limit(&column.heading).is_some();
    let values: Vec<&Column> = columns.iter().copied().filter(is_limit).collect();
    let labels = || {
        columns.iter().copied().filter(|column| {
            column.heading.has_word("sieve")
                || (is_label(column) && !is_limit(column) && !is_numeric(column))
        })
    };
    let score = |column: &&Column| {
        (
            column.heading.has_word(QUALITIES),
            share_of_qualities(column) > 0.5,
            column.variety(),
        )
    };
    let headings = labels()
        .rev()
        .max_by_key(score)
        .filter(|_| values.iter().any(|column| column.has_numbers()))?;
    let repeats = headings.variety() < headings.texts().count();
    let names =
        likeliest_names(labels().filter(|names| {
            repeats && names.id != headings.id && tell_rows_apart(&[names, headings])
        }));
    Some(Shape {
        description: format!(
            "its limits in columns, and a row for each `{}`",
            headings.title
        ),
        settings: pivot(headings, names, &values),
    })
}

/// Specifications with rows `Min` and `Max`, and a column for each quality. Other rows, such as those
/// of materials, may stand beside them.
pub fn limits_in_rows(columns: &[&Column]) -> Option<Shape> {
    let ends_of = |column: &'_ Column| -> Vec<String> {
        let mut seen = FxHashSet::default();
        let short = column
            .texts()
            .filter(|text| text.len() < 40 && seen.insert(*text));
        short
            .filter(|text| end_of_limit(&Heading::new(text)).is_some())
            .map(quoted)
            .collect()
    };
    let labels = || {
        columns
            .iter()
            .copied()
            .filter(|column| is_label(column) && !is_numeric(column))
    };
    let (headings, ends) = labels()
        .map(|column| (column, ends_of(column)))
        .find(|found| !found.1.is_empty())?;
    let mut settings = Vec::new();
    if ends.len() < headings.variety() {
        settings.push(format!(
            "where {} = {}",
            quoted(&headings.title),
            ends.join(", ")
        ));
    }
    let is_all_limits = 2 * ends.len() > headings.variety();
    let names = likeliest_names(labels().filter(|names| {
        is_all_limits && names.id != headings.id && tell_rows_apart(&[names, headings])
    }));
    settings.extend(pivot(headings, names, &[]));
    Some(Shape {
        description: "its limits in rows, and a column for each quality".to_owned(),
        settings,
    })
}
