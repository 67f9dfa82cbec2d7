//! Which materials have a path into each pool and product.

use crate::network::{Blend, MaterialId, Network, Routes, components};

/// A set of materials for each blend, as bits.
pub struct Reach {
    pools: Vec<Vec<u64>>,
    products: Vec<Vec<u64>>,
}

impl Reach {
    /// Visits each route once: all pools of a strongly connected component have the same set.
    pub fn of(network: &Network) -> Self {
        let add = |mut set: Vec<u64>, routes: &Routes, pools: &[Vec<u64>]| {
            for material in &routes.direct {
                set[material / 64] |= 1 << (material % 64);
            }
            for &pool in &routes.pools {
                set.iter_mut()
                    .zip(&pools[pool])
                    .for_each(|(word, more)| *word |= more);
            }
            set
        };
        let empty = vec![0; network.materials.div_ceil(64)];
        let mut pools = vec![Vec::new(); network.pools.len()];
        let feeders: Vec<_> = network
            .pools
            .iter()
            .map(|routes| routes.pools.clone())
            .collect();
        for members in components(&feeders) {
            let set = (members.iter()).fold(empty.clone(), |set, &pool| {
                add(set, &network.pools[pool], &pools)
            });
            members.iter().for_each(|&pool| pools[pool] = set.clone());
        }
        let products = network
            .products
            .iter()
            .map(|routes| add(empty.clone(), routes, &pools))
            .collect();
        Self { pools, products }
    }

    fn set(&self, blend: Blend) -> &[u64] {
        match blend {
            Blend::Pool(pool) => &self.pools[pool],
            Blend::Product(product) => &self.products[product],
        }
    }

    pub fn has(&self, blend: Blend, material: MaterialId) -> bool {
        self.set(blend)[material / 64] >> (material % 64) & 1 == 1
    }

    /// In ascending order.
    pub fn materials(&self, blend: Blend) -> impl Iterator<Item = MaterialId> {
        let words = self
            .set(blend)
            .iter()
            .enumerate()
            .filter(|word| *word.1 != 0);
        words.flat_map(|(at, word)| {
            (0..64)
                .filter(move |bit| word >> bit & 1 == 1)
                .map(move |bit| 64 * at + bit)
        })
    }
}
