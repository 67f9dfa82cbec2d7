//! What a search as a whole promises: its limit on work, and what it makes of doubtful bounds.

use super::{Hooks, Method, Outcome, Search, Settings, Status, run};
use crate::formulation::Formulation;
use crate::testing::{load, random_portfolio, seeds, settings, solved};
use std::time::{Duration, Instant};

const SIMPLE: &str = "material a { cost = 1 } material b { cost = 3 }
    product p { volume = 1; direct a, b; b >= 0.5 }
    minimize cost";

/// The outcome of a search that has the optimum of 2, and to which this has happened.
fn after(happen: impl FnOnce(&Search)) -> Outcome {
    let ((model, program), settings) = (load(SIMPLE), settings());
    let problem = Formulation::new(&model, &program);
    let search = Search::new(&problem, &settings, Hooks::default(), Instant::now());
    happen(&search);
    search.offer(&solved(SIMPLE).recipe.unwrap()).unwrap();
    search.outcome(Vec::new())
}

fn searched(text: &str, settings: &Settings) -> Outcome {
    let (model, program) = load(text);
    let problem = Formulation::new(&model, &program);
    let search = Search::new(&problem, settings, Hooks::default(), Instant::now());
    let steps = run(&search, Method::Auto, None).unwrap();
    search.outcome(steps)
}

#[test]
fn a_bound_that_a_recipe_refutes_is_withdrawn_with_a_warning() {
    let outcome = after(|search| search.raise_bound(2.5));
    assert_eq!(
        (outcome.status, outcome.result.bound),
        (Status::Feasible, None)
    );
    assert!(outcome.history.iter().all(|moment| moment.bound.is_none()));
    assert!(format!("{:?}", outcome.warnings).contains("bound-refuted"));
}

#[test]
fn a_solvers_bound_is_shown_while_it_is_better_and_unrefuted_and_decides_nothing() {
    use crate::{algebra::Sense, solver::ClaimedBound};
    for (claim, shown) in [
        (1.0, None),
        (1.75, Some(1.75)),
        (2.0, Some(2.0)),
        (2.5, None),
    ] {
        let outcome = after(|search| {
            search.raise_bound(1.5);
            search.note_claim(ClaimedBound::for_tests(claim), Sense::Minimize);
        });
        let rounded = outcome
            .solver_bound
            .map(|bound| (bound * 1e6).round() / 1e6);
        assert_eq!(rounded, shown);
        assert_eq!(
            (outcome.status, outcome.result.bound),
            (Status::Feasible, Some(1.5))
        );
        assert_eq!(outcome.warnings, []);
    }
}

#[test]
fn a_work_limit_ends_a_search_at_the_same_point_whatever_the_clock_and_the_threads() {
    let mut stopped = 0;
    for text in (0..seeds(12)).map(random_portfolio) {
        let [first, second] =
            [(Duration::ZERO, 1), (Duration::MAX, 4)].map(|(time_limit, threads)| {
                let limited = Settings {
                    work_limit: Some(5_000_000),
                    time_limit,
                    threads,
                    ..settings()
                };
                let outcome = searched(&text, &limited);
                (outcome.work, outcome.recipe, outcome.result.bound)
            });
        assert_eq!(first, second);
        stopped += u64::from(first.0 >= 5_000_000);
    }
    assert!(stopped > 0);
}

/// Regrouping by itself, from the prices of a decomposition and without any other heuristic.
#[test]
fn regrouping_finds_the_best_split_of_products_into_pools() {
    use super::decomposition::{Decomposition, Regrouping};
    use super::{hints::Hints, polish, worker::Worker};
    use crate::program::Problem;
    // Two products want mostly a, and two mostly c. Any other split costs much.
    let text = "material a { cost = 1 } material b { cost = 1 } material c { cost = 1 }
        attribute sweet = 4*a*b + a
        attribute sour = 4*b*c + c
        pool p, q { inputs a, b, c }
        product w, x, y, z { from one of p, q; volume = 1 }
        maximize w.sweet + x.sour + y.sour + z.sweet";
    let ((model, program), settings) = (load(text), settings());
    let (problem, memory) = (Formulation::new(&model, &program), Default::default());
    let search = Search::new(&problem, &settings, Hooks::default(), Instant::now());
    assert!(Regrouping::applies(&search));
    let (decomposition, mut worker) = (
        Decomposition::new(&search),
        Worker::new(&search, 0, &memory),
    );
    let priced = (0..200).find_map(|_| {
        decomposition.step(&search, &mut worker, &Hints::default());
        decomposition.lagrangian()
    });
    let (lagrangian, regrouping) = (priced.unwrap(), Regrouping::default());
    let starts = (0..100).filter_map(|_| regrouping.step(&search, &mut worker, &lagrangian));
    let best = starts
        .filter_map(|start| {
            let pools = [0, 1, 2, 3].map(|j| start.products[j].mix.main_pool());
            Some((-problem.verify(&polish(&problem, &start)?)?, pools))
        })
        .max_by(|a, b| a.0.total_cmp(&b.0));
    // Each product reaches 4·(5/8)·(3/8) + 5/8.
    let (objective, [w, x, y, z]) = best.unwrap();
    assert!((objective - 4.0 * 1.5625).abs() < 1e-6, "{objective}");
    assert!(w == z && x == y && w != x);
}
