//! What a heuristic is: a change to a recipe, which gives the local solve a new start.

use crate::network::{Blend, Flows, PoolId, ProductId, Recipe};
use crate::search::hints::Hints;
use crate::search::local::{Start, random_recipe};
use crate::search::state::Search;
use crate::search::worker::Worker;
use fastrand::Rng;

pub struct Heuristic {
    pub name: &'static str,
    /// Whether the heuristic applies to this problem.
    pub applies: fn(&Search) -> bool,
    /// The start for the local solve; `None` if the heuristic has no move at this recipe.
    pub start: fn(Change) -> Option<Start>,
}

/// The products that choose one of several pools.
pub fn choosers(search: &Search) -> Vec<ProductId> {
    let products = &search.structure.network.products;
    (0..products.len())
        .filter(|&j| products[j].single_pool && products[j].pools.len() > 1)
        .collect()
}

/// Whether some product may draw on a pool in any amount, rather than choose one pool.
pub fn mixes_pools(search: &Search) -> bool {
    let mut products = search.structure.network.products.iter();
    products
        .any(|routes| routes.pools.len() == 1 || (routes.pools.len() > 1 && !routes.single_pool))
}

/// A recipe that is being changed.
pub struct Change<'a, 'w> {
    pub search: &'a Search<'a>,
    pub worker: &'a mut Worker<'w>,
    pub hints: &'a Hints,
    pub recipe: Recipe,
    /// Whether the recipe was feasible before the change.
    pub is_feasible: bool,
    pub touched: Vec<Blend>,
}

impl Change<'_, '_> {
    pub fn random(&mut self) -> &mut Rng {
        &mut self.worker.sub_nlp.random
    }

    pub fn random_recipe(&mut self) -> Recipe {
        random_recipe(self.search, &mut self.worker.sub_nlp.random)
    }

    /// The start of the local solve. In a large plant only the changed blends are unfixed, with the products that draw
    /// on changed pools. Now and then all are, so that the shared limits are reallocated.
    pub fn finish(mut self) -> Start {
        let structure = self.search.structure;
        let is_large = structure.blend_count()
            > self.search.settings.heuristics.most_blends_at_once
            && !choosers(self.search).is_empty()
            && (self.touched.iter()).all(|&blend| structure.connectivity.is_standard(blend));
        let free = (is_large && self.is_feasible && self.random().u8(0..40) > 0).then(|| {
            let is_touched = |pool| self.touched.contains(&Blend::Pool(pool));
            let uses = |&j: &ProductId| {
                self.recipe.products[j]
                    .mix
                    .main_pool()
                    .is_some_and(is_touched)
            };
            let users = (0..structure.products.len())
                .filter(uses)
                .map(Blend::Product);
            users.chain(self.touched.iter().copied()).collect()
        });
        Start {
            free,
            dive: self.random().u8(0..3) == 0,
            ..Start::at(self.recipe)
        }
    }

    /// Gives a pool as much of a blend's composition as its inputs allow.
    pub fn fill_like(&mut self, pool: PoolId, blend: Blend) {
        let (inputs, flows) = (
            &self.search.structure.network.pools[pool].direct,
            Flows::of(&self.recipe),
        );
        if !inputs.is_empty() {
            self.recipe.pools[pool].clear();
        }
        for &material in inputs {
            self.recipe.pools[pool].direct[material] =
                flows.fraction(blend, material) + 1e-3 * self.random().f64().powi(4);
        }
        self.recipe.pools[pool].normalise();
    }
}
