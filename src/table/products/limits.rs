//! A column of limits on products.

use super::table::{Specification, Subject};
use crate::diagnostic::{Diagnostic, shorten};
use crate::syntax::End;
use crate::table::advice::{self};
use crate::table::cells::Log;
use crate::table::column::{Column, Label};
use crate::table::heading::fold;
use crate::table::materials::{MaterialTable, is_endless};
use crate::table::number::Readings;
use crate::table::units::{Measure, Unit};

pub const BUILT_IN: [&str; 3] = ["volume", "cost", "pooled"];

pub struct LimitColumn {
    pub column: Column,
    pub end: Option<End>,
    /// What the heading names: as it stands, and without a unit at its end.
    pub names: [String; 2],
}

impl LimitColumn {
    /// `known` are the names of the model, each with whether it stands for a fraction.
    pub fn subject(&self, known: &[(&str, bool)], log: &Log) -> Subject {
        let [full, bare] = &self.names;
        let built_in = BUILT_IN.into_iter().find(|word| *word == fold(bare));
        let alike = |name: &str| {
            let folded = fold(name);
            let mut found = known.iter().filter(|known| fold(known.0) == folded);
            let first = found.next()?;
            found.all(|other| other == first).then_some(first)
        };
        let exact = |name: &str| known.iter().find(|known| known.0 == name);
        let found = || {
            exact(full)
                .or_else(|| alike(full))
                .or_else(|| exact(bare))
                .or_else(|| alike(bare))
                .copied()
        };
        let (name, is_share) = built_in
            .map(|word| (word, word == "pooled"))
            .or_else(found)
            .unwrap_or((bare, false));
        Subject {
            name: Label {
                text: name.to_owned(),
                span: self.column.span,
                place: log.place(&self.column, None),
            },
            title: self.column.title.clone(),
            is_built_in: built_in.is_some(),
            end: self.end,
            is_share,
        }
    }

    pub fn other_unit(
        &self,
        subject: &Subject,
        materials: &[&MaterialTable],
        log: &Log,
    ) -> Option<Diagnostic> {
        let measure = self.column.measure();
        let mut qualities = materials.iter().flat_map(|table| &table.attributes);
        let quality = qualities.find(|quality| {
            quality.name.text == subject.name.text && quality.measure.contradicts(&measure)
        })?;
        let message = format!(
            "{}: the unit is not that of the materials' `{}`",
            subject.name.place,
            shorten(&quality.title)
        );
        let factor =
            Measure::factor_to(&measure, &quality.measure).map_or("* 1".to_owned(), advice::factor);
        let end = self
            .end
            .map_or(String::new(), |end| format!("{} ", end.word()));
        let meaning = format!("{end}{} {factor}", advice::written(&subject.name.text));
        let warning = Diagnostic::warning("table-units-differ", message)
            .at(self.column.span, "taken as written");
        Some(
            warning
                .at(quality.name.span, "and so is this")
                .hint(self.column.paste(
                    &log.request.advice,
                    "to convert the limits by a factor",
                    &meaning,
                )),
        )
    }

    pub fn read(
        &self,
        row: usize,
        index: usize,
        subject: &Subject,
        log: &mut Log,
    ) -> Option<Specification> {
        let column = &self.column;
        let cell = column
            .filled(row)
            .filter(|cell| self.end != Some(End::Max) || !is_endless(&cell.text))?;
        let mut value = log.number(column, row)?;
        let has_percent_sign = Readings::of(&cell.text).is_some_and(|found| found.in_percent);
        if subject.is_share && !has_percent_sign && column.scale().is_none() {
            match column.heading.unit {
                _ if column.heading.in_percent => value /= 100.0,
                Some(Unit::Share(parts)) => value /= parts,
                _ => {}
            }
        }
        if subject.is_share && value > 1.0 {
            let meaning = format!(
                "{} {} / 100",
                self.end.map_or("", End::word),
                advice::written(&subject.name.text)
            );
            let hint = column.paste(
                &log.request.advice,
                "if these are percentages",
                meaning.trim_start(),
            );
            let message = format!("the fraction `{}` is above 100%", shorten(&cell.text));
            log.reject(
                column,
                row,
                Diagnostic::error("table-bad-value", message).hint(hint),
            );
        }
        Some(Specification {
            subject: index,
            value,
            has_percent_sign,
            span: cell.span,
        })
    }
}
