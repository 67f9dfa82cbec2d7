use super::brute_force::{Endings, brief};
use crate::model::{Model, evaluate};
use crate::network::Recipe;
use crate::testing::{optimum, random_formulas, seeds, try_load};

/// The least objective, as minimised, on a grid over the fraction, the variable and the volume's ends.
fn least_on_grid(model: &Model) -> f64 {
    const STEPS: u32 = 120;
    let shares = || (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
    let (mut recipe, mut least, variable) = (
        Recipe::empty(&model.network),
        f64::INFINITY,
        &model.variables[0],
    );
    for (a, t) in shares().flat_map(|a| shares().map(move |t| (a, variable.range.at(t)))) {
        recipe.products[0].mix.direct = [a, 1.0 - a].into_iter().collect();
        recipe.variables[0] = if variable.whole { t.round() } else { t };
        for volume in [2.0, 0.0]
            .into_iter()
            .filter(|&volume| volume > 0.0 || a == 0.0)
        {
            recipe.products[0].volume = volume;
            let evaluation = evaluate(model, &recipe);
            if evaluation.is_feasible() {
                least = least.min(model.objective.sense.sign() * evaluation.objective);
            }
        }
    }
    least
}

#[test]
fn formulas_agree_with_a_fine_grid() {
    let mut endings = Endings::default();
    for text in (0..seeds(500)).map(random_formulas) {
        match try_load(&text) {
            Ok(loaded) => drop(endings.check(&text, &loaded, &brief(), least_on_grid(&loaded.0))),
            Err(errors) => assert_eq!(errors[0].code, "unbounded-formula", "{text}"),
        }
    }
    assert!(endings.optimal > seeds(500) / 2, "{endings:?}");
    endings.assert_usual();
}

fn mix(rest: &str) -> String {
    format!(
        "material a {{ cost = 1 }} material b {{ cost = 3 }} product mix {{ volume = 1; direct a, b }}\n{rest}"
    )
}

#[test]
fn poles_and_domains_give_the_right_optimum_or_name_the_missing_limit() {
    for (rest, expected) in [
        ("minimize cost + 0.5/mix.b", Ok(3.0)),
        ("minimize cost - 0.5*ln(mix.b)", Ok(1.5 + 0.5 * 4f64.ln())),
        ("minimize cost + sqrt(mix.b - 0.5)", Ok(2.0)),
        ("product mix { b >= 10% } maximize mix.a/mix.b", Ok(9.0)),
        ("maximize mix.a/mix.b", Err("unbounded-formula")),
        ("minimize ln(mix.b)", Err("unbounded-formula")),
        (
            "minimize cost + 1/(mix.a - mix.b)",
            Err("unbounded-formula"),
        ),
        (
            "variable heat from -30 to 20 minimize (heat + 7.3)^2 + abs(heat)^3/100",
            Ok(3.363148),
        ),
        (
            "variable bags from -4 to 9 whole minimize (bags + 2.4)^4 + cost",
            Ok(1.0256),
        ),
        (
            "variable heat from 0 to 900 maximize exp(heat)",
            Err("value-too-large"),
        ),
    ] {
        match expected {
            Ok(expected) => {
                let found = optimum(&mix(rest));
                assert!(
                    (found - expected).abs() < 1e-5 * expected,
                    "{rest}: {found}"
                );
            }
            Err(code) => assert_eq!(try_load(&mix(rest)).unwrap_err()[0].code, code, "{rest}"),
        }
    }
}

#[test]
fn a_formula_constrains_nothing_while_its_product_is_not_made() {
    let other = |limit: &str| {
        mix(&format!(
            "product other {{ volume <= 5; direct a, b; {limit} }} maximize profit + 2"
        ))
    };
    for limit in [
        "a*ln(b - 2) >= 1",
        "sqrt(a - 0.5) + b*b >= 0.6",
        "variable t from 2 to 3; t + 1/t >= a + 2.6",
    ] {
        assert!((optimum(&other(limit)) - 1.0).abs() < 1e-9, "{limit}");
    }
}
