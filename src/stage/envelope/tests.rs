use super::{Curve, Term, planes};
use crate::algebra::{Function, Interval, Power, Side};
use crate::stage::scaling::Scaling;

/// Those that have an envelope on this range of x.
fn terms(x: Interval) -> impl Iterator<Item = Term> {
    let cube = (x.lower >= 0.0).then_some(Term::Cube);
    [Term::Square, Term::Bilinear, Term::SquareTimes]
        .into_iter()
        .chain(cube)
}

fn value(term: Term, x: f64, y: f64) -> f64 {
    match term {
        Term::Square => x * x,
        Term::Cube => x * x * x,
        Term::Bilinear => x * y,
        Term::SquareTimes => x * x * y,
    }
}

/// Some start at 0, some are a point, and some are a hair wide.
fn random_range(random: &mut fastrand::Rng) -> Interval {
    let lower = [0.0, 0.0, random.f64(), -random.f64()][random.usize(0..4)];
    Interval::new(
        lower,
        lower + [0.0, 1e-12, random.f64(), random.f64()][random.usize(0..4)],
    )
}

fn random_point(random: &mut fastrand::Rng, range: Interval) -> f64 {
    range.at([0.0, 1.0, random.f64(), random.f64()][random.usize(0..4)])
}

/// The values that the planes leave to the term's column at a point.
fn admitted(term: Term, box_x: Interval, box_y: Interval, x: f64, y: f64) -> Interval {
    planes(term, box_x, box_y)
        .iter()
        .fold(Interval::REALS, |admitted, plane| {
            let height = plane.x * x + plane.y * y + plane.constant;
            admitted.intersect(if plane.under {
                Interval::at_least(height)
            } else {
                Interval::at_most(height)
            })
        })
}

#[test]
fn no_plane_cuts_off_a_true_point_and_the_corners_are_exact() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..20_000 {
        let (box_x, box_y) = (random_range(&mut random), random_range(&mut random));
        let (x, y) = (
            random_point(&mut random, box_x),
            random_point(&mut random, box_y),
        );
        for term in terms(box_x) {
            assert!(
                admitted(term, box_x, box_y, x, y).distance(value(term, x, y)) < 1e-13,
                "{term:?} {box_x:?} {box_y:?}"
            );
            assert!(
                admitted(term, box_x, box_y, box_x.upper, box_y.lower).width() < 1e-13,
                "{term:?}"
            );
        }
    }
}

#[test]
fn half_a_range_never_admits_more() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..20_000 {
        let parent = [random_range(&mut random), random_range(&mut random)];
        let (mut half, split) = (parent, random.usize(0..2));
        let start = f64::from(random.u8(0..2)) / 2.0;
        half[split] = Interval::new(parent[split].at(start), parent[split].at(start + 0.5));
        let [x, y] = half.map(|range| random_point(&mut random, range));
        // Eq. (7) nests only where x keeps its sign.
        for term in
            terms(parent[0]).filter(|&term| term != Term::SquareTimes || parent[0].lower >= 0.0)
        {
            let (wide, narrow) = (
                admitted(term, parent[0], parent[1], x, y),
                admitted(term, half[0], half[1], x, y),
            );
            assert!(
                narrow.lower > wide.lower - 1e-13 && narrow.upper < wide.upper + 1e-13,
                "{term:?} {parent:?}"
            );
        }
    }
}

#[test]
fn the_planes_below_x2y_are_the_corrected_equation_7() {
    let ((xl, xu), (yl, yu), (x, y)) = ((0.2, 0.9), (0.1, 0.7), (0.45, 0.3));
    let mut expected = [
        xl * (xl * (y - 2.0 * yl) + 2.0 * x * yl),
        xu * (xu * (y - 2.0 * yu) + 2.0 * x * yu),
        xl * (-xl * yl + xu * (y - yu) + x * (yl + yu)),
        xu * (xl * (y - yl) - xu * yu + x * (yl + yu)),
    ];
    let all = planes(
        Term::SquareTimes,
        Interval::new(xl, xu),
        Interval::new(yl, yu),
    );
    let mut heights: Vec<f64> = all
        .iter()
        .filter(|plane| plane.under)
        .map(|plane| plane.x * x + plane.y * y + plane.constant)
        .collect();
    expected.sort_by(f64::total_cmp);
    heights.sort_by(f64::total_cmp);
    assert_eq!(heights.len(), 4);
    assert!(
        heights
            .iter()
            .zip(expected)
            .all(|(height, expected)| (height - expected).abs() < 1e-15)
    );
}

#[test]
fn no_line_of_a_curve_cuts_off_a_true_point() {
    let mut random = fastrand::Rng::with_seed(4);
    let others = [
        Function::Ramp,
        Function::RECIPROCAL,
        Function::Power(Power(3.0)),
    ];
    let mut sloping = 0;
    for &function in Function::NAMED.iter().chain(&others).cycle().take(800) {
        let scalings = [(); 2].map(|()| Scaling {
            offset: random.f64() - 0.3,
            scale: 0.1 + 3.0 * random.f64(),
        });
        let (curve, range) = (
            Curve {
                function,
                operand: 0,
                value: 1,
                scalings,
            },
            random_range(&mut random),
        );
        for side in Side::BOTH {
            for plane in curve.planes(side, range, Interval::new(-1e9, 1e9)) {
                let x = random_point(&mut random, range);
                let value = scalings[1].column(function.value(scalings[0].variable(x)));
                let excess = side.sign() * (plane.x * x + plane.constant - value);
                assert!(value.is_nan() || excess < 1e-9, "{curve:?} {range:?} {x}");
                sloping += usize::from(plane.x != 0.0 && !value.is_nan());
            }
        }
    }
    assert!(sloping > 800);
}
