//! What follows from the arcs alone: which materials reach each blend, the loops, and the connected
//! components. It takes one pass over the arcs, and is then looked up.

use super::topology::{Blend, MaterialId, Network, PoolId, Routes, components};

const WORD: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub struct Connectivity {
    /// For each pool and then each product, the materials that have a path into it, as a bit set.
    reached_by: Vec<Vec<u64>>,
    /// The strongly connected sets of pools, each after all that feed it.
    pool_sets: Vec<Vec<PoolId>>,
    on_loop: Vec<bool>,
    /// For each pool and then each product, whether its connected component has an arc between pools.
    in_general_network: Vec<bool>,
}

impl Connectivity {
    pub fn of(network: &Network) -> Self {
        let feeders: Vec<Vec<PoolId>> = (network.pools.iter())
            .map(|routes| routes.pools.clone())
            .collect();
        let pool_sets = components(&feeders);
        let mut reached_by = vec![Vec::new(); network.pools.len()];
        let mut on_loop = vec![false; network.pools.len()];
        let words = network.materials.div_ceil(WORD);
        for members in &pool_sets {
            let mut materials = vec![0; words];
            for &pool in members {
                add_sources(&mut materials, &network.pools[pool], &reached_by);
            }
            for &pool in members {
                reached_by[pool].clone_from(&materials);
                on_loop[pool] = members.len() > 1 || feeders[pool].contains(&pool);
            }
        }
        for routes in &network.products {
            let mut materials = vec![0; words];
            add_sources(&mut materials, routes, &reached_by);
            reached_by.push(materials);
        }
        Self {
            reached_by,
            pool_sets,
            on_loop,
            in_general_network: general_components(network),
        }
    }

    fn position(&self, blend: Blend) -> usize {
        match blend {
            Blend::Pool(pool) => pool,
            Blend::Product(product) => self.on_loop.len() + product,
        }
    }

    /// The materials that have a path into the blend, in ascending order.
    pub fn materials(&self, blend: Blend) -> impl Iterator<Item = MaterialId> + '_ {
        let words = self.reached_by[self.position(blend)].iter().enumerate();
        words.flat_map(|(index, &word)| {
            let nonzero = |bits: u64| Some(bits).filter(|&bits| bits != 0);
            std::iter::successors(nonzero(word), move |bits| nonzero(bits & (bits - 1)))
                .map(move |bits| index * WORD + bits.trailing_zeros() as usize)
        })
    }

    pub fn material_count(&self, blend: Blend) -> usize {
        let words = self.reached_by[self.position(blend)].iter();
        words.map(|word| word.count_ones() as usize).sum()
    }

    /// Whether the material has a path into the blend.
    pub fn can_hold(&self, blend: Blend, material: MaterialId) -> bool {
        self.reached_by[self.position(blend)][material / WORD] >> (material % WORD) & 1 == 1
    }

    pub fn is_on_loop(&self, pool: PoolId) -> bool {
        self.on_loop[pool]
    }

    pub fn has_loops(&self) -> bool {
        self.on_loop.contains(&true)
    }

    /// The strongly connected sets of pools, each after all that feed it. A pool that is on no loop
    /// is a set by itself.
    pub fn pool_sets(&self) -> &[Vec<PoolId>] {
        &self.pool_sets
    }

    /// Whether the blend's connected component is standard pooling: no pool of it feeds a pool.
    /// Components are joined by pools, not by the materials that they share.
    pub fn is_standard(&self, blend: Blend) -> bool {
        !self.in_general_network[self.position(blend)]
    }
}

/// Adds the materials that enter directly, and those of the feeding pools that are known by now.
fn add_sources(materials: &mut [u64], routes: &Routes, reached_by: &[Vec<u64>]) {
    for material in &routes.direct {
        materials[material / WORD] |= 1 << (material % WORD);
    }
    for &feeder in &routes.pools {
        for (word, more) in materials.iter_mut().zip(&reached_by[feeder]) {
            *word |= more;
        }
    }
}

/// Marks the blends that arcs, followed in either direction, join to a pool that draws on a pool.
fn general_components(network: &Network) -> Vec<bool> {
    let blends = || network.pools.iter().chain(&network.products).enumerate();
    let mut marked = vec![false; blends().count()];
    let mut open: Vec<usize> = (0..network.pools.len())
        .filter(|&pool| !network.pools[pool].pools.is_empty())
        .collect();
    if open.is_empty() {
        return marked;
    }
    let mut neighbours = vec![Vec::new(); marked.len()];
    for (blend, routes) in blends() {
        for &pool in &routes.pools {
            neighbours[blend].push(pool);
            neighbours[pool].push(blend);
        }
    }
    while let Some(blend) = open.pop() {
        if !std::mem::replace(&mut marked[blend], true) {
            open.extend(&neighbours[blend]);
        }
    }
    marked
}
