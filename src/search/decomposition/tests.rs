//! The decomposition by itself, which in a whole search of a tiny model hardly gets a turn.

use super::Decomposition;
use super::partitions::members;
use super::programs::{priced, program_of};
use crate::formulation::Formulation;
use crate::network::Recipe;
use crate::search::hints::Hints;
use crate::search::local::Start;
use crate::search::statistics::technique::SEMIDEFINITE;
use crate::search::worker::Worker;
use crate::search::{Hooks, Search, Settings};
use crate::testing::{
    feasible_recipes, load, random_families, random_portfolio, seeds, settings, solved,
};
use std::sync::atomic::AtomicUsize;

/// The bounds that it goes through, and the optimum, all to be minimised.
fn bounds_and_optimum(text: &str, most_sharers: usize) -> Option<(Vec<f64>, f64)> {
    let (model, program) = load(text);
    let (best, mut settings) = (
        solved(text).recipe?,
        Settings {
            gap: 1e-3,
            ..settings()
        },
    );
    settings.decomposition.most_sharers = most_sharers;
    let problem = Formulation::new(&model, &program);
    let search = Search::new(
        &problem,
        &settings,
        Hooks::default(),
        std::time::Instant::now(),
    );
    let optimum = search.offer(&best).unwrap();
    let (memory, hints) = (AtomicUsize::new(0), Hints::default());
    let (decomposition, mut worker) = (
        Decomposition::new(&search),
        Worker::new(&search, 0, &memory),
    );
    let steps = std::iter::repeat_with(|| decomposition.step(&search, &mut worker, &hints));
    let mut worked = true;
    let bounds = steps
        .take_while(|step| std::mem::replace(&mut worked, step.1))
        .take(400);
    Some((bounds.map(|step| step.0).collect(), optimum))
}

#[test]
fn the_limits_on_the_volumes_of_like_pools_share_a_price() {
    for volume in ["<= 30", ">= 10", "= 25"] {
        let text = format!(
            "material a {{ cost = 1 }} material b {{ cost = 2 }} material d {{ cost = 10 }}
             attribute k = b + a*b
             pool s, t {{ inputs a, b; volume {volume} }}
             product u, v, w, x {{ from one of s, t; direct d; volume = 13; k >= 0.5 }}
             minimize cost"
        );
        let (bounds, optimum) = bounds_and_optimum(&text, 12).unwrap();
        let bound = bounds.into_iter().fold(f64::NEG_INFINITY, f64::max);
        assert!(
            (0.5 * optimum..=optimum + 1e-6).contains(&bound),
            "{volume}: {bound} against {optimum}"
        );
    }
}

#[test]
fn its_bound_holds_with_free_volumes_and_several_blocks() {
    let mut within_a_tenth = 0;
    for seed in 0..seeds(60) {
        let volume = [
            "volume <= 1",
            "0.3 <= volume <= 1",
            "volume <= 1; volume*cost <= 1.5",
        ][seed as usize % 3];
        let text = (random_portfolio(seed).replace("volume = 1", &format!("price = 4; {volume}")))
            .replace(
                "x.gain_x + y.gain_y + z.gain_z",
                "profit + total(x.gain_x) + total(y.gain_y)",
            );
        let Some((bounds, optimum)) = bounds_and_optimum(&text, 2 + seed as usize % 2) else {
            continue;
        };
        let bound = bounds.into_iter().fold(f64::NEG_INFINITY, f64::max);
        assert!(
            bound <= optimum + 1e-6 * (1.0 + optimum.abs()),
            "{bound} against {optimum}\n{text}"
        );
        within_a_tenth += u64::from(bound > optimum - 0.1 * optimum.abs());
    }
    assert!(within_a_tenth > seeds(60) / 2, "{within_a_tenth}");
}

#[test]
fn its_bound_never_passes_the_optimum_and_counts_the_cost_of_sharing() {
    let mut beyond_unshared = 0;
    for seed in 0..seeds(60) {
        let text = random_portfolio(seed);
        let Some((bounds, optimum)) = bounds_and_optimum(&text, 12) else {
            continue;
        };
        let bound = bounds.into_iter().fold(f64::NEG_INFINITY, f64::max);
        assert!(
            bound <= optimum + 1e-6 * (1.0 + optimum.abs()),
            "{bound} against {optimum}\n{text}"
        );
        // With direct additions for everything, no pool ties the products together.
        let unshared = solved(
            &text
                .replace("direct a", "direct a, b, c")
                .replace("pooled >=", "pooled >= 0 *"),
        );
        beyond_unshared += u64::from(bound > -unshared.result.objective.unwrap() + 1e-3);
    }
    assert!(beyond_unshared >= seeds(60) / 4, "{beyond_unshared}");
}

/// Each priced value and each group's sum, at recipes that brute force finds, against what is proven.
#[test]
fn what_it_proves_of_products_and_groups_holds_at_every_recipe() {
    let (mut groups, mut semidefinite) = (0, 0);
    for seed in 0..seeds(24) {
        let text = random_families(seed);
        let (model, program) = load(&text);
        let mut recipes: Vec<Recipe> = feasible_recipes(&model, &program, 3000)
            .into_iter()
            .rev()
            .step_by(10)
            .map(|found| found.0)
            .collect();
        let without = if seed % 4 == 3 {
            vec![SEMIDEFINITE.to_owned()]
        } else {
            Vec::new()
        };
        let (problem, settings) = (
            Formulation::new(&model, &program),
            Settings {
                gap: 1e-3,
                without,
                ..settings()
            },
        );
        let search = Search::new(
            &problem,
            &settings,
            Hooks::default(),
            std::time::Instant::now(),
        );
        let (memory, hints) = (AtomicUsize::new(0), Hints::default());
        let mut worker = Worker::new(&search, 0, &memory);
        for start in recipes.iter().step_by(10) {
            worker
                .sub_nlp
                .run(&search, Start::near(start.clone()), f64::INFINITY);
        }
        recipes.extend(search.recipe().as_deref().cloned());
        let decomposition = Decomposition::new(&search);
        while worker.work() < 300_000_000 {
            let (bound, worked) = decomposition.step(&search, &mut worker, &hints);
            assert!(
                !search.refutes(bound),
                "{bound} against {}\n{text}",
                search.objective()
            );
            if !worked {
                break;
            }
        }
        drop(worker);
        semidefinite += u64::from(search.statistics().0.contains_key(SEMIDEFINITE));
        let proven = decomposition.lagrangian().unwrap().proven();
        let alone = |product| {
            priced(
                &program_of(
                    &search,
                    &[product],
                    vec![None; 3],
                    program.volumes.clone(),
                    false,
                ),
                &proven.prices,
            )
        };
        let programs = [0, 1, 2].map(alone);
        for recipe in &recipes {
            let values = programs
                .each_ref()
                .map(|program| program.objective.value(&program.point(recipe)));
            assert!(
                values
                    .iter()
                    .zip(&proven.singles)
                    .all(|(value, bound)| *value >= bound - 1e-5),
                "{values:?} against {:?}\n{text}",
                proven.singles
            );
            for (block, set) in proven
                .blocks
                .iter()
                .flat_map(|block| (1..block.made.len()).map(move |set| (block, set)))
            {
                let products = || members(set).map(|member| block.products[member]);
                let pool_of = |j: usize| {
                    recipe.products[j]
                        .mix
                        .main_pool()
                        .filter(|_| recipe.products[j].is_made())
                };
                if products().all(|j| {
                    pool_of(j).is_some() && pool_of(j) == products().next().and_then(pool_of)
                }) {
                    let sum: f64 = products().map(|j| values[j]).sum();
                    assert!(
                        sum >= block.set_bounds[set] - 1e-5,
                        "{sum} against {}\n{text}",
                        block.set_bounds[set]
                    );
                    groups += u64::from(
                        block.set_bounds[set]
                            > products().map(|j| proven.singles[j]).sum::<f64>() + 1e-3,
                    );
                }
            }
        }
    }
    assert!(
        groups > seeds(24) && semidefinite > seeds(24) / 2,
        "{groups}, {semidefinite}"
    );
}

#[test]
fn a_scarce_material_does_not_rule_out_volumes_below_a_pools_capacity() {
    for curve in ["", "a*a + b*d >= 0.01"] {
        let text = format!(
            "material a {{ cost = 1; usage <= 10 }} material b, d {{ cost = 100 }}
             pool s {{ inputs a, b; volume <= 50 }}
             product u, v {{ from s; direct d; price = 5; volume <= 100; {curve} }}
             maximize profit"
        );
        let (bounds, optimum) = bounds_and_optimum(&text, 12).unwrap();
        assert!((optimum + 40.0).abs() < 1e-4, "{optimum}");
        assert!(
            bounds.iter().all(|&bound| bound <= optimum + 1e-6),
            "{bounds:?}"
        );
    }
}
