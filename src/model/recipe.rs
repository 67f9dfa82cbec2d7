//! The decisions that make up a recipe. All else is derived from them.

use super::{Blend, MaterialId, Model, PoolId, ProductId};

#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    /// For each pool, the fraction of every material of the model.
    pub pools: Vec<Vec<f64>>,
    pub products: Vec<ProductRecipe>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProductRecipe {
    pub volume: f64,
    /// The fraction drawn from every pool of the model.
    pub pools: Vec<f64>,
    /// The fraction of every material of the model that is added directly.
    pub direct: Vec<f64>,
}

impl ProductRecipe {
    pub fn is_made(&self) -> bool {
        self.volume > 0.0
    }

    /// The pool that it draws on most, if any.
    pub fn main_pool(&self) -> Option<PoolId> {
        let draws = self.pools.iter().enumerate().filter(|draw| *draw.1 > 0.0);
        draws.max_by(|a, b| a.1.total_cmp(b.1)).map(|draw| draw.0)
    }

    /// Moves all that it draws to one pool.
    pub fn draw_only_on(&mut self, pool: PoolId) {
        let pooled = self.pools.iter().sum();
        self.pools.fill(0.0);
        self.pools[pool] = pooled;
    }
}

/// One number of a recipe, as a solver sees it: a product's parts are fractions or amounts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    PoolFraction(PoolId, MaterialId),
    Volume(ProductId),
    DrawFraction(ProductId, PoolId),
    DirectFraction(ProductId, MaterialId),
    DrawAmount(ProductId, PoolId),
    DirectAmount(ProductId, MaterialId),
}

impl Recipe {
    /// Empty pools, and nothing made.
    pub fn empty(model: &Model) -> Self {
        let no_materials = vec![0.0; model.materials.len()];
        let unmade = ProductRecipe {
            volume: 0.0,
            pools: vec![0.0; model.pools.len()],
            direct: no_materials.clone(),
        };
        Self {
            pools: vec![no_materials; model.pools.len()],
            products: vec![unmade; model.products.len()],
        }
    }

    /// The recipe that a solver's values stand for. Negative noise becomes 0, and the parts of
    /// each pool and product are scaled to sum to 1. A product without volume or parts is not made.
    pub fn from_decisions(
        model: &Model,
        values: impl IntoIterator<Item = (Decision, f64)>,
    ) -> Self {
        let mut recipe = Self::empty(model);
        for (decision, value) in values {
            let place = match decision {
                Decision::PoolFraction(pool, material) => &mut recipe.pools[pool][material],
                Decision::Volume(product) => &mut recipe.products[product].volume,
                Decision::DrawFraction(product, pool) | Decision::DrawAmount(product, pool) => {
                    &mut recipe.products[product].pools[pool]
                }
                Decision::DirectFraction(product, material)
                | Decision::DirectAmount(product, material) => {
                    &mut recipe.products[product].direct[material]
                }
            };
            *place = if value > 0.0 { value } else { 0.0 };
        }
        for pool in &mut recipe.pools {
            let total: f64 = pool.iter().sum();
            if total > 0.0 {
                pool.iter_mut().for_each(|part| *part /= total);
            }
        }
        for product in &mut recipe.products {
            let total: f64 = product.pools.iter().chain(&product.direct).sum();
            let made = total > 0.0 && product.volume > 0.0;
            for part in product.pools.iter_mut().chain(&mut product.direct) {
                *part = if made { *part / total } else { 0.0 };
            }
            if !made {
                product.volume = 0.0;
            }
        }
        recipe
    }

    /// The fraction of a material in a blend, by all routes.
    pub fn fraction(&self, blend: Blend, material: MaterialId) -> f64 {
        match blend {
            Blend::Pool(pool) => self.pools[pool][material],
            Blend::Product(product) => {
                let own = &self.products[product];
                let pooled = own
                    .pools
                    .iter()
                    .zip(&self.pools)
                    .map(|(share, pool)| share * pool[material]);
                own.direct[material] + pooled.sum::<f64>()
            }
        }
    }

    pub fn decision(&self, decision: Decision) -> f64 {
        let products = &self.products;
        match decision {
            Decision::PoolFraction(pool, material) => self.pools[pool][material],
            Decision::Volume(j) => products[j].volume,
            Decision::DrawFraction(j, pool) => products[j].pools[pool],
            Decision::DirectFraction(j, material) => products[j].direct[material],
            Decision::DrawAmount(j, pool) => products[j].volume * products[j].pools[pool],
            Decision::DirectAmount(j, material) => {
                products[j].volume * products[j].direct[material]
            }
        }
    }
}
