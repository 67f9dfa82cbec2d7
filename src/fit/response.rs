//! The fit of each response, or why its runs cannot give one.

use super::design::{Crossing, Design, Flaw, MAX_ENTRIES, MAX_TERMS};
use super::experiment::Experiment;
use super::regression::Regression;
use super::selection::{Selection, select};
use super::statistics::{self, LackOfFit, RunCheck};
use super::term::{Degree, Term};
use crate::diagnostic::Diagnostic;

/// A coefficient above this would overflow when squared.
const LARGEST: f64 = 1e150;

#[derive(Clone, Debug)]
pub struct ResponseFit {
    pub name: String,
    pub degree: Degree,
    pub regression: Regression,
    pub standard_errors: Option<Vec<f64>>,
    pub runs: Vec<RunCheck>,
    pub lack_of_fit: Option<LackOfFit>,
    /// How the model was chosen, unless it was asked for.
    pub selection: Option<Selection>,
    total_squares: Option<f64>,
}

/// Without a degree, each response has the model that cross-validation chooses for it.
pub fn fit_all(
    experiment: &Experiment,
    degree: Option<Degree>,
) -> Result<Vec<ResponseFit>, Vec<Diagnostic>> {
    let (mut fits, mut errors) = (Vec::new(), Vec::new());
    for (name, measured) in &experiment.responses {
        match ResponseFit::new(experiment, name, measured, degree) {
            Ok(fit) => fits.push(fit),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() {
        Ok(fits)
    } else {
        Err(errors)
    }
}

impl ResponseFit {
    fn new(
        experiment: &Experiment,
        name: &str,
        measured: &[Option<f64>],
        degree: Option<Degree>,
    ) -> Result<Self, Diagnostic> {
        let design = Design::new(&experiment.points, measured);
        let fitted = match degree {
            Some(degree) => fit_full_model(experiment, &design, degree).map(|fit| (fit, None)),
            None => select(experiment, &design).map(|(fit, selection)| (fit, Some(selection))),
        };
        let (regression, selection) =
            fitted.map_err(|flaw| explain(&flaw, experiment, &design, name, degree))?;
        if !regression.coefficients.iter().all(|it| it.abs() < LARGEST) {
            let message = format!("the coefficients of `{name}` are too large to compute with");
            return Err(Diagnostic::error("fit-too-large", message)
                .hint("give the response and the process variables in other units"));
        }
        let highest = regression.terms.iter().map(|term| term.degree()).max();
        let runs = (0..measured.len()).filter(|&run| measured[run].is_some());
        Ok(Self {
            name: name.to_owned(),
            degree: degree.or(highest).unwrap_or(Degree::Linear),
            standard_errors: regression.standard_errors(),
            runs: statistics::check_runs(&design, &regression, runs),
            lack_of_fit: statistics::lack_of_fit(&design, &regression),
            total_squares: statistics::total_squares(&design),
            regression,
            selection,
        })
    }

    pub fn r_squared(&self) -> Option<f64> {
        Some(1.0 - self.regression.squared_error() / self.total_squares?)
    }

    pub fn adjusted_r_squared(&self) -> Option<f64> {
        let variance = self.total_squares? / (self.runs.len() - 1) as f64;
        Some(1.0 - self.regression.rmse()?.powi(2) / variance)
    }

    /// Predicted R², from the leave-one-out errors.
    pub fn predicted_r_squared(&self) -> Option<f64> {
        let press = self.regression.cv_rmse()?.powi(2) * self.runs.len() as f64;
        Some(1.0 - press / self.total_squares?)
    }

    /// The p-value of the t test that a coefficient is 0. A pure component has none: its coefficient is a
    /// level of the response, for which 0 is no meaningful hypothesis.
    pub fn p_value(&self, index: usize) -> Option<f64> {
        let regression = &self.regression;
        let t = regression.coefficients[index] / self.standard_errors.as_ref()?[index];
        statistics::p_value(t * t, 1, regression.degrees_of_freedom())
            .filter(|_| !regression.terms[index].is_pure())
    }
}

fn fit_full_model(
    experiment: &Experiment,
    design: &Design,
    degree: Degree,
) -> Result<Regression, Flaw> {
    let terms = terms_of(experiment, design, degree)?;
    Regression::new(design, &terms).ok_or_else(|| design.aliases(&terms))
}

fn terms_of(experiment: &Experiment, design: &Design, degree: Degree) -> Result<Vec<Term>, Flaw> {
    let crossing = Crossing {
        singles: degree,
        pairs: None,
    };
    design.terms(experiment, degree, crossing)
}

fn explain(
    flaw: &Flaw,
    experiment: &Experiment,
    design: &Design,
    response: &str,
    degree: Option<Degree>,
) -> Diagnostic {
    let degree = degree.unwrap_or(Degree::Linear);
    let model = format!("the {} model of `{response}`", degree.name());
    let mut lower = Degree::ALL[..degree as usize].iter().rev();
    let fallback = lower.find(|&&lower| {
        terms_of(experiment, design, lower).is_ok_and(|it| Regression::new(design, &it).is_some())
    });
    let or_else = fallback.map_or(String::new(), |lower| {
        format!("; these runs can determine `--model {}`", lower.name())
    });
    let runs = |count: usize| format!("{count} more run{}", if count == 1 { "" } else { "s" });
    match flaw {
        Flaw::TooLarge { terms } => Diagnostic::error(
            "fit-too-large",
            format!("{model} has {terms} terms, on {} runs", design.points.len()),
        )
        .hint(format!(
            "a fit has at most {MAX_TERMS} terms, and runs times terms are at most {} million{or_else}",
            MAX_ENTRIES / 1_000_000
        )),
        Flaw::TooFewRuns { terms, distinct } => Diagnostic::error(
            "fit-too-few-runs",
            format!(
                "{model} needs {}: it has {terms} terms, and the response was measured at {distinct} distinct points",
                runs(terms - distinct)
            ),
        )
        .hint(format!("the further runs must be at new points, since repeats do not count{or_else}")),
        Flaw::Aliased { groups, missing } => {
            let named: Vec<String> = groups.iter().map(|it| alias(experiment, it)).collect();
            let message = format!(
                "the runs cannot tell the terms of {model} apart: {}",
                named.join("; ")
            );
            let cure = match groups.first() {
                Some((term, _)) if term.is_pure() => {
                    ", or leave out a component that is fixed, or in a fixed ratio to another"
                }
                _ => "",
            };
            Diagnostic::error("fit-aliased", message).hint(format!(
                "it takes at least {} where those terms vary independently{cure}{or_else}",
                runs(*missing)
            ))
        }
    }
}

fn alias(experiment: &Experiment, (term, others): &(Term, Vec<Term>)) -> String {
    const MAX_NAMED: usize = 8;
    let name = |term: &Term| format!("`{}`", experiment.name_of(*term));
    let mut names: Vec<String> = others.iter().take(MAX_NAMED).map(name).collect();
    if others.len() > MAX_NAMED {
        names.push(format!("{} more", others.len() - MAX_NAMED));
    }
    match names.split_last() {
        None => format!("{} is 0 in every run", name(term)),
        Some((only, [])) => format!("{} is a multiple of {only}", name(term)),
        Some((last, rest)) => {
            format!(
                "{} is a combination of {} and {last}",
                name(term),
                rest.join(", ")
            )
        }
    }
}
