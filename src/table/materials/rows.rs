//! Reads the costs, limits and values of a table's rows.

use super::draft::Draft;
use super::limits::possible_limits;
use super::table::{MaterialRow, Percent, Quality, Value};
use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::table::advice;
use crate::table::column::{Column, Label};
use crate::table::number::Readings;
use crate::table::units::currency_code;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

impl Draft<'_> {
    pub(super) fn material_rows(&self) -> Vec<MaterialRow> {
        let positions: Vec<usize> = self.rows.iter().map(|row| row.position).collect();
        let currency = self.usual_currency();
        let mut rows: Vec<MaterialRow> = (self.rows.iter())
            .map(|row| MaterialRow {
                name: row.name.clone(),
                cost: self
                    .costs
                    .as_ref()
                    .map(|costs| self.cost(costs, row.position, currency).map_err(Box::new)),
                limits: Vec::new(),
                is_listed: self
                    .log
                    .request
                    .spellings
                    .listed
                    .contains(row.name.text.as_str()),
                faults: self
                    .log
                    .broken_rows
                    .get(&row.position)
                    .cloned()
                    .into_iter()
                    .collect(),
            })
            .collect();
        for limits in &self.limits {
            for (row, limit) in rows.iter_mut().zip(limits.read(&positions, &self.log)) {
                match limit {
                    Some(Ok((value, span))) => row.limits.push((limits.bound, value, span)),
                    Some(Err(fault)) => row.faults.push(fault),
                    None => {}
                }
            }
        }
        let mut first_rows: FxHashMap<&str, &Label> = FxHashMap::default();
        for (row, named) in rows.iter_mut().zip(&self.rows) {
            let first = *first_rows.entry(&named.name.text).or_insert(&named.name);
            if first.span != named.name.span {
                let error = Diagnostic::error(
                    "table-duplicate",
                    format!("`{}` is listed twice", shorten(&first.text)),
                );
                let first_place = format!("it is first listed in {}", first.place);
                let error = error.hint(match &self.repeated {
                    Some(shape) => {
                        let purpose = format!(
                            "{first_place}. The table has {}; to leave one row for each name",
                            shape.description
                        );
                        self.log.request.advice.paste(&purpose, &[shape.line()])
                    }
                    None => first_place,
                });
                row.faults = vec![self.log.placed(&self.names, named.position, error)];
            }
        }
        rows
    }

    /// The currency that most costs are in; the first of them in a tie.
    fn usual_currency(&self) -> Option<&'static str> {
        let mut counts: IndexMap<&str, usize> = IndexMap::new();
        for currency in self
            .costs
            .iter()
            .flat_map(Column::readings)
            .filter_map(|found| found.currency)
        {
            *counts.entry(currency).or_default() += 1;
        }
        Some(counts.into_iter().rev().max_by_key(|counted| counted.1)?.0)
    }

    fn cost(
        &self,
        costs: &Column,
        row: usize,
        usual: Option<&str>,
    ) -> Result<(f64, Span), Diagnostic> {
        let Some((cell, value)) = costs
            .filled(row)
            .and_then(|cell| Some((cell, self.log.read(costs, row)?)))
        else {
            return Err(self.log.placed(
                costs,
                row,
                Diagnostic::error("table-empty-cell", "the cost is empty"),
            ));
        };
        match Readings::of(&cell.text)
            .and_then(|found| found.currency)
            .zip(usual)
        {
            Some((currency, usual)) if currency_code(currency) != currency_code(usual) => {
                let error = Diagnostic::error(
                    "table-bad-value",
                    format!("this cost is in {currency}, and another in {usual}"),
                );
                Err(self
                    .log
                    .placed(costs, row, error.hint("give all costs in one currency")))
            }
            _ => Ok((value?, cell.span)),
        }
    }

    pub(super) fn quality(&self, column: &Column, name: &str) -> Quality {
        let percent = if column.scale().is_some() {
            Percent::Nowhere
        } else if column.has_percent_signs() {
            Percent::InCells
        } else if column.heading.in_percent {
            Percent::InHeading
        } else {
            Percent::Nowhere
        };
        Quality {
            name: Label {
                text: name.to_owned(),
                span: column.span,
                place: self.log.place(column, None),
            },
            title: column.title.clone(),
            unit_apart: column.heading.unit_apart.clone(),
            values: self
                .rows
                .iter()
                .map(|row| self.value(column, row.position))
                .collect(),
            measure: column.measure(),
            percent,
            possible_limits: possible_limits(column),
        }
    }

    pub(super) fn value(&self, column: &Column, row: usize) -> Value {
        let request = self.log.request;
        if column.filled(row).is_none() {
            let said = column.cells[row]
                .as_ref()
                .and_then(|cell| request.substitute(&cell.text));
            return said.or(request.empty).map_or(Value::Empty, Value::Number);
        }
        match self.log.read(column, row).zip(column.filled(row)) {
            Some((Ok(value), _)) => Value::Number(value),
            Some((Err(mut error), cell)) => {
                let line = advice::stand_in(&cell.text);
                let purpose = "correct it; or, with the number that it stands for";
                error.hint = error
                    .hint
                    .or_else(|| Some(request.advice.paste(purpose, &[line])));
                Value::Unread(Box::new(error))
            }
            None => Value::Empty,
        }
    }
}
