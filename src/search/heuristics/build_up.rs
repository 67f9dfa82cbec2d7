//! A constructive heuristic for large plants: products are added one at a time, each by a local solve
//! in which all else is fixed. Every step gives a recipe, long before a local solve of the full
//! program has ended.

use super::anneal::anneals;
use super::neighbourhood::{Change, Heuristic};
use crate::network::{Amount, Blend, Flows, ProductId, Recipe};
use crate::search::local::Start;
use crate::search::state::Search;

pub const BUILD_UP: Heuristic = Heuristic {
    name: "build-up",
    applies: |search| {
        let products = 0..search.structure.products.len();
        let candidates = products.filter(|&product| is_candidate(search, product));
        candidates.count() >= search.settings.heuristics.fewest_to_build_up && !anneals(search)
    },
    start: build_up,
};

/// Whether the product is optional, and more of it changes no flow but its draws and their pools' inputs.
fn is_candidate(search: &Search, product: ProductId) -> bool {
    let volume = search.program.volumes[product];
    let is_standard = search
        .structure
        .connectivity
        .is_standard(Blend::Product(product));
    volume.lower <= 0.0 && volume.upper > 0.0 && is_standard
}

fn build_up(mut change: Change) -> Option<Start> {
    let (search, fresh) = (change.search, change.random_recipe());
    change.worker.sub_nlp.charge_for(search.program);
    let mut objective = search.problem.verify(&change.recipe)?;
    let is_open = |&product: &ProductId| {
        is_candidate(search, product) && !change.recipe.products[product].is_made()
    };
    let mut open: Vec<ProductId> = (0..fresh.products.len()).filter(is_open).collect();
    change.random().shuffle(&mut open);
    let (mut recipe, before) = (change.recipe, objective);
    for product in open.into_iter().take_while(|_| !search.should_stop()) {
        let start = with_product(search, &recipe, &fresh, product);
        let found = change.worker.sub_nlp.run(search, start, objective);
        if let Some(found) =
            found.filter(|found| found.infeasibility == 0.0 && found.objective < objective)
        {
            (recipe, objective) = (found.recipe, found.objective);
        }
    }
    (objective < before).then(|| Start::near(recipe))
}

/// A little of the product, as `fresh` has it. It is set free, and so are the idle pools that it draws on.
fn with_product(search: &Search, recipe: &Recipe, fresh: &Recipe, product: ProductId) -> Start {
    let (flows, mut next) = (Flows::of(recipe), recipe.clone());
    let made = &mut next.products[product];
    made.clone_from(&fresh.products[product]);
    made.volume *= 0.1;
    if search.structure.network.products[product].single_pool
        && let Some(pool) = made.mix.main_pool()
    {
        made.mix.draw_only_on(pool);
    }
    let mut free = vec![Blend::Product(product)];
    for (pool, _) in made.mix.draws() {
        if flows.amount(recipe, Amount::Volume(Blend::Pool(pool))) == 0.0 {
            next.pools[pool].clone_from(&fresh.pools[pool]);
            free.push(Blend::Pool(pool));
        }
    }
    Start {
        free: Some(free),
        dive: true,
        ..Start::at(next)
    }
}
