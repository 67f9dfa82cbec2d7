//! The tables of sensitivity: shadow prices, entry costs of unused materials, and cost ranges.

use super::findings::Findings;
use super::number::{count, number, or_dash, signed, significant};
use super::table::{Cell, Table, Tone};
use crate::model::LimitId;

impl Findings<'_> {
    /// The limits with a price, those that cost most first.
    pub(super) fn price_table(&self) -> Table {
        let header = ["limit", "price", "worth of 1%", "where"];
        let mut table = Table::new("What the binding limits cost (local)", &header);
        let limits = &self.subject.model.limits;
        // A limit with variables on both sides has no constant side of which to take 1%.
        let worth = |&(id, price): &(LimitId, f64)| {
            let (limit, bound) = (&limits[id], limits[id].written_bound());
            (limit.has_constant_side() && bound != 0.0).then(|| 0.01 * (price * bound).abs())
        };
        let mut prices = self.prices.map_or_else(Vec::new, |p| p.limits.clone());
        prices.sort_by(|a, b| worth(b).unwrap_or(0.0).total_cmp(&worth(a).unwrap_or(0.0)));
        // A binding `within` comes first, since it shows that further experiments could pay.
        let hulls = self.prices.map_or(&[][..], |prices| &prices.rules);
        for &(id, price) in hulls {
            let rule = &self.subject.model.rules[id];
            table.rows.push(vec![
                Cell::text(self.subject.rule(rule)),
                Cell::number(signed(price)),
                Cell::number(significant(0.01 * price.abs(), 3)),
                Cell::text(self.subject.place(rule.span)).toned(Tone::Faint),
            ]);
        }
        for entry @ &(id, price) in &prices {
            let limit = &limits[id];
            table.rows.push(vec![
                Cell::text(self.subject.limit(limit)),
                Cell::number(signed(price)),
                Cell::number(or_dash(worth(entry), |worth| significant(worth, 3))),
                Cell::text(self.subject.place(limit.span)).toned(Tone::Faint),
            ]);
        }
        table.notes.push(
            "The price is the objective's change for each unit that the limit's number rises; for a \
             fraction, one unit is 100%. It holds for small changes at this recipe. For larger \
             ones, use blendc sweep. Limits that say the same thing share one price, which is gained \
             only if all of them move."
                .into(),
        );
        if prices
            .iter()
            .any(|price| !limits[price.0].has_constant_side())
        {
            let note =
                "Where both sides hold variables, it is for each unit added to the right side.";
            table.notes.push(note.into());
        }
        if !hulls.is_empty() {
            let note = "For `within`, it is for each unit that the fractions may lie outside the \
                        runs, and the worth is that of one percentage point.";
            table.notes.push(note.into());
        }
        table
    }

    pub(super) fn cost_range_table(&self) -> Table {
        let none = Default::default();
        let found = self.prices.map_or(&none, |prices| &prices.cost_ranges);
        let title = match found.is_exact {
            true => "Costs over which the recipe stays",
            false => "Costs over which the recipe stays (local)",
        };
        let mut table = Table::new(title, &["", "unit cost", "from", "to"]);
        for &(id, range) in &found.ranges {
            let material = &self.subject.model.materials[id];
            let end = |end: f64| match end.is_finite() {
                true => Cell::number(number(end)),
                false => Cell::number("any".into()).toned(Tone::Faint),
            };
            let cost = Cell::number(number(material.cost));
            table.rows.push(vec![
                Cell::text(&material.name),
                cost,
                end(range.lower),
                end(range.upper),
            ]);
        }
        table.notes.push(match found.is_exact {
            true => "Each range is for one cost alone. Beyond it another recipe is better, or this one breaks a limit on cost.",
            false => "Each range is for one cost alone. Within it no small change of the recipe pays, but a large one may.",
        }.into());
        table.notes.extend(self.missing_ranges());
        table
    }

    /// A note on the materials in use that have no cost range, if there are any.
    pub(super) fn missing_ranges(&self) -> Option<String> {
        let left_out = Some(self.prices?.cost_ranges.left_out).filter(|&it| it > 0)?;
        Some(format!(
            "No cost range was worked out for {}; blendc sweep shows what a cost does.",
            count(left_out, "material")
        ))
    }

    pub(super) fn entry_table(&self) -> Table {
        let header = ["", "unit cost", "would enter below"];
        let mut table = Table::new("Unused materials (local)", &header);
        for &(id, entry) in self.prices.iter().flat_map(|prices| &prices.entry_costs) {
            let material = &self.subject.model.materials[id];
            table.rows.push(vec![
                Cell::text(&material.name),
                Cell::number(number(material.cost)),
                match entry {
                    Some(cost) => Cell::number(significant(cost, 4)),
                    None => Cell::text("not by a small change").toned(Tone::Faint),
                },
            ]);
        }
        table
    }
}
