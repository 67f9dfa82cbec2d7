use super::{errors, load, valid};
use crate::algebra::{Function, MAX_DEGREE, Polynomial, Power};
use crate::model::interpreter::Interpreter;
use crate::model::{Blend, Model, Owner, Quantity, Recipe, evaluate};
use fastrand::Rng;

const FAT: [f64; 3] = [2.0, 7.0, 3.5];

pub const MIXTURE: &str =
    "material a { cost = 1; fat = 2; dry = 90 } material b { cost = 2; fat = 7; dry = 35 }
    material c { cost = 4; fat = 3.5; dry = 60 } attribute bend = a*b + fat
    variable u from -2 to 2 product other, mix { direct all; variable t from 1 to 3 }\n";

/// Only `mix` is made.
pub fn recipe(model: &Model, fractions: [f64; 3], volume: f64, [u, t]: [f64; 2]) -> Recipe {
    let mut recipe = Recipe::empty(&model.network);
    recipe.products[1].volume = volume;
    recipe.products[1].mix.direct = fractions.iter().copied().collect();
    recipe.variables = vec![u, 0.0, t];
    recipe
}

pub fn random_fractions(rng: &mut Rng) -> [f64; 3] {
    let parts = [(); 3].map(|()| 0.05 + rng.f64());
    parts.map(|part| part / parts.iter().sum::<f64>())
}

/// Of the fractions, and the variables `u` and `t`. It is NaN where any part is undefined.
type Value = Box<dyn Fn([f64; 3], [f64; 2]) -> f64>;

/// A random formula, with `@` before each per-unit name.
fn random_formula(rng: &mut Rng, depth: usize) -> (String, Value) {
    let fat = |x: [f64; 3]| (0..3).map(|i| FAT[i] * x[i]).sum::<f64>();
    if depth == 0 {
        let (material, number) = (rng.usize(..3), f64::from(rng.u8(1..20)) / 8.0);
        return match rng.u8(..7) {
            0 => (number.to_string(), Box::new(move |_, _| number)),
            1 => ("u".into(), Box::new(|_, v| v[0])),
            2 => ("@t".into(), Box::new(|_, v| v[1])),
            3 => ("@fat".into(), Box::new(move |x, _| fat(x))),
            4 => ("@bend".into(), Box::new(move |x, _| x[0] * x[1] + fat(x))),
            _ => (
                format!("@{}", ["a", "b", "c"][material]),
                Box::new(move |x, _| x[material]),
            ),
        };
    }
    let mut part = || {
        let depth = depth - rng.usize(1..=depth.min(2));
        random_formula(rng, depth)
    };
    let ((left, f), (right, g)) = (part(), part());
    if rng.u8(..12) == 0 {
        let pure = |i: usize| [0, 1, 2].map(|k| f64::from(k == i));
        let mean = move |x: [f64; 3], v| (0..3).map(|i| x[i] * FAT[i] * f(pure(i), v)).sum();
        return (format!("mean(@fat*({left}))"), Box::new(mean));
    }
    type Binary = fn(f64, f64) -> f64;
    let forms: [(&str, Binary); 18] = [
        ("L + R", |x, y| x + y),
        ("L - (R)", |x, y| x - y),
        ("(L)*(R)", |x, y| x * y),
        ("-(L)*(R)*(L)", |x, y| -x * y * x),
        ("(L)/(R)", |x, y| x / y),
        ("2/(L)/(R)", |x, y| 2.0 / x / y),
        ("(L)^2", |x, _| x * x),
        ("(L)^3*(R)", |x, y| x.powi(3) * y),
        ("(L)^5", |x, _| x.powi(5)),
        ("(L)^-2", |x, _| x.powi(-2)),
        ("(L)^1.25", |x, _| x.powf(1.25)),
        ("2^-(L)", |x, _| 2f64.powf(-x)),
        ("(1 + abs(L))^(R)", |x, y| (1.0 + x.abs()).powf(y)),
        ("sqrt(L) + exp(R)", |x, y| x.sqrt() + y.exp()),
        ("ln(L) - log10 (R)", |x, y| x.ln() - y.log10()),
        ("max(L, R)", f64::max),
        ("min(1.5, L, R, 2)", |x, y| x.min(y).min(1.5)),
        ("max(L, 0.5)", |x, _| x.max(0.5)),
    ];
    let (form, operation) = forms[rng.usize(..forms.len())];
    let value = move |x, v| {
        let parts = [f(x, v), if form.contains('R') { g(x, v) } else { 1.0 }];
        let value = operation(parts[0], parts[1]);
        // Outside these sizes, rounding would swamp the comparison.
        let is_tame = |value: &f64| *value == 0.0 || (1e-3..1e3).contains(&value.abs());
        if parts.iter().all(is_tame) && is_tame(&value) {
            value
        } else {
            f64::NAN
        }
    };
    (
        form.replace('L', &left).replace('R', &right),
        Box::new(value),
    )
}

/// What the program relies on.
fn assert_well_formed(model: &Model) {
    let is_sound = |polynomial: &Polynomial| {
        let is_attribute =
            |&var: &u32| matches!(model.quantities[var as usize], Quantity::Attribute(..));
        let mut products = polynomial.terms().iter().filter(|term| term.0.degree() > 1);
        polynomial.degree() <= MAX_DEGREE
            && !products.any(|term| term.0.factors().iter().any(is_attribute))
    };
    for (position, quantity) in model.quantities.iter().enumerate() {
        match *quantity {
            Quantity::Formula(id) | Quantity::Total(_, id) => {
                let operand = &model.formulas[id].operand;
                assert!(
                    is_sound(operand) && operand.variables().all(|var| (var as usize) < position)
                );
            }
            Quantity::Attribute(_, id) => assert!(!model.attributes[id].is_formula),
            _ => {}
        }
    }
    assert!(
        is_sound(&model.objective.expression)
            && model.limits.iter().all(|limit| is_sound(&limit.expression))
    );
}

#[test]
fn a_formula_has_its_value_in_every_place() {
    let (mut rng, mut compared) = (Rng::with_seed(11), 0);
    for _ in 0..1500 {
        let (text, value) = random_formula(&mut rng, 3);
        let (fractions, variables) = (
            random_fractions(&mut rng),
            [4.0 * rng.f64() - 2.0, 1.0 + 2.0 * rng.f64()],
        );
        let expected = value(fractions, variables);
        if expected.is_nan() {
            continue;
        }
        let (own, owned) = (text.replace('@', ""), text.replace('@', "mix."));
        let loaded = load(&format!(
            "{MIXTURE}attribute q = {own}
             product other, mix {{ {own} <= 1; 3 >= total(q) }} require 2*mix.q >= 0 minimize {owned}"
        ));
        let model = loaded
            .model
            .unwrap_or_else(|| panic!("{text}: {:?}", loaded.diagnostics));
        assert_well_formed(&model);
        let evaluation = evaluate(&model, &recipe(&model, fractions, 4.0, variables));
        let of_mix = model
            .limits
            .iter()
            .filter(|limit| limit.owner != Owner::Blend(Blend::Product(0)));
        let written = of_mix.filter(|limit| !limit.written.is_domain);
        let sides: Vec<f64> = written
            .map(|limit| limit.written_value(&evaluation))
            .collect();
        let attribute = evaluation.products[1].attributes[3];
        for actual in [
            attribute,
            evaluation.objective,
            sides[0],
            sides[1] / 4.0,
            sides[2] / 2.0,
        ] {
            assert!(
                (actual - expected).abs() <= 1e-7 * expected.abs().max(1.0),
                "{text}: {actual} for {expected}"
            );
        }
        let mut written = model
            .limits
            .iter()
            .filter(|limit| limit.owner == Owner::Portfolio);
        let (comparison, scope) = written
            .find_map(|limit| limit.written.source.as_ref())
            .unwrap();
        let made = recipe(&model, fractions, 4.0, variables);
        let mut interpreter =
            Interpreter::new(&model, |quantity| evaluation.quantity(&made, quantity));
        let doubled = interpreter.evaluate(&comparison.sides[0], *scope).value;
        let compiled = model.objective.expression.value(&evaluation.point);
        for actual in [doubled / 2.0, compiled] {
            assert!(
                (actual - expected).abs() <= 1e-7 * expected.abs().max(1.0),
                "{text}: {actual} for {expected}"
            );
        }
        compared += 1;
    }
    assert!(compared > 600, "{compared}");
}

fn with(statements: &str) -> Model {
    valid(load(&format!("{MIXTURE}{statements}\nminimize cost")))
}

#[test]
fn equal_formulas_of_one_owner_are_one() {
    let model = with(
        "attribute q = exp(fat^2) product mix { q + a <= 9; exp(fat*fat) + b <= 9 } require mix.q + mix.c <= 9",
    );
    let functions: Vec<_> = model
        .formulas
        .iter()
        .map(|formula| (formula.function, formula.operand.terms().len()))
        .collect();
    assert_eq!(functions, [(None, 1), (Some(Function::Exp), 1)]);
}

#[test]
fn sums_are_named_where_they_would_pass_degree_3_or_cancel_digits() {
    let functions = |limit: &str| -> Vec<_> {
        let model = with(&format!(
            "attribute s = 5000*a - 1250 product mix {{ {limit} <= c }}"
        ));
        model
            .formulas
            .iter()
            .map(|formula| formula.function)
            .collect()
    };
    assert_eq!(functions("fat^2*dry + (a - 0.4)^2/0.01 + s*volume"), []);
    assert_eq!(functions("fat^2*dry^2"), [None; 3]);
    assert_eq!(functions("(a + b)^7"), [Some(Function::Power(Power(7.0)))]);
    assert_eq!(functions("s^2"), [None]);
    assert_eq!(functions("(2000*a - 900)*(700 - 2000*b)"), [None; 2]);
}

#[test]
fn an_undefined_limit_or_objective_is_broken_unless_it_lapses() {
    let holds = |statements: &str, volume: f64| {
        let model = valid(load(&format!("{MIXTURE}{statements}")));
        evaluate(
            &model,
            &recipe(&model, [1.0, 0.0, 0.0], volume, [-1.0, 1.0]),
        )
        .is_feasible()
    };
    for limit in [
        "ln(b) + a <= 9",
        "sqrt(u) + a <= 9",
        "a/(u + 1) <= 9",
        "total(ln(b)) <= 9",
        "a*ln(volume - 1) <= 9",
    ] {
        let statements = format!("product mix {{ {limit} }} minimize cost");
        assert!(
            !holds(&statements, 1.0) && holds(&statements, 0.0),
            "{limit}"
        );
    }
    assert!(!holds("minimize sqrt(u)", 1.0));
    assert!(holds("attribute only_reported = ln(b) minimize cost", 1.0));
    assert!(!holds(
        "product mix { exp(volume) + volume <= 0.5 } minimize cost",
        0.0
    ));
}

#[test]
fn limits_on_totals_and_volume_alone_always_apply() {
    for (limit, lapses) in [
        ("total(fat) >= 1", false),
        ("total(fat*t)/volume <= 3 + u", false),
        ("volume >= sqrt(2)", false),
        ("total(fat) <= t", false),
        ("volume = 3*t + u", false),
        ("volume <= t + a", true),
        ("t <= 2", true),
        ("u <= 1", true),
    ] {
        assert_eq!(
            with(&format!("product mix {{ {limit} }}")).limits[0]
                .when_made
                .is_some(),
            lapses,
            "{limit}"
        );
    }
}

#[test]
fn an_attribute_exists_only_where_its_variables_and_values_do() {
    let model = with(
        "product mix { variable s from 0 to 1 } material a { salt = 1 }
         attribute both = s*t attribute shared = u*fat attribute salty = 2*salt",
    );
    let exists =
        |id: usize| [0, 1].map(|product| model.attributes[id].exists_in(Blend::Product(product)));
    assert_eq!((exists(4), exists(5)), ([false, true], [true, true]));
    let salty = |fractions| {
        let mut recipe = recipe(&model, fractions, 1.0, [0.0, 1.0]);
        recipe.variables.push(0.5);
        evaluate(&model, &recipe).products[1].attributes[6]
    };
    assert!(salty([1.0, 0.0, 0.0]) == 2.0 && salty([0.5, 0.5, 0.0]).is_nan());
}

#[test]
fn the_habits_of_other_languages_are_told_the_form() {
    for (statements, form) in [
        ("product mix { direct all except a }", "`all but`"),
        ("product mix { direct all, but a }", "no comma"),
        ("variable n from 0 to 3 integer", "`whole`"),
        ("require used(flow(a, mix)) <= 1", "`used(a, b)`"),
        ("require a.used <= 1", "`used(NAME)`"),
        ("attribute q = |a - b|", "`abs(…)`"),
        ("attribute q = √a", "`sqrt(…)`"),
        ("attribute q = e^a", "`exp(…)`"),
        ("product mix { total fat >= 1 }", "in parentheses"),
        ("product mix { a.cost <= 1 }", "`cost = NAME` in `a`"),
    ] {
        let loaded = load(&format!("{MIXTURE}{statements}\nminimize cost"));
        let [only] = &loaded.diagnostics[..] else {
            panic!("{statements}")
        };
        assert!(
            only.hint.as_ref().is_some_and(|hint| hint.contains(form)),
            "{only:?}"
        );
    }
}

#[test]
fn faults_in_a_formula_give_one_error() {
    for (statements, code) in [
        ("attribute q = max(0,5)", "decimal-comma"),
        ("attribute q = max(a, b", "unclosed-parenthesis"),
        ("attribute q = max(a, )", "unexpected-text"),
        ("attribute q = a/(b - b)", "division-by-zero"),
        ("attribute q = a*0^-1", "division-by-zero"),
        ("attribute q = a*sqrt(-1)", "undefined-value"),
        ("param k = ln(0)", "undefined-value"),
        ("attribute q = a*exp(1000)", "number-too-large"),
        ("attribute q = total(a)", "misplaced-name"),
        (
            "attribute q = sqrt(r) attribute r = 1/q",
            "cyclic-definition",
        ),
        ("product mix { mean(pooled) <= 1 }", "not-per-unit"),
        ("product mix { total(total(a)) <= 1 }", "not-per-unit"),
        ("require total(mix.a + other.a) <= 1", "not-per-unit"),
        ("require t <= 1", "misplaced-name"),
        ("require mix.u <= 1", "misplaced-name"),
        ("pool p { inputs a; t <= 1 }", "misplaced-name"),
        (
            "pool p { inputs a; variable s from 0 to 1 }",
            "misplaced-statement",
        ),
        (
            "product mix { variable t from 1 to 4 }",
            "conflicting-values",
        ),
        ("product mix { variable u from 1 to 4 }", "duplicate-name"),
        (
            "product mix { variable s from 1; s <= 1 }",
            "unexpected-text",
        ),
        ("variable s from 1 to a require s <= 1", "not-constant"),
        (
            "product mix { variable s from 0 to 1 } require other.s <= 1",
            "missing-variable",
        ),
        ("product mix { mean(1/(fat - 7)) <= 1 }", "undefined-value"),
    ] {
        assert_eq!(
            errors(&load(&format!("{MIXTURE}{statements}\nminimize cost"))),
            [code],
            "{statements}"
        );
    }
}
