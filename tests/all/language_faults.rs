//! Models whose limits, poles, groups or loops are easy to compile to something else.

use crate::support::{Folder, Run, assert_close};

const PAIR: &str = "material x { cost = 2 } material y { cost = 1 }\n";
const LOTS: &str = "material old { cost = 100; usage <= 3; protein = 12 } material new { cost = 110; protein = 12 }
    material soy { cost = 400; protein = 46 } group wheat = old, new
    product feed { volume = 100; direct all } minimize cost\n";
const FOODS: &str = "material bread { cost = 2; energy = 5; iron = 0 } material kale { cost = 3; energy = 1; iron = 4 }\n";

fn run(command: &str, model: &str) -> Run {
    Folder::with_model(model).line(&format!("{command} model.blend"))
}

/// The recipe must also pass `verify` after it has been stored.
#[track_caller]
fn assert_optimum(model: &str, expected: f64) {
    let folder = Folder::with_model(model);
    folder
        .line("solve model.blend --gap 1e-7 -o r.json")
        .exits(0);
    let result = folder.read_json("r.json");
    assert_eq!(result["status"], "optimal", "{model}");
    assert_close(result["objective"].as_f64().unwrap(), expected, 1e-5);
    folder.line("verify model.blend r.json").exits(0);
}

#[test]
fn odd_negative_powers_keep_their_meaning() {
    for (limits, sense, expected) in [
        ("x^-3 <= 8", "minimize", 1.5),
        ("x^-3 >= 8", "maximize", 1.5),
        ("x^-3 >= 8; x >= 40%", "minimize", 1.4),
        ("(x + 1)^-3 >= -1", "minimize", 1.0),
        ("(x - 1)^-5 >= -32", "maximize", 1.5),
    ] {
        assert_optimum(
            &format!("{PAIR}product p {{ volume = 1; direct all; {limits} }} {sense} cost"),
            expected,
        );
    }
}

#[test]
fn a_pole_that_pays_is_refused_from_either_side() {
    for (value, objective) in [
        (-3, "cost + 1/p.a"),
        (3, "cost - 1/p.a"),
        (-3, "cost + p.a^-3"),
        (-3, "cost + total(min(p.a^-1, 3))"),
    ] {
        let model = format!(
            "material x {{ cost = 1; a = 0 }} material y {{ cost = 6; a = {value} }}
             product p {{ volume = 10; direct all }} minimize {objective}"
        );
        run("solve", &model).exits(1).says("[unbounded-formula]");
    }
}

#[test]
fn a_limit_that_ties_the_volume_to_variables_holds_if_nothing_is_made() {
    let order = |body: &str| {
        format!("material a {{ cost = 5 }} product p {{ direct a; {body} }} minimize cost")
    };
    for (body, expected) in [
        (
            "variable n from 4 to 10 whole; volume = 3*n; volume <= 30",
            60.0,
        ),
        (
            "variable extra from 0 to 10; volume >= 1000 + extra; volume <= 2000",
            5000.0,
        ),
        ("variable n from 0 to 10 whole; volume = 3*n - 1", 10.0),
        (
            "variable x from 0 to 3; volume >= x - 1; volume >= 2 - x; volume <= 9",
            2.5,
        ),
        (
            "variable n from 1 to 9; total(2*a) >= sqrt(n + 3); volume <= 9",
            5.0,
        ),
        (
            "variable n from 1 to 10 whole; volume = 3*(n - 2); n >= 5",
            0.0,
        ),
    ] {
        assert_optimum(&order(body), expected);
    }
}

#[test]
fn a_stored_recipe_needs_no_variables_for_a_product_that_is_not_made() {
    for (limit, status) in [
        ("volume <= 10*n", 0),
        ("volume = 3*(n - 2)", 0),
        ("volume = 3*n", 3),
    ] {
        let folder = Folder::with_model(&format!(
            "material a {{ cost = 5 }} product p {{ direct a; variable n from 1 to 10 whole; {limit} }} minimize cost"
        ));
        folder.write(
            "r.json",
            r#"{"format": 1, "pools": {}, "products": {"p": {"volume": 0}}}"#,
        );
        folder.line("verify model.blend r.json").exits(status);
    }
}

#[test]
fn a_minimum_of_a_group_holds_for_its_sum() {
    // 3 of the old lot alone is below each minimum, so the rest comes from the new lot.
    let with_wheat = |wheat: f64| 300.0 + 110.0 * (wheat - 3.0) + 400.0 * (100.0 - wheat);
    for rule in [
        "product feed { wheat >= 10% or none }",
        "require feed.wheat >= 10% or none",
        "require wheat.usage >= 10 or none",
        "require flow(wheat, feed) >= 10 or none",
    ] {
        assert_optimum(
            &format!("{LOTS}{rule} product feed {{ soy >= 88% }}"),
            with_wheat(12.0),
        );
        assert_optimum(
            &format!("{LOTS}{rule} product feed {{ soy >= 92% }}"),
            40_000.0,
        );
    }
    assert_optimum(
        &format!("{LOTS}product feed {{ 10% <= wheat <= 20% or none }}"),
        with_wheat(20.0),
    );
}

#[test]
fn a_count_warns_that_it_counts_each_member_of_a_group() {
    let check = |rule: &str| {
        run(
            "check",
            &format!("{LOTS}product feed {{ protein >= 18; {rule} }}"),
        )
        .exits(0)
    };
    check("at most 2 of wheat, soy").says("warning[group-in-count]");
    for plain in ["at most 1 of wheat", "at most 2 of old, new, soy"] {
        assert_eq!(check(plain).stderr, "", "{plain}");
    }
}

#[test]
fn its_cost_bounds_the_volume_of_a_diet() {
    let diet = |more: &str, goal: &str| {
        format!(
            "{FOODS}product day {{ direct all; total(energy) >= 11; total(iron) >= 4; {more} }} {goal}"
        )
    };
    assert_optimum(&diet("", "minimize cost"), 7.0);
    assert_optimum(&diet("", "maximize profit - 5*used(bread)"), -12.0);
    assert_optimum(&diet("at most 1 material", "minimize cost"), 33.0);
    assert_optimum(
        &diet("", "require kale.usage >= 6 or none minimize cost"),
        20.0,
    );
    for unbounded in [
        diet("price = 4", "maximize profit"),
        format!("{FOODS}product day {{ direct all; energy >= 2; iron >= 1 }} minimize cost"),
    ] {
        run("check", &unbounded).exits(1).says("[unbounded-volume]");
    }
}

#[test]
fn the_line_that_a_loop_error_offers_ends_it() {
    let model = "material w { cost = 0; usage = 60 }
        pool t1 { inputs w; from t2; volume <= 300; fee = 1 }
        pool t2 { inputs w; from t1; volume <= 300; fee = 1 }
        product river { from t1, t2; volume = 60 }
        variable c from 0 to 200
        require t1.volume*c = 400*flow(w, t1) + 10*flow(t2, t1)
        minimize cost\n";
    let refusal = run("check", model).exits(1).says("[loop-gains]");
    let line = &refusal.stderr[refusal.stderr.rfind("require flow(").unwrap()..];
    run("check", &format!("{model}{line}")).exits(0);
    // Diluting the 400 to 200 takes 0.3·200/190 back from `t2`, and each unit of that pays a second fee.
    let recycled = 0.3 * 200.0 / 190.0;
    assert_optimum(
        &format!("{model}require flow(w, t1) >= 0.3"),
        60.0 + recycled,
    );
}
