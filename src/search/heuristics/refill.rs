//! Changes of what a few pools hold.

use super::neighbourhood::{Change, Heuristic, mixes_pools};
use crate::network::{Blend, Part, PoolId, ProductId};
use crate::search::local::Start;

/// A few pools get random compositions, to which the flows may adapt first.
pub const REFILL: Heuristic = Heuristic {
    name: "refill",
    applies: |search| !search.structure.pools.is_empty(),
    start: |mut change| {
        let fresh = change.random_recipe();
        for pool in some_pools(&mut change) {
            change.recipe.pools[pool].clone_from(&fresh.pools[pool]);
        }
        let has_free_volume = change
            .search
            .program
            .volumes
            .iter()
            .any(|volume| !volume.is_point());
        Some(Start {
            hold_pools: has_free_volume && change.random().bool(),
            ..change.finish()
        })
    },
};

/// A few pools and their flows take their values from a solution of a relaxation.
pub const BORROW: Heuristic = Heuristic {
    name: "borrow",
    applies: mixes_pools,
    start: |mut change| {
        let hint = change.hints.any(change.random())?;
        for pool in some_pools(&mut change) {
            change.recipe.pools[pool].clone_from(&hint.pools[pool]);
            for (product, theirs) in hint.products.iter().enumerate() {
                set_flow(
                    &mut change,
                    product,
                    pool,
                    theirs.volume * theirs.mix.pools[pool],
                );
            }
        }
        Some(change.finish())
    },
};

/// Each of a few pools gets a composition that suits one or two products, which then draw on it heavily.
pub const DEDICATE: Heuristic = Heuristic {
    name: "dedicate",
    applies: mixes_pools,
    start: dedicate,
};

fn dedicate(mut change: Change) -> Option<Start> {
    let (structure, volumes) = (change.search.structure, &change.search.program.volumes);
    for pool in some_pools(&mut change) {
        let users: Vec<ProductId> = (0..volumes.len())
            .filter(|&j| structure.network.products[j].has(Part::Pool(pool)))
            .collect();
        let count = change.random().usize(1..=2);
        let chosen = change
            .random()
            .choose_multiple(users.iter().copied(), count);
        change.fill_like(pool, Blend::Product(*chosen.first()?));
        for product in users {
            let most = volumes[product]
                .upper
                .min(structure.pools[pool].capacity / count as f64);
            let flow = if chosen.contains(&product) {
                most * (0.3 + 0.7 * change.random().f64())
            } else {
                0.0
            };
            set_flow(&mut change, product, pool, flow);
        }
    }
    Some(change.finish())
}

fn some_pools(change: &mut Change) -> Vec<PoolId> {
    let pools = change.search.structure.pools.len();
    let count =
        1 + (change.random().f64().powi(2) * (pools as f64 / 5.0).min(4.0)).round() as usize;
    let chosen = change.random().choose_multiple(0..pools, count);
    change
        .touched
        .extend(chosen.iter().copied().map(Blend::Pool));
    chosen
}

/// Sets a product's draw on a pool. Its other inflows shrink as far as its largest volume demands.
fn set_flow(change: &mut Change, product: ProductId, pool: PoolId, flow: f64) {
    let target = &mut change.recipe.products[product];
    let others = target.volume * (1.0 - target.mix.pools[pool]);
    let volume = change.search.program.volumes[product].clamp(others + flow);
    let (share, factor) = if others > 1e-9 * volume {
        let share = (flow / volume).min(1.0);
        (share, (1.0 - share) / (1.0 - target.mix.pools[pool]))
    } else {
        (f64::from(flow > 0.0), 0.0)
    };
    target.mix.shares_mut().for_each(|part| *part *= factor);
    (target.mix.pools[pool], target.volume) =
        (share, if share + factor > 0.0 { volume } else { 0.0 });
}
