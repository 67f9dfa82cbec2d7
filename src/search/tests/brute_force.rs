use super::settings;
use crate::model::evaluate;
use crate::search::{Hooks, Settings, Status, solve};
use crate::testing::{feasible_recipes, load, random_model, seeds};
use std::sync::Mutex;

#[test]
fn no_bound_is_ever_wrong_and_no_feasible_model_is_called_infeasible() {
    let mut counts = [0; 2];
    for seed in 0..seeds(600) {
        let text = random_model(seed);
        let (model, program) = load(&text);
        let sign = model.objective.sense.sign();
        let bounds = Mutex::new(Vec::new());
        let note =
            |progress: crate::search::Progress| bounds.lock().unwrap().extend(progress.bound);
        let settings = Settings {
            gap: 1e-4,
            threads: 1 + (seed % 5 == 0) as usize,
            ..settings()
        };
        let settings = Settings {
            time_limit: std::time::Duration::from_secs(5),
            ..settings
        };
        let outcome = solve(
            &model,
            &program,
            &settings,
            Hooks {
                progress: Some(&note),
                ..Hooks::default()
            },
        )
        .unwrap();
        assert_eq!(outcome.warnings, [], "seed {seed}\n{text}");
        let brute = feasible_recipes(&model, &program, 6000)
            .into_iter()
            .map(|found| sign * found.1);
        let least = brute
            .chain(outcome.result.objective.map(|objective| sign * objective))
            .fold(f64::INFINITY, f64::min);
        for bound in bounds
            .into_inner()
            .unwrap()
            .into_iter()
            .chain(outcome.result.bound)
        {
            assert!(
                sign * bound <= least + 1e-6 * (1.0 + least.abs()),
                "seed {seed}: {bound} against {least}\n{text}"
            );
        }
        match &outcome.recipe {
            Some(recipe) => assert!(evaluate(&model, recipe).is_feasible(), "seed {seed}"),
            None => assert_eq!(least, f64::INFINITY, "seed {seed}\n{text}"),
        }
        // A search may run out of time, but not give up.
        if outcome.result.seconds < settings.time_limit.as_secs_f64() {
            assert!(
                matches!(outcome.status, Status::Optimal | Status::Infeasible),
                "seed {seed}: {:?}\n{text}",
                outcome.result
            );
        }
        counts[usize::from(outcome.status == Status::Infeasible)] += 1;
    }
    assert!(
        counts[0] > seeds(600) / 2 && counts[1] > seeds(600) / 30,
        "{counts:?}"
    );
}

/// The recipes of a model are still recipes once a product that only loses money may be made without end.
#[test]
fn a_loose_volume_does_not_change_the_optimum() {
    let settings = Settings {
        gap: 1e-4,
        time_limit: std::time::Duration::from_secs(5),
        ..settings()
    };
    let mut compared = 0;
    for text in (0..seeds(120)).map(random_model) {
        let loose = format!(
            "{text}\nmaterial slag {{ cost = 2 }} product waste {{ price = 1; volume <= 1e10; direct slag }}"
        );
        let [(plain, sign), (loose, _)] = [&text, &loose].map(|text| {
            let (model, program) = load(text);
            let outcome = solve(&model, &program, &settings, Hooks::default()).unwrap();
            assert_eq!(outcome.warnings, [], "{text}");
            (outcome, model.objective.sense.sign())
        });
        if let Some(objective) = plain.result.objective {
            let (found, bound) = (loose.result.objective.unwrap(), loose.result.bound.unwrap());
            let size = 1.0 + objective.abs();
            assert!(
                sign * (bound - objective) <= 1e-6 * size,
                "{bound} against {objective}\n{text}"
            );
            if loose.status == Status::Optimal {
                assert!(
                    sign * (found - objective) <= 2e-4 * size,
                    "{found} against {objective}\n{text}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > seeds(120) / 2, "{compared}");
}

#[test]
fn one_thread_and_one_seed_repeat_exactly() {
    for text in (0..seeds(40)).map(random_model) {
        let (model, program) = load(&text);
        let run = || {
            let outcome = solve(
                &model,
                &program,
                &Settings {
                    gap: 1e-3,
                    seed: 9,
                    ..settings()
                },
                Hooks::default(),
            )
            .unwrap();
            (
                outcome.recipe,
                outcome.result.objective,
                outcome.result.bound,
            )
        };
        assert_eq!(run(), run());
    }
}
