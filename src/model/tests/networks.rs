use super::{codes, errors, load, valid};
use crate::model::{Amount, Blend, Evaluation, Model, Part, Recipe, RuleKind, Violation, evaluate};

const PLANT: &str =
    "material dye { cost = 10 } material oil { cost = 2 } material water { cost = 0 }
    pool premix { inputs dye, oil; fee = 1 }
    pool base { from premix; inputs water; fee = 0.5 }
    product paint { from base; direct oil; fee = 0.25 }\n";

const RECIPE: &str = r#"{
    "pools": {
        "premix": { "composition": { "dye": 0.5, "oil": 0.5 } },
        "base": { "pools": { "premix": 0.25 }, "inputs": { "water": 0.75 }, "composition": { "dye": 1 } }
    },
    "products": { "paint": { "volume": 8, "pools": { "base": 1 } } }
}"#;

fn evaluated(model: &Model, json: &str) -> Evaluation {
    evaluate(model, &Recipe::from_json(model, json).unwrap())
}

#[test]
fn names_have_their_values_along_a_chain_of_pools() {
    for (expression, value) in [
        ("paint.dye", 0.125),
        ("base.premix + 10*base.pooled", 2.75),
        ("flow(premix, base)", 2.0),
        ("premix.volume + 10*dye.usage", 12.0),
        ("premix.cost", 7.0),
        ("base.cost", 2.25),
        ("cost", 20.0),
        (
            "used(oil) + 2*used(oil, paint) + 4*used(premix, base) + 8*used(base) + 16*used(paint)",
            29.0,
        ),
        ("total(base.dye + 1)", 9.0),
    ] {
        let evaluation = evaluated(
            &valid(load(&format!("{PLANT}minimize {expression}"))),
            RECIPE,
        );
        assert_eq!(
            (evaluation.objective, evaluation.violations.clone()),
            (value, vec![]),
            "{expression}"
        );
    }
}

#[test]
fn an_amount_may_be_none_or_within_its_limits() {
    let (base, premix) = (Blend::Pool(1), Part::Pool(0));
    for (statement, amount, least, limits, holds) in [
        (
            "material dye { usage >= 2 or none }",
            Amount::Usage(0),
            2.0,
            0,
            false,
        ),
        (
            "pool base { 5 <= volume <= 9 or none }",
            Amount::Volume(base),
            5.0,
            1,
            true,
        ),
        (
            "product paint { volume = 7 or none }",
            Amount::Volume(Blend::Product(0)),
            7.0,
            1,
            false,
        ),
        (
            "require flow(premix, base) >= 1 or none",
            Amount::Flow(premix, base),
            1.0,
            0,
            true,
        ),
        (
            "require 3 <= flow(oil, paint)\nor none",
            Amount::Flow(Part::Material(1), Blend::Product(0)),
            3.0,
            0,
            true,
        ),
    ] {
        let model = valid(load(&format!("{PLANT}{statement}\nminimize cost")));
        assert_eq!(
            model.rules[0].kind,
            RuleKind::MinimumLot {
                amounts: vec![amount],
                least
            }
        );
        assert_eq!(model.limits.len(), limits, "{statement}");
        assert_eq!(
            evaluated(&model, RECIPE).is_feasible(),
            holds,
            "{statement}"
        );
    }
}

#[test]
fn faults_in_a_network_give_one_diagnostic() {
    for (statement, code) in [
        ("require flow(base, premix) <= 1", "no-such-flow"),
        ("require used(dye, base) <= 1", "no-such-flow"),
        ("require flow(dye, paint) >= 1 or none", "no-such-flow"),
        ("require 2*dye.usage + oil.usage >= 1 or none", "bad-rule"),
        ("pool base { volume <= 1 or none }", "bad-rule"),
        ("product paint { used(base) <= 1 }", "misplaced-name"),
        ("pool base { from one of premix }", "conflicting-routes"),
        ("pool base { fee = 1 }", "conflicting-values"),
        ("pool base { fee = volume }", "not-constant"),
        ("pool premix { base <= 0.5 }", "pool-not-drawn"),
        ("pool idle { from idle }", "pool-without-source"),
        ("pool idle { from base }", "unused-pool"),
        ("pool base { cost = 2 }", "cost-is-a-limit"),
    ] {
        assert_eq!(
            codes(&load(&format!("{PLANT}{statement}\nminimize cost"))),
            [code],
            "{statement}"
        );
    }
}

#[test]
fn a_limit_on_a_total_is_said_to_lapse_only_if_it_can() {
    for (limits, expected) in [
        ("dye*volume >= 2", &["lapsed-total"][..]),
        ("dye >= 2/volume", &["lapsed-total"]),
        ("total(dye) >= 2 + oil", &["lapsed-total"]),
        ("dye*volume/oil >= 2", &["lapsed-total"]),
        ("sqrt(dye)*volume >= 2 + oil", &["lapsed-total"]),
        ("dye*oil*water*volume >= 2", &["lapsed-total"]),
        ("dye + volume/100 >= 0.5", &[]),
        ("dye*volume <= 2", &[]),
        ("dye*volume >= 2; volume >= 1", &[]),
        ("dye*volume >= 2; total(oil) >= 1", &[]),
        ("total(dye) >= 2 + volume/100", &[]),
    ] {
        assert_eq!(
            codes(&load(&format!(
                "{PLANT}product paint {{ {limits} }} minimize cost"
            ))),
            expected,
            "{limits}"
        );
    }
}

#[test]
fn pools_that_draw_only_on_each_other_are_no_recipe() {
    let loaded = load(
        "material a { cost = 1 } pool s, t { from all; inputs a; volume <= 9 } product p { from s } minimize cost",
    );
    assert_eq!(errors(&loaded), [""; 0]);
    let json = r#"{ "pools": { "s": { "pools": { "t": 1 } }, "t": { "pools": { "s": 1 } } },
                    "products": { "p": { "volume": 1, "pools": { "s": 1 } } } }"#;
    assert!(
        evaluated(&valid(loaded), json)
            .violations
            .contains(&Violation::NoSource { pool: 0 })
    );
}

#[test]
fn a_recipe_must_give_each_decision() {
    let variables = "variable lots from 0 to 9 whole product paint { variable heat from 20 to 80 }";
    let model = valid(load(&format!(
        "{PLANT}{variables} minimize lots + paint.heat"
    )));
    let with = |top: &str, own: &str| {
        let json = RECIPE.replace(
            r#""volume": 8,"#,
            &format!(r#""volume": 8, "variables": {{ {own} }},"#),
        );
        json.replacen('{', &format!(r#"{{ "variables": {{ {top} }},"#), 1)
    };
    let (lots, heat) = (r#""lots": 2"#, r#""heat": 30"#);
    assert_eq!(evaluated(&model, &with(lots, heat)).objective, 32.0);
    assert_eq!(
        evaluated(&model, &with(r#""lots": 2.5"#, r#""heat": 81"#))
            .violations
            .len(),
        2
    );
    let derived_only = with(lots, heat).replace(
        r#""pools": { "premix": 0.25 }, "inputs": { "water": 0.75 },"#,
        "",
    );
    for (json, code) in [
        (with("", heat), "recipe-incomplete"),
        (with(lots, ""), "recipe-incomplete"),
        (with(heat, heat), "recipe-unknown-name"),
        (with(lots, heat).replace("inputs", "input"), "recipe-syntax"),
        (derived_only, "recipe-incomplete"),
    ] {
        assert_eq!(
            Recipe::from_json(&model, &json).unwrap_err().code,
            code,
            "{json}"
        );
    }
}
