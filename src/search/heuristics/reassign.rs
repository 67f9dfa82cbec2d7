//! Changes of which products draw on which pools.

use super::neighbourhood::{Change, Heuristic, choosers};
use crate::network::{Blend, PoolId, ProductId};

/// A product goes to another pool.
pub const TRANSFER: Heuristic = Heuristic {
    name: "transfer",
    applies: |search| !choosers(search).is_empty(),
    start: |mut change| transfer(&mut change).map(|_| change.finish()),
};

/// Two products trade pools.
pub const SWAP: Heuristic = Heuristic {
    name: "swap",
    start: |mut change| {
        let moved = transfer(&mut change)?;
        let other = *change.random().choice(&moved.residents)?;
        let pools = &change.search.structure.network.products[other].pools;
        send(
            &mut change,
            other,
            moved.from.filter(|from| pools.contains(from))?,
        );
        Some(change.finish())
    },
    ..TRANSFER
};

/// A product takes another pool for itself, and that pool's products move to other pools.
pub const TAKE_OVER: Heuristic = Heuristic {
    name: "take-over",
    start: |mut change| {
        let moved = transfer(&mut change)?;
        change.fill_like(moved.to, Blend::Pool(moved.from?));
        for other in moved.residents {
            let pools = &change.search.structure.network.products[other].pools;
            let pool = *change.random().choice(pools)?;
            send(&mut change, other, pool);
        }
        Some(change.finish())
    },
    ..TRANSFER
};

struct Moved {
    from: Option<PoolId>,
    to: PoolId,
    /// The products that were on the new pool before.
    residents: Vec<ProductId>,
}

fn transfer(change: &mut Change) -> Option<Moved> {
    let (network, choosers) = (&change.search.structure.network, choosers(change.search));
    let product = *change.random().choice(&choosers)?;
    let from = change.recipe.products[product].mix.main_pool();
    let others: Vec<PoolId> = network.products[product]
        .pools
        .iter()
        .copied()
        .filter(|&pool| Some(pool) != from)
        .collect();
    let to = change.random().choice(others)?;
    let residents = choosers
        .into_iter()
        .filter(|&j| change.recipe.products[j].mix.main_pool() == Some(to))
        .collect();
    if from.is_none() {
        change.recipe.products[product] = change.random_recipe().products.swap_remove(product);
    }
    send(change, product, to);
    Some(Moved {
        from,
        to,
        residents,
    })
}

fn send(change: &mut Change, product: ProductId, pool: PoolId) {
    let mix = &mut change.recipe.products[product].mix;
    let pools = mix.main_pool().into_iter().chain([pool]).map(Blend::Pool);
    change
        .touched
        .extend(pools.chain([Blend::Product(product)]));
    mix.draw_only_on(pool);
}
