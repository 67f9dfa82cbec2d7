//! The tables of variables, of fixed charges, and of the limits that no other table shows.

use super::evaluated::EvaluatedRecipe;
use super::limit_status::{is_binding_at, limit_tone, written_quantity};
use super::number::number;
use super::table::{Cell, Table, Tone, listed};
use super::wording::{Subject, amount_name, variable_name};
use crate::model::{Amount, Limit, Quantity, Relation, RuleKind, Sense};

impl EvaluatedRecipe<'_> {
    pub fn variable_table(&self) -> Table {
        let mut table = Table::new("Variables", &["", "value", "limit"]);
        for id in self.variables() {
            let quantity = Quantity::Variable(id);
            let mut allowed = self.allowed(quantity);
            if self.model.variables[id].whole {
                allowed.text += ", whole";
            }
            let name = Cell::text(variable_name(self.model, id));
            table.rows.push(vec![name, self.figure(quantity), allowed]);
        }
        table
    }

    /// The terms of the objective that are a constant times `used`.
    pub fn charge_table(&self) -> Table {
        let mut table = Table::new("Charges for use", &["", "amount", "charge"]);
        let (model, mut avoided) = (self.model, Vec::new());
        for &(monomial, factor) in model.objective.expression.terms() {
            let quantity = monomial.as_var().map(|var| model.quantities[var as usize]);
            let Some(used @ Quantity::Used(amount)) = quantity else {
                continue;
            };
            let charge = match model.objective.sense {
                Sense::Minimize => factor,
                Sense::Maximize => -factor,
            };
            if self.value(used) == 0.0 {
                avoided.push(amount_name(model, amount));
            } else {
                table.rows.push(vec![
                    Cell::text(amount_name(model, amount)),
                    Cell::number(number(self.value(amount.into()))),
                    Cell::number(number(charge)),
                ]);
            }
        }
        (table.notes).extend(listed("Not used", avoided.iter().map(String::as_str)));
        table
    }

    /// The limits that apply and that no other table shows, those that are broken or bind first.
    pub fn other_limit_table(&self, subject: Subject) -> Table {
        let mut table = Table::new("Other limits", &["", "value", "slack", "where"]);
        let limits = self.model.limits.iter().zip(&self.evaluation.limits);
        let limits = limits.filter(|(limit, value)| value.is_some() && !self.is_tabled(limit));
        for (limit, _) in limits {
            let (value, bound) = (limit.written_value(&self.evaluation), limit.written_bound());
            let tone = limit_tone(limit, &self.evaluation);
            let slack = match (tone, limit.written_relation()) {
                (Tone::Binding, _) => 0.0,
                (_, Relation::AtMost) => bound - value,
                (_, Relation::AtLeast) => value - bound,
                (_, Relation::Equal) => -(value - bound).abs(),
            };
            let shown = if tone == Tone::Binding { bound } else { value };
            table.rows.push(vec![
                Cell::text(subject.limit(limit)),
                match limit.has_constant_side() {
                    true => Cell::number(subject.amount(limit, shown)),
                    false => Cell::empty(),
                },
                Cell::number(subject.amount(limit, slack)).toned(tone),
                Cell::text(subject.place(limit.span)).toned(Tone::Faint),
            ]);
        }
        for rule in &self.model.rules {
            if let RuleKind::MinimumLot { ref amounts, least } = rule.kind
                && matches!(amounts[..], [Amount::Flow(..)] | [_, _, ..])
            {
                let value: f64 = amounts
                    .iter()
                    .map(|&amount| self.value(amount.into()))
                    .sum();
                let is_unused = |&amount: &Amount| self.value(Quantity::Used(amount)) == 0.0;
                let slack = Cell::number(number(value - least));
                let (shown, slack) = match value {
                    _ if amounts.iter().all(is_unused) => (0.0, Cell::empty()),
                    _ if is_binding_at(value, least) => {
                        (least, Cell::number(number(0.0)).toned(Tone::Binding))
                    }
                    _ if value < least => (value, slack.toned(self.tone(amounts[0].into()))),
                    _ => (value, slack),
                };
                table.rows.push(vec![
                    Cell::text(subject.rule(rule)),
                    Cell::number(number(shown)),
                    slack,
                    Cell::text(subject.place(rule.span)).toned(Tone::Faint),
                ]);
            }
        }
        table.rows.sort_by_key(|row| std::cmp::Reverse(row[2].tone));
        (table.notes).push("The slack is how far apart a limit's two sides are.".into());
        table.without_empty_columns()
    }

    /// Whether the limit is on a figure that the tables of the recipe show and mark.
    fn is_tabled(&self, limit: &Limit) -> bool {
        matches!(
            written_quantity(self.model, limit),
            Some(
                Quantity::Usage(_)
                    | Quantity::Volume(_)
                    | Quantity::UnitCost(_)
                    | Quantity::Attribute(..)
                    | Quantity::Fraction(..)
                    | Quantity::Draw(..)
                    | Quantity::Variable(_)
            )
        )
    }
}
