//! Prediction intervals of fitted attributes at a recipe, and whether it lies within the runs.

use crate::model::{Blend, Fitted, Forecast};
use crate::report::evaluated::EvaluatedRecipe;
use crate::report::number::{fraction, number, significant};
use crate::report::table::{Cell, Table, Tone};
use serde_json::{Value, json};

/// A blend consists of the fit's components alone if their fractions sum to 1 within this.
const WHOLE: f64 = 1e-4;

struct Entry<'a> {
    blend: Blend,
    fitted: &'a Fitted,
    value: f64,
    forecast: Forecast,
}

impl EvaluatedRecipe<'_> {
    /// The predictions for a blend. A fit is listed for a blend that has a limit on it, and for a product that
    /// consists of its components alone. If no blend has a limit on it, it is listed for any product that holds one of
    /// its components.
    fn forecasts(&self, blend: Blend) -> Vec<Entry<'_>> {
        let (model, values) = (self.model, self.evaluation.blend(blend));
        let variable = |name: &str| {
            let mut all = model.variables.iter().zip(&self.recipe.variables);
            let is_here = |owner: Option<usize>| owner.is_none_or(|it| Blend::Product(it) == blend);
            all.find(|(it, _)| it.name == name && is_here(it.product))
                .map(|it| *it.1)
        };
        let mut entries = Vec::new();
        for fitted in model.fitted.iter().filter(|_| self.is_in_use(blend)) {
            let value = values.attributes[fitted.attribute];
            let has_limit = |blend| self.is_limited(&[blend], fitted.attribute);
            let held: f64 = fitted
                .materials
                .iter()
                .map(|&it| values.composition[it])
                .sum();
            let is_meant = matches!(blend, Blend::Product(_))
                && (held >= 1.0 - WHOLE || (held > 0.0 && !model.network.blends().any(has_limit)));
            if value.is_finite() && (has_limit(blend) || is_meant) {
                entries.push(Entry {
                    blend,
                    fitted,
                    value,
                    forecast: fitted.forecast(value, &values.composition, variable),
                });
            }
        }
        entries
    }

    fn all_forecasts(&self) -> Vec<Entry<'_>> {
        let blends = self.products().chain(self.pools());
        blends.flat_map(|blend| self.forecasts(blend)).collect()
    }

    pub fn prediction_table(&self) -> Table {
        let header = [
            "",
            "attribute",
            "predicted",
            "95% from",
            "to",
            "allowed",
            "",
        ];
        let mut table = Table::new("Predictions", &header);
        let entries = self.all_forecasts();
        for entry in &entries {
            let interval = entry.forecast.prediction.and_then(|it| it.interval());
            // Enough to show two digits of the interval's width.
            let digits = interval.map_or(4, |(low, high)| {
                let lead = (low.abs().max(high.abs()) / (high - low)).log10().ceil();
                (lead as usize).saturating_add(2).clamp(3, 9)
            });
            let end = |end: Option<f64>| {
                end.map_or_else(Cell::empty, |it| Cell::number(significant(it, digits)))
            };
            let quantity = crate::model::Quantity::Attribute(entry.blend, entry.fitted.attribute);
            table.rows.push(vec![
                Cell::text(self.model.blend_name(entry.blend)),
                Cell::text(&self.model.attributes[entry.fitted.attribute].name),
                Cell::number(number(entry.value)),
                end(interval.map(|it| it.0)),
                end(interval.map(|it| it.1)),
                self.allowed(quantity),
                match entry.forecast.outside {
                    Some(_) => Cell::text("outside the runs").toned(Tone::Broken),
                    None => Cell::empty(),
                },
            ]);
        }
        if entries
            .iter()
            .any(|it| it.forecast.prediction.is_some_and(|it| it.margin.is_some()))
        {
            let note = "The ends are those of the 95% prediction interval for one fresh run of the recipe.";
            table.notes.push(note.into());
        }
        table.notes.extend(self.cautions(&entries));
        table.without_empty_columns()
    }

    fn cautions(&self, entries: &[Entry]) -> Vec<String> {
        let mut cautions = Vec::new();
        for entry in entries {
            let blend = self.model.blend_name(entry.blend);
            let attribute = &self.model.attributes[entry.fitted.attribute].name;
            let Forecast {
                prediction,
                coverage,
                outside,
            } = entry.forecast;
            match outside {
                Some(_) if (coverage - 1.0).abs() > WHOLE => cautions.push(format!(
                    "Warning: {blend} lies outside the runs: their components make up {} of it, not all. If the rest is fixed, state their share after the file name, as in {{ total = 90% }}.",
                    fraction(coverage)
                )),
                Some(distance) => cautions.push(format!(
                    "Warning: {blend} lies outside the runs, by {}, where a fit is a guess and its interval too narrow. {}",
                    fraction(distance),
                    match entry.fitted.variables.is_empty() {
                        true => "`within \"RUNS\"` in a product keeps it inside.",
                        false => "`within \"RUNS\"` keeps a product's fractions inside, and its variables need the ranges of the runs.",
                    }
                )),
                None => {}
            }
            match prediction {
                None => cautions.push(format!("The coefficients of {attribute} are not those that its runs give, so it has no interval.")),
                Some(found) if found.margin.is_none() => {
                    cautions.push(format!("The fit of {attribute} has as many terms as runs, so it has no interval."));
                }
                Some(_) => {}
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        cautions.retain(|caution| seen.insert(caution.clone()));
        cautions
    }

    /// Adds `predictions` to a blend's entry, if it has any.
    pub fn add_predictions(&self, blend: Blend, to: &mut Value) {
        for entry in self.forecasts(blend) {
            let interval = entry.forecast.prediction.and_then(|it| it.interval());
            to["predictions"][&self.model.attributes[entry.fitted.attribute].name] = json!({
                "value": entry.value,
                "low": interval.map(|it| it.0),
                "high": interval.map(|it| it.1),
                "outside_runs": entry.forecast.outside.is_some(),
            });
        }
    }
}
