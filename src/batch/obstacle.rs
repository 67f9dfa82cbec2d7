//! Which limits and steps make a batch impossible.

use super::branch::{Budget, Rows, search};
use super::plant::{Ingredient, Plant};
use super::problem::{Problem, Scope};
use super::requirements::Requirement;
use crate::model::{Blend, Recipe, Violation, evaluate};

/// The work allowed for one proof, and for all the proofs that narrow down one obstacle.
const PROOF_WORK: u64 = 30_000_000;
const TOTAL_WORK: u64 = 1_000_000_000;

#[derive(Clone, Debug)]
pub struct Obstacle {
    /// Whether it is proven that no batch exists. If so, the requirements cannot hold together with the
    /// steps, even if everything else could be weighed exactly. If not, the search gave up, and they are
    /// those that rounding each amount to its nearest step breaks.
    pub is_proven: bool,
    /// The blends concerned.
    pub blends: Vec<Blend>,
    /// Empty if no whole numbers of the steps sum to the size.
    pub requirements: Vec<Requirement>,
    /// Empty if the requirements cannot hold whatever the steps.
    pub steps: Vec<(Blend, Ingredient)>,
}

impl Obstacle {
    /// Narrows down a scope whose problem is proven infeasible.
    pub(super) fn proven(plant: &Plant, recipe: &Recipe, mut scope: Scope) -> Self {
        let mut work = 0;
        let mut is_infeasible = |scope: &Scope| {
            if work >= TOTAL_WORK {
                return false;
            }
            let budget = Budget {
                to_find: PROOF_WORK,
                to_improve: 0,
            };
            let outcome = search(
                &Problem::new(plant, recipe, scope),
                Rows::SpatialEnclosures,
                None,
                budget,
            );
            work += outcome.work;
            outcome.is_proven && outcome.best.is_none()
        };
        scope.requirements = deletion_filter(scope.requirements.clone(), |requirements| {
            is_infeasible(&Scope {
                requirements,
                ..scope.clone()
            })
        });
        let mut suffice = |integers| {
            is_infeasible(&Scope {
                integers,
                ..scope.clone()
            })
        };
        // An amount that cannot be weighed leaves a remainder that the other ingredients cannot make up either. That
        // one ingredient is the better explanation, so single steps are tried first.
        let alone = scope.integers.iter().find(|&&arc| suffice(vec![arc]));
        let integers = deletion_filter(
            alone.map_or(scope.integers.clone(), |&arc| vec![arc]),
            suffice,
        );
        let ingredient = |(blend, part)| {
            let found = plant.ingredients[&blend].iter().find(|it| it.part == part);
            Some((blend, *found?))
        };
        Self::new(
            true,
            &scope.requirements,
            integers.into_iter().filter_map(ingredient).collect(),
        )
    }

    /// For a scope in which the search neither found a batch nor proved that there is none.
    pub(super) fn unproven(plant: &Plant, recipe: &Recipe, scope: &Scope) -> Self {
        let (mut nearest, mut steps) = (recipe.clone(), Vec::new());
        for &(blend, _) in &scope.blends {
            for &ingredient in &plant.ingredients[&blend] {
                if ingredient.target > 0.0 && scope.integers.contains(&(blend, ingredient.part)) {
                    let unit = ingredient.step / plant.scale.size;
                    *nearest.mix_mut(blend).share_mut(ingredient.part) =
                        unit * (ingredient.target / unit).round();
                    steps.push((blend, ingredient));
                }
            }
        }
        let broken = broken_requirements(&evaluate(plant.model, &nearest).violations);
        let mut requirements = scope.requirements.clone();
        requirements.retain(|entry| broken.contains(&entry.1));
        Self::new(false, &requirements, steps)
    }

    fn new(
        is_proven: bool,
        requirements: &[(Blend, Requirement)],
        steps: Vec<(Blend, Ingredient)>,
    ) -> Self {
        let owners = requirements.iter().map(|entry| entry.0);
        let mut blends: Vec<Blend> = owners.chain(steps.iter().map(|entry| entry.0)).collect();
        blends.sort_unstable();
        blends.dedup();
        let requirements = requirements.iter().map(|entry| entry.1).collect();
        Self {
            is_proven,
            blends,
            requirements,
            steps,
        }
    }
}

pub fn broken_requirements(violations: &[Violation]) -> Vec<Requirement> {
    let broken = violations.iter().filter_map(|violation| match *violation {
        Violation::Limit { limit, .. } => Some(Requirement::Limit(limit)),
        Violation::Rule { rule, .. } => Some(Requirement::Rule(rule)),
        _ => None,
    });
    broken.collect()
}

/// Drops every item without which the rest still `suffice`: first in large blocks, at last one by one.
fn deletion_filter<T: Clone>(mut items: Vec<T>, mut suffice: impl FnMut(Vec<T>) -> bool) -> Vec<T> {
    let mut block = items.len();
    while block > 0 {
        let mut start = 0;
        while start < items.len() {
            let rest = [&items[..start], &items[items.len().min(start + block)..]].concat();
            if suffice(rest.clone()) {
                items = rest;
            } else {
                start += block;
            }
        }
        block /= 2;
    }
    items
}
