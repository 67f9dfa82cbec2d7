//! The part of a plant that a recipe uses: its blends, their ingredients, and the order of mixing.

use super::requirements::{Requirement, requirements_by_blend};
use super::steps::Scale;
use crate::diagnostic::Diagnostic;
use crate::model::{Blend, Model, Part, Quantity, Recipe, Values};
use crate::network::{PRESENCE, components};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Something that can be weighed into a blend.
#[derive(Clone, Copy, Debug)]
pub struct Ingredient {
    pub part: Part,
    pub step: f64,
    /// Its fraction in the recipe; 0 for a material that has a route but is not in the recipe.
    pub target: f64,
}

pub struct Plant<'a> {
    pub model: &'a Model,
    pub scale: &'a Scale,
    /// Of each blend in use.
    pub ingredients: BTreeMap<Blend, Vec<Ingredient>>,
    requirements: FxHashMap<Blend, Vec<Requirement>>,
}

impl<'a> Plant<'a> {
    pub fn new(model: &'a Model, recipe: &Recipe, scale: &'a Scale) -> Result<Self, Diagnostic> {
        let values = Values::of(model, recipe);
        let unavailable = unavailable_materials(model);
        let mut ingredients = BTreeMap::new();
        for blend in blends_in_use(model, recipe) {
            let mut list = Vec::new();
            for part in model.network.routes(blend).parts() {
                let share = recipe.mix(blend).share(part);
                let target = if share > PRESENCE { share } else { 0.0 };
                let may_be_added =
                    matches!(part, Part::Material(_)) && !unavailable.contains(&part);
                match (scale.step(part, &values), part) {
                    (Some(step), _) if target > 0.0 || may_be_added => {
                        list.push(Ingredient { part, step, target });
                    }
                    (None, Part::Material(material)) if target > 0.0 => {
                        return Err(scale.no_step(model, material));
                    }
                    // A pool lacks a step only if its materials do, and that is reported for them.
                    _ => {}
                }
            }
            let total: f64 = list.iter().map(|ingredient| ingredient.target).sum();
            list.iter_mut()
                .for_each(|ingredient| ingredient.target /= total);
            ingredients.insert(blend, list);
        }
        Ok(Self {
            model,
            scale,
            ingredients,
            requirements: requirements_by_blend(model),
        })
    }

    pub fn requirements(&self, blend: Blend) -> &[Requirement] {
        self.requirements.get(&blend).map_or(&[], Vec::as_slice)
    }

    /// The pools that a blend draws on directly.
    pub fn feeders(&self, blend: Blend) -> impl Iterator<Item = Blend> {
        (self.ingredients[&blend].iter()).filter_map(|ingredient| match ingredient.part {
            Part::Pool(pool) => Some(Blend::Pool(pool)),
            Part::Material(_) => None,
        })
    }

    /// These blends in topological order, with the pools of each loop together.
    pub fn mixing_order(&self, blends: &[Blend]) -> Vec<Vec<Blend>> {
        self.strong_components(blends, false)
    }

    /// The sets of blends that are linked by pools. Each can be rounded without regard to the others.
    pub fn independent_sets(&self) -> Vec<Vec<Blend>> {
        let blends: Vec<Blend> = self.ingredients.keys().copied().collect();
        self.strong_components(&blends, true)
    }

    fn strong_components(&self, blends: &[Blend], is_undirected: bool) -> Vec<Vec<Blend>> {
        let positions: FxHashMap<Blend, usize> = blends.iter().copied().zip(0..).collect();
        let mut arcs = vec![Vec::new(); blends.len()];
        for (user, &blend) in blends.iter().enumerate() {
            for &feeder in self.feeders(blend).filter_map(|pool| positions.get(&pool)) {
                arcs[user].push(feeder);
                if is_undirected {
                    arcs[feeder].push(user);
                }
            }
        }
        let named = |mut members: Vec<usize>| {
            members.sort_unstable();
            members
                .into_iter()
                .map(|position| blends[position])
                .collect()
        };
        components(&arcs).into_iter().map(named).collect()
    }
}

/// The products of which more than a solver's rounding is made, and all pools upstream of them.
pub fn blends_in_use(model: &Model, recipe: &Recipe) -> Vec<Blend> {
    let values = Values::of(model, recipe);
    let volume = |&blend: &Blend| values.blend(blend).volume;
    let mut blends: Vec<Blend> = (model.network.blends())
        .filter(|blend| matches!(blend, Blend::Product(_)))
        .collect();
    let largest = blends.iter().map(volume).fold(0.0, f64::max);
    blends.retain(|blend| volume(blend) > PRESENCE * largest.min(1.0));
    let (mut seen, mut next) = (FxHashSet::default(), 0);
    while let Some(&blend) = blends.get(next) {
        for part in model.network.routes(blend).parts() {
            if let Part::Pool(pool) = part
                && recipe.mix(blend).share(part) > PRESENCE
                && seen.insert(pool)
            {
                blends.push(Blend::Pool(pool));
            }
        }
        next += 1;
    }
    blends.sort_unstable();
    blends
}

/// The materials whose usage a limit holds at 0.
fn unavailable_materials(model: &Model) -> FxHashSet<Part> {
    let forbidden = model.limits.iter().filter_map(|limit| {
        let &[(monomial, factor)] = limit.expression.terms() else {
            return None;
        };
        let Quantity::Usage(material) = model.quantities[monomial.as_var()? as usize] else {
            return None;
        };
        (limit.allowed().scaled(1.0 / factor).upper <= 0.0).then_some(Part::Material(material))
    });
    forbidden.collect()
}
