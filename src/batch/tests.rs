//! The rounding against enumeration of all batches, each judged by the model's own evaluation.

use super::{Batch, Obstacle, Requirement, Scale, Step, broken_requirements, round};
use crate::model::{Blend, Model, Part, Recipe, evaluate, load_text};
use crate::testing::seeds;
use fastrand::Rng;
use std::path::Path;

fn load(text: &str) -> Model {
    let loaded = load_text(Path::new("test.blend"), text, &[]);
    loaded
        .model
        .unwrap_or_else(|| panic!("{:?}\n{text}", loaded.diagnostics))
}

fn rounded(model: &Model, recipe: &Recipe, size: f64, step: Step) -> Result<Batch, Obstacle> {
    round(model, recipe, &Scale::new(model, size, &step).unwrap()).unwrap()
}

const MATERIALS: &str = "material a { cost = 1; step = 2 }\nmaterial b { cost = 2; step = 1 }\nmaterial c { cost = 5; step = 1 }\n";
const PLANTS: [&str; 4] = [
    "product p { volume = 1; direct a, b, c }",
    "pool t { inputs a, b; fee = 1 }\nproduct p { volume = 1; from t; direct c }\nproduct q { volume = 1; from t; direct a }",
    "pool t { inputs a, b }\npool u { from t; inputs c }\nproduct p { volume = 1; from u; direct b }",
    "pool t { from u; inputs a; volume <= 1000 }\npool u { from t; inputs b; volume <= 1000 }\nproduct p { volume = 1; from u; direct c }",
];

fn arcs(model: &Model) -> Vec<(Blend, Vec<Part>)> {
    let parts = |blend| (blend, model.network.routes(blend).parts().collect());
    model.network.blends().map(parts).collect()
}

/// A model whose limits lie close around a random recipe, and that recipe.
fn random_case(seed: u64) -> (String, Model, Recipe) {
    let mut random = Rng::with_seed(seed);
    let mut text = format!(
        "{MATERIALS}{}\nminimize cost\n",
        PLANTS[seed as usize % PLANTS.len()]
    );
    let formulas = [
        "3*a - b + 7*c",
        "2*a + 9*a*b - 20*a*b*c + c^2",
        "(a + 2*c + 0.1)/(b + 1)",
        "sqrt(a + b*c) + abs(b - 0.3)",
    ];
    for name in ["x", "y"] {
        text += &format!(
            "attribute {name} = {}\n",
            formulas[random.usize(..formulas.len())]
        );
    }
    let model = load(&text);
    let mut decisions = Vec::new();
    for (blend, parts) in arcs(&model) {
        let share = |&part| {
            (
                crate::model::Decision::Fraction(part, blend),
                0.3 + random.f64(),
            )
        };
        decisions.extend(parts.iter().map(share));
    }
    decisions.extend((0..model.products.len()).map(|id| (crate::model::Decision::Volume(id), 1.0)));
    let recipe = Recipe::from_decisions(&model.network, decisions);
    let values = evaluate(&model, &recipe);
    for (id, product) in model.products.iter().enumerate() {
        let made = values.blend(Blend::Product(id));
        let of = |name| {
            made.attributes[model
                .attributes
                .iter()
                .position(|it| it.name == name)
                .unwrap()]
        };
        for (name, value) in [("x", of("x")), ("y", of("y")), ("cost", made.unit_cost)] {
            let (low, high) = (value - 0.2 * random.f64(), value + 0.2 * random.f64());
            let limit = match random.usize(..4) {
                0 => format!("{name} >= {value:.9}"),
                1 => format!("{name} <= {value:.9}"),
                2 => format!("{low:.9} <= {name} <= {high:.9}"),
                _ => ["at most 2 materials", "b >= 35% or none", "c <= 90%"][random.usize(..3)]
                    .into(),
            };
            text += &format!("product {} {{ {limit} }}\n", product.name);
        }
    }
    let model = load(&text);
    (text, model, recipe)
}

fn movement(model: &Model, from: &Recipe, to: &Recipe) -> f64 {
    let of_blend = |(blend, parts): (Blend, Vec<Part>)| -> f64 {
        let change = |part| (from.mix(blend).share(part) - to.mix(blend).share(part)).abs();
        parts.into_iter().map(change).sum()
    };
    arcs(model).into_iter().map(of_blend).sum()
}

/// Calls `visit` with every way to fill the arcs with whole steps. `left` is the rest of the first blend.
fn enumerate(
    arcs: &[(Blend, Part, u32)],
    (left, size): (u32, u32),
    recipe: &mut Recipe,
    visit: &mut dyn FnMut(&Recipe),
) {
    let Some((&(blend, part, step), rest)) = arcs.split_first() else {
        return visit(recipe);
    };
    let is_last = rest.first().is_none_or(|next| next.0 != blend);
    for amount in (0..=left)
        .step_by(step as usize)
        .filter(|&amount| !is_last || amount == left)
    {
        *recipe.mix_mut(blend).share_mut(part) = f64::from(amount) / f64::from(size);
        enumerate(
            rest,
            (if is_last { size } else { left - amount }, size),
            recipe,
            visit,
        );
    }
}

#[test]
fn the_rounding_is_the_least_that_enumeration_finds() {
    let (mut found, mut impossible, mut minimal) = (0, 0, 0);
    for seed in 0..seeds(120) {
        let (text, model, recipe) = random_case(seed);
        let is_flat = model.pools.is_empty();
        let (size, step) = if is_flat {
            (24, Step::Attribute("step".into()))
        } else {
            (7, Step::Uniform(1.0))
        };
        let step_of = |part| {
            if is_flat && part == Part::Material(0) {
                2
            } else {
                1
            }
        };
        let steps = |(blend, parts): (Blend, Vec<Part>)| {
            parts
                .into_iter()
                .map(move |part| (blend, part, step_of(part)))
        };
        let all: Vec<_> = arcs(&model).into_iter().flat_map(steps).collect();
        let (result, mut least) = (
            rounded(&model, &recipe, f64::from(size), step),
            f64::INFINITY,
        );
        enumerate(&all, (size, size), &mut recipe.clone(), &mut |candidate| {
            let evaluation = evaluate(&model, candidate);
            if evaluation.is_feasible() {
                least = least.min(movement(&model, &recipe, candidate));
            }
            // The limits that are named are in the way by themselves.
            if let Err(obstacle) = &result
                && candidate.grounded().iter().all(|&it| it)
            {
                let broken = broken_requirements(&evaluation.violations);
                assert!(
                    obstacle.requirements.iter().any(|it| broken.contains(it)),
                    "seed {seed}\n{text}"
                );
            }
        });
        match result {
            Ok(batch) => {
                let moved = movement(&model, &recipe, &batch.recipe);
                assert!(
                    evaluate(&model, &batch.recipe).is_feasible(),
                    "seed {seed}\n{text}"
                );
                assert!(
                    !batch.is_minimal || moved <= least * 1.0002,
                    "seed {seed}: {moved} for {least}\n{text}"
                );
                (found, minimal) = (found + 1, minimal + u32::from(batch.is_minimal));
            }
            Err(obstacle) => {
                assert!(
                    obstacle.is_proven && least.is_infinite(),
                    "seed {seed}: {obstacle:?}\n{text}"
                );
                impossible += 1;
            }
        }
    }
    assert!(
        impossible > 0 && found > impossible && minimal == found,
        "{found} {minimal} {impossible}"
    );
}

fn recipe_of(model: &Model, direct: &str) -> Recipe {
    let json = format!(r#"{{"products": {{"p": {{"volume": 1, "direct": {{{direct}}}}}}}}}"#);
    Recipe::from_json(model, &json).unwrap()
}

#[test]
fn a_dose_within_the_tolerance_of_zero_is_not_rounded_away() {
    let model = load(&format!(
        "{MATERIALS}product p {{ volume = 1; direct a, b, c; 0.0000005 <= c <= 0.0000008 }}\nminimize cost"
    ));
    let recipe = recipe_of(&model, r#""a": 0.9999995, "c": 0.0000005"#);
    let obstacle = rounded(&model, &recipe, 1.0, Step::Uniform(1e-5)).unwrap_err();
    assert!(obstacle.is_proven);
    assert_eq!(
        obstacle.requirements,
        [0, 1].map(|at| Requirement::Limit(model.limits.len() - 2 + at))
    );
    let parts: Vec<Part> = obstacle.steps.iter().map(|step| step.1.part).collect();
    assert_eq!(parts, [Part::Material(2)]);
    let batch = rounded(&model, &recipe, 1.0, Step::Uniform(2e-7)).unwrap();
    assert_eq!(batch.sheets[0].doses[1].amount, 6e-7);
}

#[test]
fn a_material_is_added_only_if_it_is_needed_and_available() {
    let text = format!("{MATERIALS}product p {{ volume = 1; direct a, b, c }}\nminimize cost\n");
    let amounts = |text: &str, size| {
        let model = load(text);
        let batch = rounded(
            &model,
            &recipe_of(&model, r#""a": 1"#),
            size,
            Step::Attribute("step".into()),
        )
        .ok()?;
        Some(
            batch.sheets[0]
                .doses
                .iter()
                .map(|it| (it.ingredient.part, it.amount))
                .collect::<Vec<_>>(),
        )
    };
    let [a, c] = [0, 2].map(Part::Material);
    assert_eq!(amounts(&text, 10.0), Some(vec![(a, 10.0)]));
    let without_b = text + "material b { usage <= 0 }\n";
    assert_eq!(amounts(&without_b, 11.0), Some(vec![(a, 10.0), (c, 1.0)]));
    assert_eq!(
        amounts(&(without_b + "material c { usage = 0 }"), 11.0),
        None
    );
}

#[test]
fn a_material_is_added_if_that_avoids_a_far_move() {
    // Without `c`, the only batch that meets the limit is 60% of `a`.
    let model = load(&format!(
        "{MATERIALS}product p {{ volume = 1; direct a, b, c; (a - 0.305)^2*abs(a - 0.6) <= 0.001*c + 0.0000001 }}\nminimize cost"
    ));
    let batch = rounded(
        &model,
        &recipe_of(&model, r#""a": 0.305, "b": 0.695"#),
        100.0,
        Step::Uniform(1.0),
    )
    .unwrap();
    let amounts: Vec<f64> = batch.sheets[0]
        .doses
        .iter()
        .map(|dose| dose.amount)
        .collect();
    assert_eq!(amounts, [30.0, 69.0, 1.0]);
}
