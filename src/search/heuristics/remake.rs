//! A product gets a random recipe, or is dropped.

use super::neighbourhood::{Change, Heuristic};
use crate::network::Blend;
use crate::search::local::Start;

pub const REMAKE: Heuristic = Heuristic {
    name: "remake",
    applies: |search| !search.structure.products.is_empty(),
    start: remake,
};

fn remake(mut change: Change) -> Option<Start> {
    let (search, count) = (change.search, change.recipe.products.len());
    // A product that is not made is preferred, since it has most to gain.
    let tries = [(); 3].map(|()| change.random().usize(..count));
    let product = tries
        .into_iter()
        .find(|&j| !change.recipe.products[j].is_made())
        .unwrap_or(tries[0]);
    let mut fresh = change.random_recipe().products.swap_remove(product);
    let old = change.recipe.products[product].clone();
    if old.is_made() && search.program.volumes[product].lower == 0.0 && change.random().bool() {
        fresh.volume = 0.0;
    }
    change.touched.push(Blend::Product(product));
    let pool = old.mix.main_pool().or(fresh.mix.main_pool());
    if let Some(pool) = pool.filter(|_| search.structure.network.products[product].single_pool) {
        fresh.mix.draw_only_on(pool);
        change.touched.push(Blend::Pool(pool));
    }
    change.recipe.products[product] = fresh;
    Some(change.finish())
}
