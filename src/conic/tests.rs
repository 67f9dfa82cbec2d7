use super::cholesky::Cholesky;
use super::{ConicProgram, InteriorPoint, MomentMatrix, Pattern, RowKind, Stopping};
use crate::algebra::Interval;

#[test]
fn the_factorisation_solves_quasi_definite_systems() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let (columns, density) = (random.usize(1..70), random.f64().powi(2));
        let size = columns + random.usize(0..6);
        let mut matrix = vec![vec![0.0; size]; size];
        for (i, j) in (0..size).flat_map(|i| (0..i.min(columns)).map(move |j| (i, j))) {
            if random.f64() < density {
                let entry = random.f64() - 0.5;
                (matrix[i][j], matrix[j][i]) = (entry, entry);
            }
        }
        let adjacent = |line: &Vec<f64>| {
            (0..size as u32)
                .filter(|&j| line[j as usize] != 0.0)
                .collect()
        };
        let neighbours = matrix.iter().map(adjacent).collect();
        for (i, line) in matrix.iter_mut().enumerate() {
            line[i] = if i < columns { size as f64 } else { -0.01 };
        }
        let cholesky = Cholesky::analyse(neighbours, columns as u32, f64::INFINITY).unwrap();
        let (mut factor, scratch) = (vec![0.0; cholesky.entry_count()], &mut Vec::new());
        for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            if matrix[i][j] != 0.0 {
                factor[cholesky.slot(i as u32, j as u32) as usize] = matrix[i][j];
            }
        }
        assert!(cholesky.factor(&mut factor, scratch));
        let wanted: Vec<f64> = (0..size).map(|_| random.f64()).collect();
        let times_wanted = |line: &Vec<f64>| line.iter().zip(&wanted).map(|(a, x)| a * x).sum();
        let mut side: Vec<f64> = matrix.iter().map(times_wanted).collect();
        cholesky.solve(&factor, &mut side, scratch);
        for (found, wanted) in side.iter().zip(&wanted) {
            assert!((found - wanted).abs() < 1e-9, "{found} for {wanted}");
        }
    }
}

/// The proven bound on `(x − y)² + (x − 0.3)² − 0.09` over the unit square, with `x + y` in `sum`, after
/// at most so many steps. The columns are 1, x, y, x², xy and y².
fn bound_with(sum: Interval, steps: usize) -> f64 {
    let mut program = ConicProgram {
        cost: vec![0.0, -0.6, 0.0, 2.0, -2.0, 1.0],
        ..ConicProgram::default()
    };
    for (linear, square) in [(1, 3), (2, 5)] {
        program.add_row(
            [(linear, 1.0), (square, -1.0)].into_iter(),
            Interval::at_least(0.0),
        );
    }
    program.add_row([(1, 1.0), (2, 1.0)].into_iter(), sum);
    let last = RowKind {
        is_equation: sum.is_point(),
        is_bordered: true,
    };
    let matrix = MomentMatrix {
        order: 3,
        columns: vec![0, 1, 2, 1, 3, 4, 2, 4, 5],
        subtracted: Vec::new(),
    };
    let kinds = vec![RowKind::default(), RowKind::default(), last];
    let pattern = Pattern::analyse(&program, kinds, vec![matrix], f64::INFINITY).unwrap();
    let (mut method, asked) = (InteriorPoint::default(), std::cell::Cell::new(0));
    let stopping = Stopping {
        cutoff: 10.0,
        accuracy: &|_| 1e-7,
        stop: &|| asked.replace(asked.get() + 1) >= steps,
    };
    let centre = [1.0, 0.5, 0.5, 1.0 / 3.0, 0.25, 1.0 / 3.0];
    method.solve(&pattern, &program, &centre, None, stopping);
    method.proven_bound(&pattern, &program)
}

#[test]
fn the_bound_reaches_the_optimum_of_a_convex_quadratic_and_never_passes_it() {
    // With x + y = 1, the optimum is at x = 0.46.
    let on_the_line = 0.08f64.powi(2) + 0.16f64.powi(2) - 0.09;
    for (sum, optimum) in [
        (Interval::at_least(0.1), -0.09),
        (Interval::at_least(1.0), on_the_line),
        (Interval::point(1.0), on_the_line),
    ] {
        for steps in 0..30 {
            assert!(bound_with(sum, steps) <= optimum, "{sum:?} after {steps}");
        }
        let bound = bound_with(sum, usize::MAX);
        assert!(
            (optimum - 1e-6..=optimum).contains(&bound),
            "{sum:?}: {bound}"
        );
    }
}

#[test]
fn only_rows_without_a_point_give_an_infinite_bound() {
    assert_eq!(
        bound_with(Interval::at_least(2.1), usize::MAX),
        f64::INFINITY
    );
    // The one point is (1, 1).
    assert!(bound_with(Interval::at_least(2.0), usize::MAX) <= 0.4);
}
