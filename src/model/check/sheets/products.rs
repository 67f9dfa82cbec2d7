//! The prices and limits in tables of products.

use super::hints::column_hint;
use super::percent;
use crate::diagnostic::{Diagnostic, shorten};
use crate::model::Relation;
use crate::model::check::checker::Checker;
use crate::model::check::checker::Stated;
use crate::model::check::symbols::Kind;
use crate::syntax::{End, Name};
use crate::table::{ProductTable, Subject, advice};

impl<'a> Checker<'a> {
    pub(in crate::model::check) fn add_table_prices(
        &mut self,
        table: &ProductTable,
        prices: &mut [Stated<f64>],
    ) {
        for row in &table.rows {
            if let Some(((price, span), product)) =
                row.price.zip(self.id_of(&row.name, Kind::Product))
            {
                self.state(&mut prices[product], price, span, "price");
            }
        }
    }

    /// Comes after the prices of all tables and blocks.
    pub(in crate::model::check) fn report_empty_prices(&mut self, prices: &[Stated<f64>]) {
        for row in self.imports.product_tables().flat_map(|table| &table.rows) {
            if let Some(diagnostic) = &row.empty_price
                && self
                    .id_of(&row.name, Kind::Product)
                    .is_some_and(|product| prices[product].is_none())
            {
                self.findings.push(diagnostic.clone());
            }
        }
    }

    pub(in crate::model::check) fn add_specifications(&mut self, table: &'a ProductTable) {
        for row in &table.rows {
            let Some(product) = self.id_of(&row.name, Kind::Product) else {
                continue;
            };
            for limit in &row.limits {
                let subject = &table.subjects[limit.subject];
                if !subject.is_built_in && self.known.symbols.get(&subject.name.text).is_none() {
                    self.refuse_subject(table, subject);
                    continue;
                }
                let relation = match subject.end {
                    Some(End::Min) => Relation::AtLeast,
                    Some(End::Max) => Relation::AtMost,
                    None => Relation::Equal,
                };
                let name = Name {
                    quoted: !subject.is_built_in,
                    ..subject.name.as_name()
                };
                self.limit_on_name(name, relation, limit.value, limit.span, product);
                let stated = percent::Stated {
                    value: limit.value,
                    has_percent_sign: limit.has_percent_sign,
                    span: limit.span,
                };
                self.warn_of_percent(name.text, stated);
            }
        }
    }

    fn refuse_subject(&mut self, table: &ProductTable, subject: &Subject) {
        if self.findings.table_lost {
            return;
        }
        let message = format!(
            "{}: unknown name `{}`",
            subject.name.place,
            shorten(&subject.name.text)
        );
        let leave_out = table
            .advice
            .paste("to leave the column out", &[advice::ignore(&subject.title)]);
        let hint = match column_hint(&subject.name.text, self.imports) {
            Some(hint) => format!("{hint}\n{leave_out}"),
            None => leave_out,
        };
        self.findings.push(
            Diagnostic::error("unknown-name", message)
                .at(subject.name.span, "not declared")
                .hint(hint),
        );
    }
}
