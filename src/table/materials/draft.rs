//! Gives each column of a table of materials its role.

use super::bound::Bound;
use super::limits::{LimitColumn, LimitHeading, limit_heading, unclear_limit};
use crate::diagnostic::{ColumnRole, Diagnostic, shorten};
use crate::table::advice;
use crate::table::cells::Log;
use crate::table::column::Column;
use crate::table::columns::Columns;
use crate::table::heading::Heading;
use crate::table::names::{NamedRow, named_rows, retain_rows, take_names};
use crate::table::shapes::{self, Shape};
use crate::table::words::{COST, OTHER_PRICING, PRICING, QUALITIES};
use rustc_hash::FxHashMap;

/// A table of materials whose columns have their roles. Its attributes are named later, in `join`,
/// since that needs all the tables of the model.
pub struct Draft<'a> {
    pub log: Log<'a>,
    pub names: Column,
    pub rows: Vec<NamedRow>,
    pub costs: Option<Column>,
    /// If it has no column of costs, the headings of those that could be it.
    pub possible_costs: Vec<String>,
    /// Whether the headings in `possible_costs` indicate prices.
    pub speaks_of_money: bool,
    pub limits: Vec<LimitColumn>,
    /// Columns that may be limits, each with what could follow `as`.
    pub unclear: Vec<(Column, Vec<String>)>,
    pub others: Vec<Column>,
    /// The setting that picks one row for each name, if most names come several times.
    pub repeated: Option<Shape>,
    /// The settings that read it, if it is a series of prices by date.
    pub price_series: Option<Shape>,
}

impl<'a> Draft<'a> {
    /// Fails with the log if no column has the names, or the table has a long layout.
    pub fn new(mut columns: Columns<'a>) -> Result<Self, Box<Log<'a>>> {
        let all: Vec<&Column> = columns.remaining.iter().collect();
        let [repeated, price_series] = [shapes::repeated(&all), shapes::price_series(&all)]
            .map(|shape| shape.filter(|shape| shape.suits(columns.log.request)));
        if let Some(error) = long_layout(&all, &columns.log) {
            columns.log.push(error);
            return Err(Box::new(columns.log));
        }
        let Some(names) = take_names(&mut columns) else {
            return Err(Box::new(columns.log));
        };
        let others: Vec<&Column> = columns.remaining.iter().collect();
        let rows = named_rows(&names, &others, &mut columns.log);
        // The cells of skipped rows must not count when a column is judged by its contents.
        let mut is_kept = vec![false; names.cells.len()];
        rows.iter().for_each(|row| is_kept[row.position] = true);
        for column in &mut columns.remaining {
            column
                .cells
                .iter_mut()
                .zip(&is_kept)
                .filter(|(_, is_kept)| !**is_kept)
                .for_each(|(cell, _)| *cell = None);
        }
        let mut limits = Vec::new();
        for bound in Bound::ALL {
            while let Some(column) = columns.take(&bound.headings()) {
                limits.push(LimitColumn { bound, column });
            }
        }
        let (costs, possible_costs, speaks_of_money) = take_costs(&mut columns);
        let Columns { remaining, log } = columns;
        let mut draft = Self {
            log,
            names,
            rows,
            costs,
            possible_costs,
            speaks_of_money,
            limits,
            unclear: Vec::new(),
            others: Vec::new(),
            repeated,
            price_series,
        };
        draft.sort(remaining);
        if let Some(costs) = &draft.costs {
            draft.log.describe(
                costs,
                ColumnRole::Cost,
                costs.why_no_numbers().unwrap_or_default(),
            );
        }
        for LimitColumn { bound, column } in &draft.limits {
            draft.log.describe(column, ColumnRole::Limit, bound.words());
        }
        draft.drop_repeated_rows();
        draft.refuse_if_transposed();
        Ok(draft)
    }

    fn sort(&mut self, columns: Vec<Column>) {
        let spellings = self.log.request.spellings;
        let rows = self.rows.iter().filter(|row| !row.is_bare).count();
        let heading = |column: &Column| {
            limit_heading(column, &columns, rows).filter(|_| !spellings.claims(column))
        };
        let headings: Vec<_> = columns.iter().map(heading).collect();
        for (column, heading) in columns.into_iter().zip(headings) {
            match (heading, &column.meaning) {
                (_, Some(meaning)) if meaning.end.is_some() => {
                    let limits = Bound::ALL
                        .map(|bound| format!("`{}`", bound.words()))
                        .join(", ");
                    let error = Diagnostic::error("table-setting", "a material has no such limit");
                    self.log.push(
                        error
                            .at(meaning.span, "here")
                            .hint(format!("the limits are {limits}")),
                    );
                }
                (Some(LimitHeading::Only(bound)), _) => {
                    self.limits.push(LimitColumn { bound, column })
                }
                (
                    Some(LimitHeading::OneOf {
                        meanings,
                        is_surely_a_limit,
                    }),
                    _,
                ) => {
                    self.log.push(unclear_limit(
                        &column,
                        &meanings,
                        is_surely_a_limit,
                        &self.log,
                    ));
                    let cause = "it may be a limit, but its heading does not say which";
                    self.log.describe(&column, ColumnRole::Unused, cause);
                    self.unclear.push((column, meanings));
                }
                (None, _) => self.others.push(column),
            }
        }
    }

    /// An exact repeat of a row is dropped, unless it has a limit on usage: then it may be a second lot.
    fn drop_repeated_rows(&mut self) {
        let limits = self.limits.iter().map(|limits| &limits.column);
        let qualities = self
            .others
            .iter()
            .filter(|column| column.has_numbers() && !column.heading.is_identifier());
        let columns: Vec<&Column> = self.costs.iter().chain(limits).chain(qualities).collect();
        let amounts: Vec<&Column> = self
            .limits
            .iter()
            .filter(|limits| limits.bound.is_usage())
            .map(|limits| &limits.column)
            .collect();
        let mut first_rows: FxHashMap<String, usize> = FxHashMap::default();
        retain_rows(&mut self.rows, &mut self.log, |row, _| {
            let (first, position) = (
                *first_rows
                    .entry(row.name.text.clone())
                    .or_insert(row.position),
                row.position,
            );
            let is_same = |column: &&Column| {
                column.filled(first).map(|cell| &cell.text)
                    == column.filled(position).map(|cell| &cell.text)
            };
            let is_lot = amounts
                .iter()
                .any(|column| column.filled(position).is_some());
            (first != position && columns.iter().all(is_same) && !is_lot)
                .then_some("repeats an earlier row")
        });
    }

    /// The evidence, as a clause, that the names of the materials stand across the top.
    pub fn sign_of_transposing(&self) -> Option<String> {
        let spellings = self.log.request.spellings;
        let is_cost =
            |row: &&NamedRow| is_cost_heading(&Heading::new(&row.name.text)) && !row.is_bare;
        let is_listed = |text: &str| spellings.listed.contains(text);
        let listed_column = self.others.iter().find(|column| is_listed(&column.title));
        if self.costs.is_some()
            || self.rows.iter().any(|row| {
                is_listed(&row.name.text) && listed_column.is_none_or(|_| !is_cost(&row))
            })
        {
            return None;
        }
        let priced = self
            .rows
            .iter()
            .find(is_cost)
            .map(|row| format!("`{}` stands down its side", shorten(&row.name.text)));
        let listed = || {
            listed_column
                .map(|column| format!("the material `{}` is a heading", shorten(&column.title)))
        };
        let corner = || {
            let is_corner = self.names.meaning.is_none() && self.names.heading.has_word(QUALITIES);
            is_corner.then(|| format!("its rows are headed `{}`", shorten(&self.names.title)))
        };
        priced.or_else(listed).or_else(corner)
    }

    fn refuse_if_transposed(&mut self) {
        let request = self.log.request;
        if let Some(sign) = self
            .sign_of_transposing()
            .filter(|_| !request.transposed && self.names.meaning.is_none())
        {
            let message = format!(
                "`{}` seems to have its materials across the top: {sign}",
                request.path.display()
            );
            let lines = [
                (self.price_series.as_ref()).map_or("transposed".to_owned(), Shape::line),
                advice::alias(&self.names.title, "name"),
            ];
            let error =
                Diagnostic::error("table-header", message).at(self.log.lines[0].1, "the header");
            self.log.diagnostics.clear();
            self.log.push(
                error.hint(
                    request
                        .advice
                        .paste("to say that it has, or that it has not", &lines),
                ),
            );
        }
    }
}

/// Detects a long layout, which read row by row would have nutrients for materials. A table is not taken for long if
/// the model says which column has the names, or lists materials from a column that has each only once.
fn long_layout(columns: &[&Column], log: &Log) -> Option<Diagnostic> {
    let request = log.request;
    let is_named = columns.iter().any(|column| column.is_said_to_be_names());
    let shape = shapes::long(columns)
        .filter(|shape| request.pivot.is_none() && !is_named && shape.suits(request))?;
    let holds_listed_names = |column: &&Column| {
        column.variety() == column.texts().count()
            && column
                .texts()
                .any(|text| request.spellings.listed.contains(text))
    };
    if columns.iter().any(holds_listed_names) {
        return None;
    }
    let message = format!(
        "`{}` seems to have {}",
        request.path.display(),
        shape.description
    );
    let purpose = "if each row is a material, give the column of names an `as name`; to read it as a long table";
    let error = Diagnostic::error("table-header", message).at(log.lines[0].1, "the header");
    Some(error.hint(request.advice.paste(purpose, &[shape.line()])))
}

fn is_cost_heading(heading: &Heading) -> bool {
    heading.has_word(PRICING) || heading.measure.currency.is_some()
}

/// The column that is headed `cost`, or else the only one whose heading indicates a price.
fn take_costs(columns: &mut Columns) -> (Option<Column>, Vec<String>, bool) {
    // A form may have a column `Cost` that nobody fills in.
    let is_cost =
        |column: &Column| column.meaning.is_none() && COST.contains(&column.heading.stem.as_str());
    if columns
        .remaining
        .iter()
        .any(|column| is_cost(column) && column.has_numbers())
    {
        columns
            .remaining
            .retain(|column| !is_cost(column) || column.texts().next().is_some());
    }
    if let Some(column) = columns.take(COST) {
        return (Some(column), Vec::new(), true);
    }
    let spellings = columns.log.request.spellings;
    let free = || {
        (columns.remaining.iter().enumerate())
            .filter(|(_, column)| column.has_numbers() && !spellings.claims(column))
    };
    let in_money =
        |column: &Column| is_cost_heading(&column.heading) || column.measure().currency.is_some();
    let mut priced: Vec<(usize, &Column)> = free().filter(|(_, column)| in_money(column)).collect();
    priced.sort_by_key(|(_, column)| column.heading.has_word(OTHER_PRICING));
    let plain = priced
        .iter()
        .filter(|(_, column)| !column.heading.has_word(OTHER_PRICING));
    if plain.count() == 1 {
        let position = priced[0].0;
        return (Some(columns.remaining.remove(position)), Vec::new(), true);
    }
    let speaks_of_money = priced
        .first()
        .is_some_and(|(_, column)| !column.heading.has_word(OTHER_PRICING));
    if priced.is_empty() {
        priced = free()
            .filter(|(_, column)| !column.heading.is_identifier())
            .collect();
    }
    (
        None,
        priced
            .iter()
            .map(|(_, column)| column.title.clone())
            .collect(),
        speaks_of_money,
    )
}
