//! The subproblem of Algorithm 2: for a pool and a pair of materials, the fractions of all other materials in
//! the pool and its products are fixed, and the rest is solved globally by branch and bound.

use crate::algebra::Interval;
use crate::network::{Blend, Flows, MaterialId, PoolId, Recipe, SparseVector};
use crate::program::{Program, Role};
use crate::search::local::SlpOptions;
use crate::search::state::Search;
use crate::search::tree::Tree;
use crate::search::worker::Worker;

/// A pool, or `None` for the products that draw on none, and two materials.
pub type Pair = (Option<PoolId>, [MaterialId; 2]);

fn blends_of(recipe: &Recipe, pool: Option<PoolId>) -> Vec<Blend> {
    let belongs = |draws: &SparseVector| pool.map_or(draws.is_zero(), |pool| draws[pool] > 0.0);
    let products = recipe
        .products
        .iter()
        .enumerate()
        .filter(|(_, product)| product.volume > 0.0 && belongs(&product.mix.pools));
    let products: Vec<Blend> = products
        .map(|(product, _)| Blend::Product(product))
        .collect();
    pool.filter(|_| !products.is_empty())
        .map(Blend::Pool)
        .into_iter()
        .chain(products)
        .collect()
}

/// The subproblems of a round: those in which something could move.
pub fn pairs(search: &Search, recipe: &Recipe) -> Vec<Pair> {
    let (network, flows, mut pairs) = (&search.structure.network, Flows::of(recipe), Vec::new());
    for pool in (0..network.pools.len()).map(Some).chain([None]) {
        let blends = blends_of(recipe, pool);
        let routes = |blend: Blend| &network.routes(blend).direct;
        let mut movable = std::collections::BTreeSet::new();
        for &blend in &blends {
            for (position, &a) in routes(blend).iter().enumerate() {
                let present =
                    |&&b: &&MaterialId| flows.fraction(blend, a) + flows.fraction(blend, b) > 0.0;
                movable.extend(
                    routes(blend)[position + 1..]
                        .iter()
                        .filter(present)
                        .map(|&b| [a, b]),
                );
            }
        }
        pairs.extend(movable.into_iter().map(|materials| (pool, materials)));
    }
    pairs
}

/// Solves one subproblem at the search's recipe, and offers what it finds.
pub fn improve_pair(search: &Search, worker: &mut Worker, pair: Pair) {
    let Some(recipe) = search.recipe() else {
        return;
    };
    let tree = Tree::new([subproblem(search, &recipe, pair)], None);
    worker.sub_nlp.charge_for(search.program);
    let stop = || search.should_stop();
    while tree.has_open_box() && tree.visits() < search.settings.heuristics.pair_nodes && !stop() {
        let cutoff = search.objective();
        if let Some(found) = tree
            .step(&mut worker.context(cutoff, 1e-6 * cutoff.abs()))
            .filter(|found| found.is_exact || found.visits.is_power_of_two())
        {
            let program = &tree.cases[found.case].program;
            let options = SlpOptions {
                cutoff,
                first_limit: 0.1,
                stop: &stop,
                ..SlpOptions::default()
            };
            if let Some(solution) = worker
                .sub_nlp
                .solver
                .solve(program, &found.point, options)
                .filter(|solution| solution.is_feasible())
            {
                search.offer(&program.recipe(&solution.point));
            }
        }
    }
    tree.release(worker.memory);
}

fn subproblem(search: &Search, recipe: &Recipe, (pool, materials): Pair) -> Program {
    let (network, program) = (&search.structure.network, search.program);
    let (point, defined, blends) = (
        program.point(recipe),
        program.defined(),
        blends_of(recipe, pool),
    );
    // A fixed material that reaches a product through the pool alone fixes the draw, and with it all direct additions.
    let draw_is_fixed = |product: usize| {
        let pins = |pool: PoolId, material: MaterialId| {
            !materials.contains(&material)
                && recipe.pools[pool].direct[material] > 0.0
                && !network.products[product].direct.contains(&material)
        };
        pool.is_none_or(|pool| {
            network.pools[pool]
                .direct
                .iter()
                .any(|&material| pins(pool, material))
        })
    };
    let fixed_draws: Vec<bool> = (0..network.products.len())
        .map(|j| !blends.contains(&Blend::Product(j)) || draw_is_fixed(j))
        .collect();
    let mut bounds = program.bounds.clone();
    for (var, &role) in program.roles.iter().enumerate() {
        let inside = role.blend().is_some_and(|blend| blends.contains(&blend));
        let in_pair = inside
            && role
                .material()
                .is_some_and(|material| materials.contains(&material));
        let fixed = match role {
            Role::Draw(product, drawn) | Role::DrawAmount(product, drawn) => {
                !defined[var] && (Some(drawn) != pool || fixed_draws[product])
            }
            Role::Direct(product, _) | Role::DirectAmount(product, _) => {
                !in_pair && fixed_draws[product]
            }
            // Where its parts are fixed, a defined variable follows.
            Role::Fraction(product, _) | Role::Amount(product, _) => {
                !(in_pair || (defined[var] && fixed_draws[product]))
            }
            Role::Volume(_) => inside || !defined[var],
            _ => !in_pair && !defined[var],
        };
        if fixed {
            bounds[var] = Interval::point(point[var]);
        }
    }
    let mut subproblem = program.restricted(bounds, true);
    // The recipe meets its rows only to rounding, and must stay inside.
    for row in subproblem
        .rows
        .iter_mut()
        .filter(|row| !row.allowed.is_point())
    {
        let value = row.polynomial.value(&point);
        row.allowed = Interval::new(row.allowed.lower.min(value), row.allowed.upper.max(value));
    }
    subproblem.propagate();
    subproblem
}
