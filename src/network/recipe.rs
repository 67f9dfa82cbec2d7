//! The decisions that make up a recipe. All else is derived from them.

use super::sparse::SparseVector;
use super::topology::{Blend, MaterialId, Network, Part, PoolId, ProductId, VariableId};

/// The fraction of a blend that enters along each arc.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mix {
    /// By pool.
    pub pools: SparseVector,
    /// By material. For a pool that draws on no pool, this is its composition.
    pub direct: SparseVector,
}

impl Mix {
    pub fn share(&self, part: Part) -> f64 {
        match part {
            Part::Material(material) => self.direct[material],
            Part::Pool(pool) => self.pools[pool],
        }
    }

    pub fn share_mut(&mut self, part: Part) -> &mut f64 {
        match part {
            Part::Material(material) => &mut self.direct[material],
            Part::Pool(pool) => &mut self.pools[pool],
        }
    }

    /// The pools with a share other than 0, in ascending order.
    pub fn draws(&self) -> impl Iterator<Item = (PoolId, f64)> + Clone + '_ {
        self.pools.nonzeros()
    }

    /// The materials that enter directly with a share other than 0, in ascending order.
    pub fn additions(&self) -> impl Iterator<Item = (MaterialId, f64)> + Clone + '_ {
        self.direct.nonzeros()
    }

    pub fn shares(&self) -> impl Iterator<Item = f64> + '_ {
        self.pools.values().chain(self.direct.values())
    }

    pub fn shares_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.pools.values_mut().chain(self.direct.values_mut())
    }

    pub fn is_empty(&self) -> bool {
        self.pools.is_zero() && self.direct.is_zero()
    }

    pub fn clear(&mut self) {
        self.pools.clear();
        self.direct.clear();
    }

    /// Scales the shares to sum to 1, and returns false if there are none.
    pub fn normalise(&mut self) -> bool {
        let total: f64 = self.shares().sum();
        if total > 0.0 {
            self.shares_mut().for_each(|share| *share /= total);
        }
        total > 0.0
    }

    /// The pool that it draws on most, if any.
    pub fn main_pool(&self) -> Option<PoolId> {
        let draws = self.draws().filter(|&(_, share)| share > 0.0);
        draws.max_by(|a, b| a.1.total_cmp(&b.1)).map(|draw| draw.0)
    }

    /// Moves all that it draws to one pool.
    pub fn draw_only_on(&mut self, pool: PoolId) {
        let pooled = self.pools.sum();
        self.pools.clear();
        self.pools[pool] = pooled;
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProductRecipe {
    pub volume: f64,
    pub mix: Mix,
}

impl ProductRecipe {
    pub fn is_made(&self) -> bool {
        self.volume > 0.0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub pools: Vec<Mix>,
    pub products: Vec<ProductRecipe>,
    /// The values of the process variables. Those of a product that is not made mean nothing.
    pub variables: Vec<f64>,
}

/// One number of a recipe, as a solver sees it. The arcs into a blend are all fractions or all amounts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    Fraction(Part, Blend),
    Amount(Part, Blend),
    Volume(ProductId),
    Variable(VariableId),
}

impl Recipe {
    /// Empty pools, and nothing made.
    pub fn empty(network: &Network) -> Self {
        let mix = Mix::default();
        Self {
            pools: vec![mix.clone(); network.pools.len()],
            products: vec![ProductRecipe { volume: 0.0, mix }; network.products.len()],
            variables: vec![0.0; network.variables],
        }
    }

    /// The recipe that a solver's values stand for. Negative noise becomes 0, and the parts of
    /// each pool and product are scaled to sum to 1. A product without volume or parts is not made.
    pub fn from_decisions(
        network: &Network,
        values: impl IntoIterator<Item = (Decision, f64)>,
    ) -> Self {
        let mut recipe = Self::empty(network);
        for (decision, value) in values {
            let positive = if value > 0.0 { value } else { 0.0 };
            match decision {
                Decision::Fraction(..) | Decision::Amount(..) if positive == 0.0 => {}
                Decision::Fraction(part, blend) | Decision::Amount(part, blend) => {
                    *recipe.mix_mut(blend).share_mut(part) = positive
                }
                Decision::Volume(product) => recipe.products[product].volume = positive,
                Decision::Variable(variable) => recipe.variables[variable] = value + 0.0,
            }
        }
        for pool in &mut recipe.pools {
            pool.normalise();
        }
        for product in &mut recipe.products {
            if !(product.mix.normalise() && product.is_made()) {
                product.volume = 0.0;
                product.mix.clear();
            }
        }
        if network.has_pool_arcs() {
            recipe.ground_pools(network);
        }
        recipe
    }

    /// Without the shares that are above 0 and below `least`; `None` if there are none.
    pub fn without_traces(&self, least: f64) -> Option<Self> {
        let is_trace = |share: f64| share > 0.0 && share < least;
        let mut mixes = self
            .pools
            .iter()
            .chain(self.products.iter().map(|product| &product.mix));
        let mut clean = mixes
            .any(|mix| mix.shares().any(is_trace))
            .then(|| self.clone())?;
        for mix in clean
            .pools
            .iter_mut()
            .chain(clean.products.iter_mut().map(|product| &mut product.mix))
        {
            mix.shares_mut()
                .filter(|share| is_trace(**share))
                .for_each(|share| *share = 0.0);
            mix.normalise();
        }
        Some(clean)
    }

    /// Where flow leaves the network, and how much: each product that is made, with its volume.
    pub fn sinks(&self) -> impl Iterator<Item = (Blend, f64)> + '_ {
        let products = self.products.iter().enumerate();
        let made = products.filter(|(_, product)| product.is_made());
        made.map(|(id, product)| (Blend::Product(id), product.volume))
    }

    /// The number of arcs with a positive share.
    pub fn arcs_in_use(&self) -> usize {
        let mixes = (self.pools.iter()).chain(self.products.iter().map(|product| &product.mix));
        mixes
            .flat_map(Mix::shares)
            .filter(|&share| share > 0.0)
            .count()
    }

    pub fn mix(&self, blend: Blend) -> &Mix {
        match blend {
            Blend::Pool(pool) => &self.pools[pool],
            Blend::Product(product) => &self.products[product].mix,
        }
    }

    pub fn mix_mut(&mut self, blend: Blend) -> &mut Mix {
        match blend {
            Blend::Pool(pool) => &mut self.pools[pool],
            Blend::Product(product) => &mut self.products[product].mix,
        }
    }

    /// For each pool, whether all that enters it leads back to materials. It does not if the pool is
    /// empty, or on a loop of pools that draw only on each other, or draws on such a pool.
    pub fn grounded(&self) -> Vec<bool> {
        let mut grounded: Vec<bool> = self
            .pools
            .iter()
            .map(|mix| mix.additions().any(|(_, share)| share > 0.0))
            .collect();
        let mut users = vec![Vec::new(); self.pools.len()];
        for (pool, mix) in self.pools.iter().enumerate() {
            let feeders = mix.draws().filter(|&(_, share)| share > 0.0);
            feeders.for_each(|(feeder, _)| users[feeder].push(pool));
        }
        // Two passes: mark the pools that some material reaches, and then unmark those that an unmarked pool feeds.
        for spreading in [true, false] {
            let mut open: Vec<PoolId> = (0..grounded.len())
                .filter(|&pool| grounded[pool] == spreading)
                .collect();
            while let Some(pool) = open.pop() {
                for &user in &users[pool] {
                    if std::mem::replace(&mut grounded[user], spreading) != spreading {
                        open.push(user);
                    }
                }
            }
        }
        grounded
    }

    /// In amounts, a solver says nothing of a pool that nothing enters, and may send flow round a loop
    /// that nothing leaves. Each pool without a source is given all its routes in equal parts.
    pub fn ground_pools(&mut self, network: &Network) {
        for empty_only in [true, false] {
            for (pool, grounded) in self.grounded().into_iter().enumerate() {
                let (mix, routes) = (&mut self.pools[pool], &network.pools[pool]);
                if grounded || (empty_only && !mix.is_empty()) {
                    continue;
                }
                mix.clear();
                let drawn = if routes.single_pool { 1 } else { usize::MAX };
                let pools = routes.pools.iter().filter(|_| routes.direct.is_empty());
                pools
                    .take(drawn)
                    .for_each(|&feeder| mix.pools[feeder] = 1.0);
                routes
                    .direct
                    .iter()
                    .for_each(|&material| mix.direct[material] = 1.0);
                mix.normalise();
            }
        }
    }
}
