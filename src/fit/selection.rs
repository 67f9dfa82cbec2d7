//! `--model auto`: the full model with the least leave-one-out error, reduced by backward
//! elimination.

use super::design::{Crossing, Design, Flaw};
use super::experiment::Experiment;
use super::hierarchy::prune;
use super::regression::Regression;
use super::statistics::noise_floor;
use super::term::{Degree, Term};

/// A model with all terms of its degree, which was tried.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub degree: Degree,
    pub crossing: Crossing,
    pub terms: usize,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    /// Its leave-one-out error.
    Validated(f64),
    /// A run has leverage 1: the others cannot predict it.
    Untestable,
    TooFewRuns,
    Aliased,
    TooLarge,
}

#[derive(Clone, Debug)]
pub struct Selection {
    pub candidates: Vec<Candidate>,
    pub chosen: usize,
    /// The terms of the chosen model that were left out.
    pub dropped: Vec<Term>,
}

/// Fails if the runs cannot even determine the linear model.
pub fn select(experiment: &Experiment, design: &Design) -> Result<(Regression, Selection), Flaw> {
    let floor = (noise_floor(design) / design.observed.len() as f64).sqrt();
    let error = |fit: &Regression| fit.cv_rmse().map_or(f64::INFINITY, |it| it.max(floor));
    let (mut candidates, mut tried) = (Vec::new(), Vec::new());
    let mut best: Option<(usize, Regression)> = None;
    for (degree, crossing) in full_models(experiment) {
        let found = design.terms(experiment, degree, crossing);
        let (terms, outcome) = match (found, &best) {
            (Err(flaw), None) => return Err(flaw),
            (Err(Flaw::TooFewRuns { terms, .. }), _) => (terms, Outcome::TooFewRuns),
            (Err(Flaw::TooLarge { terms }), _) => (terms, Outcome::TooLarge),
            (Err(flaw), _) => return Err(flaw),
            // With two components, or one variable at two levels, some models are the same.
            (Ok(terms), _) if tried.contains(&terms) => continue,
            (Ok(terms), _) => {
                let outcome = match (Regression::new(design, &terms), &best) {
                    (None, None) => return Err(design.aliases(&terms)),
                    (None, _) => Outcome::Aliased,
                    (Some(fit), _) => {
                        let outcome = fit
                            .cv_rmse()
                            .map_or(Outcome::Untestable, Outcome::Validated);
                        if best
                            .as_ref()
                            .is_none_or(|best| error(&fit) < error(&best.1))
                        {
                            best = Some((candidates.len(), fit));
                        }
                        outcome
                    }
                };
                let count = terms.len();
                tried.push(terms);
                (count, outcome)
            }
        };
        candidates.push(Candidate {
            degree,
            crossing,
            terms,
            outcome,
        });
    }
    let (chosen, full) = best.expect("the linear model was fitted");
    let kept = full.cv_rmse().map(|_| prune(design, &full));
    let smaller = kept.filter(|kept| kept.len() < full.terms.len());
    let pruned = smaller.and_then(|kept| Regression::new(design, &kept));
    let is_dropped = |term: &Term| pruned.as_ref().is_some_and(|it| !it.terms.contains(term));
    let selection = Selection {
        candidates,
        chosen,
        dropped: full.terms.iter().copied().filter(is_dropped).collect(),
    };
    Ok((pruned.unwrap_or(full), selection))
}

/// The first is the linear model, which all the others contain.
fn full_models(experiment: &Experiment) -> Vec<(Degree, Crossing)> {
    let mut models = Vec::new();
    for degree in Degree::ALL {
        let (all, linear) = (degree, Degree::Linear);
        let crossings = match experiment.process.is_empty() {
            true => vec![(all, None)],
            false => vec![
                (linear, None),
                (linear, Some(linear)),
                (all, None),
                (all, Some(linear)),
                (all, Some(all)),
            ],
        };
        for (singles, pairs) in crossings {
            let model = (degree, Crossing { singles, pairs });
            if !models.contains(&model) {
                models.push(model);
            }
        }
    }
    models
}
