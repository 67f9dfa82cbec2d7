use super::{errors, load, mixture, valid};
use crate::diagnostic::MAX_DIAGNOSTICS;
use crate::text::MAX_FILE_BYTES;

fn names(prefix: &str, count: usize, between: &str) -> String {
    (0..count)
        .map(|index| format!("{prefix}{index}"))
        .collect::<Vec<_>>()
        .join(between)
}

#[test]
fn deep_nesting_is_refused_and_the_deepest_allowed_fits_the_stack() {
    let nested = |depth| {
        mixture(&format!(
            "attribute q = {}a{}",
            "(".repeat(depth),
            ")".repeat(depth)
        ))
    };
    valid(load(&nested(200)));
    for call in ["sqrt(b + ", "mean(b*", "max(b, ", "(b + 1/"] {
        valid(load(&nested(200).replace('(', call)));
    }
    assert_eq!(errors(&load(&nested(201))), ["nesting-too-deep"]);
    for endless in ["(", "2^", "-(", "2^(", "sqrt(", "max(a, ", "mean("] {
        let loaded = load(&mixture(&format!(
            "attribute q = {}",
            endless.repeat(100_000)
        )));
        assert_eq!(errors(&loaded), ["nesting-too-deep"]);
        assert!(loaded.diagnostics[0].render(&loaded.sources, false).len() < 1000);
    }
}

#[test]
fn long_sums_signs_and_chains_take_no_stack() {
    let coefficient = |statements: String| {
        valid(load(&mixture(&statements))).attributes[0]
            .polynomial
            .terms()[0]
            .1
    };
    assert_eq!(
        coefficient(format!("attribute q = a{}", " + a".repeat(99_999))),
        1e5
    );
    assert_eq!(
        coefficient(format!("attribute q = {}a", "-".repeat(100_001))),
        -1.0
    );
    let chain: String = (0..20_000)
        .map(|index| format!("attribute q{index} = q{} + a\n", index + 1))
        .collect();
    assert_eq!(
        coefficient(format!("{chain}attribute q20000 = a")),
        20_001.0
    );
    assert_eq!(
        errors(&load(&mixture(&format!("{chain}attribute q20000 = q0")))),
        ["cyclic-definition"]
    );
}

#[test]
fn long_formulas_and_chains_of_groups_take_no_stack() {
    let chain: String = (0..20_000)
        .map(|index| format!("attribute q{index} = sqrt(q{} + a)\n", index + 1))
        .collect();
    let model = valid(load(&mixture(&format!(
        "{chain}attribute q20000 = a product mix {{ q0 <= 2 }}"
    ))));
    assert_eq!(model.formulas.len(), 20_000);
    for long in [
        format!("max(a{})", ", b + 1".repeat(20_000)),
        format!("a{}", "*(a + b)/(b + c)".repeat(20_000)),
    ] {
        let model = valid(load(&mixture(&format!("attribute q = {long}"))));
        assert!(model.attributes[0].is_formula);
    }
    let groups: String = (0..20_000)
        .map(|index| format!("group g{index} = g{}, a\n", index + 1))
        .collect();
    let model = valid(load(&mixture(&format!(
        "{groups}group g20000 = c product other {{ direct g0 }}"
    ))));
    assert_eq!(model.network.products[1].direct, [0, 2]);
}

#[test]
fn huge_expansions_are_refused() {
    assert_eq!(
        errors(&load(&mixture("attribute q = (a + b)^999999999"))),
        ["degree-too-high"]
    );
    let materials = format!("material {} {{ cost = 1 }}", names("m", 5000, ", "));
    let cube = format!("{materials} attribute q = ({})^3", names("m", 5000, " + "));
    assert_eq!(errors(&load(&mixture(&cube))), ["too-many-terms"]);
    let sum = names("m", 1000, " + ");
    let product = format!("{materials} attribute q = ({sum})*({sum})*({sum})");
    assert_eq!(errors(&load(&mixture(&product))), ["too-many-terms"]);
    let products = format!(
        "{materials} product {} {{ direct a }}",
        names("p", 5000, ", ")
    );
    assert_eq!(errors(&load(&mixture(&products))), ["model-too-large"]);
    assert_eq!(
        errors(&load(&" ".repeat(MAX_FILE_BYTES + 1))),
        ["file-too-large"]
    );
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for flood in [
        format!("attribute q = {}", names("x", 5000, " + ")),
        "param ?\n".repeat(5000),
    ] {
        let diagnostics = load(&mixture(&flood)).diagnostics;
        assert_eq!(diagnostics.len(), MAX_DIAGNOSTICS + 1);
        assert_eq!(diagnostics[MAX_DIAGNOSTICS].code, "more-not-shown");
    }
}
