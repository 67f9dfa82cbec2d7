use super::Formulation;
use crate::model::load_text;
use crate::program::{Plan, Problem, Program};
use crate::testing::{feasible_recipes, load, random_model, seeds};
use std::path::Path;

#[test]
fn every_recipe_is_a_point_of_the_program_with_the_same_objective() {
    let mut checked = 0;
    for seed in 0..seeds(400) {
        let text = random_model(seed);
        let (model, whole) = load(&text);
        let problem = Formulation::new(&model, &whole);
        for (recipe, objective) in feasible_recipes(&model, &whole, 300).into_iter().step_by(7) {
            let chosen = |j: usize| {
                recipe.products[j]
                    .mix
                    .main_pool()
                    .filter(|_| model.network.products[j].single_pool)
            };
            let assignment = (0..recipe.products.len()).map(chosen).collect();
            let by_leaders = problem.formulate(&Plan {
                assignment,
                by_leaders: true,
                ..Plan::full(whole.volumes.clone())
            });
            for program in [&whole, &by_leaders] {
                let point = program.point(&recipe);
                assert!(!program.contradictory, "{text}");
                for (row, value) in program
                    .rows
                    .iter()
                    .map(|row| (row, row.polynomial.value(&point)))
                {
                    assert!(
                        row.allowed.distance(value) < 1e-4,
                        "{row:?} at {value}\n{recipe:?}\n{text}"
                    );
                }
                for ((role, bounds), &value) in
                    program.roles.iter().zip(&program.bounds).zip(&point)
                {
                    assert!(
                        bounds.distance(value) < 1e-5,
                        "{role:?} = {value} is outside {bounds:?}\n{recipe:?}\n{text}"
                    );
                }
                assert!(
                    (model.objective.sense.sign() * program.objective.value(&point) - objective)
                        .abs()
                        < 1e-9,
                    "{text}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > seeds(400));
}

fn largest_volume(limits: &str) -> Result<f64, &'static str> {
    let text = format!(
        "material water {{ cost = 0 }}\nmaterial soap {{ cost = 2 }}\npool base {{ inputs water, soap }}\n\
         product gel {{ price = 3; from base }}\n{limits}\nmaximize profit"
    );
    let model = load_text(Path::new("test.blend"), &text, &[])
        .model
        .unwrap();
    Program::build(&model)
        .map(|program| program.volumes[0].upper)
        .map_err(|errors| errors[0].code)
}

#[test]
fn a_volume_is_derived_from_whatever_limits_it() {
    for (limits, expected) in [
        ("pool base { volume <= 70 }", 70.0),
        ("material water, soap { usage <= 30 }", 60.0),
        ("require revenue <= 900", 300.0),
        (
            "material soap { usage <= 10 }\nproduct gel { water <= 80% }",
            50.0,
        ),
        ("require cost <= 1e9\npool base { soap >= 25% }", 2e9),
        (
            "material soap { usage <= 10 }\nproduct gel { soap >= 0.01%; water*soap <= 1 }",
            1e5,
        ),
    ] {
        let derived = largest_volume(limits).unwrap();
        assert!(
            derived >= expected && derived < expected * 1.001,
            "{limits}: {derived}"
        );
    }
}

#[test]
fn no_bound_is_invented() {
    assert_eq!(largest_volume(""), Err("unbounded-volume"));
    assert_eq!(
        largest_volume("material soap { usage <= 10 }"),
        Err("unbounded-volume")
    );
    assert_eq!(
        largest_volume("product gel { volume <= 1e200 }"),
        Err("value-too-large")
    );
}

#[test]
fn per_unit_names_need_a_product_that_is_surely_made() {
    assert_eq!(
        largest_volume("product gel { volume <= 5 }\nrequire gel.soap >= 10%"),
        Err("may-not-be-made")
    );
    assert_eq!(
        largest_volume(
            "product gel { volume <= 5 }\nrequire gel.soap >= 10%\nrequire revenue >= 3"
        ),
        Ok(5.0)
    );
}
