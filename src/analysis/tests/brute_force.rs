use crate::analysis::solve;
use crate::model::{Model, evaluate};
use crate::network::Recipe;
use crate::program::Program;
use crate::search::{Hooks, KnownRecipe, Outcome, Progress, Settings, Status, optional_techniques};
use crate::testing::{
    feasible_recipes, load, random_families, random_formulas, random_model, random_network,
    random_portfolio, seeds, settings, try_load,
};
use std::sync::Mutex;
use std::time::Duration;

/// How searches ended.
#[derive(Debug, Default)]
pub struct Endings {
    pub optimal: u64,
    pub infeasible: u64,
    pub out_of_time: u64,
    /// The searches that worked on a box with the known recipe.
    pub audited: u64,
}

impl Endings {
    /// Holds a search against the least objective, as minimised, that another method has reached, and
    /// each of its steps against a recipe from a random walk.
    pub fn check(
        &mut self,
        text: &str,
        (model, program): &(Model, Program),
        settings: &Settings,
        reached: f64,
    ) -> Outcome {
        let (sign, bounds) = (model.objective.sense.sign(), Mutex::new(Vec::new()));
        let note = |progress: Progress| bounds.lock().unwrap().extend(progress.bound);
        let known = best_of_walk(model, program, 1000).map(|best| KnownRecipe::new(best.0));
        let settings = &Settings {
            known: known.clone(),
            ..settings.clone()
        };
        let outcome = solve(
            model,
            program,
            settings,
            Hooks {
                progress: Some(&note),
                ..Hooks::default()
            },
        )
        .unwrap();
        if let Some(known) = known {
            assert_eq!(known.first_fault(), None, "{text}");
            self.audited += u64::from(known.checks() > 0);
        }
        assert_eq!(outcome.warnings, [], "{text}");
        let least = outcome
            .result
            .objective
            .map_or(reached, |own| reached.min(sign * own));
        for bound in bounds
            .into_inner()
            .unwrap()
            .into_iter()
            .chain(outcome.result.bound)
        {
            assert!(
                sign * bound <= least + 1e-6 * (1.0 + least.abs()),
                "{bound} against {least}\n{text}"
            );
        }
        assert!(
            outcome
                .recipe
                .iter()
                .all(|recipe| evaluate(model, recipe).is_feasible()),
            "{text}"
        );
        match outcome.status {
            Status::Optimal => self.optimal += 1,
            Status::Infeasible => {
                assert_eq!(least, f64::INFINITY, "{text}");
                self.infeasible += 1;
            }
            // A search may run out of time, but not give up.
            _ => {
                let is_used_up = match settings.work_limit {
                    Some(limit) => outcome.work >= limit,
                    None => outcome.result.seconds >= settings.time_limit.as_secs_f64(),
                };
                assert!(is_used_up, "{:?}\n{text}", outcome.result);
                eprintln!("out of time: {:?}\n{text}", outcome.result);
                self.out_of_time += 1;
            }
        }
        outcome
    }

    /// Most are solved, some are infeasible, and at most one in a hundred is left open.
    pub fn assert_usual(&self) {
        let all = self.optimal + self.infeasible + self.out_of_time;
        assert!(
            self.optimal > all / 2
                && self.infeasible > all / 30
                && self.out_of_time <= all.div_ceil(100),
            "{self:?}"
        );
    }
}

/// Most of these searches take a hundredth of the time.
pub fn brief() -> Settings {
    Settings {
        gap: 1e-4,
        time_limit: Duration::from_secs(5),
        ..settings()
    }
}

/// With its objective, as minimised.
fn best_of_walk(model: &Model, program: &Program, draws: usize) -> Option<(Recipe, f64)> {
    let found = feasible_recipes(model, program, draws).into_iter();
    found
        .map(|(recipe, objective)| (recipe, model.objective.sense.sign() * objective))
        .min_by(|a, b| a.1.total_cmp(&b.1))
}

pub fn brute_force((model, program): &(Model, Program)) -> f64 {
    best_of_walk(model, program, 6000).map_or(f64::INFINITY, |best| best.1)
}

/// Only these techniques, and so little work that many searches stay open.
fn with_only(techniques: &[&str]) -> Settings {
    let others = optional_techniques().filter(|name| !techniques.contains(name));
    Settings {
        without: others.map(str::to_owned).collect(),
        work_limit: Some(100_000_000),
        ..brief()
    }
}

#[test]
fn no_bound_is_ever_wrong_and_no_feasible_model_is_called_infeasible() {
    let mut endings = Endings::default();
    for seed in 0..seeds(600) {
        let text = random_model(seed);
        let (loaded, threads) = (load(&text), 1 + usize::from(seed % 5 == 0));
        let reached = brute_force(&loaded);
        let outcome = endings.check(&text, &loaded, &Settings { threads, ..brief() }, reached);
        assert!(
            outcome.recipe.is_some() || reached == f64::INFINITY,
            "{text}"
        );
    }
    endings.assert_usual();
    assert!(endings.audited > endings.optimal / 4, "{endings:?}");
}

#[test]
fn no_bound_is_wrong_with_any_one_technique_alone() {
    let techniques: Vec<&str> = optional_techniques().collect();
    let mut endings = Endings::default();
    for seed in 0..seeds(240) {
        let text = [random_model, random_network, random_formulas]
            [seed as usize / techniques.len() % 3](seed);
        let Ok(loaded) = try_load(&text) else {
            continue;
        };
        let settings = with_only(&["global-tree", techniques[seed as usize % techniques.len()]]);
        endings.check(&text, &loaded, &settings, brute_force(&loaded));
    }
    assert!(endings.optimal > endings.out_of_time, "{endings:?}");
}

/// These techniques run only within the decomposition, which needs a portfolio of several products.
#[test]
fn no_bound_is_wrong_with_any_one_technique_of_the_decomposition_alone() {
    for technique in ["pool-sharing", "volume-ends", "regrouping", "semidefinite"] {
        let (mut endings, mut calls) = (Endings::default(), 0);
        for seed in 0..seeds(16) {
            let mut text = random_portfolio(seed);
            if technique == "semidefinite" {
                text = random_families(seed);
            } else if technique == "volume-ends" {
                text = (text.replace("volume = 1", "price = 4; volume <= 1"))
                    .replace("x.gain_x + y.gain_y + z.gain_z", "profit + total(x.gain_x)");
            }
            let (loaded, settings) = (load(&text), with_only(&["decomposition", technique]));
            let outcome = endings.check(&text, &loaded, &settings, brute_force(&loaded));
            // The ends of a volume are cases of the decomposition's trees, and have no tally.
            let tallied = technique.replace("volume-ends", "decomposition");
            calls += (outcome.statistics.0.get(&*tallied)).map_or(0, |tally| tally.calls);
        }
        assert!(calls > 0, "{technique} never ran");
        assert!(endings.audited > 0, "{technique}: {endings:?}");
    }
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
