use super::{Cut, Frame, Goal, Lifting, Relaxation};
use crate::algebra::Interval;
use crate::testing::{feasible_recipes, load, random_model, seeds};

/// A random box round a point. Some of its ranges are the point alone.
pub(super) fn box_round(
    point: &[f64],
    bounds: &[Interval],
    random: &mut fastrand::Rng,
) -> Vec<Interval> {
    let range = |(&value, bounds): (&f64, &Interval)| {
        let mut reach = || [0.0, 1e-9, random.f64(), 1.0][random.usize(0..4)] * bounds.width();
        Interval::new(bounds.clamp(value) - reach(), bounds.clamp(value) + reach())
            .intersect(*bounds)
    };
    point.iter().zip(bounds).map(range).collect()
}

#[test]
fn no_cut_and_no_narrowing_loses_a_true_point() {
    let (mut random, mut relaxation, mut narrowed) =
        (fastrand::Rng::with_seed(7), Relaxation::default(), 0);
    for seed in 0..seeds(300) {
        let text = random_model(seed);
        let (model, program) = load(&text);
        let lifting = Lifting::new(&program);
        for (recipe, _) in feasible_recipes(&model, &program, 200)
            .into_iter()
            .step_by(20)
        {
            let point = program.point(&recipe);
            if program
                .rows
                .iter()
                .any(|row| row.allowed.distance(row.polynomial.value(&point)) > 1e-13)
            {
                continue;
            }
            let (bounds, objective) = (
                box_round(&point, &program.bounds, &mut random),
                program.objective.value(&point),
            );
            relaxation.load(&lifting, &bounds, None);
            let goal = Goal {
                cutoff: f64::INFINITY,
                precision: 0.0,
                stall: 0.0,
                thorough: true,
                most_work: u64::MAX,
                stop: &|| false,
            };
            assert!(
                relaxation.solve(&lifting, goal).0 <= objective + 1e-9,
                "{text}"
            );

            let mut frame = Frame::default();
            frame.set(&lifting, &bounds);
            let positions: Vec<f64> = (0..point.len())
                .map(|var| frame.position(var as u32, point[var]).clamp(0.0, 1.0))
                .collect();
            for cut in Cut::standard(&lifting, &frame)
                .into_iter()
                .chain(relaxation.binding_cuts())
            {
                let mut entries = Vec::new();
                let constant = cut.write(&lifting, &frame, &mut entries);
                let value: f64 = entries
                    .iter()
                    .map(|&(column, c)| {
                        c * lifting.columns[column as usize].monomial.value(&positions)
                    })
                    .sum();
                assert!(value + constant > -1e-12, "{cut:?}\n{text}");
            }

            let mut narrower = bounds.clone();
            relaxation.dbbt(&lifting, objective + 1e-6, &mut narrower);
            assert!(
                relaxation.obbt(
                    &lifting,
                    &lifting.nonlinear,
                    objective + 1e-6,
                    &mut narrower,
                    u64::MAX,
                    &|| false
                ),
                "{text}"
            );
            assert!(
                narrower
                    .iter()
                    .zip(&point)
                    .all(|(bounds, &value)| bounds.distance(value) < 1e-9),
                "{text}"
            );
            narrowed += u64::from(narrower != bounds);
        }
    }
    assert!(narrowed > seeds(300) / 2);
}
