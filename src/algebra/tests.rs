use super::{Interval, Monomial, Polynomial};

fn random_polynomial(random: &mut fastrand::Rng, most_degree: usize) -> Polynomial {
    let mut term = || {
        let factors: Vec<u32> = (0..random.usize(0..=most_degree))
            .map(|_| random.u32(0..4))
            .collect();
        (Monomial::product(&factors), 10.0 * random.f64() - 5.0)
    };
    (0..12).map(|_| term()).collect()
}

#[test]
fn gradients_match_finite_differences() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..2000 {
        let polynomial = random_polynomial(&mut random, 3);
        let point: [f64; 4] = std::array::from_fn(|_| random.f64());
        let mut gradient = [0.0; 4];
        polynomial.gradient(&point, |var, slope| gradient[var as usize] += slope);
        for (var, slope) in gradient.into_iter().enumerate() {
            let at = |step: f64| {
                polynomial.value(&std::array::from_fn::<_, 4, _>(|k| {
                    point[k] + if k == var { step } else { 0.0 }
                }))
            };
            assert!(((at(1e-5) - at(-1e-5)) / 2e-5 - slope).abs() < 1e-7);
        }
    }
}

#[test]
fn a_range_holds_every_value() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..5000 {
        let polynomial = random_polynomial(&mut random, 3);
        let bounds: [Interval; 4] = std::array::from_fn(|_| {
            Interval::new(0.0, random.f64().max(0.2) - 0.2).shifted(random.f64() - 0.5)
        });
        let point = bounds.map(|bounds| bounds.at(random.f64()));
        assert!(polynomial.range(&bounds).distance(polynomial.value(&point)) < 1e-12);
    }
}

#[test]
fn products_multiply_values_and_stop_at_degree_three() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..500 {
        let (a, b) = (
            random_polynomial(&mut random, 1),
            random_polynomial(&mut random, 2),
        );
        let point: [f64; 4] = std::array::from_fn(|_| random.f64());
        assert!(
            (a.times(&b).unwrap().value(&point) - a.value(&point) * b.value(&point)).abs() < 1e-10
        );
        assert_eq!(b.times(&b).is_none(), b.degree() == 2);
    }
}
