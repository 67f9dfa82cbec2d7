//! One property test for all operators: ranges, estimators and derivatives against values.

use super::{Function, Power, Side};
use crate::algebra::Interval;
use crate::testing::seeds;
use fastrand::Rng;

fn functions() -> Vec<Function> {
    let powers = [
        2.0, 3.0, 4.0, 7.0, -1.0, -2.0, -3.0, -4.0, -5.0, 0.8, 1.25, -0.5, -1.5, 2.5,
    ];
    let mut all: Vec<Function> = powers.map(|p| Function::Power(Power(p))).into();
    all.extend(Function::NAMED);
    all.push(Function::Ramp);
    all
}

/// Wide and narrow, of either sign, and often with an end at 0.
fn random_range(random: &mut Rng) -> Interval {
    let mut end = || match random.u8(0..6) {
        0 => [0.0, -0.0][random.usize(..2)],
        kind => (random.f64() - if kind < 3 { 0.5 } else { 0.0 }) * 10f64.powi(random.i32(-3..3)),
    };
    let (a, b) = (end(), end());
    Interval::spanning(
        a,
        if random.u8(0..8) == 0 {
            a + 1e-7 * b
        } else {
            b
        },
    )
}

#[test]
fn ranges_estimators_and_derivatives_agree_with_values() {
    let (mut points, mut lines) = (0, 0);
    for seed in 0..seeds(300) {
        let mut random = Rng::with_seed(seed);
        for function in functions() {
            let range = random_range(&mut random);
            let near = range.at(random.f64());
            let estimators = Side::BOTH.map(|side| (side, function.estimator(side, range, near)));
            let wanted =
                Interval::spanning(function.value(near), function.value(range.at(random.f64())));
            let place = format!("{function:?} on {range:?}, seed {seed}");
            let shares = (0..=40)
                .map(|step| f64::from(step) / 40.0)
                .chain([1e-9, 1.0 - 1e-9]);
            for x in shares
                .map(|share| range.at(share))
                .chain([near, range.clamp(0.0)])
            {
                let y = function.value(x);
                if y.is_nan() {
                    continue;
                }
                points += 1;
                assert_eq!(
                    function.image(range).expect(&place).distance(y),
                    0.0,
                    "{place}"
                );
                for values in [Interval::point(y), wanted.hull(Interval::point(y))] {
                    let back = function.preimage(values, range).expect(&place);
                    assert_eq!(back.distance(x), 0.0, "{place}: {x} for {values:?}");
                }
                for (side, line) in estimators {
                    let Some(line) = line else { continue };
                    lines += 1;
                    let slack = 2.0 * f64::EPSILON * (line.slope * x).abs();
                    assert!(
                        side.sign() * (line.at(x) - y) <= slack,
                        "{place}: {side:?} at {x}"
                    );
                }
                let step = 1e-5 * x.abs().min(1.0);
                let quotient = (function.value(x + step) - function.value(x - step)) / (2.0 * step);
                if quotient.is_finite() {
                    let allowed = 1e-6 * quotient.abs() + 1e-14 * y.abs() / step;
                    assert!(
                        (function.derivative(x) - quotient).abs() <= allowed,
                        "{place}: slope at {x}"
                    );
                }
            }
        }
    }
    assert!(lines > points, "most ranges have estimators on both sides");
}

/// Validity alone is met by returning the reals. The compiler also relies on tightness: the infinite
/// end of an image tells which way a pole goes, and a preimage becomes the bound of a restated limit.
#[test]
fn ranges_that_end_at_zero_are_tight_from_either_side() {
    for seed in 0..seeds(50) {
        let mut random = Rng::with_seed(seed);
        for function in functions() {
            for (zero, side) in [(0.0, 1.0), (-0.0, 1.0), (0.0, -1.0), (-0.0, -1.0)] {
                let far = side * (0.1 + 10.0 * random.f64());
                let range = match side > 0.0 {
                    true => Interval::new(zero, far),
                    false => Interval::new(far, zero),
                };
                let (near_value, far_value) = (function.value(1e-40 * far), function.value(far));
                if far_value.is_nan() {
                    continue;
                }
                let place = format!("{function:?} on {range:?}");
                let at_zero = match function.value(0.0) {
                    pole if pole.is_nan() => near_value.signum() * f64::INFINITY,
                    value => value,
                };
                let expected = Interval::spanning(at_zero, far_value);
                let image = function.image(range).expect(&place);
                for (end, expected) in
                    [(image.lower, expected.lower), (image.upper, expected.upper)]
                {
                    let is_close =
                        expected.is_finite() && (end - expected).abs() <= 1e-12 * expected.abs();
                    assert!(
                        end == expected || is_close,
                        "{place}: the image is {image:?}"
                    );
                }
                if near_value != far_value {
                    let x = range.at(0.1 + 0.8 * random.f64());
                    let back = function
                        .preimage(Interval::point(function.value(x)), range)
                        .expect(&place);
                    assert!(back.width() <= 1e-9 * x.abs(), "{place}: {back:?} for {x}");
                }
                let beyond = Interval::new(f64::MIN, expected.lower - 1.0);
                if beyond.is_finite() {
                    assert_eq!(function.preimage(beyond, range), None, "{place}");
                }
            }
        }
    }
}

#[test]
fn estimators_touch_the_envelope() {
    let cube = Function::Power(Power(3.0));
    // On [-2, 2] the convex envelope of x³ is the line from (-2, -8) to its tangent point at 1.
    let cases = [
        (cube, Side::Below, (-2.0, 2.0), 0.0, -2.0),
        (cube, Side::Below, (-2.0, 2.0), 1.5, 3.375),
        (cube, Side::Above, (-2.0, 2.0), 0.0, 2.0),
        (Function::Abs, Side::Above, (-1.0, 3.0), 0.0, 1.5),
        (Function::Abs, Side::Below, (-1.0, 3.0), -0.5, 0.5),
        (Function::Ramp, Side::Below, (-1.0, 3.0), 2.0, 2.0),
        (Function::Ramp, Side::Above, (-1.0, 3.0), 1.0, 1.5),
        (Function::SQRT, Side::Below, (-5.0, 4.0), 1.0, 0.5),
        (Function::RECIPROCAL, Side::Below, (0.0, 4.0), 2.0, 0.5),
    ];
    for (function, side, (lower, upper), x, envelope) in cases {
        let line = function
            .estimator(side, Interval::new(lower, upper), x)
            .unwrap();
        assert!(
            (line.at(x) - envelope).abs() < 1e-6,
            "{function:?} {side:?} at {x}"
        );
    }
    let across_a_pole = Function::RECIPROCAL.estimator(Side::Below, Interval::new(-1.0, 1.0), 0.5);
    assert_eq!(across_a_pole, None);
}
