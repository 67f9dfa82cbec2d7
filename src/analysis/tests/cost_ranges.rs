//! Cost ranges against solving again, just inside and outside each end.

use crate::analysis::{cost_ranges::CostRanges, prices, solve};
use crate::model::{Model, Recipe, evaluate};
use crate::program::Program;
use crate::search::{Hooks, Settings};
use crate::testing::{load, seeds, settings};
use fastrand::Rng;

fn best(model: &Model) -> Option<Recipe> {
    let settings = Settings {
        gap: 1e-9,
        ..settings()
    };
    solve(
        model,
        &Program::build(model).unwrap(),
        &settings,
        Hooks::default(),
    )
    .unwrap()
    .recipe
}

fn ranges_of(text: &str) -> Option<(Model, Recipe, CostRanges)> {
    let (model, program) = load(text);
    let recipe = best(&model)?;
    let found = prices(&model, &program, &recipe, None, &|| false)
        .unwrap()
        .cost_ranges;
    Some((model, recipe, found))
}

/// Small whole numbers, and limits that repeat each other, make ties and degenerate vertices common.
fn random_lp(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut text = String::new();
    for id in 0..random.usize(3..7) {
        let [cost, x, y] = [1..9, 0..5, 0..5].map(|range| random.u32(range));
        let limit = [
            "",
            "",
            "usage <= 5",
            "fraction <= 50%",
            "usage <= 10; fraction <= 50%",
        ][random.usize(..5)];
        text += &format!("material m{id} {{ cost = {cost}; x = {x}; y = {y}; {limit} }}\n");
    }
    let sells = random.bool();
    for id in 0..random.usize(1..3) {
        let volume = if sells {
            format!("volume <= 10; price = {}", random.u32(3..8))
        } else {
            "volume = 10".into()
        };
        let (x, y) = (random.u32(1..4), random.u32(2..4));
        text += &format!(
            "product p{id} {{ direct all; {volume}; x >= {x}; y <= {y}; x - y >= {x} - {y} }}\n"
        );
    }
    text += [
        "",
        "",
        "require cost <= 90.5\n",
        "product p0 { cost <= 5.37 }\n",
    ][random.usize(..4)];
    text + if sells {
        "maximize profit"
    } else {
        ["minimize cost", "minimize p0.cost + 0.1*cost"][random.usize(..2)]
    }
}

/// By how much the recipe is worse than the best one at another cost; infinitely if it breaks a limit.
fn regret(model: &Model, recipe: &Recipe, material: usize, cost: f64) -> f64 {
    let mut changed = model.clone();
    changed.materials[material].cost = cost;
    let evaluation = evaluate(&changed, recipe);
    if !evaluation.is_feasible() {
        return f64::INFINITY;
    }
    let optimum = evaluate(&changed, &best(&changed).unwrap()).objective;
    changed.objective.sense.sign() * (evaluation.objective - optimum)
}

#[test]
fn a_recipe_is_the_best_just_inside_each_range_and_not_just_outside() {
    let (mut finite, mut open, mut ties) = (0, 0, 0);
    for seed in 0..seeds(60) {
        let text = random_lp(seed);
        let Some((model, recipe, found)) = ranges_of(&text) else {
            continue;
        };
        assert_eq!(found.left_out, 0, "{text}");
        assert!(found.is_exact || text.contains("cost <="), "{text}");
        for &(material, range) in found.ranges.iter().filter(|_| found.is_exact) {
            let cost = model.materials[material].cost;
            let regret = |cost| regret(&model, &recipe, material, cost);
            for (end, outward) in [(range.lower, -1.0), (range.upper, 1.0)] {
                let place = format!("m{material} {range:?}, seed {seed}\n{text}");
                if end.is_infinite() {
                    assert!(regret(cost + outward * 200.0) <= 1e-4, "{place}");
                    open += 1;
                } else {
                    assert!(regret(range.clamp(end - outward * 0.01)) <= 1e-5, "{place}");
                    assert!(regret(end + outward * 0.01) > 1e-5, "{place}");
                    (finite, ties) = (finite + 1, ties + u32::from(end == cost));
                }
            }
        }
    }
    assert!(
        finite > ties && ties > 0 && open > 0,
        "{finite} {ties} {open}"
    );
}

#[test]
fn ranges_of_pools_and_curves_are_local() {
    // Beyond a local range a small change pays, so the recipe is surely not the best there.
    let (model, recipe, found) =
        ranges_of(include_str!("../../../examples/haverly.blend")).unwrap();
    assert!(!found.is_exact && found.ranges.len() == 2);
    for &(material, range) in &found.ranges {
        assert!(range.width() > 1.0 && range.distance(model.materials[material].cost) == 0.0);
        assert!(regret(&model, &recipe, material, range.upper + 0.1) > 1e-3);
    }
    // The optimum lies on a circle, along which any change of a cost moves it.
    let (model, _, found) = ranges_of(
        "material a { cost = 1 }\nmaterial b { cost = 2 }\nmaterial c { cost = 4 }
         product p { volume = 1; direct all; a^2 + b^2 + c^2 <= 0.4 }\nminimize cost",
    )
    .unwrap();
    assert!(!found.is_exact && found.ranges.len() == 3);
    for (material, range) in found.ranges {
        assert!(range.width() < 1e-3 && range.distance(model.materials[material].cost) == 0.0);
    }
}
