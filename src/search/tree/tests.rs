//! Single trees, held against a known recipe.

use super::Tree;
use crate::algebra::{Interval, Monomial};
use crate::formulation::Formulation;
use crate::model::Model;
use crate::program::{Origin, Program};
use crate::relax::Lifting;
use crate::search::worker::Worker;
use crate::search::{Hooks, KnownRecipe, Search, Settings};
use crate::testing::{
    feasible_recipes, load, random_formulas, random_model, random_network, seeds, settings, solved,
    try_load,
};
use std::sync::atomic::{AtomicUsize, Ordering};

const CURVED: &str = "material a { cost = 1 } material b { cost = 2 } material c { cost = 4 }
    attribute k = 4*a*b + 3*b*c - 5*a*b*c
    product p { volume = 1; direct a, b, c; k >= 0.6; a <= 0.7 }
    minimize cost";

/// Takes some steps against a cutoff that stays as it is. Returns the bytes left in open nodes, of
/// which one is taken to be in another tree.
fn grow(
    (model, program): &(Model, Program),
    tree: &Tree,
    settings: &Settings,
    (cutoff, steps): (f64, usize),
) -> usize {
    let (problem, memory) = (Formulation::new(model, program), AtomicUsize::new(1));
    let started = std::time::Instant::now();
    let search = Search::new(&problem, settings, Hooks::default(), started);
    let mut worker = Worker::new(&search, 0, &memory);
    for _ in 0..steps {
        tree.step(&mut worker.context(cutoff, 0.0));
    }
    memory.load(Ordering::Relaxed)
}

fn knowing(known: &KnownRecipe) -> Settings {
    Settings {
        known: Some(known.clone()),
        ..settings()
    }
}

/// A cutoff just above the recipe makes DBBT and OBBT narrow the box as closely around it as they can.
#[test]
fn no_technique_cuts_off_a_recipe_just_below_the_cutoff() {
    let mut checked = 0;
    for seed in 0..seeds(150) {
        let text = [random_model, random_network, random_formulas][seed as usize % 3](seed);
        let Ok(loaded) = try_load(&text) else {
            continue;
        };
        let (model, program) = &loaded;
        let sign = model.objective.sense.sign();
        let recipes = feasible_recipes(model, program, 1000).into_iter();
        let Some((recipe, value)) = recipes.min_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))
        else {
            continue;
        };
        let (known, cutoff) = (
            KnownRecipe::new(recipe),
            sign * value + 1e-3 * (1.0 + value.abs()),
        );
        let tree = Tree::new([program.clone()], Some(10_000_000));
        grow(&loaded, &tree, &knowing(&known), (cutoff, 25));
        assert_eq!(known.first_fault(), None, "{text}");
        checked += u64::from(known.checks() > 0);
    }
    assert!(checked > seeds(150) / 2, "{checked}");
}

#[test]
fn a_tree_with_a_wrong_row_is_caught_and_the_technique_is_named() {
    let (loaded, best) = (load(CURVED), solved(CURVED).recipe.unwrap());
    // The best recipe has k = 0.84, and this program asks for 0.9.
    let mut wrong = loaded.1.clone();
    let limits = wrong.rows.iter_mut();
    for row in limits.filter(|row| matches!(row.origin, Origin::Limit(_))) {
        if row.polynomial.degree() > 1 {
            row.allowed = row.allowed.shifted(0.3);
        }
    }
    let fault = |program: &Program| {
        let known = KnownRecipe::new(best.clone());
        let tree = Tree::new([program.clone()], None);
        let point = known.point_in(&loaded.1).unwrap();
        assert!(tree.cases[0].known.set(Some(point)).is_ok());
        grow(&loaded, &tree, &knowing(&known), (10.0, 200));
        known.first_fault().map(str::to_owned)
    };
    assert_eq!(fault(&loaded.1), None);
    let named = fault(&wrong).unwrap();
    assert!(
        named.starts_with("node-lp: ") || named.starts_with("fbbt: "),
        "{named}"
    );
}

#[test]
fn the_first_wrong_cut_or_narrowing_is_named() {
    let (program, best) = (load(CURVED).1, solved(CURVED).recipe.unwrap());
    let (lifting, bounds) = (Lifting::new(&program), &program.bounds[..]);
    let first = lifting.column(Monomial::of(0)).unwrap();
    let position = (program.point(&best)[0] - bounds[0].lower) / bounds[0].width();
    let mut narrowed = bounds.to_vec();
    narrowed[0] = Interval::new(bounds[0].lower, bounds[0].at(position - 0.01));

    let known = KnownRecipe::new(best.clone());
    let point = known.point_in(&program).unwrap();
    point.check_cut("valid", (&lifting, bounds), position, &[(first, -1.0)]);
    point.check_narrowing("elsewhere", &narrowed, None);
    assert_eq!(known.first_fault(), None);
    point.check_cut(
        "deep",
        (&lifting, bounds),
        position - 0.01,
        &[(first, -1.0)],
    );
    point.check_narrowing("later", bounds, None);
    assert!(known.first_fault().unwrap().starts_with("deep: "));

    let known = KnownRecipe::new(best);
    let point = known.point_in(&program).unwrap();
    point.check_narrowing("eager", bounds, Some(&narrowed));
    assert!(
        known
            .first_fault()
            .unwrap()
            .starts_with("eager: variable 0 ")
    );
}

#[test]
fn past_the_memory_cap_nodes_are_closed_at_their_bounds() {
    let (loaded, best) = (load(CURVED), solved(CURVED));
    let (optimum, known) = (
        best.result.objective.unwrap(),
        KnownRecipe::new(best.recipe.unwrap()),
    );
    let grown = |memory_limits| {
        let mut settings = knowing(&known);
        settings.tree.memory_limits = memory_limits;
        let tree = Tree::new([loaded.1.clone()], None);
        let bytes = grow(&loaded, &tree, &settings, (optimum + 1.0, 60));
        (tree.bound(), tree.visits(), bytes)
    };
    let (free, capped) = (grown([usize::MAX; 2]), grown([0, 0]));
    assert_eq!(known.first_fault(), None);
    assert!(
        capped.0 <= free.0 && free.0 <= optimum + 1e-9,
        "{capped:?} {free:?}"
    );
    assert!(
        capped.1 < free.1 && capped.2 < free.2,
        "{capped:?} {free:?}"
    );
}
