//! A fit as JSON.

use super::summary::FitReport;
use crate::fit::{Candidate, Outcome, ResponseFit, RunCheck, Units};
use crate::report::json::FORMAT;
use serde_json::{Map, Value, json};

impl FitReport<'_> {
    pub fn json(&self) -> Value {
        let experiment = self.experiment;
        let (units, sum) = match experiment.units {
            Units::Fractions => ("fractions", Some(1.0)),
            Units::Percentages => ("percentages", Some(100.0)),
            Units::Amounts(least, most) => ("amounts", (least == most).then_some(most)),
        };
        let responses = self
            .fits
            .iter()
            .map(|fit| (fit.name.clone(), self.response(fit)));
        json!({
            "format": FORMAT,
            "runs": experiment.points.len(),
            "components": experiment.components,
            "process": experiment.process,
            "units": units,
            "sum": sum,
            "responses": responses.collect::<Map<_, _>>(),
        })
    }

    fn response(&self, fit: &ResponseFit) -> Value {
        let (experiment, regression) = (self.experiment, &fit.regression);
        let by_term = |value: &dyn Fn(usize) -> Option<f64>| -> Map<String, Value> {
            let names = regression
                .terms
                .iter()
                .map(|&term| experiment.name_of(term));
            names
                .enumerate()
                .map(|(index, name)| (name, json!(value(index))))
                .collect()
        };
        let mut left_out = vec![true; experiment.rows.len()];
        fit.runs
            .iter()
            .for_each(|check| left_out[check.run] = false);
        let left_out = experiment.rows.iter().zip(left_out).filter(|it| it.1);
        let lack_of_fit = fit.lack_of_fit.map(|lack| {
            json!({
                "f": lack.test.map(|test| test.0),
                "p_value": lack.test.map(|test| test.1),
                "df": lack.degrees_of_freedom,
                "pure_error_df": lack.pure_degrees_of_freedom,
                "pure_error": lack.pure_error,
            })
        });
        let selection = fit.selection.as_ref().map(|selection| {
            let dropped = selection
                .dropped
                .iter()
                .map(|&term| experiment.name_of(term));
            json!({
                "candidates": selection.candidates.iter().map(candidate).collect::<Value>(),
                "chosen": selection.chosen,
                "dropped": dropped.collect::<Value>(),
            })
        });
        let mut document = json!({
            "model": fit.degree.name(),
            "terms": by_term(&|index| Some(regression.coefficients[index])),
            "standard_errors": by_term(&|index| Some(fit.standard_errors.as_ref()?[index])),
            "p_values": by_term(&|index| fit.p_value(index)),
            "r_squared": fit.r_squared(),
            "adjusted_r_squared": fit.adjusted_r_squared(),
            "predicted_r_squared": fit.predicted_r_squared(),
            "rmse": regression.rmse(),
            "cv_rmse": regression.cv_rmse(),
            "df": regression.degrees_of_freedom(),
            "lack_of_fit": lack_of_fit,
            "selection": selection,
            "rows_left_out": left_out.map(|it| *it.0).collect::<Value>(),
        });
        // These are assigned afterwards, since `json!` would copy them.
        document["runs"] = fit.runs.iter().map(|check| self.run(check)).collect();
        document
    }

    fn run(&self, check: &RunCheck) -> Value {
        json!({
            "row": self.experiment.rows[check.run],
            "observed": check.observed,
            "predicted": check.predicted(),
            "leverage": check.leverage,
            "studentized_residual": check.studentized,
            "cooks_distance": check.cooks_distance,
            "high_leverage": check.has_high_leverage,
            "large_residual": check.has_large_residual,
        })
    }
}

fn candidate(candidate: &Candidate) -> Value {
    let (outcome, error) = match candidate.outcome {
        Outcome::Validated(error) => ("validated", Some(error)),
        Outcome::Untestable => ("leverage-one", None),
        Outcome::TooFewRuns => ("too-few-runs", None),
        Outcome::Aliased => ("aliased", None),
        Outcome::TooLarge => ("too-large", None),
    };
    json!({
        "model": candidate.degree.name(),
        "terms": candidate.terms,
        "outcome": outcome,
        "cv_rmse": error,
    })
}
