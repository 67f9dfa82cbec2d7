//! Starts for the local solve: at random, or by a change to a recipe.

use super::Found;
use crate::model::{Blend, PoolId, ProductId, Recipe};
use crate::program::Role;
use crate::search::board::Board;
use fastrand::Rng;

/// With more pools and products than this, a change frees only those that it touches.
const MOST_BLENDS_AT_ONCE: usize = 20;

pub struct Start {
    pub recipe: Recipe,
    /// If given, the other pools and products stay as they are.
    pub free: Option<Vec<Blend>>,
    pub first_limit: f64,
    pub hold_pools: bool,
    /// Keep each draw at its level, as in the paper's NLAP.
    pub hold_draws: bool,
    /// Let a solve without the plant rules suggest which materials to use.
    pub choose_materials: bool,
    pub kind: usize,
}

impl Start {
    pub fn at(recipe: Recipe) -> Self {
        Self {
            recipe,
            free: None,
            first_limit: crate::tune("lim", 0.2),
            hold_pools: false,
            hold_draws: false,
            choose_materials: false,
            kind: 99,
        }
    }

    /// With short first steps, so as to stay in the same hollow.
    pub fn near(recipe: Recipe) -> Self {
        Self {
            first_limit: 0.02,
            ..Self::at(recipe)
        }
    }
}

pub fn random_start(board: &Board, random: &mut Rng) -> Start {
    let mut recipe = random_recipe(board, random);
    // Spread the products evenly over the pools, so that none is idle.
    let mut order: Vec<ProductId> = (0..recipe.products.len())
        .filter(|&j| board.model.products[j].single_pool)
        .collect();
    random.shuffle(&mut order);
    let mut users = vec![0; recipe.pools.len()];
    for product in order {
        let pools = board.model.products[product].pools.iter();
        if let Some(&pool) = pools.min_by_key(|&&pool| users[pool] + random.usize(0..2)) {
            users[pool] += 1;
            recipe.products[product].draw_only_on(pool);
        }
    }
    let in_amounts = clear_amounts(board, &mut recipe, |_| true);
    Start {
        hold_pools: in_amounts,
        choose_materials: true,
        kind: 98,
        ..Start::at(recipe)
    }
}

/// Compositions within their bounds; nothing else is heeded.
fn random_recipe(board: &Board, random: &mut Rng) -> Recipe {
    let program = board.program;
    let mut point = program.sample(|| 0.02 + 0.96 * random.f64());
    let mut recipe = program.recipe(board.model, &point);
    // What the pools cannot supply of a sampled composition is added directly.
    let mut pooled = vec![0.0; recipe.products.len()];
    for (product, own) in pooled.iter_mut().enumerate() {
        *own = board.survey.products[product]
            .pooled
            .at(0.3 + 0.6 * random.f64());
    }
    for (value, role) in point.iter_mut().zip(&program.roles) {
        if let Role::Draw(product, _) = *role {
            *value = pooled[product] / board.model.products[product].pools.len() as f64;
        }
    }
    let wanted: rustc_hash::FxHashMap<Role, f64> = program
        .roles
        .iter()
        .copied()
        .zip(point.iter().copied())
        .collect();
    for (value, role) in point.iter_mut().zip(&program.roles) {
        if let Role::Direct(product, material) = *role {
            *value = wanted
                .get(&Role::Fraction(product, material))
                .map_or(0.0, |fraction| fraction * (1.0 - pooled[product]));
        }
    }
    recipe.products = program.recipe(board.model, &point).products;
    recipe
}

/// Empties the chosen products that are written in amounts: not making them is feasible, and the
/// first step with the pools held is then an exact LP. Returns whether there were any.
fn clear_amounts(
    board: &Board,
    recipe: &mut Recipe,
    chosen: impl Fn(&crate::model::ProductRecipe) -> bool,
) -> bool {
    let mut any = false;
    for (product, own) in recipe.products.iter_mut().enumerate() {
        if board
            .survey
            .in_amounts(product, board.program.volumes[product])
        {
            any = true;
            if chosen(own) {
                own.volume = 0.0;
            }
        }
    }
    any
}

fn pool_of(recipe: &Recipe, product: ProductId) -> Option<PoolId> {
    let draws = recipe.products[product].pools.iter().enumerate();
    draws
        .filter(|draw| *draw.1 > 0.0)
        .max_by(|a, b| a.1.total_cmp(b.1))
        .map(|draw| draw.0)
}

pub fn changed(board: &Board, current: &Found, random: &mut Rng) -> Start {
    let model = board.model;
    let mut recipe = current.recipe.clone();
    let mut touched = Vec::new();
    let choosers: Vec<ProductId> = (0..model.products.len())
        .filter(|&j| model.products[j].single_pool && model.products[j].pools.len() > 1)
        .collect();
    let mut kind = 0;
    let mut hold_pools = false;
    if !choosers.is_empty() && random.f64() < 0.7 {
        let product = choosers[random.usize(..choosers.len())];
        let from = pool_of(&recipe, product);
        let others: Vec<PoolId> = model.products[product]
            .pools
            .iter()
            .copied()
            .filter(|&pool| Some(pool) != from)
            .collect();
        let to = others[random.usize(..others.len())];
        let residents: Vec<ProductId> = choosers
            .iter()
            .copied()
            .filter(|&j| pool_of(&recipe, j) == Some(to))
            .collect();
        touched.extend(
            from.into_iter()
                .chain([to])
                .map(Blend::Pool)
                .chain([Blend::Product(product)]),
        );
        recipe.products[product].draw_only_on(to);
        match (random.u8(0..10), from) {
            // Swap with one of the pool's products.
            (0..3, Some(from)) => {
                if let Some(&other) = random
                    .choice(&residents)
                    .filter(|&&j| model.products[j].pools.contains(&from))
                {
                    recipe.products[other].draw_only_on(from);
                    kind = 1;
                }
            }
            // Take the pool over, and send its products elsewhere.
            (3..5, Some(from))
                if residents.len() <= 3 && model.pools[from].inputs == model.pools[to].inputs =>
            {
                recipe.pools[to] = recipe.pools[from].clone();
                for other in residents {
                    let pool = model.products[other].pools
                        [random.usize(..model.products[other].pools.len())];
                    recipe.products[other].draw_only_on(pool);
                    touched.push(Blend::Pool(pool));
                }
                kind = 2;
            }
            _ => {}
        }
    } else if !model.pools.is_empty() && random.f64() < 0.8 {
        let fresh = random_recipe(board, random);
        let count = 1
            + (random.f64().powi(2) * (model.pools.len() as f64 / crate::tune("div", 5.0)).min(4.0))
                .round() as usize;
        kind = 3;
        for _ in 0..count {
            let pool = random.usize(..model.pools.len());
            recipe.pools[pool].clone_from(&fresh.pools[pool]);
            touched.push(Blend::Pool(pool));
        }
        hold_pools = clear_amounts(board, &mut recipe, |_| false);
    } else if !model.products.is_empty() {
        kind = 4;
        let product = random.usize(..model.products.len());
        let pool = pool_of(&recipe, product);
        let drop = board.program.volumes[product].lower == 0.0
            && recipe.products[product].volume > 0.0
            && random.bool();
        recipe.products[product] = random_recipe(board, random).products.swap_remove(product);
        if drop {
            recipe.products[product].volume = 0.0;
        }
        if let Some(pool) = pool.filter(|_| model.products[product].single_pool) {
            recipe.products[product].draw_only_on(pool);
        }
        touched.extend(
            pool.map(Blend::Pool)
                .into_iter()
                .chain([Blend::Product(product)]),
        );
    }
    let local = model.pools.len() + model.products.len()
        > crate::tune("blends", MOST_BLENDS_AT_ONCE as f64) as usize
        && !choosers.is_empty()
        && current.infeasibility == 0.0
        && random.u8(0..30) > 0;
    let users = (0..model.products.len()).filter(|&j| {
        touched.iter().any(
            |&blend| matches!(blend, Blend::Pool(pool) if recipe.products[j].pools[pool] > 0.0),
        )
    });
    let free = local.then(|| {
        users
            .map(Blend::Product)
            .chain(touched.iter().copied())
            .collect()
    });
    Start {
        free,
        hold_pools,
        choose_materials: random.bool(),
        kind,
        ..Start::at(recipe)
    }
}
