//! Results as typed values, which agree with the JSON of the command line.

use super::{drink, options};
use crate::support::assert_close;
use blendc::{
    Error, FitModel, Format, Method, Model, Relation, Severity, Solver, Stage, Status,
    ViolationKind,
};
use serde_json::{Value, json};

const PLANT: &str = "material water { cost = 0; sugar = 0 }
material syrup { cost = 2; sugar = 60; usage >= 1 or none }
material honey { cost = 9; sugar = 80 }
attribute strength = sugar/water
pool base { inputs water, syrup; fee = 0.5 }
product drink { price = 3; volume <= 10; from base; direct water, honey; sugar >= 12 }
product sauce { price = 1; volume <= 10; direct honey; variable heat from 5 to 9 }
require syrup.usage <= 50
maximize profit";

fn plant_recipe(model: &Model, syrup: f64) -> blendc::Recipe {
    let recipe = json!({
        "pools": { "base": { "composition": { "water": 1.0 - syrup, "syrup": syrup } } },
        "products": {
            "drink": { "volume": 10, "pools": { "base": 0.5 }, "direct": { "water": 0.5 } },
            "sauce": { "volume": 0 },
        },
    });
    model.parse_recipe(&recipe.to_string()).unwrap()
}

#[test]
fn a_recipe_lists_its_blends_with_their_contents_and_attributes() {
    let model = Model::parse(PLANT).unwrap();
    assert!(model.materials().eq(["water", "syrup", "honey"]));
    assert!(model.pools().eq(["base"]) && model.products().eq(["drink", "sauce"]));
    assert!(model.attributes().any(|name| name == "strength"));

    let recipe = plant_recipe(&model, 0.5);
    assert!(
        recipe
            .products()
            .map(|blend| blend.name())
            .eq(model.products())
    );
    assert!(recipe.pools().map(|blend| blend.volume()).eq([5.0]));
    let drink = recipe.blend("drink").unwrap();
    assert!(drink.composition().eq([("water", 0.75), ("syrup", 0.25)]));
    assert!(drink.inflows().eq([("base", 5.0), ("water", 5.0)]));
    assert_eq!(drink.attributes().count(), 2);
    assert_eq!(drink.unit_cost(), Some(0.75));
    assert_eq!(recipe.attribute("drink", "strength"), Some(20.0));
    assert_eq!(recipe.attribute("base", "sugar"), Some(30.0));
    assert!(
        recipe
            .usages()
            .eq([("water", 7.5), ("syrup", 2.5), ("honey", 0.0)])
    );
    assert_eq!((recipe.cost(), recipe.revenue()), (7.5, 30.0));
    assert!(
        recipe
            .variables()
            .map(|it| (it.0, it.1))
            .eq([(Some("sauce"), "heat")])
    );

    // Neither a product that is not made nor a division by zero passes for the value 0.
    let sauce = recipe.blend("sauce").unwrap();
    assert_eq!((sauce.attribute("sugar"), sauce.unit_cost()), (None, None));
    assert_eq!(
        plant_recipe(&model, 1.0).attribute("base", "strength"),
        None
    );
    assert_eq!(
        (recipe.attribute("drink", "salt"), recipe.usage("salt")),
        (None, None)
    );
}

#[test]
fn a_violation_has_its_kind_its_limit_and_its_miss() {
    let model = Model::parse(PLANT).unwrap();
    let verification = model.verify(&plant_recipe(&model, 0.125)).unwrap();
    let [sugar, lot] = verification.violations() else {
        panic!("{:?}", verification.violations());
    };
    let limit = sugar.limit().unwrap();
    assert_eq!((sugar.kind(), sugar.line()), (ViolationKind::Limit, 6));
    assert_eq!((sugar.value(), sugar.miss()), (Some(3.75), Some(8.25)));
    assert_eq!(
        (limit.relation(), limit.number()),
        (Some(Relation::AtLeast), Some(12.0))
    );
    assert_eq!(
        (limit.owner(), limit.to_string().as_str()),
        (Some("drink"), limit.text())
    );
    assert_eq!(
        (lot.kind(), lot.value(), lot.miss()),
        (ViolationKind::Rule, Some(0.625), None)
    );
    assert_eq!(
        lot.limit().map(|rule| (rule.owner(), rule.relation())),
        Some((Some("syrup"), None))
    );

    let printed: Value = serde_json::from_str(&verification.to_json()).unwrap();
    for (typed, printed) in verification
        .violations()
        .iter()
        .zip(printed["violations"].as_array().unwrap())
    {
        assert_eq!(printed["kind"].as_str().unwrap().parse(), Ok(typed.kind()));
        assert_eq!(printed["text"], typed.to_string());
        assert_eq!(printed["file"].as_str(), typed.path().to_str());
    }
}

#[test]
fn a_priced_limit_has_its_owner_and_its_relation() {
    let solution = drink(0.2).solve(&options()).unwrap().explained(&options());
    let prices = solution.prices().unwrap();
    let (limit, price) = prices.limits().iter().find(|it| it.0.line() == 6).unwrap();
    assert_eq!(
        (limit.owner(), limit.relation()),
        (Some("drink"), Some(Relation::AtLeast))
    );
    assert_close(*price, 20.0, 1e-6);
}

#[test]
fn a_diagnostic_points_into_the_text_as_it_was_saved() {
    let text = "\u{feff}material \"Säure\", salt { cost = 1 }\r\n\
                product p { volume = 1;\u{a0}direct \"Säure\", watr }\r\nminimize cost\r\n";
    let error = Model::parse(text).unwrap_err();
    let found = &error.diagnostics()[0];
    let range = found.range().unwrap();
    assert_eq!(found.severity(), Severity::Error);
    assert_eq!(&text[range.start.offset..range.end.offset], "watr");
    assert_eq!(
        (range.start.line, range.start.column, range.end.column),
        (2, 41, 45)
    );

    let model = Model::parse(&text.replace(", watr", "")).unwrap();
    assert_eq!(model.warnings()[0].severity(), Severity::Warning);
    assert_eq!(
        Model::load("no such file").unwrap_err().diagnostics()[0].range(),
        None
    );
}

#[test]
fn each_enum_parses_from_the_name_that_it_displays() {
    macro_rules! round_trip {
        ($($choice:ty),+) => {$(
            for value in <$choice>::ALL {
                assert_eq!(value.to_string().parse(), Ok(*value));
            }
        )+};
    }
    round_trip!(
        Stage,
        Format,
        Method,
        Solver,
        Status,
        FitModel,
        Relation,
        Severity,
        ViolationKind
    );
    assert_eq!(
        format!("{:>5}|{}", Format::Nl, FitModel::SpecialCubic),
        "   nl|special-cubic"
    );
    let error = Error::from("best".parse::<Method>().unwrap_err());
    let found = &error.diagnostics()[0];
    assert_eq!(
        (found.code(), found.message()),
        ("bad-option", "`best` is none of auto, paper")
    );
}
