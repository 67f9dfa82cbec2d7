//! That tightened programs and files keep every recipe, and carry the Lagrangian bound.

use super::tighten;
use crate::formulation::Formulation;
use crate::network::Recipe;
use crate::program::Program;
use crate::stage::{StageOptions, Strengthened, Tightening, compile};
use crate::testing::{
    feasible_recipes, load, random_families, random_formulas, random_model, random_network,
    random_portfolio, seeds, try_load,
};

const WORK: u64 = 60_000_000;

/// Four products, with fixed or free volumes, fees, functions, and limits that link them.
fn portfolio(seed: u64) -> String {
    let mut text = random_portfolio(seed);
    let pools = if text.contains("pool p, q") {
        "p, q"
    } else {
        "p"
    };
    text = text.replace("require cost <=", "require cost <= 2 +");
    text += &format!(
        "product w {{ from one of {pools}; pooled >= 0.8; direct a; volume = 1; gain_x >= -1 }}\n"
    );
    let volume = [
        "",
        "volume <= 1",
        "",
        "0.3 <= volume <= 1",
        "volume <= 1; volume*cost <= 1.5",
    ];
    match volume[seed as usize % 5] {
        "" if seed.is_multiple_of(5) => text.replace("z.gain_z\n", "z.gain_z - w.gain_y\n"),
        "" => text.replace("z.gain_z\n", "exp(z.gain_z / 4) - w.cost^2\n"),
        volume => (text.replace("volume = 1", &format!("price = 4; fee = 0.1; {volume}")))
            .replace(
                "maximize",
                "require x.volume + y.volume + w.volume <= 2.2\nmaximize",
            )
            .replace("inputs a, b, c;", "inputs a, b, c; fee = 0.05;")
            .replace(
                "x.gain_x + y.gain_y + z.gain_z",
                "profit + total(x.gain_x) + total(y.gain_y)",
            ),
    }
}

/// On the program itself, since a start file moves each column into its bounds.
fn assert_holds(program: &Program, recipe: &Recipe, text: &str) {
    let point = program.point(recipe);
    for (var, role) in program.variables() {
        let (range, value) = (program.bounds[var as usize], point[var as usize]);
        let missed = range.distance(value) / (1.0 + value.abs());
        assert!(
            missed <= 1e-6,
            "{role:?} = {value} is outside {range:?}\n{text}"
        );
    }
    for row in &program.rows {
        let missed = row.allowed.distance(row.polynomial.value(&point));
        assert!(
            missed <= 1e-5,
            "{:?} is missed by {missed}\n{text}",
            row.origin
        );
    }
}

/// Tightens the model, for odd seeds against a middling recipe, and tries the recipes that must hold.
fn checked(text: &str, seed: u64) -> Option<Tightening> {
    let (model, plain) = try_load(text).ok()?;
    let (problem, sign) = (
        &Formulation::new(&model, &plain),
        model.objective.sense.sign(),
    );
    let mut recipes = feasible_recipes(&model, &plain, 2000);
    let settings = super::work::settings(WORK);
    let best = crate::analysis::solve(&model, &plain, &settings, Default::default()).unwrap();
    recipes.extend(best.recipe.zip(best.result.objective));
    recipes.sort_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)));
    recipes.first()?;
    if seed % 2 == 1 {
        recipes.truncate(recipes.len().div_ceil(3));
    }
    let at = recipes.last().map(|last| &last.0).filter(|_| seed % 2 == 1);
    let tightening = tighten(problem, WORK, at);
    let program = &tightening.applied_to(problem).unwrap();
    (recipes.iter()).for_each(|recipe| assert_holds(program, &recipe.0, text));
    for stage in Tightening::STAGES {
        let strengthened = Strengthened { problem, program };
        let compiled = compile(&strengthened, stage, StageOptions::default(), at).unwrap();
        for (recipe, objective) in recipes.iter().step_by(10) {
            let columns = compiled.start(program, recipe);
            assert!(compiled.milp.admits(&columns), "{stage:?}\n{text}");
            let error = (compiled.milp.objective(&columns) - objective).abs();
            assert!(error <= 1e-5 * (1.0 + objective.abs()), "{stage:?}\n{text}");
        }
    }
    Some(tightening)
}

#[test]
fn every_row_and_range_holds_at_the_recipes_of_portfolios() {
    let count = seeds(30);
    let all: Vec<Tightening> = (0..count)
        .filter_map(|seed| checked(&portfolio(seed), seed))
        .collect();
    let with = |has: &dyn Fn(&Tightening) -> bool| all.iter().filter(|it| has(it)).count() as u64;
    assert!(with(&|it| it.values.len() == 4) > count / 2);
    assert!(with(&|it| it.prices.iter().any(|&price| price != 0.0)) > 0);
    assert!(with(&|it| it.sums.iter().any(|sum| sum.pool.is_some())) > count / 10);
    assert!(with(&|it| it.sums.iter().any(|sum| sum.pool.is_none())) > count / 10);
    assert_eq!(
        with(&|it| it.sums.iter().any(|sum| sum.products.len() == 4)),
        0
    );
}

#[test]
fn every_row_and_range_holds_at_the_recipes_of_networks_and_formulas() {
    let text = |seed| [random_model, random_network, random_formulas][seed as usize % 3](seed);
    let all = (0..seeds(90)).filter_map(|seed| checked(&text(seed), seed));
    assert!(all.filter(|it| !it.ranges.is_empty()).count() as u64 > seeds(90) / 4);
}

#[test]
fn every_row_and_range_holds_with_semidefinite_families() {
    let all = (0..seeds(12)).filter_map(|seed| checked(&random_families(seed), seed));
    assert!(all.filter(|it| !it.values.is_empty()).count() > 0);
}

#[test]
fn the_same_work_proves_the_same() {
    let (model, program) = load(&portfolio(0));
    let problem = Formulation::new(&model, &program);
    assert_eq!(tighten(&problem, WORK, None), tighten(&problem, WORK, None));
}

/// Even McCormick's LP, the weakest, reaches it.
#[cfg(feature = "highs")]
#[test]
fn the_lp_of_a_tightened_program_has_the_lagrangian_bound() {
    use super::{rows::add_rows, work};
    use crate::search::{Hooks, Search};
    use crate::solver::{Job, built_in};
    use crate::stage::Stage;
    let lp_bound = |problem: &dyn crate::program::Problem, stage| {
        let milp = compile(problem, stage, StageOptions::default(), None)
            .unwrap()
            .milp;
        let job = Job {
            time_limit: std::time::Duration::from_secs(600),
            gap: 0.0,
            start: None,
            cancelled: &|| false,
        };
        let point = built_in().unwrap().solve(&milp, &job).unwrap().point;
        point.map_or(f64::INFINITY, |point| {
            milp.sense.sign() * milp.objective(&point)
        })
    };
    let mut stronger = 0;
    for text in (0..seeds(20)).map(portfolio) {
        let ((model, plain), settings) = (load(&text), work::settings(WORK));
        let problem = &Formulation::new(&model, &plain);
        let search = Search::new(
            problem,
            &settings,
            Hooks::default(),
            std::time::Instant::now(),
        );
        let Some(proven) = work::decompose(&search).filter(|_| search.recipe().is_some()) else {
            continue;
        };
        let charges = plain.structure.links.iter().zip(&proven.prices);
        let lagrangian = plain.structure.separable_constant.unwrap()
            + proven.singles.iter().sum::<f64>()
            - charges.map(|(link, price)| price * link.bound).sum::<f64>();
        let mut tightening = Tightening::default();
        add_rows(&mut tightening, &search, &proven, f64::INFINITY);
        let program = &tightening.applied_to(problem).unwrap();
        let size = search.objective_size() + proven.singles.iter().map(|it| it.abs()).sum::<f64>();
        for stage in [Stage::Mccormick, Stage::Tight] {
            let bound = lp_bound(&Strengthened { problem, program }, stage);
            let allowed = lagrangian - 1.1e-4 * size..=search.objective() + 1e-6 * size;
            assert!(
                allowed.contains(&bound),
                "{bound} outside {allowed:?}\n{text}"
            );
            stronger += u64::from(bound > lp_bound(problem, stage) + 1e-3 * size);
        }
    }
    assert!(stronger > seeds(20) / 2, "{stronger}");
}
