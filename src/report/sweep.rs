//! The results over a range of one param, cost, price or attribute value.

use super::csv_table::{CsvTable, Field};
use super::evaluated::EvaluatedRecipe;
use super::findings::status_name;
use super::json::{FORMAT, recipe_json};
use super::number::{gap, or_dash, precise, significant};
use super::table::{Cell, Table};
use super::terminal::Terminal;
use super::wording::{Subject, variable_name};
use crate::model::{Model, Quantity, Recipe};
use crate::network::VariableId;
use crate::search::{Progress, Status};
use serde_json::{Value, json};

pub const SWEEP_CSV: &str = "sweep.csv";

pub struct Sweep<'a> {
    pub subject: Subject<'a>,
    pub param: &'a str,
    pub points: &'a [SweepPoint],
}

pub struct SweepPoint {
    pub value: f64,
    pub status: Status,
    pub result: Progress,
    pub recipe: Option<Recipe>,
    pub(super) usage: Option<Vec<f64>>,
    /// For each variable that the recipe decides.
    pub(super) variables: Vec<(VariableId, f64)>,
    /// The recipe JSON. It is made at once, since its derived figures need the model with this value.
    document: Option<Value>,
}

impl SweepPoint {
    pub fn unsolved(value: f64) -> Self {
        Self {
            value,
            status: Status::Unknown,
            result: Progress {
                seconds: 0.0,
                objective: None,
                bound: None,
            },
            recipe: None,
            usage: None,
            variables: Vec::new(),
            document: None,
        }
    }

    /// `model` has the param at `value`.
    pub fn new(
        model: &Model,
        value: f64,
        status: Status,
        result: Progress,
        recipe: Option<Recipe>,
    ) -> Self {
        let evaluated = recipe
            .as_ref()
            .map(|recipe| EvaluatedRecipe::new(model, recipe));
        let usage = |a: &EvaluatedRecipe| {
            a.materials()
                .map(|id| a.value(Quantity::Usage(id)))
                .collect()
        };
        Self {
            value,
            status,
            result,
            usage: evaluated.as_ref().map(usage),
            variables: (evaluated.iter())
                .flat_map(|a| a.variables().map(|id| (id, a.recipe.variables[id])))
                .collect(),
            document: evaluated
                .as_ref()
                .map(|a| recipe_json(model, status, result, Some(a))),
            recipe,
        }
    }

    pub(super) fn variable(&self, id: VariableId) -> Option<f64> {
        let found = self.variables.binary_search_by_key(&id, |entry| entry.0);
        found.ok().map(|position| self.variables[position].1)
    }
}

impl Sweep<'_> {
    pub(super) fn table(&self) -> Table {
        let header = [self.param, "status", "objective", "slope", "bound", "gap"];
        let mut table = Table::new(&format!("Sweep: {}", self.subject.goal()), &header);
        for (index, point) in self.points.iter().enumerate() {
            let before = index.checked_sub(1).map(|index| &self.points[index]);
            let slope = before.and_then(|before| slope(before, point));
            table.rows.push(vec![
                Cell::number(precise(point.value)),
                Cell::text(status_name(point.status)),
                Cell::number(or_dash(point.result.objective, precise)),
                Cell::number(or_dash(slope, |slope| significant(slope, 4))),
                Cell::number(or_dash(point.result.bound, precise)),
                Cell::number(or_dash(point.result.gap(), gap)),
            ]);
        }
        let param = self.param;
        let note = format!(
            "The slope is the objective's change for each unit of {param} since the row above."
        );
        table.notes.push(note);
        table
    }

    pub fn text(&self, out: &mut Terminal) {
        out.table(&self.table());
        out.table(&self.plot());
    }

    /// A row for each value, with a mark further right for a higher objective.
    fn plot(&self) -> Table {
        const LENGTH: usize = 48;
        let objectives = || {
            self.points
                .iter()
                .filter_map(|point| point.result.objective)
        };
        let low = objectives().fold(f64::INFINITY, f64::min);
        let high = objectives().fold(f64::NEG_INFINITY, f64::max);
        let (left, right) = (significant(low, 6), significant(high, 6));
        let scale = format!("{left}{right:>width$}", width = LENGTH + 1 - left.len());
        let mut table = Table::new("Objective", &[self.param, &scale]);
        // Differences that the ends of the scale do not show are noise.
        if low < high && left != right {
            table.rows.extend(self.points.iter().map(|point| {
                let bar = point.result.objective.map(|objective| {
                    let length = (objective - low) / (high - low) * LENGTH as f64;
                    ".".repeat(length.round() as usize) + "o"
                });
                vec![
                    Cell::number(precise(point.value)),
                    Cell::text(bar.unwrap_or_default()),
                ]
            }));
        }
        table
    }

    pub fn json(&self) -> Value {
        let points = self.points.iter().map(|point| {
            let bare = || recipe_json(self.subject.model, point.status, point.result, None);
            let mut document = point.document.clone().unwrap_or_else(bare);
            document["value"] = json!(point.value);
            document
        });
        let points: Value = points.collect();
        json!({ "format": FORMAT, "param": self.param, "points": points })
    }

    pub fn csv_table(&self) -> CsvTable {
        let model = self.subject.model;
        let (materials, variables) = (0..model.materials.len(), 0..model.variables.len());
        let usages = model.materials.iter().map(|m| format!("{}.usage", m.name));
        let values = variables
            .clone()
            .map(|id| variable_name(model, id) + ".value");
        let names: Vec<String> = usages.chain(values).collect();
        let fixed = [self.param, "status", "objective", "bound", "gap"];
        let mut table = CsvTable::new(
            SWEEP_CSV,
            fixed.into_iter().chain(names.iter().map(String::as_str)),
        );
        for point in self.points {
            let fixed: [Field; 5] = [
                point.value.into(),
                status_name(point.status).into(),
                point.result.objective.into(),
                point.result.bound.into(),
                point.result.gap().into(),
            ];
            let usage = |id: usize| Field::Number(point.usage.as_ref().map(|usage| usage[id]));
            let values = variables.clone().map(|id| point.variable(id).into());
            table.row(
                fixed
                    .into_iter()
                    .chain(materials.clone().map(usage))
                    .chain(values),
            );
        }
        table
    }
}

fn slope(before: &SweepPoint, after: &SweepPoint) -> Option<f64> {
    let (from, to) = (before.result.objective?, after.result.objective?);
    let is_noise = (to - from).abs() <= 1e-8 * from.abs();
    let slope = if is_noise {
        0.0
    } else {
        (to - from) / (after.value - before.value)
    };
    slope.is_finite().then_some(slope)
}
