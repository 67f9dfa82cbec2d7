//! The sheets as JSON and as tables for a spreadsheet.

use super::summary::BatchReport;
use crate::batch::{BatchSheet, Requirement};
use crate::model::{Blend, Part, Quantity};
use crate::report::csv_table::CsvTable;
use crate::report::json::{FORMAT, limit_json, point_json, rule_json};
use serde_json::{Value, json};

pub const BATCH_CSV_NAMES: [&str; 4] = [
    "batch.csv",
    "batch_blends.csv",
    "batch_limits.csv",
    "batch_summary.csv",
];

impl BatchReport<'_> {
    pub fn json(&self) -> Value {
        let model = self.subject.model;
        let sheets = |of_pools: bool| -> Value {
            (self.batch.sheets.iter())
                .filter(|sheet| matches!(sheet.blend, Blend::Pool(_)) == of_pools)
                .map(|sheet| (model.blend_name(sheet.blend), self.sheet_json(sheet)))
                .collect()
        };
        let shared = self.shared_limits().into_iter().map(|shared| {
            let mut entry = match shared.requirement {
                Requirement::Limit(id) => limit_json(self.subject, id),
                Requirement::Rule(id) => rule_json(self.subject, id),
            };
            entry["value"] = json!(shared.after);
            entry["recipe_value"] = json!(shared.before);
            entry["holds"] = json!(shared.holds);
            entry
        });
        json!({
            "format": FORMAT,
            "size": self.batch.size,
            "sense": model.objective.sense,
            "objective": self.after.evaluation.objective + 0.0,
            "recipe_objective": self.before.evaluation.objective + 0.0,
            "rounding_cost": self.rounding_cost(),
            "minimal": self.batch.is_minimal,
            "pools": sheets(true),
            "products": sheets(false),
            "shared_limits": shared.collect::<Value>(),
            "recipe": point_json(model, &self.batch.recipe),
        })
    }

    fn sheet_json(&self, sheet: &BatchSheet) -> Value {
        let weighed = || sheet.doses.iter().filter(|dose| dose.amount > 0.0);
        let name = |part| self.subject.model.part_name(part);
        json!({
            "amounts": weighed().map(|it| (name(it.ingredient.part), it.amount)).collect::<Value>(),
            "steps": weighed().map(|it| (name(it.ingredient.part), it.ingredient.step)).collect::<Value>(),
            "batches": self.after.volume(sheet.blend) / self.batch.size,
            "moved": self.movement(sheet),
            "cost": self.after.value(Quantity::UnitCost(sheet.blend)),
            "recipe_cost": self.before.value(Quantity::UnitCost(sheet.blend)),
        })
    }

    /// In the order of `BATCH_CSV_NAMES`.
    pub fn csv_tables(&self) -> Vec<CsvTable> {
        let headers = [
            "blend,ingredient,kind,amount,step,fraction,recipe_fraction",
            "blend,kind,batches,moved,unit_cost,recipe_unit_cost",
            "limit,where,value,recipe_value,status",
            "format,size,objective,recipe_objective,rounding_cost",
        ];
        let [mut amounts, mut blends, mut limits, mut summary] =
            [0, 1, 2, 3].map(|at| CsvTable::new(BATCH_CSV_NAMES[at], headers[at].split(',')));
        let (subject, model, size) = (self.subject, self.subject.model, self.batch.size);
        for sheet in &self.batch.sheets {
            let (name, cost) = (
                model.blend_name(sheet.blend),
                Quantity::UnitCost(sheet.blend),
            );
            for dose in &sheet.doses {
                let part = dose.ingredient.part;
                amounts.row([
                    name.into(),
                    model.part_name(part).into(),
                    if matches!(part, Part::Pool(_)) {
                        "pool"
                    } else {
                        "material"
                    }
                    .into(),
                    dose.amount.into(),
                    dose.ingredient.step.into(),
                    (dose.amount / size).into(),
                    dose.ingredient.target.into(),
                ]);
            }
            blends.row([
                name.into(),
                if matches!(sheet.blend, Blend::Pool(_)) {
                    "pool"
                } else {
                    "product"
                }
                .into(),
                (self.after.volume(sheet.blend) / size).into(),
                self.movement(sheet).into(),
                self.after.value(cost).into(),
                self.before.value(cost).into(),
            ]);
        }
        for shared in self.shared_limits() {
            limits.row([
                (&subject.requirement(shared.requirement)).into(),
                (&subject.place(shared.requirement.span(model))).into(),
                shared.after.into(),
                shared.before.into(),
                if shared.holds { "holds" } else { "broken" }.into(),
            ]);
        }
        let [before, after] = [&self.before, &self.after].map(|it| it.evaluation.objective);
        summary.row([f64::from(FORMAT), size, after, before, self.rounding_cost()].map(Into::into));
        vec![amounts, blends, limits, summary]
    }
}
