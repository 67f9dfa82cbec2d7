//! Certificates against exact arithmetic: all data are integers, summed in `i128`.

use crate::algebra::Interval;
use crate::simplex::{Certificate, Effort, LpStatus, Place, Simplex};

/// Of any size up to `2^bits`.
fn whole(random: &mut fastrand::Rng, bits: u32) -> i128 {
    let most = 1 << random.u32(1..=bits);
    random.i128(-most..=most)
}

fn range(random: &mut fastrand::Rng, bits: u32) -> (i128, i128) {
    let lower = whole(random, bits);
    (lower, lower + whole(random, bits).abs())
}

fn interval((lower, upper): (i128, i128)) -> Interval {
    Interval::new(lower as f64, upper as f64)
}

fn least(slope: i128, (lower, upper): (i128, i128)) -> i128 {
    (slope * lower).min(slope * upper)
}

#[test]
fn a_bound_lies_just_below_the_exact_one() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..500 {
        let (columns, rows) = (random.usize(1..12), random.usize(1..200));
        let mut reduced: Vec<i128> = (0..columns).map(|_| whole(&mut random, 52)).collect();
        let boxes: Vec<_> = (0..columns).map(|_| range(&mut random, 20)).collect();
        let mut certificate =
            Certificate::new(&reduced.iter().map(|&c| c as f64).collect::<Vec<_>>());
        let (mut exact, mut size) = (0, 2f64.powi(52 + 21) * columns as f64);
        for _ in 0..rows {
            let entries: Vec<i128> = (0..columns).map(|_| whole(&mut random, 45)).collect();
            let (multiplier, sides) = (whole(&mut random, 45), range(&mut random, 50));
            // In every other case, each row is all but cancelled by its twin.
            for multiplier in [multiplier, 1 - multiplier].into_iter().take(1 + case % 2) {
                let line = (0..).zip(entries.iter().map(|&a| a as f64));
                certificate.add_row(multiplier as f64, interval(sides), line);
                exact += least(multiplier, sides);
                size += least(multiplier, sides).abs() as f64;
                for (reduced, entry) in reduced.iter_mut().zip(&entries) {
                    *reduced -= multiplier * entry;
                    size += (multiplier * entry).abs() as f64 * 2f64.powi(21);
                }
            }
        }
        exact += (reduced.iter().zip(&boxes))
            .map(|(&slope, &range)| least(slope, range))
            .sum::<i128>();
        let bound = certificate.bound(boxes.iter().copied().map(interval));
        assert!(bound.ceil() as i128 <= exact, "case {case}");
        let terms = (2 * rows + columns + 2) as f64;
        assert!(exact as f64 - bound <= 2.0 * terms * f64::EPSILON * size);
        for (sure, exact) in certificate.into_reduced_costs().into_iter().zip(reduced) {
            assert!(sure.abs().ceil() as i128 <= exact.abs() && sure * exact as f64 >= 0.0);
        }
    }
}

/// Each small term is lost in the large sum, so the error grows with their count.
#[test]
fn many_terms_that_round_the_same_way_are_allowed_for() {
    let (large, count) = (1i128 << 60, 100_000);
    let exact = large - 63 * count;
    let mut in_a_column = Certificate::new(&[large as f64]);
    let mut in_the_sides = Certificate::new(&[]);
    in_the_sides.add_row(1.0, Interval::point(large as f64), std::iter::empty());
    for _ in 0..count {
        in_a_column.add_row(1.0, Interval::point(0.0), [(0, 63.0)].into_iter());
        in_the_sides.add_row(1.0, Interval::point(-63.0), std::iter::empty());
    }
    assert!(in_a_column.bound([Interval::point(1.0)].into_iter()) as i128 <= exact);
    assert!(in_the_sides.bound(std::iter::empty()) as i128 <= exact);
}

#[test]
fn an_unused_penalty_costs_the_bound_nothing() {
    let mut certificate = Certificate::new(&[1.0, 1e15]);
    certificate.add_row(1.0, Interval::at_least(0.5), (0..).zip([1.0, 1.0]));
    let bound = certificate.bound([Interval::UNIT, Interval::at_least(0.0)].into_iter());
    assert!((0.5 - 1e-14..=0.5).contains(&bound), "{bound}");
}

#[test]
fn a_product_that_underflows_is_not_taken_for_zero() {
    let mut certificate = Certificate::new(&[0.0]);
    certificate.add_row(1e-200, Interval::point(0.0), [(0, 1e-200)].into_iter());
    assert!(certificate.bound([Interval::new(0.0, 1e300)].into_iter()) <= -1e-100);
}

/// Huge fixed columns cancel in a row, and leave `x ≥ 1/2`. A rounded scaling would move that.
#[test]
fn scaling_a_row_loses_no_point() {
    let mut random = fastrand::Rng::with_seed(2);
    for case in 0..500 {
        let (a, b) = (random.i32(1..1 << 20), random.i32(1..1 << 20));
        let (a, b, huge) = (f64::from(a), f64::from(b), 2f64.powi(random.i32(0..60)));
        let mut simplex = Simplex::default();
        simplex.add_column(1.0, Interval::UNIT, Place::Lower);
        simplex.add_column(0.0, Interval::point(b * huge), Place::Lower);
        simplex.add_column(0.0, Interval::point(a * huge), Place::Lower);
        let row = [(0, 6.0), (1, a), (2, -b)];
        simplex.add_row(&row, Interval::at_least(3.0), Place::Basic);
        assert_ne!(simplex.solve(Effort::default()), LpStatus::Infeasible);
        assert!(simplex.bound() <= 0.5, "case {case}: {}", simplex.bound());
    }
}

#[test]
fn an_entry_too_small_to_scale_still_counts() {
    let mut simplex = Simplex::default();
    simplex.add_column(1e300, Interval::UNIT, Place::Lower);
    simplex.add_column(0.0, Interval::new(0.0, 1e300), Place::Lower);
    let row = [(0, 1e30), (1, 1e-299)];
    simplex.add_row(&row, Interval::at_least(1.0), Place::Lower);
    assert_ne!(simplex.solve(Effort::default()), LpStatus::Infeasible);
    assert!(simplex.bound() <= 0.0);
}
