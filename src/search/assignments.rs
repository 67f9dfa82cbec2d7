//! The assignments of products to pools, up to the renaming of pools that are alike.

use crate::network::{PoolId, ProductId};
use crate::program::Structure;

/// For every product, the pool to which it is assigned, if any.
pub type Assignment = Vec<Option<PoolId>>;

/// Every assignment of those `products` that choose one pool; `None` if there are more than `most`.
pub fn assignments(
    structure: &Structure,

    products: &[ProductId],
    most: usize,
) -> Option<Vec<Assignment>> {
    let mut all = vec![vec![None; structure.products.len()]];
    let chooses = |&j: &ProductId| {
        structure.network.products[j].single_pool && structure.network.products[j].pools.len() > 1
    };
    for product in products.iter().copied().filter(chooses) {
        let mut longer = Vec::new();
        for partial in &all {
            let is_used = |pool: PoolId| partial.contains(&Some(pool));
            let is_first_unused = |pool: PoolId| {
                (0..pool).all(|earlier| {
                    structure.pools[earlier].class != structure.pools[pool].class
                        || is_used(earlier)
                })
            };
            for &pool in structure.network.products[product]
                .pools
                .iter()
                .filter(|&&pool| is_used(pool) || is_first_unused(pool))
            {
                let mut assignment = partial.clone();
                assignment[product] = Some(pool);
                longer.push(assignment);
            }
        }
        if longer.len() > most {
            return None;
        }
        all = longer;
    }
    Some(all)
}
