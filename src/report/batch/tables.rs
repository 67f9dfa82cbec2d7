//! The sheets as tables for people.

use super::summary::BatchReport;
use crate::batch::{BatchSheet, Dose, Requirement};
use crate::model::{Blend, Part, Quantity};
use crate::report::number::{fraction, number, precise, signed, significant};
use crate::report::table::{Cell, Table, Tone};
use crate::report::terminal::Terminal;
use crate::report::text::Detail;

const MOST_SHARED_LIMITS: usize = 12;

impl BatchReport<'_> {
    pub fn text(&self, detail: Detail, out: &mut Terminal) {
        for sheet in &self.batch.sheets {
            out.table(&self.sheet_table(sheet));
        }
        let [limited, _] = self.after.attribute_tables();
        out.table(&limited);
        out.table(
            &self
                .shared_table()
                .shortened(detail.at_most(MOST_SHARED_LIMITS)),
        );
        out.table(&self.cost_table());
        let mut result = Table::new(&format!("Result: {}", self.subject.goal()), &["", ""]);
        for (name, value) in self.figures() {
            result.rows.push(vec![Cell::text(name), Cell::text(value)]);
        }
        result.notes.push(self.verdict());
        out.table(&result);
    }

    pub(super) fn figures(&self) -> [(&'static str, String); 4] {
        let (before, cost) = (self.before.evaluation.objective, self.rounding_cost());
        let cost = if cost.abs() <= 1e-12 * before.abs() {
            0.0
        } else {
            cost
        };
        let mut shown = significant(cost, 4);
        if before != 0.0 && cost != 0.0 {
            shown += &format!(" ({}%)", significant(100.0 * cost / before.abs(), 2));
        }
        [
            ("batch size", precise(self.batch.size)),
            ("objective of the recipe", precise(before)),
            (
                "objective as weighed",
                precise(self.after.evaluation.objective),
            ),
            ("cost of rounding", shown),
        ]
    }

    pub(super) fn verdict(&self) -> String {
        let movement = match self.batch.is_minimal {
            true => "No batches of these ingredients move the fractions less.",
            false => "Batches that move the fractions a little less may exist.",
        };
        match self.batch.sheets.is_empty() {
            true => "The recipe makes nothing, so there is no sheet.".into(),
            false => format!("Each sheet meets the limits of its own pool or product. {movement}"),
        }
    }

    pub(super) fn sheet_title(&self, sheet: &BatchSheet) -> String {
        let kind = if matches!(sheet.blend, Blend::Pool(_)) {
            " (pool)"
        } else {
            ""
        };
        let name = self.subject.model.blend_name(sheet.blend);
        format!("{name}{kind}: a batch of {}", precise(self.batch.size))
    }

    /// Amounts are given with every digit of the step, so that the printed sheet is the exact batch.
    pub(super) fn sheet_table(&self, sheet: &BatchSheet) -> Table {
        let header = [
            "",
            "amount",
            "running total",
            "step",
            "fraction",
            "in the recipe",
        ];
        let (mut table, model) = (
            Table::new(&self.sheet_title(sheet), &header),
            self.subject.model,
        );
        let (weighed, left_out): (Vec<&Dose>, Vec<_>) =
            sheet.doses.iter().partition(|dose| dose.amount > 0.0);
        let places = weighed
            .iter()
            .map(|dose| decimals(dose.ingredient.step))
            .max()
            .unwrap_or(0);
        let mut total = 0.0;
        for dose in weighed {
            let (part, step, target) = (
                dose.ingredient.part,
                dose.ingredient.step,
                dose.ingredient.target,
            );
            let prefix = if matches!(part, Part::Pool(_)) {
                "from "
            } else {
                ""
            };
            total += dose.amount;
            table.rows.push(vec![
                Cell::text(format!("{prefix}{}", model.part_name(part))),
                Cell::number(format!("{:.places$}", dose.amount)),
                Cell::number(format!("{total:.places$}")).toned(Tone::Faint),
                Cell::number(precise(step)).toned(Tone::Faint),
                Cell::number(fraction(dose.amount / self.batch.size)),
                Cell::number(fraction(target)).toned(Tone::Faint),
            ]);
            if target == 0.0 {
                let name = model.part_name(part);
                (table.notes).push(format!("{name} is added: no batch near the recipe was found with its ingredients alone."));
            }
        }
        for dose in left_out {
            table.notes.push(format!(
                "{} is left out: the recipe has {}, and its step is {}.",
                model.part_name(dose.ingredient.part),
                significant(dose.ingredient.target * self.batch.size, 3),
                precise(dose.ingredient.step)
            ));
        }
        table
    }

    /// The limited attributes of one sheet, and the settings of its variables.
    pub(super) fn check_table(&self, sheet: &BatchSheet) -> Table {
        let (model, blend) = (self.subject.model, sheet.blend);
        let mut table = Table::new("As weighed", &["", "value", "in the recipe", "limit"]);
        let attributes = (model.attributes.iter().enumerate())
            .filter(|&(id, _)| self.after.is_limited(&[blend], id))
            .map(|(id, attribute)| (&attribute.name, Quantity::Attribute(blend, id)));
        let variables = (model.variables.iter().enumerate())
            .filter(|(_, variable)| {
                variable
                    .product
                    .is_none_or(|id| Blend::Product(id) == blend)
            })
            .map(|(id, variable)| (&variable.name, Quantity::Variable(id)));
        for (name, quantity) in attributes.chain(variables) {
            table.rows.push(vec![
                Cell::text(name),
                Cell::number(number(self.after.value(quantity))),
                Cell::number(number(self.before.value(quantity))).toned(Tone::Faint),
                self.after.allowed(quantity),
            ]);
        }
        table
    }

    pub(super) fn cost_table(&self) -> Table {
        let header = [
            "",
            "batches",
            "moved",
            "unit cost",
            "in the recipe",
            "difference",
        ];
        let mut table = Table::new("What the rounding costs", &header);
        for sheet in &self.batch.sheets {
            let [before, after] =
                [&self.before, &self.after].map(|it| it.value(Quantity::UnitCost(sheet.blend)));
            let difference = Some(after - before).filter(|it| it.abs() > 1e-12 * before.abs());
            table.rows.push(vec![
                Cell::text(self.subject.model.blend_name(sheet.blend)),
                Cell::number(significant(
                    self.after.volume(sheet.blend) / self.batch.size,
                    4,
                )),
                Cell::number(format!(
                    "{}%",
                    significant((1e8 * self.movement(sheet)).round() / 1e6, 3)
                )),
                Cell::number(number(after)),
                Cell::number(number(before)),
                Cell::number(signed(difference.unwrap_or(0.0))),
            ]);
        }
        (table.notes).push("Moved is the sum of the changes of all fractions, up or down.".into());
        table
    }

    pub(super) fn shared_table(&self) -> Table {
        let header = ["", "in the recipe", "as weighed", "", "where"];
        let (mut table, subject) = (
            Table::new("Shared limits that the rounding moves", &header),
            self.subject,
        );
        for shared in self.shared_limits() {
            let shown = |value: Option<f64>| match (value, shared.requirement) {
                (Some(value), Requirement::Limit(id)) => {
                    Cell::number(subject.amount(&subject.model.limits[id], value))
                }
                (Some(value), Requirement::Rule(_)) => Cell::number(number(value)),
                (None, _) => Cell::empty(),
            };
            table.rows.push(vec![
                Cell::text(subject.requirement(shared.requirement)),
                shown(shared.before),
                shown(shared.after),
                match shared.holds {
                    true => Cell::text("holds"),
                    false => Cell::text("broken").toned(Tone::Broken),
                },
                Cell::text(subject.place(shared.requirement.span(subject.model)))
                    .toned(Tone::Faint),
            ]);
        }
        (table.notes)
            .push("These are the values if the recipe's volumes are made from the sheets.".into());
        table
    }
}

/// The decimal places that show every multiple of a step exactly.
fn decimals(step: f64) -> usize {
    let text = format!("{step:.13e}").parse().unwrap_or(step).to_string();
    text.split_once('.').map_or(0, |parts| parts.1.len())
}
