//! Simulated annealing over where each pool sends its flow, with an LP for the rest.

use super::held::{Held, Shares, shares_of};
use super::linear_restriction::{Restricted, Restrictor};
use super::neighbourhood::{Change, Heuristic};
use super::paths::Paths;
use crate::network::{Amount, Blend, Flows, PoolId, ProductId, Recipe};
use crate::program::{Program, Role};
use crate::search::local::{Start, offer_without_noise};
use crate::search::state::Search;
use crate::simplex::Effort;
use fastrand::Rng;
use std::time::Instant;

pub const ANNEAL: Heuristic = Heuristic {
    name: "anneal",
    applies: anneals,
    start: anneal,
};

/// The name in the statistics for the recipes that a long run offers on its way.
const INTERIM_RECIPES: &str = "anneal-lp";

/// Whether annealing applies. It builds a recipe from an empty plant far sooner than a local solve makes random flows
/// sparse, so it replaces random starts.
pub fn anneals(search: &Search) -> bool {
    let roles = &search.program.roles;
    search.settings.uses(ANNEAL.name)
        && roles
            .iter()
            .any(|role| matches!(role, Role::DrawAmount(..)))
        && !roles.iter().any(|role| role.is_whole())
        && Paths::new(search.program).is_some()
}

/// One run of annealing. Quality limits may be violated, at a penalty that rises as the temperature falls: otherwise a
/// product that needs several pools at once would never be started. The local solve repairs the violations that remain
/// at the end.
fn anneal(change: Change) -> Option<Start> {
    let (search, sub_nlp) = (change.search, &mut change.worker.sub_nlp);
    let (program, settings) = (search.program, &search.settings.annealing);
    let (point, stop) = (program.point(&change.recipe), &|| search.should_stop());
    // On a large plant the first run is cut short, and each later one may take as long as all before.
    let sweep_work = settings.first_work.max(sub_nlp.work()) / settings.sweeps as u64;
    sub_nlp.charge_for(program);
    let mut paths = Paths::new(program)?;
    let (wanted, work) = wanted_products(program, &paths, &change.recipe, stop);
    paths.retain_products(&wanted);

    let mut restrictor = Restrictor::new(program, &paths);
    let splits = paths.pools.iter().map(|pool| {
        let draws = pool.outlets.iter().map(|arc| point[arc.draw as usize]);
        Held::Split(shares_of(draws))
    });
    let mut current = restrictor.restricted(splits.collect());
    let effort = |cutoff| Effort {
        cutoff,
        precision: f64::INFINITY,
        stop,
        ..Effort::default()
    };
    let (pools, random) = (paths.pools.len(), &mut sub_nlp.random);
    let first_price = settings.least_price * settings.price_spread.powf(random.f64());
    let mut offered_at = 0;
    for sweep in (1..=settings.sweeps).take_while(|_| !stop()) {
        let (progress, last_work) = (
            sweep as f64 / settings.sweeps as f64,
            restrictor.work() + sweep_work,
        );
        let price = first_price * (settings.last_price / first_price).powf(progress);
        restrictor.price_misses(&mut current, price);
        restrictor.solve(&mut current, effort(f64::INFINITY));
        for _ in (0..pools).take_while(|_| !stop()) {
            let mut next = current.clone();
            let changes = MOVES[random.usize(..MOVES.len())](&paths, &current, random);
            apply(&mut restrictor, &paths, &mut next, changes, random);
            // The Metropolis criterion, as a cutoff at which the dual simplex method stops early. A tie is accepted.
            let heat = settings.heat * (1.0 - progress) / pools as f64;
            let uphill = 1e-7 - heat * (1.0 - random.f64()).ln();
            let cutoff = current.objective + uphill * current.objective.abs();
            if restrictor.solve(&mut next, effort(cutoff)) {
                current = next;
            }
            if restrictor.work() > last_work {
                break;
            }
        }
        let is_last_of_long_run = sweep == settings.sweeps && offered_at > 0;
        if restrictor.work() - offered_at > settings.work_between_offers || is_last_of_long_run {
            offer_without_misses(search, &mut restrictor, &paths, &current);
            offered_at = restrictor.work();
        }
    }
    sub_nlp.charge(work + restrictor.work());
    current.objective.is_finite().then_some(())?;
    Some(Start {
        first_limit: settings.first_limit,
        ..Start::at(current.recipe(program, &paths))
    })
}

/// Makes a move. A pool that it sends flow to, and that has no outflow yet, gets a random outlet.
fn apply(
    restrictor: &mut Restrictor,
    paths: &Paths,
    restricted: &mut Restricted,
    changes: Vec<(PoolId, Held)>,
    random: &mut Rng,
) {
    let mut changed = Vec::new();
    for (pool, held) in changes {
        restrictor.hold(restricted, pool, held);
        changed.push(pool);
    }
    while let Some(pool) = changed.pop() {
        let Held::Split(split) = restricted.held[pool].clone() else {
            continue;
        };
        for (outlet, _) in split {
            if let Blend::Pool(next) = paths.pools[pool].outlets[outlet].to
                && restricted.split(paths, next).is_empty()
                && let Some(onward) = random.choice(0..paths.pools[next].outlets.len())
            {
                restrictor.hold(restricted, next, Held::Split(vec![(onward, 1.0)]));
                changed.push(next);
            }
        }
    }
}

/// A run on a large plant is long, and so is the local solve after it. Meanwhile the LP without elastic columns gives
/// a feasible recipe at once.
fn offer_without_misses(
    search: &Search,
    restrictor: &mut Restrictor,
    paths: &Paths,
    current: &Restricted,
) {
    let (started, before) = (Instant::now(), search.objective());
    let mut strict = restrictor.without_misses(current);
    let effort = Effort {
        stop: &|| search.should_stop(),
        ..Effort::default()
    };
    if !restrictor.solve(&mut strict, effort) || strict.objective >= before {
        return;
    }
    let mut recipe = strict.recipe(search.program, paths);
    // The limits of an idle pool hold all the same, and the best recipe's composition meets them.
    if let Some(best) = search.recipe() {
        let flows = Flows::of(&recipe);
        for (pool, mix) in best.pools.iter().enumerate() {
            if !mix.is_empty() && flows.amount(&recipe, Amount::Volume(Blend::Pool(pool))) == 0.0 {
                recipe.pools[pool].clone_from(mix);
            }
        }
    }
    let reached = offer_without_noise(search, recipe).map_or(before, |found| found.objective);
    search.credit(INTERIM_RECIPES, started, before, reached);
}

/// For each product, false if it is not made even when all pools serve it alone. Also returns the work.
fn wanted_products(
    program: &Program,
    paths: &Paths,
    recipe: &Recipe,
    stop: &dyn Fn() -> bool,
) -> (Vec<bool>, u64) {
    let mut restrictor = Restrictor::new(program, paths);
    let mut is_wanted_alone = |product: usize| {
        let mut alone = restrictor.restricted(splits_towards(program, paths, product));
        let effort = Effort {
            stop,
            ..Effort::default()
        };
        !restrictor.solve(&mut alone, effort)
            || alone.recipe(program, paths).products[product].is_made()
    };
    let products = recipe.products.iter().enumerate();
    let wanted = products
        .map(|(product, made)| made.is_made() || stop() || is_wanted_alone(product))
        .collect();
    (wanted, restrictor.work())
}

/// Each pool sends all its flow to the product by a shortest path, if it has one.
fn splits_towards(program: &Program, paths: &Paths, product: ProductId) -> Vec<Held> {
    let mut splits = vec![Shares::new(); paths.pools.len()];
    let mut open = std::collections::VecDeque::from([Blend::Product(product)]);
    while let Some(blend) = open.pop_front() {
        for &pool in &program.structure.network.routes(blend).pools {
            let mut outlets = paths.pools[pool].outlets.iter();
            if splits[pool].is_empty()
                && let Some(outlet) = outlets.position(|outlet| outlet.to == blend)
            {
                splits[pool].push((outlet, 1.0));
                open.push_back(Blend::Pool(pool));
            }
        }
    }
    splits.into_iter().map(Held::Split).collect()
}

type Move = fn(&Paths, &Restricted, &mut Rng) -> Vec<(usize, Held)>;

const MOVES: [Move; 5] = [turn, redirect, shift, trade, displace];

/// A few pools fix their split in place of their composition, or the reverse. The current solution stays feasible.
fn turn(paths: &Paths, current: &Restricted, random: &mut Rng) -> Vec<(usize, Held)> {
    let pools = random.choose_multiple(0..paths.pools.len(), 3);
    let turned = |pool: usize| match current.held[pool] {
        Held::Composition(_) => (pool, Held::Split(current.split(paths, pool))),
        Held::Split(_) => (pool, Held::Composition(current.composition(pool))),
    };
    let may_turn = |&pool: &usize| !paths.pools[pool].is_nested;
    pools.into_iter().filter(may_turn).map(turned).collect()
}

/// A pool and one of its outlets.
fn any_outlet(paths: &Paths, random: &mut Rng) -> Option<(usize, usize)> {
    let pool = random.usize(..paths.pools.len());
    Some((pool, random.choice(0..paths.pools[pool].outlets.len())?))
}

/// A pool serves one product alone.
fn redirect(paths: &Paths, _: &Restricted, random: &mut Rng) -> Vec<(usize, Held)> {
    let alone = |(pool, outlet)| (pool, Held::Split(vec![(outlet, 1.0)]));
    any_outlet(paths, random).map(alone).into_iter().collect()
}

/// A share of a pool goes to another product.
fn shift(paths: &Paths, current: &Restricted, random: &mut Rng) -> Vec<(usize, Held)> {
    let Some((pool, outlet)) = any_outlet(paths, random) else {
        return Vec::new();
    };
    let mut amounts = vec![0.0; paths.pools[pool].outlets.len()];
    let split = current.split(paths, pool);
    split.iter().for_each(|&(arc, share)| amounts[arc] = share);
    match random.choice(&split) {
        Some(&(arc, share)) if split.len() > 1 && random.bool() => {
            amounts[arc] = share * 2.0 * random.f64() * f64::from(random.u8(..4) > 0)
        }
        _ => amounts[outlet] += random.f64().powi(2),
    }
    vec![(pool, Held::Split(shares_of(amounts.into_iter())))]
}

/// Another pool's split, as far as this pool can reach its products.
fn split_like(paths: &Paths, current: &Restricted, pool: usize, other: usize) -> Shares {
    let theirs = current.split(paths, other);
    let amounts = paths.pools[pool].outlets.iter().map(|outlet| {
        let same = theirs
            .iter()
            .find(|&&(arc, _)| paths.pools[other].outlets[arc].to == outlet.to);
        same.map_or(0.0, |&(_, share)| share)
    });
    shares_of(amounts)
}

/// Two pools of which the first can serve some product of the second, and how.
fn any_rivals(
    paths: &Paths,
    current: &Restricted,
    random: &mut Rng,
    mutual: bool,
) -> Option<(usize, usize, Shares)> {
    let count = paths.pools.len();
    (0..count).find_map(|_| {
        let (pool, other) = (random.usize(..count), random.usize(..count));
        let split = split_like(paths, current, pool, other);
        let fits = pool != other
            && !split.is_empty()
            && !(mutual && split_like(paths, current, other, pool).is_empty());
        fits.then_some((pool, other, split))
    })
}

/// Two pools trade their products.
fn trade(paths: &Paths, current: &Restricted, random: &mut Rng) -> Vec<(usize, Held)> {
    let Some((pool, other, split)) = any_rivals(paths, current, random, true) else {
        return Vec::new();
    };
    vec![
        (pool, Held::Split(split)),
        (other, Held::Split(split_like(paths, current, other, pool))),
    ]
}

/// A pool takes over from another, which finds a new product.
fn displace(paths: &Paths, current: &Restricted, random: &mut Rng) -> Vec<(usize, Held)> {
    let Some((pool, other, split)) = any_rivals(paths, current, random, false) else {
        return Vec::new();
    };
    let outlet = random.usize(..paths.pools[other].outlets.len());
    vec![
        (pool, Held::Split(split)),
        (other, Held::Split(vec![(outlet, 1.0)])),
    ]
}
