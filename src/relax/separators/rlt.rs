//! Products of bound factors (RLT, Sherali and Adams): over a monomial's factors, of t or of 1 − t.
//! For xy these are McCormick's rows. A key's `variant` has a bit for each factor that is 1 − t.

use super::separator::{Key, LpPoint, Separator};
use crate::relax::lifted::{BySubset, LiftedColumn};
use crate::relax::lifting::{Frame, Lifting, multiply_out};

const LEAST_VIOLATION: f64 = 1e-7;

pub struct BoundFactors;

pub fn bound_factor(upper: bool) -> (f64, f64) {
    if upper { (1.0, -1.0) } else { (0.0, 1.0) }
}

fn coefficients(key: Key, lifting: &Lifting) -> BySubset<f64> {
    let degree = lifting.columns[key.index as usize].monomial.degree();
    multiply_out((0..degree).map(|k| bound_factor(key.variant >> k & 1 == 1)))
}

impl Separator for BoundFactors {
    fn name(&self) -> &'static str {
        "rlt"
    }

    fn is_optional(&self) -> bool {
        false
    }

    fn is_finite(&self) -> bool {
        true
    }

    fn separate(&self, point: LpPoint, found: &mut dyn FnMut(Key)) {
        for (index, lifted) in point.lifting.products() {
            let (variant, violation) = most_negative(lifted, point.values);
            if violation > LEAST_VIOLATION {
                found(Key {
                    index,
                    variant,
                    ..Key::default()
                });
            }
        }
    }

    /// Every distinct product of bound factors, except the product of all t, which is the column's own lower bound.
    fn standard(&self, lifting: &Lifting, _: &Frame, found: &mut dyn FnMut(Key)) {
        for (index, lifted) in lifting.products() {
            let factors = lifted.monomial.factors();
            let is_distinct = |&upper: &u8| {
                (1..factors.len())
                    .all(|k| factors[k] != factors[k - 1] || upper >> k & 1 <= upper >> (k - 1) & 1)
            };
            for variant in (1..lifted.subsets as u8).filter(is_distinct) {
                found(Key {
                    index,
                    variant,
                    ..Key::default()
                });
            }
        }
    }

    fn write(&self, key: Key, lifting: &Lifting, _: &Frame, entries: &mut Vec<(u32, f64)>) -> f64 {
        lifting.columns[key.index as usize].spread(coefficients(key, lifting), entries)
    }

    fn by_subset(&self, key: Key, lifting: &Lifting, _: &Frame) -> Option<BySubset<f64>> {
        Some(coefficients(key, lifting))
    }
}

/// The variant that is most negative at `point`, and by how much.
pub fn most_negative(lifted: &LiftedColumn, point: &[f64]) -> (u8, f64) {
    // Möbius inversion: entry s ends as the product with t for the factors in s, and 1 - t for the rest.
    let mut values = lifted.divisors.map(|divisor| point[divisor as usize]);
    let mut bit = 1;
    while bit < lifted.subsets {
        for subset in (0..lifted.subsets).filter(|subset| subset & bit == 0) {
            values[subset] -= values[subset | bit];
        }
        bit <<= 1;
    }
    let worst = (0..lifted.subsets).fold(0, |worst, subset| {
        if values[subset] < values[worst] {
            subset
        } else {
            worst
        }
    });
    ((lifted.subsets - 1 - worst) as u8, -values[worst])
}
