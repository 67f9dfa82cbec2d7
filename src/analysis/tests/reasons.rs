use crate::analysis::{explain, prices, solve};
use crate::model::Model;
use crate::program::Program;
use crate::search::{Hooks, Outcome, Settings, Status};
use crate::testing::{load, random_model, seeds};
use crate::testing::{settings, solved};
use std::time::Duration;

const WASH: &str = "
    material water { cost = 0.1 }
    material soap { cost = 2; usage <= 70 }
    material salt { cost = 0.5 }
    material gold { cost = 9 }
    attribute power = 9*soap - 7*soap^2 + 4*soap*salt + 8*gold
    attribute saltiness = 10*salt
    pool base { inputs water, soap, salt; volume <= 260 }
    product rich, plain, cheap { from base; direct water, gold }
    product rich { price = 3; volume = 100; power >= 2.4; saltiness <= 1.5 }
    product plain { price = 1.4; volume <= 400; power >= 1.5 }
    product cheap { price = 0.9; volume <= 40; saltiness >= 0.6; soap >= 5% }
    maximize profit";

fn resolved(model: &Model) -> Outcome {
    solve(
        model,
        &Program::build(model).unwrap(),
        &Settings {
            gap: 1e-5,
            ..settings()
        },
        Hooks::default(),
    )
    .unwrap()
}

#[test]
fn a_price_is_what_moving_the_limit_brings() {
    for text in [WASH, include_str!("../../../examples/first.blend")] {
        let (model, program) = load(text);
        let outcome = resolved(&model);
        let found = prices(
            &model,
            &program,
            outcome.recipe.as_ref().unwrap(),
            None,
            &|| false,
        )
        .unwrap()
        .limits;
        assert!(found.len() >= 3);
        for (id, limit) in model.limits.iter().enumerate() {
            let step = 1e-4 * limit.bound.abs().max(0.1);
            let at = |shift: f64| {
                let mut moved = model.clone();
                moved.limits[id].bound += shift;
                moved.limits[id].written = Default::default();
                let recipe = crate::search::polish(
                    &crate::formulation::Formulation::new(&moved, &Program::build(&moved).unwrap()),
                    &crate::model::Recipe::clone(outcome.recipe.as_ref().unwrap()),
                );
                crate::model::evaluate(&moved, &recipe.unwrap()).objective
            };
            let slope = (at(step) - at(-step)) / (2.0 * step);
            let price = found
                .iter()
                .find(|price| price.0 == id)
                .map_or(0.0, |price| price.1);
            assert!(
                (price - slope).abs() * step <= 0.01 * (slope * step).abs() + 1e-6,
                "limit {id}: {price} against {slope}"
            );
        }
    }
}

#[test]
fn a_material_enters_just_below_its_entry_cost() {
    let (mut model, program) = load(&WASH.replace("cost = 9", "cost = 90"));
    let recipe = resolved(&model).recipe.unwrap();
    let &[(gold, Some(cost))] = &prices(&model, &program, &recipe, None, &|| false)
        .unwrap()
        .entry_costs[..]
    else {
        panic!("gold alone is unused")
    };
    for (factor, enters) in [(1.01, false), (0.99, true)] {
        model.materials[gold].cost = factor * cost;
        let usage = crate::model::evaluate(&model, &resolved(&model).recipe.unwrap()).usages[gold];
        assert_eq!(usage > 1e-6, enters, "at {factor} of {cost}");
    }
}

#[test]
fn a_nonlinear_conflict_is_named_with_how_far_to_move() {
    let text = "material a { cost = 1 }\nmaterial b { cost = 5; usage <= 900 }\nproduct other { volume = 3; direct a, b; a >= 10% }
                product mix { volume = 10; direct a, b; a <= 95%; 40*a*b >= 9; cost <= 2 }\nminimize cost";
    assert_eq!(solved(text).status, Status::Infeasible);
    let (model, _) = load(text);
    let conflict = explain(&model, Duration::from_secs(600), Hooks::default());
    let source =
        |id: usize| &text[model.limits[id].span.start as usize..model.limits[id].span.end as usize];
    assert_eq!(
        conflict
            .limits
            .iter()
            .map(|&id| source(id))
            .collect::<Vec<_>>(),
        ["volume = 10", "40*a*b >= 9", "cost <= 2"]
    );
    assert!(conflict.minimal);
    let moves: Vec<f64> = conflict.moves.iter().map(|found| found.1).collect();
    let expected = [0.0, 7.5, 1.0 + 4.0 * (0.5 - 0.025f64.sqrt())];
    assert!(
        moves.len() == 3
            && moves
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() < 1e-4),
        "{moves:?}"
    );
}

#[test]
fn a_conflict_is_infeasible_by_itself() {
    let mut conflicts = 0;
    for text in (0..seeds(300)).map(random_model) {
        let (model, program) = load(&text);
        if solve(
            &model,
            &program,
            &Settings {
                gap: 1e9,
                ..settings()
            },
            Hooks::default(),
        )
        .unwrap()
        .status
            != Status::Infeasible
        {
            continue;
        }
        let conflict = explain(&model, Duration::from_secs(60), Hooks::default());
        let mut alone = Model {
            rules: conflict
                .rules
                .iter()
                .map(|&id| model.rules[id].clone())
                .collect(),
            ..model.clone()
        };
        alone.limits = conflict
            .limits
            .iter()
            .map(|&id| model.limits[id].clone())
            .collect();
        alone.objective.expression = Default::default();
        alone.objective.written = None;
        // The language asks for some largest volume.
        for product in 0..model.products.len() {
            let expression = crate::algebra::Polynomial::variable(alone.quantities.len() as u32);
            alone.quantities.push(crate::model::Quantity::Volume(
                crate::model::Blend::Product(product),
            ));
            let relation = crate::model::Relation::AtMost;
            alone.limits.push(crate::model::Limit {
                expression,
                relation,
                bound: 1e3,
                when_made: None,
                written: Default::default(),
                ..model.limits[0].clone()
            });
        }
        assert_eq!(
            resolved(&alone).status,
            Status::Infeasible,
            "{conflict:?}\n{text}"
        );
        // Without any one of them, the others hold.
        for position in (0..conflict.limits.len()).filter(|_| conflict.minimal) {
            let mut rest = alone.clone();
            rest.limits.remove(position);
            assert_ne!(
                resolved(&rest).status,
                Status::Infeasible,
                "{position} of {conflict:?}\n{text}"
            );
        }
        assert!(
            conflict.limits.len() < model.limits.len().max(4),
            "{conflict:?}\n{text}"
        );
        conflicts += 1;
    }
    assert!(conflicts >= seeds(300) / 30);
}

#[test]
fn a_conflict_keeps_a_volume_that_it_needs() {
    let text = "material a { cost = 1; usage >= 1; fraction <= 0.01% } material b { cost = 2 }
                product p { direct a, b; volume <= 5 } minimize cost";
    let conflict = explain(&load(text).0, Duration::from_secs(600), Hooks::default());
    assert_eq!(conflict.limits, [0, 1, 2]);
}
