//! A column of a table, and the texts and numbers that are taken from one.

use super::advice::{self, Advice};
use super::grid::Cell;
use super::heading::Heading;
use super::number::{self, Readings};
use super::spellings::Spellings;
use super::units::{Measure, currency_code, split_unit};
use crate::diagnostic::Span;
use crate::syntax::{End, Name, Scale};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

/// A text of a table, with where it is.
#[derive(Clone, Debug)]
pub struct Label {
    pub text: String,
    pub span: Span,
    /// The file, row and column, in words.
    pub place: String,
}

impl Label {
    /// A name from a table, like a quoted one, is never a keyword.
    pub fn as_name(&self) -> Name<'_> {
        Name {
            text: &self.text,
            quoted: true,
            span: self.span,
        }
    }
}

/// A column of coefficients: a number for each row.
pub struct Series {
    pub name: Label,
    pub values: Vec<f64>,
}

/// What an `as` line says that a column is.
#[derive(Clone)]
pub struct Meaning {
    pub end: Option<End>,
    pub name: String,
    pub scale: Option<Scale>,
    pub span: Span,
}

pub struct Column {
    /// Its position among the columns of the table's report.
    pub id: usize,
    pub title: String,
    /// Where there is a `meaning`, its stem is that of the meaning.
    pub heading: Heading,
    pub meaning: Option<Meaning>,
    pub span: Span,
    /// One for each row below the header.
    pub cells: Vec<Option<Cell>>,
    /// The decimal mark of this column's numbers, for a table whose columns differ in it.
    pub mark: Option<char>,
}

impl Column {
    /// The cell, unless it is empty or says that it has no value.
    pub fn filled(&self, row: usize) -> Option<&Cell> {
        self.cells[row]
            .as_ref()
            .filter(|cell| !number::is_blank(&cell.text))
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.cells.len()).filter_map(|row| Some(self.filled(row)?.text.as_str()))
    }

    pub fn readings(&self) -> impl Iterator<Item = Readings> {
        self.texts().filter_map(Readings::of)
    }

    /// Whether an `as name` line names it.
    pub fn is_said_to_be_names(&self) -> bool {
        self.meaning.is_some() && self.heading.stem == "name"
    }

    /// The number of different texts in it.
    pub fn variety(&self) -> usize {
        self.texts().collect::<FxHashSet<_>>().len()
    }

    /// Why it is not a column of numbers, if it is not.
    pub fn why_no_numbers(&self) -> Option<String> {
        if self.has_numbers() {
            return None;
        }
        let units: IndexSet<&str> = self
            .texts()
            .filter_map(|text| Some(split_unit(text)?.1))
            .collect();
        Some(match (units.len(), self.texts().next()) {
            (_, None) => "it is empty".to_owned(),
            (0, _) => "it holds text".to_owned(),
            (1, _) => format!(
                "its cells are in `{}`, and its heading in another unit",
                units[0]
            ),
            _ => format!(
                "its cells are in different units: {}",
                advice::listed(units)
            ),
        })
    }

    pub fn has_numbers(&self) -> bool {
        self.readings().next().is_some()
    }

    pub fn is_mostly_numbers(&self) -> bool {
        2 * self.readings().count() > self.texts().count()
    }

    /// As `is_mostly_numbers`, with cells such as `trace` left aside.
    pub fn holds_numbers(&self) -> bool {
        let counted = self
            .texts()
            .filter(|text| advice::substitute(text).is_none());
        2 * self.readings().count() >= counted.count().max(1)
    }

    /// The largest of the column's numbers. One that can be read in two ways, such as `1,234`, counts with its smaller
    /// value.
    pub fn largest(&self) -> f64 {
        let sizes = self.readings().filter_map(|found| {
            [found.with_point, found.with_comma]
                .into_iter()
                .flatten()
                .reduce(f64::min)
        });
        sizes.fold(0.0, f64::max)
    }

    pub fn has_percent_signs(&self) -> bool {
        self.readings().any(|found| found.in_percent)
    }

    /// The unit of its values as they are read: `12%` is 0.12, whatever the heading says.
    pub fn added_measure(&self) -> Measure {
        match self.scale().is_none() && self.has_percent_signs() {
            true => Measure::of("kg/kg"),
            false => self.measure(),
        }
    }

    /// A hint that ends in the `as` line that gives it this meaning.
    pub fn paste(&self, advice: &Advice, purpose: &str, meaning: &str) -> String {
        let line = advice::alias(&self.title, meaning);
        match self.meaning {
            Some(_) => format!("{purpose}, change its `as` line to:\n{line}"),
            None => advice.paste(purpose, &[line]),
        }
    }

    pub fn scale(&self) -> Option<Scale> {
        self.meaning.as_ref()?.scale
    }

    /// Its unit, unless a factor has changed that.
    pub fn measure(&self) -> Measure {
        if self.scale().is_some() {
            return Measure::default();
        }
        let in_cells = || currency_code(self.readings().find_map(|found| found.currency)?);
        let mut measure = self.heading.measure.clone();
        measure.currency = measure.currency.or_else(in_cells);
        measure
    }

    /// Turns cells such as `12 g` into numbers, if all of the column is in that one unit.
    pub(super) fn move_unit_to_heading(&mut self) {
        let Some((_, unit)) = self.texts().find_map(split_unit) else {
            return;
        };
        let (unit, measure) = (unit.to_owned(), Measure::of(unit));
        let mut units = self.texts().filter_map(split_unit);
        let is_stated = !self.heading.measure.is_empty();
        let is_zero = |found: Readings| found.with_point.or(found.with_comma) == Some(0.0);
        let is_one_unit = units.all(|(_, other)| Measure::of(other) == measure)
            && !self.heading.measure.contradicts(&measure)
            && (is_stated || self.readings().all(is_zero));
        drop(units);
        if is_one_unit {
            self.heading.add_unit(&unit);
            for cell in self.cells.iter_mut().flatten() {
                let length =
                    split_unit(&cell.text).map_or(cell.text.len(), |(number, _)| number.len());
                cell.text.truncate(length);
            }
        }
    }
}

impl Spellings<'_> {
    /// Whether the model says what the column is, or uses it by name.
    pub(super) fn claims(&self, column: &Column) -> bool {
        column.meaning.is_some() || self.find(&column.title, &column.heading).is_some()
    }

    /// The model's name for each column of a table. A name goes to the columns that it fits best.
    pub(super) fn names_of<'c>(
        &'c self,
        columns: &'c [Column],
        is_taken: impl Fn(&str) -> bool,
    ) -> Vec<Option<&'c str>> {
        let fit = |column: &'c Column| match &column.meaning {
            Some(meaning) => Some((None, meaning.name.as_str())),
            None => self
                .find_besides(&column.title, &column.heading, &is_taken)
                .map(|(rank, name)| (Some(rank), name)),
        };
        let fits: Vec<_> = columns.iter().map(fit).collect();
        let mut best_ranks: FxHashMap<&str, Option<usize>> = FxHashMap::default();
        for &(rank, name) in fits.iter().flatten() {
            let best = best_ranks.entry(name).or_insert(rank);
            *best = rank.min(*best);
        }
        let best = |fit: Option<(Option<usize>, &'c str)>| {
            fit.filter(|(rank, name)| best_ranks[name] == *rank)
        };
        fits.into_iter().map(|fit| Some(best(fit)?.1)).collect()
    }
}
