use super::{assert_attribute, errors, load, meaning, mixture, valid};
use crate::model::{Blend, Owner, Quantity, Relation, RuleKind, load_text};
use fastrand::Rng;
use std::path::Path;

#[test]
fn operators_bind_as_in_mathematics() {
    for (written, value) in [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("2*-3", -6.0),
        ("1 - 2 - 3", -4.0),
        ("1 - -2", 3.0),
        ("8/2/2", 2.0),
        ("8/2*2", 8.0),
        ("8/-2^2", -2.0),
        ("(-2)^3", -8.0),
        ("1.1%", 0.011),
        ("65 %", 0.65),
        ("1.2e-3", 0.0012),
        (".5 + 5.", 5.5),
        ("2**3 + 3²", 17.0),
    ] {
        let model = valid(load(&mixture(&format!("param p = {written}"))));
        assert_eq!(model.params[0].value, value, "{written}");
    }
}

/// A random expression of at most the given degree, and its value at `point`.
fn random_expression(
    rng: &mut Rng,
    degree: usize,
    depth: usize,
    point: &[f64; 3],
) -> (String, f64) {
    let part = |rng: &mut Rng, degree| random_expression(rng, degree, depth - 1, point);
    match rng.u8(if depth == 0 { 0..2 } else { 0..8 }) {
        1 if degree > 0 => {
            let material = rng.usize(..3);
            (["a", "b", "\"c\""][material].to_owned(), point[material])
        }
        0 | 1 => {
            let number = f64::from(rng.u8(..40)) / 8.0;
            (number.to_string(), number)
        }
        2 | 3 => {
            let (left, right) = (part(rng, degree), part(rng, degree));
            (format!("{} - ({})", left.0, right.0), left.1 - right.1)
        }
        4 | 5 => {
            let share = rng.usize(..=degree);
            let (left, right) = (part(rng, share), part(rng, degree - share));
            (
                format!("({})*({})/4", left.0, right.0),
                left.1 * right.1 / 4.0,
            )
        }
        _ => {
            let exponent = rng.usize(1..=3);
            let base = part(rng, degree / exponent);
            (
                format!("-({})^{exponent}", base.0),
                -base.1.powi(exponent as i32),
            )
        }
    }
}

#[test]
fn expansion_keeps_the_value() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..300 {
        let point = [rng.f64(), rng.f64(), rng.f64()];
        let (written, expected) = random_expression(&mut rng, 3, 4, &point);
        let model = valid(load(&mixture(&format!("attribute q = {written}"))));
        let actual = model.attributes[0].polynomial.value(&point);
        assert!(
            (actual - expected).abs() <= 1e-9 * expected.abs().max(1.0),
            "{written}"
        );
    }
}

#[test]
fn degree_counts_after_expansion() {
    let model = valid(load(&mixture(
        "attribute q = (a + 1)^4 - a^4 + a*b*c*(b - b) + 0*c^5",
    )));
    assert_attribute(
        &model,
        |a, _, _| (a + 1.0).powi(4) - a.powi(4),
        "cancelling",
    );
    assert!(!model.attributes[0].is_formula);
    let quartic = valid(load(&mixture("attribute q = a*b*c*a")));
    assert!(quartic.attributes[0].is_formula);
}

#[test]
fn definitions_may_come_in_any_order_and_params_can_be_set() {
    let text = mixture("attribute q = r*a + k\nattribute r = k*b\nparam k = 2*m\nparam m = 3");
    assert_attribute(
        &valid(load(&text)),
        |a, b, _| 6.0 * a * b + 6.0,
        "as written",
    );
    let set = |name: &str| load_text(Path::new("model.blend"), &text, &[(name.to_owned(), 5.0)]);
    assert_attribute(&valid(set("m")), |a, b, _| 10.0 * a * b + 10.0, "m set");
    assert_attribute(&valid(set("k")), |a, b, _| 5.0 * a * b + 5.0, "k set");
    assert_eq!(errors(&set("q")), ["unknown-param"]);
}

#[test]
fn a_limit_keeps_its_variable_side_and_takes_its_tolerance_from_the_other() {
    let model = valid(load(&mixture(
        "product mix { 45 <= 100*a + 5 <= 70; a + 3 >= b }",
    )));
    let limits: Vec<_> = model.limits[1..]
        .iter()
        .map(|limit| (limit.relation, limit.bound, limit.tolerance))
        .collect();
    let (at_least, at_most) = (Relation::AtLeast, Relation::AtMost);
    assert_eq!(
        limits,
        [
            (at_least, 40.0, 1e-6 * 45.0),
            (at_most, 65.0, 1e-6 * 70.0),
            (at_least, -3.0, 1e-6)
        ]
    );
    assert_eq!(model.limits[1].expression.terms()[0].1, 100.0);
}

#[test]
fn blocks_apply_to_each_name_and_limits_know_when_they_lapse() {
    let model = valid(load(
        "material a { cost = 1; fraction >= 10%; usage <= 9 } material b { cost = 2 }
         product x, y { volume <= 5; volume*b <= 2 }
         product x { direct a } product y, x { direct b } minimize cost",
    ));
    let limits: Vec<_> = model
        .limits
        .iter()
        .map(|limit| (limit.owner, limit.when_made))
        .collect();
    let (a, x, y) = (
        Owner::Material(0),
        Owner::Blend(Blend::Product(0)),
        Owner::Blend(Blend::Product(1)),
    );
    assert_eq!(
        limits,
        [
            (a, Some(0)),
            (a, Some(1)),
            (a, None),
            (x, None),
            (y, None),
            (x, Some(0)),
            (y, Some(1))
        ]
    );
    assert_eq!(
        (
            &model.network.products[0].direct[..],
            &model.network.products[1].direct[..]
        ),
        (&[0, 1][..], &[1][..])
    );
}

#[test]
fn an_attribute_is_written_out_only_inside_a_product_of_terms() {
    let attribute = Quantity::Attribute(Blend::Product(0), 0);
    let with = |limit: &str| {
        valid(load(&mixture(&format!(
            "attribute q = a*b + 1\nrequire {limit}"
        ))))
    };
    assert!(with("2*(mix.q - 1) <= 3").quantities.contains(&attribute));
    let model = with("mix.q*mix.volume <= 3");
    assert!(!model.quantities.contains(&attribute));
    assert_eq!(model.limits[1].expression.degree(), 3);
}

#[test]
fn a_line_end_ends_a_statement_unless_something_is_open() {
    let one_line = valid(load(&mixture(
        "product mix { a + b <= (c + 1); -a <= 0; direct a, b }",
    )));
    let spread = "product mix\n{\n a + # why\n\n b <=\n (c\n + 1)\n -a <= 0\n direct a,\n b\n}";
    assert_eq!(meaning(&valid(load(&mixture(spread)))), meaning(&one_line));
}

#[test]
fn only_top_level_keywords_and_built_in_names_need_quotes() {
    let names = "at, most, or, none, one, of, flow, from, direct, inputs, materials, e1, जल, 水, \"pool\", \"cost\", \"a # b\"";
    let model = valid(load(&format!(
        "material {names} {{ cost = 1 }} param price = 4
         product p {{ direct {names}; price = price; at <= 1; from <= 1; direct + flow <= or; \"cost\" <= cost }}
         maximize p.materials"
    )));
    assert_eq!(
        (
            model.materials.len(),
            model.limits.len(),
            model.products[0].price
        ),
        (17, 4, 4.0)
    );
    assert!(
        model
            .quantities
            .contains(&Quantity::Fraction(Blend::Product(0), 15))
    );
    assert!(
        model
            .quantities
            .contains(&Quantity::UnitCost(Blend::Product(0)))
    );
}

#[test]
fn plant_rules_cover_what_can_reach_the_blend() {
    let model = valid(load(
        "material a, b, c { cost = 1 } material c { fraction >= 2% or none }
         pool p { inputs a, b; at most 1 material }
         product x { from p; direct c; at most 2 of c, a, b; 1% <= a <= 5% or none }
         product y { from p } minimize cost",
    ));
    let rules: Vec<_> = model.rules.iter().map(|rule| rule.kind.clone()).collect();
    let x = Blend::Product(0);
    assert_eq!(
        rules,
        [
            RuleKind::MinimumDose {
                blend: x,
                materials: vec![2],
                dose: 0.02
            },
            RuleKind::AtMost {
                blend: Blend::Pool(0),
                count: 1,
                materials: vec![0, 1]
            },
            RuleKind::AtMost {
                blend: x,
                count: 2,
                materials: vec![0, 1, 2]
            },
            RuleKind::MinimumDose {
                blend: x,
                materials: vec![0],
                dose: 0.01
            },
        ]
    );
    let limits: Vec<_> = model
        .limits
        .iter()
        .map(|limit| (limit.relation, limit.bound))
        .collect();
    assert_eq!(limits, [(Relation::AtMost, 0.05)]);
}

#[test]
fn one_slip_gives_one_error() {
    let clean = "param k = 2\nmaterial water { cost = k }\nmaterial oil {\n cost = 3\n usage <= 4\n}\n\
                 attribute q = water*(oil + k)\npool base { inputs water, oil }\n\
                 product mix { from base; volume = 1; q >= k }\nrequire flow(oil, base) <= 1\nmaximize mix.q\n";
    assert_eq!(load(clean).diagnostics, []);
    for (right, wrong) in [
        ("k = 2", "k = 2,5"),
        ("k = 2", "k = 1/0"),
        ("param", "Param"),
        ("material water", "materal water"),
        ("material water", "material watter"),
        ("cost = k }", "cost = k"),
        ("water { cost", "water cost"),
        ("cost = 3", "cost 3"),
        ("cost = 3", "Cost = 3"),
        ("cost = 3", "price = 3"),
        ("cost = 3", "cost = (3"),
        ("cost = 3", "cost = x"),
        ("(oil + k)", "(oil + k"),
        ("attribute q =", "attribute q"),
        ("inputs water, oil", "inputs water oil"),
        ("inputs water, oil", "input water, oil"),
        ("inputs water, oil", "inputs water, oli"),
        ("from base", "from bsae"),
        ("from base", "From base"),
        ("product mix", "PRODUCT mix"),
        ("maximize", "maximze"),
    ] {
        let loaded = load(&clean.replacen(right, wrong, 1));
        assert_eq!(
            loaded.diagnostics.len(),
            1,
            "{wrong}: {:#?}",
            loaded.diagnostics
        );
    }
}
