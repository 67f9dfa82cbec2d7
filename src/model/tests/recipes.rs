use super::{load, valid};
use crate::model::{Blend, Model, Part, Quantity, Recipe, Violation, evaluate};

const RECIPE: &str = r#"{"format": 1,
    "pools": {"p": {"composition": {"a": 0.25, "b": 0.75}}, "idle": {}},
    "products": {"x": {"volume": 8, "pools": {"p": 0.5}, "direct": {"c": 0.5}, "cost": -1}, "y": {}}}"#;

fn model(more: &str) -> Model {
    valid(load(&format!(
        "material a {{ cost = 4 }} material b {{ cost = 8 }} material c {{ cost = 1 }}
         attribute q = 1 + 64*a*b*c
         pool p, idle {{ inputs a, b }}
         product x, y {{ price = 10; from one of p, idle; direct c; volume <= 8 }}
         maximize profit {more}"
    )))
}

fn violations(more: &str, recipe: &str) -> Vec<Violation> {
    let model = model(more);
    evaluate(&model, &Recipe::from_json(&model, recipe).unwrap()).violations
}

#[test]
fn every_quantity_follows_from_the_decisions() {
    let model = model("");
    let recipe = Recipe::from_json(&model, RECIPE).unwrap();
    let evaluation = evaluate(&model, &recipe);
    assert!(evaluation.is_feasible());
    assert_eq!(evaluation.objective, 48.0);
    let (p, x) = (Blend::Pool(0), Blend::Product(0));
    for (quantity, value) in [
        (Quantity::Fraction(x, 1), 0.375),
        (Quantity::Attribute(x, 0), 2.5),
        (Quantity::Attribute(Blend::Product(1), 0), 0.0),
        (Quantity::UnitCost(p), 7.0),
        (Quantity::UnitCost(x), 4.0),
        (Quantity::Pooled(Blend::Product(0)), 0.5),
        (Quantity::Volume(p), 4.0),
        (Quantity::Usage(1), 3.0),
        (Quantity::Flow(Part::Material(0), Blend::Pool(0)), 1.0),
        (Quantity::Flow(Part::Pool(0), Blend::Product(0)), 4.0),
        (Quantity::Flow(Part::Material(2), Blend::Product(0)), 4.0),
        (Quantity::Cost, 32.0),
    ] {
        assert_eq!(
            evaluation.quantity(&recipe, quantity),
            value,
            "{quantity:?}"
        );
    }
}

#[test]
fn limits_and_rules_hold_within_their_tolerance_and_lapse_with_their_product() {
    for (statement, broken) in [
        ("product x { q <= 2.499998 }", 0),
        ("product x { q <= 2.499997 }", 1),
        ("product y { q >= 100; at most 0 materials }", 0),
        ("product y { volume >= 1 }", 1),
        ("material a { fraction >= 20% }", 1),
        ("product x { at most 3 materials; a >= 12.5% or none }", 0),
        ("product x { at most 2 materials; a >= 13% or none }", 2),
        ("pool idle { q <= 5 }", 1),
    ] {
        assert_eq!(violations(statement, RECIPE).len(), broken, "{statement}");
    }
}

#[test]
fn impossible_decisions_are_violations_and_are_not_mended() {
    let with = |old, new| violations("", &RECIPE.replace(old, new));
    let (p, x, a) = (Blend::Pool(0), Blend::Product(0), Part::Material(0));
    assert_eq!(
        with("0.75", "0.5"),
        [Violation::Sum {
            blend: p,
            total: 0.75
        }]
    );
    assert_eq!(
        with("0.25, \"b\": 0.75", "-0.25, \"b\": 1.25"),
        [Violation::NegativePart {
            blend: p,
            part: a,
            value: -0.25
        }]
    );
    assert_eq!(
        with("\"c\"", "\"a\""),
        [Violation::NoRoute {
            blend: x,
            part: a,
            value: 0.5
        }]
    );
    assert_eq!(
        with(": 8", ": -8"),
        [Violation::NegativeVolume {
            product: 0,
            value: -8.0
        }]
    );
    let several = Violation::SeveralPools {
        blend: Blend::Product(0),
        pools: vec![0, 1],
    };
    let empty = Violation::Sum {
        blend: Blend::Pool(1),
        total: 0.0,
    };
    assert_eq!(
        with("\"p\": 0.5", "\"p\": 0.25, \"idle\": 0.25"),
        [empty, several]
    );
}

#[test]
fn a_file_that_is_no_recipe_of_the_model_is_refused() {
    let model = model("");
    for (text, code) in [
        (RECIPE[..50].to_owned(), "recipe-syntax"),
        ("[1, null]".to_owned(), "recipe-syntax"),
        (RECIPE.replace("0.75", "\"0.75\""), "recipe-syntax"),
        (RECIPE.replace("\"cost\"", "\"volume\""), "recipe-syntax"),
        (RECIPE.replace("\"volume\"", "\"Volume\""), "recipe-syntax"),
        (RECIPE.replace("\"direct\"", "\"dirct\""), "recipe-syntax"),
        (
            r#"{"format": 2, "products": []}"#.to_owned(),
            "recipe-format",
        ),
        (
            r#"{"format": 1, "status": "infeasible", "products": null}"#.to_owned(),
            "recipe-absent",
        ),
        (RECIPE.replace("\"b\"", "\"bb\""), "recipe-unknown-name"),
        (RECIPE.replace("\"b\"", "\"a\""), "recipe-duplicate"),
        (RECIPE.replace(", \"y\": {}", ""), "recipe-incomplete"),
        (RECIPE.replace("\"volume\": 8,", ""), "recipe-incomplete"),
    ] {
        assert_eq!(
            Recipe::from_json(&model, &text).unwrap_err().code,
            code,
            "{text}"
        );
    }
}

#[test]
fn a_fault_in_the_compiled_form_is_never_a_verified_recipe() {
    let text =
        "material a, b { cost = 1 } product p { direct all; volume = 1; a <= 0.4 } maximize p.a";
    let sound = valid(load(text));
    let found = |model: &Model, a: f64| {
        let direct = format!(r#"{{"a": {a}, "b": {}}}"#, 1.0 - a);
        let json = format!(r#"{{"products": {{"p": {{"volume": 1, "direct": {direct}}}}}}}"#);
        evaluate(model, &Recipe::from_json(model, &json).unwrap()).violations
    };
    assert!(found(&sound, 0.4).is_empty());

    let mut too_wide = sound.clone();
    let is_on_a = |limit: &&mut crate::model::Limit| limit.bound == 0.4;
    let limit = too_wide.limits.iter_mut().find(is_on_a).unwrap();
    limit.expression = limit.expression.scaled(0.5);
    assert!(matches!(
        found(&too_wide, 0.6)[..],
        [Violation::Limit { .. }]
    ));

    let mut doubled = sound.clone();
    doubled.objective.expression = sound.objective.expression.scaled(2.0);
    assert!(matches!(
        found(&doubled, 0.4)[..],
        [Violation::Disagreement { .. }]
    ));
}
