//! A block of products that must share their pools, with a bound for each group of them.

use super::alone::{Alone, Tariff};
use super::group::Group;
use super::partitions::{Set, bounds_of_sets, cheapest_subsets, least_split, members};
use super::priced::{Priced, Standing};
use super::programs::volume_cases;
use crate::algebra::rounding_of_sum;
use crate::network::{Blend, PoolId, ProductId, Recipe};
use crate::search::state::Search;
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// A product that draws on one pool.
#[derive(Clone, Copy)]
pub struct Sharer {
    pub product: ProductId,
    /// Whether the product may be left unmade, in which case it is in no group and its value is 0.
    is_optional: bool,
}

impl Sharer {
    pub fn of(search: &Search, product: ProductId) -> Option<Self> {
        // The bound assumes that members are coupled only by their pool's composition, which fails once pools feed
        // pools.
        (search
            .structure
            .connectivity
            .is_standard(Blend::Product(product)))
        .then_some(())?;
        let (routes, stated) = (
            &search.structure.network.products[product],
            search.program.volumes[product],
        );
        ((routes.pools.len() == 1 || (routes.single_pool && !routes.pools.is_empty()))
            && stated.upper > 0.0)
            .then_some(())?;
        let is_optional = match volume_cases(search, product)[..] {
            [volume, least] if least.upper == 0.0 => (volume.upper > 0.0).then_some(true)?,
            // The product's program constrains the pool through its least draw, which is not valid if the product is
            // not made.
            _ if stated.lower == 0.0 && search.structure.products[product].least_draw > 0.0 => {
                return None;
            }
            _ => false,
        };
        Some(Self {
            product,
            is_optional,
        })
    }
}

/// The partition whose groups' bounds have the least sum.
#[derive(Default)]
pub struct Weakest {
    pub bound: f64,
    /// The groups of the partition, without the products that are not made.
    pub sets: Vec<Set>,
    /// For every set, its bound if all its products are made.
    pub set_bounds: Vec<f64>,
    /// For every set, the subset of products to make that has the least bound.
    pub made: Vec<Set>,
}

pub struct Sharing {
    /// The products for which the bits of a set stand, in descending order of what is at stake in each.
    pub sharers: Vec<Sharer>,
    pub pools: usize,
    /// A set has a group for each kind of pool that it could share.
    pub groups: IndexMap<Set, Vec<Arc<Group>>>,
    pub weakest: Weakest,
}

/// The group with the least bound, which is the set's bound; `None` if the set's products have no pool in common.
pub fn weakest_of(groups: &[Arc<Group>], tolerance: f64) -> Option<(&Arc<Group>, Standing)> {
    let standings = groups
        .iter()
        .map(|group| (group, group.standing(tolerance)));
    standings.min_by(|a, b| a.1.bound.total_cmp(&b.1.bound))
}

impl Sharing {
    /// `None` if there are enough pools for each product to have a separate one.
    pub fn new(search: &Search, sharers: &[Sharer]) -> Option<Self> {
        let pools = sharers
            .iter()
            .flat_map(|sharer| &search.structure.network.products[sharer.product].pools);
        let pools = pools.collect::<IndexSet<_>>().len();
        (sharers.len() > pools).then(|| Self {
            sharers: sharers.to_vec(),
            pools,
            groups: IndexMap::new(),
            weakest: Weakest::default(),
        })
    }

    pub fn products(&self, set: Set) -> impl Iterator<Item = ProductId> + '_ {
        members(set).map(|member| self.sharers[member].product)
    }

    /// Recomputes the partition with the least bound. `singles` has the bound of every product alone.
    pub fn update(&mut self, singles: &[Priced]) {
        let bound_if_made = |sharer: &Sharer| singles[sharer.product].bound_if_made();
        let alone: Vec<f64> = self.sharers.iter().map(bound_if_made).collect();
        let bound_of =
            |groups| weakest_of(groups, 0.0).map_or(f64::INFINITY, |found| found.1.bound);
        let known: Vec<(Set, f64)> = self
            .groups
            .iter()
            .map(|(&set, groups)| (set, bound_of(groups)))
            .collect();
        let set_bounds = bounds_of_sets(&alone, &known);
        let optional = (0..)
            .zip(&self.sharers)
            .map(|(bit, sharer)| Set::from(sharer.is_optional) << bit)
            .sum();
        let made = cheapest_subsets(&set_bounds, optional);
        let (sets, sum) = least_split(
            &made.iter().map(|&set| set_bounds[set]).collect::<Vec<_>>(),
            self.pools,
        );
        // Each of these numbers enters any one sum with a weight of at most 1, once for each product.
        let rounding = alone.len() as f64
            * rounding_of_sum(
                alone
                    .iter()
                    .copied()
                    .chain(known.iter().map(|group| group.1)),
            );
        self.weakest = Weakest {
            bound: sum - rounding,
            sets: sets
                .into_iter()
                .map(|set| made[set])
                .filter(|&set| set != 0)
                .collect(),
            set_bounds,
            made,
        };
    }

    /// The operations of one `update`, and of the offers that follow it.
    pub fn outlook_work(&self) -> u64 {
        let sharers = self.sharers.len() as u32;
        3u64.pow(sharers) * self.pools as u64 + ((self.groups.len() as u64) << sharers)
    }

    /// Creates and returns the groups of a set: none if they exist already, or if its products have no pool in common.
    pub fn add_groups(
        &mut self,
        search: &Search,
        set: Set,
        prices: &[f64],
        products: &[Alone],
    ) -> Vec<Arc<Group>> {
        if self.groups.contains_key(&set) {
            return Vec::new();
        }
        let members: Vec<&Alone> = self
            .products(set)
            .map(|product| &products[product])
            .collect();
        let pools = 0..search.structure.pools.len();
        let groups: Vec<Arc<Group>> = pools
            .filter_map(|pool| Group::new(search, &members, pool, prices))
            .map(Arc::new)
            .collect();
        self.groups.insert(set, groups.clone());
        groups
    }

    /// A start for the heuristics: each set of the weakest partition gets a separate pool, filled from the largest
    /// group within that set that has been solved.
    pub fn recipe(&self, search: &Search, all: &[Alone], prices: &[f64]) -> Option<Recipe> {
        let (network, mut recipe, mut taken) = (
            &search.structure.network,
            (*search.recipe()?).clone(),
            Vec::new(),
        );
        for &group in &self.weakest.sets {
            let products: Vec<ProductId> = self.products(group).collect();
            let serves_all = |pool: &PoolId| {
                products
                    .iter()
                    .all(|&j| network.products[j].pools.contains(pool))
            };
            let pool =
                (0..network.pools.len()).find(|pool| !taken.contains(pool) && serves_all(pool))?;
            taken.push(pool);
            // The first product has most at stake, so it comes last here and its composition overwrites the others'.
            for &product in products.iter().rev() {
                let mut alone = all[product].best(Tariff::of_links(prices))?.recipe();
                if let Some(used) = alone.products[product].mix.main_pool() {
                    recipe.pools[pool] = alone.pools.swap_remove(used);
                }
                recipe.products[product] = alone.products.swap_remove(product);
            }
            let known = self.groups.iter().filter(|(set, _)| **set & !group == 0);
            let core = known.min_by_key(|&(&set, _)| {
                (
                    std::cmp::Reverse(set.count_ones()),
                    set.trailing_zeros(),
                    set,
                )
            });
            if let Some((group, _)) = core.and_then(|core| weakest_of(core.1, 0.0)) {
                group.fill(pool, &mut recipe)?;
            }
            products
                .iter()
                .for_each(|&product| recipe.products[product].mix.draw_only_on(pool));
        }
        Some(recipe)
    }
}
