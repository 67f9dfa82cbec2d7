use super::formulas::{MIXTURE, random_fractions, recipe};
use super::{load, valid};
use crate::algebra::Polynomial;
use crate::model::{Evaluation, Limit, Model, Quantity, evaluate};
use fastrand::Rng;

const ATTRIBUTES: &str = "attribute wet = 100 - dry attribute on_dry = mean(dry*fat)/dry
    attribute index = mean(fat^(1/3)) attribute cubed = index^3\n";

/// Sides that are linear behind their ratios and functions.
const LINEAR: [&str; 25] = [
    "fat/dry",
    "a/(b + c) + 2",
    "fat/(dry - 100)",
    "4*(fat/wet - 1) - (a + dry)/wet",
    "fat/wet + 3*a/(2 - dry/50)",
    "(a/dry)/(fat/dry)",
    "(a/dry)/(b/dry + fat/dry)",
    "on_dry",
    "dry*on_dry",
    "total(dry*(on_dry - 1))",
    "total(fat)/total(dry)",
    "total(fat)/volume",
    "1/mean(1/fat)",
    "mean(fat^1.25)^0.8",
    "cubed",
    "dry^2",
    "7 - 2*exp(mean(ln(fat)))",
    "10^(-fat/5)",
    "log10(fat/dry)",
    "sqrt(ln(dry))",
    "fat^-2.5",
    "a^-3",
    "(a - 1)^-3",
    "(2 - fat)^5",
    "abs(fat - 9)",
];

fn with(limit: &str) -> Model {
    valid(load(&format!(
        "{MIXTURE}{ATTRIBUTES}product mix {{ {limit} }} minimize cost"
    )))
}

fn at(model: &Model, fractions: [f64; 3]) -> Evaluation {
    evaluate(model, &recipe(model, fractions, 2.0, [0.0, 1.0]))
}

fn is_linear(model: &Model, polynomial: &Polynomial) -> bool {
    polynomial.degree() <= 1
        && polynomial
            .variables()
            .all(|var| match model.quantities[var as usize] {
                Quantity::Attribute(_, id) => model.attributes[id].polynomial.degree() <= 1,
                Quantity::Total(_, id) => is_linear(model, &model.formulas[id].operand),
                quantity => !matches!(quantity, Quantity::Formula(_)),
            })
}

fn holds_exactly(limit: &Limit, evaluation: &Evaluation) -> bool {
    limit
        .allowed()
        .distance(limit.expression.value(&evaluation.point))
        == 0.0
}

#[test]
fn a_restated_limit_is_linear_and_holds_where_the_written_one_does() {
    let mut rng = Rng::with_seed(3);
    for (side, sign) in LINEAR
        .into_iter()
        .flat_map(|side| ["<=", ">=", "="].map(|sign| (side, sign)))
    {
        let fractions = random_fractions(&mut rng);
        let probe = valid(load(&format!(
            "{MIXTURE}{ATTRIBUTES}product mix {{ {side} + 1e-300*sqrt(t) <= 0 }} minimize cost"
        )));
        let value = probe.limits[0].written_value(&at(&probe, fractions));
        let tolerance = 1e-6 * value.abs().max(1.0);
        for excess in [-1e3, -1.1, -0.9, -0.4, 0.0, 0.4, 0.9, 1.1, 1e3] {
            let bound = value - excess * tolerance;
            let text = format!("{side} {sign} {bound}");
            let model = with(&text);
            let ([limit], evaluation) = (&model.limits[..], at(&model, fractions)) else {
                panic!("{text}")
            };
            let miss: f64 = match sign {
                "<=" => excess,
                ">=" => -excess,
                _ => excess.abs(),
            };
            assert!(is_linear(&model, &limit.expression), "{text}");
            assert_eq!(limit.written_bound(), bound, "{text}");
            assert!(
                (limit.written_value(&evaluation) - value).abs() < 1e-6 * tolerance,
                "{text}"
            );
            assert_eq!(evaluation.is_feasible(), miss <= 1.0, "{text}");
            let widened = limit
                .widened(0.5)
                .iter()
                .all(|limit| holds_exactly(limit, &evaluation));
            assert_eq!(widened, miss <= 0.5, "{text}");
            if excess != 0.0 {
                assert_eq!(holds_exactly(limit, &evaluation), miss < 0.0, "{text}");
            }
        }
    }
}

/// The operands are of one sign. Some stay away from 0, and some end at it from above or from below.
#[test]
fn a_restated_power_holds_where_the_power_does() {
    type Operand = fn([f64; 3]) -> f64;
    let operands: [(&str, Operand); 6] = [
        ("a", |x| x[0]),
        ("-a", |x| -x[0]),
        ("a + 1", |x| x[0] + 1.0),
        ("a - 1", |x| x[0] - 1.0),
        ("b - 2", |x| x[1] - 2.0),
        ("2 - fat", |x| -5.0 * x[1] - 1.5 * x[2]),
    ];
    let mut rng = Rng::with_seed(5);
    for (text, operand) in operands {
        for exponent in [-5, -4, -3, -2, -1, 5, 7] {
            let typical = operand(random_fractions(&mut rng)).powi(exponent);
            for (sign, bound) in [
                ("<=", typical),
                (">=", typical),
                ("<=", -typical),
                (">=", -typical),
            ] {
                let text = format!("({text})^{exponent} {sign} {bound}");
                let model = with(&text);
                let limit = &model.limits[0];
                assert!(
                    bound != typical || is_linear(&model, &limit.expression),
                    "{text}"
                );
                for _ in 0..20 {
                    let fractions = random_fractions(&mut rng);
                    let holds = (operand(fractions).powi(exponent) <= bound) == (sign == "<=");
                    assert_eq!(
                        holds_exactly(limit, &at(&model, fractions)),
                        holds,
                        "{text} at {fractions:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_slope_is_what_the_written_bound_does_to_the_row() {
    let fractions = [0.2, 0.5, 0.3];
    for side in LINEAR {
        let probe = with(&format!("{side} + 1e-300*sqrt(t) <= 0"));
        let value = probe.limits[0].written_value(&at(&probe, fractions));
        let slack_and_slope = |bound: f64| {
            let model = with(&format!("{side} <= {bound}"));
            let (limit, evaluation) = (&model.limits[0], at(&model, fractions));
            (
                limit.bound - limit.expression.value(&evaluation.point),
                limit.bound_slope(&evaluation),
            )
        };
        let step = 1e-5 * value.abs();
        let measured =
            (slack_and_slope(value + step).0 - slack_and_slope(value - step).0) / (2.0 * step);
        let slope = slack_and_slope(value).1;
        assert!(
            (slope - measured).abs() < 1e-5 * slope.abs(),
            "{side}: {slope} for {measured}"
        );
    }
}

/// Each compiled form is damaged as a fault in the compiler would damage it.
#[test]
fn a_recipe_passes_only_if_the_written_and_the_compiled_form_agree() {
    let fractions = [0.2, 0.5, 0.3];
    for (holds, fails) in [
        ("a^-3 >= 8", "a^-3 <= 8"),
        ("(a + b)*(b + c) <= 0.6", "(a + b)*(b + c) <= 0.5"),
        ("on_dry <= 5", "on_dry >= 5"),
        ("total(max(a, c)) <= 0.7", "total(max(a, c)) <= 0.5"),
    ] {
        let (true_limit, false_limit) = (with(holds), with(fails));
        assert!(at(&true_limit, fractions).is_feasible(), "{holds}");
        for (written, compiled) in [(&true_limit, &false_limit), (&false_limit, &true_limit)] {
            let mut damaged = compiled.clone();
            damaged.limits[0].written.source = written.limits[0].written.source.clone();
            assert!(!at(&damaged, fractions).is_feasible(), "{holds}");
        }
    }
    let mut damaged = with("a <= 1");
    damaged.objective.expression = damaged.objective.expression.scaled(1.001);
    let evaluation = at(&damaged, fractions);
    assert!(!evaluation.is_feasible() && evaluation.objective == evaluation.cost);
}

#[test]
fn a_ratio_has_a_meaning_where_its_divisor_is_0() {
    for (limit, holds) in [
        ("a/b >= 2", true),
        ("a/b <= 2", false),
        ("c/b <= 2", true),
        ("c/b = 2", true),
        ("a/-b <= 2", true),
    ] {
        assert_eq!(
            at(&with(limit), [1.0, 0.0, 0.0]).is_feasible(),
            holds,
            "{limit}"
        );
    }
}

#[test]
fn a_root_that_is_taken_off_leaves_its_operand_defined() {
    for limit in [
        "sqrt(fat - 3) <= 1",
        "sqrt(fat - 3) >= 0",
        "ln(fat - 3) <= 0",
        "sqrt(ln(fat - 2)) <= 0.9",
    ] {
        let model = with(limit);
        assert!(!at(&model, [1.0, 0.0, 0.0]).is_feasible(), "{limit}");
        assert!(!at(&model, [0.5, 0.0, 0.5]).is_feasible(), "{limit}");
        assert!(at(&model, [0.0, 0.0, 1.0]).is_feasible(), "{limit}");
        assert!(
            model
                .limits
                .iter()
                .all(|limit| is_linear(&model, &limit.expression)),
            "{limit}"
        );
    }
}

#[test]
fn the_limit_on_an_operand_has_a_text_of_its_own() {
    let loaded = load(&format!(
        "{MIXTURE}product other, mix {{ sqrt(fat - 3) <= 1 }} minimize cost"
    ));
    let limits = &loaded.model.as_ref().unwrap().limits;
    let texts: Vec<_> = limits
        .iter()
        .map(|limit| loaded.sources.text(limit.span))
        .collect();
    assert_eq!(texts, ["sqrt(fat - 3) <= 1", "fat - 3 >= 0"].repeat(2));
}

#[test]
fn what_is_not_monotone_or_of_one_sign_is_left_as_written() {
    for limit in [
        "a/(fat - 3) <= 1",
        "a/b + a/c <= 3",
        "abs(fat - 3) >= 1",
        "(fat - 3)^4 >= 1",
        "exp(fat) <= -1",
        "max(fat, 3) >= 3",
    ] {
        assert!(with(limit).limits[0].written.restated.is_none(), "{limit}");
    }
}
