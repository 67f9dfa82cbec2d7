//! A result as tables for spreadsheets: in long form, with numbers at full precision.

use super::csv_table::{CsvTable, Field};
use super::evaluated::EvaluatedRecipe;
use super::findings::{Findings, status_name};
use super::json::FORMAT;
use crate::model::{Blend, Model, Part, Quantity};
use rustc_hash::FxHashMap;

type Fill = fn(&Findings, &EvaluatedRecipe, &mut CsvTable);

const SUMMARY: &str = "summary.csv";
const RECIPE_TABLES: [(&str, &str, Fill); 10] = [
    (
        "materials.csv",
        "material,usage,unit_cost,cost,entry_cost",
        materials,
    ),
    ("pools.csv", "pool,volume,unit_cost", pools),
    ("products.csv", "product,volume,unit_cost,price", products),
    ("flows.csv", "into,from,route,fraction,amount", flows),
    ("compositions.csv", "blend,material,fraction", compositions),
    (
        "attributes.csv",
        "blend,attribute,value,lower,upper",
        attributes,
    ),
    ("limits.csv", "limit,where,value,lower,upper,price", limits),
    (
        "variables.csv",
        "product,variable,value,lower,upper",
        variables,
    ),
    (
        "cost_ranges.csv",
        "material,unit_cost,lower,upper,kind",
        cost_ranges,
    ),
    (
        "contributions.csv",
        "blend,attribute,material,fraction,contribution",
        contributions,
    ),
];

pub fn csv_names() -> impl Iterator<Item = &'static str> {
    std::iter::once(SUMMARY).chain(RECIPE_TABLES.iter().map(|table| table.0))
}

impl Findings<'_> {
    /// Without a recipe the tables are all still there, so that no file is left
    /// over from an earlier run.
    pub fn csv_tables(&self) -> Vec<CsvTable> {
        let result = self.outcome.result;
        let mut summary = CsvTable::new(
            SUMMARY,
            ["format", "status", "objective", "bound", "gap", "seconds"],
        );
        summary.row([
            f64::from(FORMAT).into(),
            status_name(self.outcome.status).into(),
            result.objective.into(),
            result.bound.into(),
            result.gap().into(),
            self.seconds.into(),
        ]);
        let mut tables = vec![summary];
        let evaluated = self.evaluated();
        for (name, header, fill) in RECIPE_TABLES {
            let is_of_blends = matches!(name, "pools.csv" | "products.csv");
            let fee = (is_of_blends && has_fees(self.subject.model)).then_some("fee");
            let mut table = CsvTable::new(name, header.split(',').chain(fee));
            if let Some(evaluated) = &evaluated {
                fill(self, evaluated, &mut table);
            }
            tables.push(table);
        }
        tables
    }
}

fn materials(findings: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    let entries = findings
        .prices
        .iter()
        .flat_map(|prices| &prices.entry_costs);
    let entries: FxHashMap<_, _> = entries.copied().collect();
    for (id, material) in evaluated.model.materials.iter().enumerate() {
        let usage = evaluated.value(Quantity::Usage(id));
        table.row([
            (&material.name).into(),
            usage.into(),
            material.cost.into(),
            (usage * material.cost).into(),
            entries.get(&id).copied().flatten().into(),
        ]);
    }
}

fn has_fees(model: &Model) -> bool {
    model.network.blends().any(|blend| model.fee(blend) != 0.0)
}

/// Those of `blends` that have any volume, however small: files for scripts hide nothing.
fn made(evaluated: &EvaluatedRecipe, blends: impl Iterator<Item = Blend>) -> Vec<Blend> {
    blends
        .filter(|&blend| evaluated.volume(blend) > 0.0)
        .collect()
}

fn pools(_: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    blends(evaluated, evaluated.pools(), table);
}

fn products(_: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    blends(evaluated, evaluated.products(), table);
}

fn blends(evaluated: &EvaluatedRecipe, blends: impl Iterator<Item = Blend>, table: &mut CsvTable) {
    let (model, has_fees) = (evaluated.model, has_fees(evaluated.model));
    for blend in blends {
        let volume = evaluated.volume(blend);
        let unit_cost = (volume > 0.0).then(|| evaluated.value(Quantity::UnitCost(blend)));
        let mut row: Vec<Field> = vec![
            model.blend_name(blend).into(),
            volume.into(),
            unit_cost.into(),
        ];
        if let Blend::Product(product) = blend {
            row.push(model.products[product].price.into());
        }
        row.extend(has_fees.then(|| model.fee(blend).into()));
        table.row(row);
    }
}

fn flows(_: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    let model = evaluated.model;
    for blend in made(evaluated, model.network.blends()) {
        let pools = (0..model.pools.len()).map(Part::Pool);
        for part in pools.chain(evaluated.materials().map(Part::Material)) {
            let share = evaluated.recipe.mix(blend).share(part);
            let route = match (part, blend) {
                _ if share == 0.0 => continue,
                (Part::Pool(_), _) => "pool",
                (Part::Material(_), Blend::Pool(_)) => "input",
                (Part::Material(_), Blend::Product(_)) => "direct",
            };
            table.row([
                model.blend_name(blend).into(),
                model.part_name(part).into(),
                route.into(),
                share.into(),
                (share * evaluated.volume(blend)).into(),
            ]);
        }
    }
}

fn compositions(_: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    for blend in made(evaluated, evaluated.model.network.blends()) {
        let name = evaluated.model.blend_name(blend);
        for (id, material) in evaluated.model.materials.iter().enumerate() {
            let share = evaluated.value(Quantity::Fraction(blend, id));
            if share != 0.0 {
                table.row([name.into(), (&material.name).into(), share.into()]);
            }
        }
    }
}

fn attributes(_: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    for blend in made(evaluated, evaluated.blends_with_attributes()) {
        for (id, attribute) in evaluated.model.attributes.iter().enumerate() {
            let quantity = Quantity::Attribute(blend, id);
            let range = evaluated.range(quantity);
            table.row([
                evaluated.model.blend_name(blend).into(),
                (&attribute.name).into(),
                evaluated.value(quantity).into(),
                range.lower.into(),
                range.upper.into(),
            ]);
        }
    }
}

fn limits(findings: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    let prices = findings.prices.iter().flat_map(|prices| &prices.limits);
    let prices: FxHashMap<_, _> = prices.copied().collect();
    // Finding a line takes a pass over the file, and many limits share a span.
    let mut places = FxHashMap::default();
    for (id, limit) in evaluated.model.limits.iter().enumerate() {
        let place = places.entry(limit.span);
        table.row([
            (&findings.subject.limit(limit)).into(),
            (&*place.or_insert_with(|| findings.subject.place(limit.span))).into(),
            evaluated.evaluation.limits[id]
                .map(|_| limit.written_value(&evaluated.evaluation))
                .into(),
            limit.written_allowed().lower.into(),
            limit.written_allowed().upper.into(),
            prices.get(&id).copied().into(),
        ]);
    }
    for &(id, price) in findings.prices.iter().flat_map(|prices| &prices.rules) {
        let rule = &evaluated.model.rules[id];
        let (text, place) = (
            findings.subject.rule(rule),
            findings.subject.place(rule.span),
        );
        let figures = [None, None, None, Some(price)].map(Field::Number);
        table.row([(&text).into(), (&place).into()].into_iter().chain(figures));
    }
}

fn variables(_: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    let model = evaluated.model;
    for id in evaluated.variables() {
        let (variable, quantity) = (&model.variables[id], Quantity::Variable(id));
        let range = evaluated.range(quantity);
        table.row([
            (variable
                .product
                .map_or("", |product| &model.products[product].name))
            .into(),
            (&variable.name).into(),
            evaluated.value(quantity).into(),
            range.lower.into(),
            range.upper.into(),
        ]);
    }
}

fn cost_ranges(findings: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    let Some(found) = findings.prices.map(|prices| &prices.cost_ranges) else {
        return;
    };
    for &(id, range) in &found.ranges {
        let material = &evaluated.model.materials[id];
        table.row([
            (&material.name).into(),
            material.cost.into(),
            range.lower.into(),
            range.upper.into(),
            if found.is_exact { "exact" } else { "local" }.into(),
        ]);
    }
}

fn contributions(_: &Findings, evaluated: &EvaluatedRecipe, table: &mut CsvTable) {
    let model = evaluated.model;
    for of_blend in evaluated.contributions() {
        for (blend, attribute, material, part) in of_blend.entries() {
            table.row([
                model.blend_name(blend).into(),
                (&model.attributes[attribute].name).into(),
                (&model.materials[material].name).into(),
                evaluated.value(Quantity::Fraction(blend, material)).into(),
                part.into(),
            ]);
        }
    }
}
