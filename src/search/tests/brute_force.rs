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
        counts[usize::from(outcome.status == Status::Infeasible)] += 1;
    }
    assert!(
        counts[0] > seeds(600) / 2 && counts[1] > seeds(600) / 30,
        "{counts:?}"
    );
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
