//! The programs of some of the products alone, and their local optima.

use crate::algebra::Interval;
use crate::network::{ProductId, Recipe};
use crate::program::{Plan, Program, Role, Row};
use crate::search::assignments::{Assignment, assignments};
use crate::search::local::{LocalSolution, SlpOptions};
use crate::search::state::Search;
use crate::search::statistics::technique::VOLUME_ENDS;
use crate::search::worker::Worker;

/// The program of some products. `volumes` has a range for every product. For `by_leaders`, see `Plan`.
pub fn program_of(
    search: &Search,
    products: &[ProductId],
    assignment: Assignment,
    volumes: Vec<Interval>,
    by_leaders: bool,
) -> Program {
    let plan = Plan {
        only: Some(products.to_vec()),
        assignment,
        by_leaders,
        volumes,
    };
    let mut program = search.problem.formulate(&plan);
    // A case of `volume_cases` also stands for smaller volumes, by scaling them up. The amounts then
    // pass the bounds that shared limits, such as a stock, give them in the full program.
    let is_scaled = |j: ProductId| plan.volumes[j] != search.program.volumes[j];
    program.adopt_bounds_of(search.program, |role| match role {
        Role::Amount(j, _) | Role::DirectAmount(j, _) | Role::DrawAmount(j, _) => !is_scaled(j),
        _ => true,
    });
    program.propagate();
    program
}

/// Ranges of a product's volume, the largest first, one of which contains an optimum whatever the prices are. With a
/// fixed volume nothing is multiplied by it, and the relaxation is far tighter.
///
/// Up to the capacity of its smallest pool, the product's value is linear in its volume. Beyond that, the volume
/// limits its share of the pool, so that part of the range stays a range.
pub fn volume_cases(search: &Search, product: ProductId) -> Vec<Interval> {
    let (program, structure) = (search.program, search.structure);
    let stated = program.volumes[product];
    let variable = (program.variables()).find(|variable| variable.1 == Role::Volume(product));
    let pools = structure.network.products[product].pools.iter();
    let capacity = pools.fold(f64::INFINITY, |least, &pool| {
        least.min(structure.pools[pool].capacity)
    });
    match variable.map(|(var, _)| program.bounds[var as usize]) {
        Some(range)
            if !stated.is_point()
                && capacity > range.lower
                && structure.products[product].proportional
                && search.settings.uses(VOLUME_ENDS) =>
        {
            let largest = Interval::new(range.upper.min(capacity), range.upper);
            vec![largest, Interval::point(range.lower)]
        }
        _ => vec![stated],
    }
}

/// The programs of a product alone, one for each case of its volume and each kind of pool.
pub fn programs(search: &Search, product: ProductId, by_leaders: bool) -> Vec<Program> {
    let assignments = assignments(search.structure, &[product], usize::MAX).unwrap_or_default();
    let mut programs = Vec::new();
    for volume in volume_cases(search, product) {
        let mut volumes = search.program.volumes.clone();
        volumes[product] = volume;
        let count = if volume.upper > 0.0 {
            assignments.len()
        } else {
            1
        };
        let cases = assignments.iter().take(count).cloned();
        programs.extend(cases.map(|assignment| {
            program_of(search, &[product], assignment, volumes.clone(), by_leaders)
        }));
    }
    programs.retain(|program| !program.contradictory);
    programs
}

/// The program with its parts of the links in the objective, each at its price.
pub fn priced(program: &Program, prices: &[f64]) -> Program {
    let shared = program.link_parts.iter();
    let payments = shared.flat_map(|(link, part)| part.scaled_terms(prices[*link]));
    Program {
        objective: program
            .objective
            .scaled_terms(1.0)
            .chain(payments)
            .collect(),
        link_parts: Vec::new(),
        ..program.clone()
    }
}

/// The program with its binaries fixed at their rounded values in a point; `None` if that violates a row.
fn rounded(worker: &mut Worker, program: &Program, start: &[f64]) -> Option<Program> {
    let round = |var: usize| {
        if program.roles[var].is_whole() {
            Interval::point(start[var].round())
        } else {
            program.bounds[var]
        }
    };
    let mut rounded = program.restricted((0..start.len()).map(round).collect(), false);
    worker.sub_nlp.charge_for(program);
    if program.roles.iter().any(|role| role.is_whole()) {
        // Restricting drops the rows in binaries alone, so they are checked first.
        let mut bounds = rounded.bounds;
        crate::program::Fbbt::new(program)
            .tighten_all(program, &mut bounds)
            .then_some(())?;
        rounded = program.restricted(bounds, false);
    }
    Some(rounded)
}

/// A feasible local optimum, with the binaries rounded from the start.
pub fn local_optimum(
    search: &Search,
    worker: &mut Worker,
    program: &Program,
    start: &[f64],
    cutoff: f64,
) -> Option<LocalSolution> {
    let rounded = rounded(worker, program, start)?;
    let options = SlpOptions {
        tolerance: 1e-5,
        cutoff,
        first_limit: 0.1,
        stop: &|| search.should_stop(),
        ..SlpOptions::default()
    };
    worker
        .sub_nlp
        .solver
        .solve(&rounded, start, options)
        .filter(LocalSolution::is_feasible)
}

/// A product's part of a recipe as a feasible point of a program of that product alone. Its pool
/// stands in for the one that the program is written for.
pub fn point_on_any_pool(
    program: &Program,
    product: ProductId,
    mut recipe: Recipe,
) -> Option<Vec<f64>> {
    let draws: Vec<_> = program
        .roles
        .iter()
        .filter_map(|role| role.draw())
        .collect();
    if let (Some(used), &[(_, pool)]) = (recipe.products[product].mix.main_pool(), &draws[..]) {
        recipe.pools.swap(used, pool);
        recipe.products[product].mix.pools.swap(used, pool);
    }
    let point = program.point(&recipe);
    let holds = |row: &Row| row.allowed.distance(row.polynomial.value(&point)) < 1e-6;
    let is_within = |(bounds, &value): (&Interval, &f64)| bounds.distance(value) < 1e-6;
    (program.rows.iter().all(holds) && program.bounds.iter().zip(&point).all(is_within))
        .then_some(point)
}
