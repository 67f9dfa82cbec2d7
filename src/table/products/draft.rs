//! Gives each column of a table of products its role, and reads the rows.

use super::headings::{is_specification, subject, unclear};
use super::limits::{BUILT_IN, LimitColumn};
use super::table::{ProductRow, ProductTable, Subject};
use crate::diagnostic::{ColumnRole, Diagnostic, shorten};
use crate::table::advice;
use crate::table::cells::Log;
use crate::table::column::{Column, Label};
use crate::table::columns::Columns;
use crate::table::header::ROWS_BELOW;
use crate::table::heading::{Heading, end_of_limit, fold};
use crate::table::materials::MaterialTable;
use crate::table::names::{BARE, NamedRow, named_rows, retain_rows, take_names};
use crate::table::shapes;
use crate::table::spellings::{Declared, Spellings};
use crate::table::words::NAMING;
use rustc_hash::FxHashMap;

pub const PRICE: &[&str] = &[
    "price",
    "sellingprice",
    "saleprice",
    "salesprice",
    "unitprice",
];

/// A table of products whose columns have their roles. Its limits are tied to attributes later, since
/// that needs the tables of materials.
pub struct ProductDraft<'a> {
    pub log: Log<'a>,
    rows: Vec<NamedRow>,
    prices: Option<Column>,
    limits: Vec<LimitColumn>,
}

impl<'a> ProductDraft<'a> {
    /// Fails with the log if no column has the names, or no heading says what its limits are on.
    pub fn new(mut columns: Columns<'a>) -> Result<Self, Box<Log<'a>>> {
        if let Some(error) = limits_without_subject(&columns) {
            columns.log.push(error);
            return Err(Box::new(columns.log));
        }
        let Some(names) = take_names(&mut columns) else {
            return Err(Box::new(columns.log));
        };
        let others: Vec<&Column> = columns.remaining.iter().collect();
        let mut rows = named_rows(&names, &others, &mut columns.log);
        let request = columns.log.request;
        retain_rows(&mut rows, &mut columns.log, |row, _| {
            (row.is_bare && !request.spellings.declared.contains_key(&*row.name.text))
                .then_some(BARE)
        });
        let prices = columns.take(PRICE);
        if let Some(prices) = &prices {
            columns.log.describe(prices, ColumnRole::Price, "");
        }
        let Columns { remaining, log } = columns;
        let mut draft = Self {
            log,
            rows,
            prices,
            limits: Vec::new(),
        };
        for column in remaining {
            match subject(&column) {
                Some((end, names)) => draft.limits.push(LimitColumn { column, end, names }),
                None if column.has_numbers() && !column.heading.is_identifier() => {
                    let cause = "its heading is not `price`, `volume`, `min …` or `max …`";
                    draft.log.describe(&column, ColumnRole::Unused, cause);
                    draft.log.push(unclear(&column, &draft.log))
                }
                None if column.has_numbers() => {
                    draft
                        .log
                        .describe(&column, ColumnRole::Unused, "it holds item numbers")
                }
                None => {}
            }
        }
        let is_limit = |row: &&NamedRow| is_specification(&row.name.text);
        if let Some(row) = draft
            .rows
            .iter()
            .find(is_limit)
            .filter(|_| draft.limits.is_empty() && !request.transposed)
        {
            let message = format!(
                "`{}` seems to have its products across the top",
                request.path.display()
            );
            let hint = request
                .advice
                .paste("if it has", &["transposed".to_owned()]);
            draft.log.push(
                Diagnostic::error("table-header", message)
                    .at(row.name.span, "a limit, not a product")
                    .hint(hint),
            );
        }
        Ok(draft)
    }

    /// The names that its headings use.
    pub fn subjects(&self) -> Vec<String> {
        let used = self
            .limits
            .iter()
            .filter(|limits| limits.column.texts().next().is_some());
        let names = used.flat_map(|limits| &limits.names);
        names
            .filter(|name| !BUILT_IN.contains(&fold(name).as_str()))
            .cloned()
            .collect()
    }

    /// `fitted` are the attributes of the tables of fits.
    pub fn table(
        &mut self,
        spellings: &Spellings,
        materials: &[&MaterialTable],
        fitted: &[&str],
    ) -> ProductTable {
        let mut known: Vec<(&str, bool)> = spellings
            .declared
            .iter()
            .map(|(name, kind)| (*name, *kind != Declared::Other))
            .collect();
        known.sort_unstable();
        for table in materials {
            known.extend(
                table
                    .attributes
                    .iter()
                    .map(|quality| (quality.name.text.as_str(), false)),
            );
            known.extend(table.rows.iter().map(|row| (row.name.text.as_str(), true)));
        }
        known.extend(fitted.iter().map(|name| (*name, false)));
        let subjects: Vec<Subject> = self
            .limits
            .iter()
            .map(|limits| limits.subject(&known, &self.log))
            .collect();
        let (log, mut first_rows) = (&mut self.log, FxHashMap::default());
        for (limits, subject) in self.limits.iter().zip(&subjects) {
            let end = subject.end.map_or("exact", |end| end.word());
            log.describe(
                &limits.column,
                ColumnRole::Limit,
                format!("{end} {}", subject.name.text),
            );
            log.diagnostics
                .extend(limits.other_unit(subject, materials, log));
        }
        let mut rows = Vec::new();
        for NamedRow { position, name, .. } in &self.rows {
            if let Some(first) = first_rows.insert(&name.text, name.span) {
                let message = format!("{}: `{}` is listed twice", name.place, shorten(&name.text));
                log.push(
                    Diagnostic::error("table-duplicate", message)
                        .at(name.span, "again")
                        .at(first, "first here"),
                );
            }
            let price = self.prices.as_ref().and_then(|prices| {
                let span = prices.filled(*position)?.span;
                Some((log.number(prices, *position)?, span))
            });
            let is_empty = |prices: &&Column| prices.filled(*position).is_none();
            let empty_price = self
                .prices
                .as_ref()
                .filter(is_empty)
                .and_then(|prices| empty_price(prices, *position, name, log));
            let limits = (self.limits.iter().enumerate())
                .filter_map(|(index, limits)| limits.read(*position, index, &subjects[index], log))
                .collect();
            rows.push(ProductRow {
                name: name.clone(),
                price,
                empty_price,
                limits,
            });
        }
        ProductTable {
            advice: log.request.advice.clone(),
            rows,
            subjects,
        }
    }
}

/// An empty price counts as 0, which is right for a waste stream and wrong for a price that is not
/// known. A column that is empty throughout matters only to a model that uses prices.
fn empty_price(prices: &Column, row: usize, name: &Label, log: &Log) -> Option<Diagnostic> {
    if !log.request.spellings.uses_prices && !prices.has_numbers() {
        return None;
    }
    let diagnostic = Diagnostic::warning("table-empty-cell", "the price is empty, and counts as 0");
    let name = advice::written(&name.text);
    let hint = format!(
        "give `{name}` a price there, 0 if it earns nothing, or in the model:\nproduct {name} {{ price = … }}"
    );
    Some(log.placed(prices, row, diagnostic.hint(hint)))
}

/// Refuses a table in which `Min` and `Max` stand alone, as columns or as rows, and no heading
/// says what they limit.
fn limits_without_subject(columns: &Columns) -> Option<Diagnostic> {
    let (all, request): (Vec<&Column>, _) =
        (columns.remaining.iter().collect(), columns.log.request);
    let has_subject = |column: &&Column| {
        let is_bare_end = column.meaning.is_none() && end_of_limit(&column.heading).is_some();
        !is_bare_end && subject(column).is_some_and(|found| found.0.is_some())
    };
    if request.pivot.is_some() || all.iter().any(has_subject) {
        return None;
    }
    let is_end = |text: &str| end_of_limit(&Heading::new(text)).is_some();
    let mostly_ends = |column: &&Column| {
        let sample = || column.texts().take(ROWS_BELOW);
        2 * sample().filter(|text| is_end(text)).count() > sample().count()
    };
    // In `Product, Min, Max` the limits are on the volume, and each row is a product.
    let is_used = |text: &str| request.spellings.declared.get(text) == Some(&Declared::Other);
    let lists_products = |column: &&Column| {
        column.meaning.is_some()
            || (column.heading.has_word(NAMING) && column.variety() == column.texts().count())
            || column.texts().any(is_used)
    };
    let is_plain_list = all
        .iter()
        .filter(|column| !column.has_numbers())
        .any(lists_products);
    let shape = match all.iter().any(mostly_ends) {
        true => shapes::limits_in_rows(&all).filter(|shape| shape.suits(request))?,
        false => shapes::limits_in_columns(&all).filter(|_| !is_plain_list)?,
    };
    let message = format!(
        "`{}` seems to have {}",
        request.path.display(),
        shape.description
    );
    let error = Diagnostic::error("table-header", message).at(columns.log.lines[0].1, "the header");
    Some(error.hint(request.advice.paste("to read it so", &[shape.line()])))
}
