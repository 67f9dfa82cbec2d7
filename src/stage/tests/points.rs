//! That the recipes of a model are points of its stages.

use super::support::{built, loaded};
use crate::formulation::Formulation;
use crate::model::evaluate;
use crate::stage::{Encoding, LapForm, Split, Stage, StageOptions, compile};
use crate::testing::{
    feasible_recipes, load, random_formulas, random_model, random_network, seeds,
};

/// Of pools and cubics, of networks, and of formulas.
fn families(count: u64) -> [Vec<String>; 3] {
    let with = |random: fn(u64) -> String, count, examples: &[&str]| {
        (0..count)
            .map(random)
            .chain(examples.iter().map(|&text| text.into()))
            .collect()
    };
    let plant = include_str!("../../../tests/fixtures/stages/plant.blend");
    let kiln = include_str!("../../../tests/fixtures/stages/kiln.blend");
    let smelter = include_str!("../../../tests/fixtures/stages/yield.blend");
    [
        with(random_model, count, &[]),
        with(random_network, count / 2, &[plant]),
        with(random_formulas, count / 2, &[kiln, smelter]),
    ]
}

fn variants() -> Vec<(Stage, StageOptions)> {
    let usual = StageOptions::default();
    let mut variants = vec![
        (Stage::Mccormick, usual),
        (Stage::Tight, usual),
        (Stage::Exact, usual),
    ];
    for encoding in [Encoding::Linear, Encoding::Log] {
        for (split, pieces) in [(Split::Squared, 7), (Split::Linear, 4), (Split::Squared, 1)] {
            variants.push((
                Stage::Piecewise,
                StageOptions {
                    pieces,
                    pool_pieces: pieces.min(5),
                    split,
                    encoding,
                    ..usual
                },
            ));
        }
    }
    variants
}

#[test]
fn relaxations_admit_every_recipe_at_its_objective_and_give_it_back() {
    for texts in families(seeds(200)) {
        let (count, mut checked) = (texts.len(), 0);
        for (text, model, program) in loaded(texts) {
            let recipes = feasible_recipes(&model, &program, 300);
            for (stage, options) in variants() {
                let compiled = built(&model, &program, stage, options, None);
                let milp = &compiled.milp;
                // Only the rows of wide columns may have an entry above 1.
                let is_wide = milp
                    .columns
                    .iter()
                    .any(|column| column.bounds.magnitude() > 1.0);
                let sizes = 1e-9..=if is_wide { 1e8 } else { 1.0 };
                assert!(
                    milp.entry_values
                        .iter()
                        .all(|value| sizes.contains(&value.abs())),
                    "{stage:?}\n{text}"
                );
                for (recipe, objective) in recipes.iter().step_by(10) {
                    let columns = compiled.start(&program, recipe);
                    let violation = milp.violation(&columns);
                    assert!(
                        violation < 1e-5,
                        "{stage:?} {options:?} {violation}\n{recipe:?}\n{text}"
                    );
                    let back = evaluate(&model, &compiled.recipe(&program, &columns));
                    for found in [milp.objective(&columns), back.objective] {
                        assert!(
                            (found - objective).abs() < 1e-4,
                            "{stage:?}: {found} {objective}\n{recipe:?}\n{text}"
                        );
                    }
                    checked += 1;
                }
            }
        }
        assert!(checked > count);
    }
}

#[test]
fn a_stage_built_at_a_recipe_admits_that_recipe() {
    for (text, model, program) in loaded(families(seeds(200)).concat()) {
        let Some((recipe, objective)) = feasible_recipes(&model, &program, 300).pop() else {
            continue;
        };
        for (stage, lap_form) in [Stage::Lap, Stage::Nlap, Stage::Tight]
            .into_iter()
            .flat_map(|stage| [(stage, LapForm::BigM), (stage, LapForm::Disaggregated)])
        {
            let options = StageOptions {
                lap_form,
                ..StageOptions::default()
            };
            let compiled = built(&model, &program, stage, options, Some(&recipe));
            let columns = compiled.start(&program, &recipe);
            let (violation, found) = (
                compiled.milp.violation(&columns),
                compiled.milp.objective(&columns),
            );
            assert!(
                violation < 1e-7,
                "{stage:?} {lap_form:?} {violation}\n{recipe:?}\n{text}"
            );
            assert!(
                (found - objective).abs() < 1e-6,
                "{stage:?}: {found} {objective}\n{recipe:?}\n{text}"
            );
        }
    }
}

#[test]
fn an_outsize_stage_is_refused() {
    let (model, program) = load(include_str!("../../../examples/portfolio.blend"));
    let options = StageOptions {
        pieces: 1024,
        pool_pieces: 1024,
        ..StageOptions::default()
    };
    assert_eq!(
        compile(
            &Formulation::new(&model, &program),
            Stage::Piecewise,
            options,
            None
        )
        .err()
        .map(|error| error.code),
        Some("stage-too-large")
    );
}
