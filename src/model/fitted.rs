//! Attributes that `blendc fit` made, and what their runs say about a recipe.

use super::quantity::AttributeId;
use crate::algebra::Var;
use crate::fit::{Point, Prediction, StoredFit};
use crate::network::{Hull, MaterialId};
use crate::table::Coding;
use std::sync::Arc;

/// The distance from the hull up to which a recipe counts as inside: `within` may be violated by the tolerance of
/// `verify`.
const INSIDE: f64 = 1e-5;

#[derive(Clone, Debug)]
pub struct Fitted {
    pub attribute: AttributeId,
    pub fit: Arc<StoredFit>,
    /// The position of the attribute's response in the fit.
    pub response: usize,
    /// The model's material for each of the fit's components.
    pub materials: Vec<MaterialId>,
    /// For each of its process variables, the model's name for it, if the model declares it.
    pub variables: Vec<Option<String>>,
    pub coding: Coding,
}

/// A fitted attribute at one recipe.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    /// `None` if the table's coefficients are no longer those that its runs give.
    pub prediction: Option<Prediction>,
    /// The share of the recipe that the fit's components make up, as the fit sees it.
    pub coverage: f64,
    /// By how much a fraction, or a variable as a share of its range in the runs, must change to
    /// reach their convex hull. `None` inside it.
    pub outside: Option<f64>,
}

impl Fitted {
    /// `value` is the attribute's, and `variable` gives a variable's by its name.
    pub fn forecast(
        &self,
        value: f64,
        composition: &crate::network::SparseVector,
        variable: impl Fn(&str) -> Option<f64>,
    ) -> Forecast {
        let coded =
            |&material: &MaterialId| self.coding.value(material as Var, composition[material]);
        let settings: Vec<Option<f64>> = (self.variables.iter())
            .map(|name| variable(name.as_deref()?))
            .collect();
        // A variable that the blend lacks is in none of this response's terms.
        let point = Point {
            fractions: self.materials.iter().map(coded).collect(),
            settings: settings.iter().map(|it| it.unwrap_or_default()).collect(),
        };
        let prediction = self
            .fit
            .regression(self.response)
            .map(|it| it.predict(&point));
        // A spreadsheet that saves the table again rounds its coefficients.
        let agrees = |found: &Prediction| {
            let slack = 0.01 * found.margin.unwrap_or(0.0) + 1e-6 * value.abs().max(1.0);
            (found.value - value).abs() <= slack
        };
        Forecast {
            prediction: prediction
                .filter(agrees)
                .map(|found| Prediction { value, ..found }),
            coverage: point.fractions.iter().sum(),
            outside: Some(self.distance(&point.fractions, &settings)).filter(|&it| it > INSIDE),
        }
    }

    fn distance(&self, fractions: &[f64], settings: &[Option<f64>]) -> f64 {
        let points = self.fit.points_of(self.response);
        let mut runs: Vec<Vec<f64>> = points.iter().map(|it| it.fractions.clone()).collect();
        let mut target = fractions.to_vec();
        for (index, setting) in settings.iter().enumerate() {
            let values = || points.iter().map(|it| it.settings[index]);
            let ends = values().reduce(f64::min).zip(values().reduce(f64::max));
            let (Some(setting), Some((least, most))) = (setting, ends) else {
                continue;
            };
            let share = |value: f64| (value - least) / (most - least).max(f64::MIN_POSITIVE);
            target.push(share(*setting));
            runs.iter_mut()
                .zip(values())
                .for_each(|(run, value)| run.push(share(value)));
        }
        // The hull measures distances up to 1.
        let beyond = target
            .iter()
            .map(|it| (it - it.clamp(0.0, 1.0)).abs())
            .fold(0.0, f64::max);
        let clamped: Vec<f64> = target.iter().map(|it| it.clamp(0.0, 1.0)).collect();
        let hull = Hull {
            materials: (0..target.len()).collect(),
            runs,
        };
        match hull.runs.is_empty() {
            true => beyond,
            false => hull.nearest(&clamped).1.max(beyond),
        }
    }
}
