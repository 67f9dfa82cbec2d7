//! Where a local solve starts, and what it may change.

use crate::algebra::Var;
use crate::network::{Blend, ProductId, Recipe};
use crate::program::{Program, Role};
use crate::search::state::Search;
use fastrand::Rng;

pub struct Start {
    /// It need not be feasible.
    pub recipe: Recipe,
    /// If given, the other pools and products stay as they are.
    pub free: Option<Vec<Blend>>,
    pub first_limit: f64,
    /// Keep the pools' compositions during the first step.
    pub hold_pools: bool,
    /// Keep each draw at its level, as in the paper's NLAP.
    pub hold_draws: bool,
    /// Let solves without the plant rules, and with integrality relaxed, suggest what to use.
    pub dive: bool,
    /// Binaries that are to differ from the recipe.
    pub wishes: Vec<(Var, f64)>,
    /// For each local solve.
    pub most_work: u64,
}

impl Start {
    pub fn at(recipe: Recipe) -> Self {
        Self {
            recipe,
            free: None,
            first_limit: 0.2,
            hold_pools: false,
            hold_draws: false,
            dive: false,
            wishes: Vec::new(),
            most_work: u64::MAX,
        }
    }

    /// The same start, with the optional products not made.
    pub fn making_least(mut self, program: &Program) -> Self {
        for (product, volumes) in self.recipe.products.iter_mut().zip(&program.volumes) {
            if volumes.lower == 0.0 {
                product.volume = 0.0;
            }
        }
        self
    }

    /// With short first steps, so as to stay in the same basin.
    pub fn near(recipe: Recipe) -> Self {
        Self {
            first_limit: 0.02,
            ..Self::at(recipe)
        }
    }
}

pub fn random_start(search: &Search, random: &mut Rng) -> Start {
    let mut recipe = random_recipe(search, random);
    // Spread the products evenly over the pools, so that none is idle.
    let mut order: Vec<ProductId> = (0..recipe.products.len())
        .filter(|&j| search.structure.network.products[j].single_pool)
        .collect();
    random.shuffle(&mut order);
    let mut users = vec![0; recipe.pools.len()];
    for product in order {
        let pools = search.structure.network.products[product].pools.iter();
        if let Some(&pool) = pools.min_by_key(|&&pool| users[pool] + random.usize(0..2)) {
            users[pool] += 1;
            recipe.products[product].mix.draw_only_on(pool);
        }
    }
    let start = Start {
        dive: true,
        ..Start::at(recipe)
    };
    // Making little is often feasible.
    if search.recipe().is_none() && random.bool() {
        start.making_least(search.program)
    } else {
        start
    }
}

/// A recipe whose compositions are within their bounds. All other limits are ignored.
pub fn random_recipe(search: &Search, random: &mut Rng) -> Recipe {
    let (network, program) = (&search.structure.network, search.program);
    let mut point = program.sample(|| 0.02 + 0.96 * random.f64());
    let pooled: Vec<f64> = search
        .structure
        .products
        .iter()
        .map(|product| product.pooled.at(0.3 + 0.6 * random.f64()))
        .collect();
    // A product's fraction of a material comes after its direct part, which gets its share of it.
    let mut fraction = 0.0;
    for (value, role) in point.iter_mut().zip(&program.roles).rev() {
        match *role {
            Role::Fraction(..) => fraction = *value,
            Role::Direct(product, _) => *value = fraction * (1.0 - pooled[product]),
            Role::Draw(product, _) => {
                *value = pooled[product] * (0.5 + random.f64())
                    / network.products[product].pools.len() as f64
            }
            // Good recipes have few flows.
            Role::DrawAmount(..)
            | Role::DirectAmount(..)
            | Role::Amount(..)
            | Role::Inflow(..)
            | Role::Share(..) => *value *= random.f64().powi(4),
            _ => {}
        }
    }
    program.recipe(&point)
}
