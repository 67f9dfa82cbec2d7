//! Annealing by itself, on pooling problems that are small enough to be solved.

use super::anneal::{ANNEAL, anneals};
use super::held::{Held, shares_of};
use super::linear_restriction::Restrictor;
use super::neighbourhood::Change;
use super::paths::Paths;
use crate::formulation::Formulation;
use crate::network::{Blend, Recipe};
use crate::search::hints::Hints;
use crate::search::local::offer_without_noise;
use crate::search::worker::Worker;
use crate::search::{Hooks, Search};
use crate::simplex::Effort;
use crate::testing::{load, optimum, seeds, settings};
use fastrand::Rng;
use std::sync::atomic::AtomicUsize;
use std::time::Instant;

fn random_pooling(seed: u64) -> String {
    let (random, mut text) = (&mut Rng::with_seed(seed), String::new());
    for material in 0..5 {
        let (cost, most) = (random.u32(1..10), random.u32(40..150));
        let (a, b) = (random.u32(1..10), random.u32(1..10));
        text += &format!(
            "material m{material} {{ cost = {cost}; usage <= {most}; a = {a}; b = {b} }}\n"
        );
    }
    for pool in 0..3 {
        let (without, most) = (random.u32(..5), random.u32(50..150));
        let limit = ["", "", "a <= 6; b >= 3"][pool];
        text +=
            &format!("pool t{pool} {{ inputs all but m{without}; volume <= {most}; {limit} }}\n");
    }
    for product in 0..4 {
        let (price, most, a, b) = (
            random.u32(6..15),
            random.u32(30..120),
            random.u32(3..8),
            random.u32(3..8),
        );
        text += &format!(
            "product p{product} {{ price = {price}; from t0, t1, t2; direct m{product}; volume <= {most}; a <= {a}; b >= {b} }}\n"
        );
    }
    text + "maximize profit"
}

#[test]
fn every_solution_of_a_restriction_is_a_recipe_with_its_objective() {
    let mut profitable = 0;
    for seed in 0..seeds(300) {
        let (text, settings, mut random) = (random_pooling(seed), settings(), Rng::with_seed(seed));
        let (model, program) = load(&text);
        let problem = Formulation::new(&model, &program);
        let search = Search::new(&problem, &settings, Hooks::default(), Instant::now());
        let paths = Paths::new(&program).expect(&text);
        let held = paths.pools.iter().map(|pool| {
            let is_split = random.bool();
            let count = if is_split {
                pool.outlets.len()
            } else {
                pool.inlets.len()
            };
            let amounts: Vec<f64> = (0..count).map(|_| random.f64().powi(4)).collect();
            let shares = shares_of(amounts.into_iter());
            if is_split {
                Held::Split(shares)
            } else {
                Held::Composition(shares)
            }
        });
        let mut restrictor = Restrictor::new(&program, &paths);
        let mut restricted = restrictor.restricted(held.collect());
        assert!(
            restrictor.solve(&mut restricted, Effort::default()),
            "{text}"
        );
        // The limits of an idle pool hold all the same, and it is the local solve that fills it.
        if restricted.volume(2) == 0.0 {
            continue;
        }
        let recipe = restricted.recipe(&program, &paths);
        let objective = (search.offer(&recipe)).unwrap_or_else(|| panic!("{recipe:?}\n{text}"));
        assert!((objective - restricted.objective).abs() < 1e-5, "{text}");
        profitable += u64::from(objective < -1.0);
    }
    assert!(profitable > seeds(300) / 6, "{profitable}");
}

/// The pools feed each other, also in loops, and one of them has limits.
#[test]
fn held_splits_follow_each_material_through_the_pools_downstream() {
    let mut through_pools = 0;
    for seed in 0..seeds(200) {
        let arcs = "pool t0 { from t2; fee = 0.1 }\npool t1 { from t0 }\npool t2 { from t0, t1 }\n";
        let (text, random) = (
            arcs.to_owned() + &random_pooling(seed),
            &mut Rng::with_seed(seed),
        );
        let (model, program) = load(&text);
        let (problem, paths) = (
            Formulation::new(&model, &program),
            Paths::new(&program).expect(&text),
        );
        let mut restrictor = Restrictor::new(&program, &paths);
        let mut restricted = restrictor.restricted(vec![Held::Split(Vec::new()); 3]);
        // In this order, each split changes the columns of the pools that are already held.
        for (pool, arcs) in paths.pools.iter().enumerate() {
            let amounts: Vec<f64> = (arcs.outlets.iter())
                .map(|outlet| match outlet.to {
                    Blend::Pool(next) => f64::from(next > pool),
                    Blend::Product(_) => {
                        f64::from(pool == 2 || random.bool()) * random.f64().powi(4)
                    }
                })
                .collect();
            restrictor.hold(
                &mut restricted,
                pool,
                Held::Split(shares_of(amounts.into_iter())),
            );
        }
        assert!(
            restrictor.solve(&mut restricted, Effort::default()),
            "{text}"
        );
        let recipe = restricted.recipe(&program, &paths);
        // The limits of an idle pool hold all the same, and it is the local solve that fills it.
        if restricted.volume(0) + restricted.volume(1) > 0.0 {
            let settings = settings();
            let search = Search::new(&problem, &settings, Hooks::default(), Instant::now());
            let objective = offer_without_noise(&search, recipe).expect(&text).objective;
            assert!((objective - restricted.objective).abs() < 1e-5, "{text}");
            through_pools += 1;
        }
    }
    assert!(through_pools > seeds(200) / 10, "{through_pools}");
}

#[test]
fn one_run_from_an_empty_plant_mostly_finds_the_optimum() {
    let mut found = 0;
    for seed in 0..seeds(30) {
        let (text, settings) = (random_pooling(seed), settings());
        let (model, program) = load(&text);
        let problem = Formulation::new(&model, &program);
        let search = Search::new(&problem, &settings, Hooks::default(), Instant::now());
        assert!(anneals(&search), "{text}");
        let memory = AtomicUsize::new(0);
        let mut worker = Worker::new(&search, seed, &memory);
        let start = (ANNEAL.start)(Change {
            search: &search,
            worker: &mut worker,
            hints: &Hints::default(),
            recipe: Recipe::from_decisions(&program.structure.network, std::iter::empty()),
            is_feasible: true,
            touched: Vec::new(),
        });
        worker.sub_nlp.run(&search, start.unwrap(), f64::INFINITY);
        found += u64::from(-search.objective() >= 0.999 * optimum(&text));
    }
    assert!(found >= seeds(30) * 2 / 3, "{found}");
}
