//! Rounds the blends of a recipe in the order of mixing, by relax-and-fix.
//!
//! A pool is rounded while the blends that follow may still move continuously, so that it is rounded to
//! the side on which their limits can hold. If a later blend has no batch all the same, it is rounded
//! again together with the pools upstream of it. The continuous blends are a relaxation, so an infeasible
//! problem with nothing fixed upstream proves that there is no batch.

use super::branch::{Budget, Outcome, Rows, search};
use super::obstacle::{Obstacle, broken_requirements};
use super::plant::{Ingredient, Plant, blends_in_use};
use super::problem::{Latitude, Problem, Scope};
use super::requirements::Requirement;
use super::steps::Scale;
use crate::diagnostic::Diagnostic;
use crate::model::{Blend, Model, Recipe, evaluate};
use rustc_hash::FxHashMap;

/// For each problem: about a second to find a rounding, and a fifth of one to improve it.
const BUDGET: Budget = Budget {
    to_find: 500_000_000,
    to_improve: 100_000_000,
};

#[derive(Clone, Debug)]
pub struct Batch {
    pub size: f64,
    /// In an order in which they can be mixed.
    pub sheets: Vec<BatchSheet>,
    /// With the fractions of the sheets, and the volumes and variables as they were.
    pub recipe: Recipe,
    /// Whether it is proven that no batches of the same ingredients move the fractions less.
    pub is_minimal: bool,
}

#[derive(Clone, Debug)]
pub struct BatchSheet {
    pub blend: Blend,
    /// What is in the recipe or in the batch, in the order of the model.
    pub doses: Vec<Dose>,
    /// The limits and rules that each batch of this blend meets.
    pub requirements: Vec<Requirement>,
}

#[derive(Clone, Copy, Debug)]
pub struct Dose {
    pub ingredient: Ingredient,
    /// A whole number of steps, which may be 0.
    pub amount: f64,
}

/// The sum of the absolute changes of a sheet's fractions.
pub fn movement(doses: &[Dose], size: f64) -> f64 {
    doses
        .iter()
        .map(|dose| (dose.amount / size - dose.ingredient.target).abs())
        .sum()
}

/// Whether a sheet is another recipe rather than a rounding: it has moved by more than 2%, and by more than
/// five steps of each ingredient. That happens where limits leave only a sliver of room.
pub fn has_moved_far(doses: &[Dose], size: f64) -> bool {
    let steps: f64 = doses.iter().map(|dose| dose.ingredient.step / size).sum();
    movement(doses, size) > (5.0 * steps).max(0.02)
}

/// The outer error is one in the input. The inner one says why there is no batch.
pub fn round(
    model: &Model,
    recipe: &Recipe,
    scale: &Scale,
) -> Result<Result<Batch, Obstacle>, Diagnostic> {
    let plant = Plant::new(model, recipe, scale)?;
    let mut rounder = Rounder {
        plant: &plant,
        recipe: recipe.clone(),
        doses: FxHashMap::default(),
        latitudes: plant
            .ingredients
            .keys()
            .map(|&blend| (blend, Latitude::Strict))
            .collect(),
    };
    let mut is_minimal = true;
    for blends in plant.independent_sets() {
        match rounder.round_linked(&blends) {
            Ok(is_proven) => is_minimal &= rounder.shorten_far_moves(&blends).unwrap_or(is_proven),
            Err(obstacle) => return Ok(Err(obstacle)),
        }
    }
    Ok(rounder.checked_batch(is_minimal))
}

#[derive(Clone)]
struct Rounder<'a> {
    plant: &'a Plant<'a>,
    recipe: Recipe,
    doses: FxHashMap<Blend, Vec<Dose>>,
    latitudes: FxHashMap<Blend, Latitude>,
}

impl Rounder<'_> {
    /// Rounds blends that are linked by pools. Returns whether their movement is proven least.
    fn round_linked(&mut self, blends: &[Blend]) -> Result<bool, Obstacle> {
        let mut groups = self.plant.mixing_order(blends);
        let mut position = 0;
        while let Some(group) = groups.get(position) {
            let has_pool = group.iter().any(|blend| matches!(blend, Blend::Pool(_)));
            let later = if has_pool {
                groups[position + 1..].concat()
            } else {
                Vec::new()
            };
            let scope = self.scope(group, &later);
            let problem = Problem::new(self.plant, &self.recipe, &scope);
            let outcome = find(&problem);
            if let Some(point) = &outcome.best {
                self.fix(&problem, point, group);
                if outcome.is_proven && group.len() == blends.len() {
                    return Ok(true);
                }
                position += 1;
            } else if position > 0 {
                groups = self.with_upstream_first(groups, position);
                position = 0;
            } else if !self.widen(&scope) {
                return Err(match outcome.is_proven {
                    true => Obstacle::proven(self.plant, &self.recipe, scope),
                    false => Obstacle::unproven(self.plant, &self.recipe, &scope),
                });
            }
        }
        Ok(self.improve(blends))
    }

    /// If a blend had to move far, tries again with any material, and keeps the result if it moves less than
    /// half as far. Returns whether that result is proven least, or `None` if it is not kept.
    fn shorten_far_moves(&mut self, blends: &[Blend]) -> Option<bool> {
        let size = self.plant.scale.size;
        let can_add = |blend| {
            self.latitudes[blend] < Latitude::AnyMaterial
                && self.plant.ingredients[blend]
                    .iter()
                    .any(|it| it.target == 0.0)
        };
        if !blends
            .iter()
            .any(|blend| has_moved_far(&self.doses[blend], size))
            || !blends.iter().any(can_add)
        {
            return None;
        }
        let mut wider = self.clone();
        (wider.latitudes).extend(blends.iter().map(|&blend| (blend, Latitude::AnyMaterial)));
        let is_proven = wider.round_linked(blends).ok()?;
        let total = |rounder: &Self| -> f64 {
            blends
                .iter()
                .map(|blend| movement(&rounder.doses[blend], size))
                .sum()
        };
        (total(&wider) < 0.5 * total(self)).then(|| {
            *self = wider;
            is_proven
        })
    }

    fn scope(&self, integer: &[Blend], continuous: &[Blend]) -> Scope {
        let (plant, blends) = (self.plant, || integer.iter().chain(continuous).copied());
        let arcs = |&blend: &Blend| {
            plant.ingredients[&blend]
                .iter()
                .map(move |it| (blend, it.part))
        };
        let requirements = |blend| plant.requirements(blend).iter().map(move |&it| (blend, it));
        Scope {
            blends: blends()
                .map(|blend| (blend, self.latitudes[&blend]))
                .collect(),
            integers: integer.iter().flat_map(arcs).collect(),
            requirements: blends().flat_map(requirements).collect(),
        }
    }

    /// Merges the group at `failed` with all groups upstream of it, and puts it first. If nothing is upstream,
    /// it failed for the sake of a pool that was rounded earlier, and is merged with the first group.
    fn with_upstream_first(&self, mut groups: Vec<Vec<Blend>>, failed: usize) -> Vec<Vec<Blend>> {
        let mut merged = groups.remove(failed);
        let count = groups.len();
        for position in (0..failed).rev() {
            let mut feeders = merged.iter().flat_map(|&blend| self.plant.feeders(blend));
            let is_upstream = feeders.any(|pool| groups[position].contains(&pool));
            drop(feeders);
            if is_upstream || (position == 0 && groups.len() == count) {
                merged.extend(groups.remove(position));
            }
        }
        groups.insert(0, merged);
        groups
    }

    /// Gives the strictest blends of the scope more latitude. Returns false if there is no more.
    fn widen(&mut self, scope: &Scope) -> bool {
        let wider = match scope.blends.iter().map(|entry| entry.1).min() {
            Some(Latitude::Strict) => Latitude::Tolerant,
            Some(Latitude::Tolerant) => Latitude::AnyMaterial,
            Some(Latitude::AnyMaterial) | None => return false,
        };
        (self.latitudes).extend(
            scope
                .blends
                .iter()
                .map(|&(blend, own)| (blend, own.max(wider))),
        );
        true
    }

    /// Searches all of the blends at once for less movement. Returns whether the result is proven least.
    fn improve(&mut self, blends: &[Blend]) -> bool {
        let problem = Problem::new(self.plant, &self.recipe, &self.scope(blends, &[]));
        let counts = (problem.ingredients.iter().zip(&problem.unknowns))
            .map(|(&(blend, it), unknown)| self.recipe.mix(blend).share(it.part) / unknown.unit);
        let cutoff = problem.movement(&counts.collect::<Vec<_>>());
        let outcome = search(&problem, Rows::Enclosures, Some(cutoff), BUDGET);
        if let Some(point) = &outcome.best {
            self.fix(&problem, point, blends);
        }
        outcome.is_proven
    }

    fn fix(&mut self, problem: &Problem, point: &[f64], blends: &[Blend]) {
        for &blend in blends {
            let counts = problem
                .ingredients
                .iter()
                .zip(point)
                .filter(|entry| entry.0.0 == blend);
            let doses = counts.map(|(&(_, ingredient), count)| Dose {
                ingredient,
                amount: decimal(count * ingredient.step),
            });
            let doses: Vec<Dose> = doses
                .filter(|it| it.amount > 0.0 || it.ingredient.target > 0.0)
                .collect();
            let mix = self.recipe.mix_mut(blend);
            mix.clear();
            for dose in &doses {
                *mix.share_mut(dose.ingredient.part) = dose.amount / self.plant.scale.size;
            }
            self.doses.insert(blend, doses);
        }
    }

    /// The sheets, if the model's own evaluation agrees that they meet their limits.
    fn checked_batch(mut self, is_minimal: bool) -> Result<Batch, Obstacle> {
        let plant = self.plant;
        let broken = broken_requirements(&evaluate(plant.model, &self.recipe).violations);
        let mut sheets = Vec::new();
        // A pool needs no sheet if every draw on it has been rounded to 0.
        for blend in plant
            .mixing_order(&blends_in_use(plant.model, &self.recipe))
            .concat()
        {
            let requirements = plant.requirements(blend).to_vec();
            if requirements.iter().any(|it| broken.contains(it)) {
                return Err(Obstacle::unproven(
                    plant,
                    &self.recipe,
                    &self.scope(&[blend], &[]),
                ));
            }
            let doses = self.doses.remove(&blend).unwrap_or_default();
            sheets.push(BatchSheet {
                blend,
                doses,
                requirements,
            });
        }
        Ok(Batch {
            size: plant.scale.size,
            sheets,
            recipe: self.recipe,
            is_minimal,
        })
    }
}

/// Tangents find a rounding sooner. Enclosures find one that they miss, or prove that there is none.
fn find(problem: &Problem) -> Outcome {
    match search(problem, Rows::Tangents, None, BUDGET) {
        outcome if outcome.best.is_some() || outcome.is_proven => outcome,
        _ => search(problem, Rows::Enclosures, None, BUDGET),
    }
}

/// Removes the binary noise of a product such as 3 × 0.1.
fn decimal(value: f64) -> f64 {
    format!("{:.14e}", value + 0.0).parse().unwrap_or(value)
}
