use super::{Semidefinite, SemidefiniteForm};
use crate::algebra::Interval;
use crate::conic::Stopping;
use crate::program::Program;
use crate::relax::tests::box_round;
use crate::relax::{Goal, Lifting, Relaxation};
use crate::testing::{feasible_recipes, load, random_families, random_model, seeds};

fn form_of(program: &Program) -> Option<SemidefiniteForm> {
    SemidefiniteForm::new(program, Lifting::new(program), f64::INFINITY)
}

fn bound_on(
    relaxation: &mut Semidefinite,
    form: &SemidefiniteForm,
    bounds: &[Interval],
    cutoff: f64,
) -> f64 {
    let stopping = Stopping {
        cutoff,
        accuracy: &|_| 1e-6,
        stop: &|| false,
    };
    relaxation.bound(form, &form.lifting.objective, bounds, None, stopping)
}

#[test]
fn no_bound_no_cut_and_no_narrowing_loses_a_true_point() {
    let (mut random, mut relaxation) = (fastrand::Rng::with_seed(7), Semidefinite::default());
    let (mut cuts, mut narrowed) = (0, 0);
    for seed in 0..seeds(30) {
        let text = random_families(seed);
        let (model, program) = load(&text);
        let form = form_of(&program).unwrap();
        let recipes = feasible_recipes(&model, &program, 600);
        for (position, (recipe, _)) in recipes.iter().rev().step_by(15).take(3).enumerate() {
            let point = program.point(recipe);
            if (program.rows.iter())
                .any(|row| row.allowed.distance(row.polynomial.value(&point)) > 1e-13)
            {
                continue;
            }
            let mut bounds = match position {
                0 => program.bounds.clone(),
                _ => box_round(&point, &program.bounds, &mut random),
            };
            let objective = program.objective.value(&point);
            for cutoff in [objective + 1e-6, objective + 0.1] {
                assert!(
                    bound_on(&mut relaxation, &form, &bounds, cutoff) <= objective + 1e-9,
                    "{text}"
                );
            }
            assert!(
                bound_on(&mut relaxation, &form, &bounds, f64::INFINITY) <= objective + 1e-9,
                "{text}"
            );
            let frame = relaxation.solution().0;
            let position_of =
                |(var, &value): (u32, &f64)| frame.position(var, value).clamp(0.0, 1.0);
            let positions: Vec<f64> = (0..).zip(&point).map(position_of).collect();
            for cut in relaxation.cuts(&form) {
                let term = |&(column, c): &(u32, f64)| {
                    c * form.lifting.columns[column as usize]
                        .monomial
                        .value(&positions)
                };
                let size: f64 = cut.entries.iter().map(|entry| entry.1.abs()).sum();
                assert!(
                    cut.entries.iter().map(term).sum::<f64>() >= cut.least - 1e-9 * size,
                    "{text}"
                );
                cuts += 1;
            }
            if position == 0 && seed % 3 == 0 {
                assert!(
                    relaxation.tighten(&form, &mut bounds, u64::MAX, &|| false),
                    "{text}"
                );
                assert!(
                    bounds
                        .iter()
                        .zip(&point)
                        .all(|(range, &value)| range.distance(value) < 1e-9),
                    "{text}"
                );
                narrowed += u64::from(bounds != program.bounds);
            }
        }
    }
    assert!(cuts > seeds(30) && narrowed > 0, "{cuts}, {narrowed}");
}

#[test]
fn it_is_exact_for_a_convex_objective_that_the_lp_is_not() {
    let text = "material a, b, c, d, e { cost = 1 }
        attribute spread = (a + b - c - 0.1)^2 + (a - b + d - 0.3)^2 + (b + c - d - e)^2 + 1
        product p { direct all; volume = 1 }
        minimize p.spread";
    let program = load(text).1;
    let form = form_of(&program).unwrap();
    let bound = bound_on(
        &mut Semidefinite::default(),
        &form,
        &program.bounds,
        f64::INFINITY,
    );
    assert!((1.0 - 1e-4..=1.0).contains(&bound), "{bound}");
    let (mut lp, lifting) = (Relaxation::default(), Lifting::new(&program));
    lp.load(&lifting, &program.bounds, None);
    let goal = Goal {
        cutoff: f64::INFINITY,
        precision: 0.0,
        stall: 0.0,
        thorough: true,
        most_work: u64::MAX,
        stop: &|| false,
    };
    assert!(lp.solve(&lifting, goal).0 < 0.99);
}

#[test]
fn pooling_and_three_materials_make_no_family() {
    for seed in 0..seeds(100) {
        let text = random_model(seed);
        let program = load(&text).1;
        let has_free_volumes = program.volumes.iter().any(|volume| !volume.is_point());
        assert!(has_free_volumes || form_of(&program).is_none(), "{text}");
    }
}
