//! `(x − at)²` for the repeated factor x of a monomial, times t or 1 − t of the third factor if there
//! is one. A key's `variant` is 1 for 1 − t.

use super::rlt::{bound_factor, most_negative};
use super::separator::{Key, LpPoint, Separator};
use crate::algebra::{Shape, Var};
use crate::relax::lifted::{BySubset, LiftedColumn};
use crate::relax::lifting::{Frame, Lifting, multiply_out};

const LEAST_VIOLATION: f64 = 1e-5;
/// The interior points of tangency of the cuts in an emitted file, as fractions of the variable's range.
const STANDARD_PLACES: [f64; 3] = [0.25, 0.5, 0.75];

pub struct Tangents;

/// The repeated variable of a monomial, and the position of the third factor (3 if there is none).
fn repeated(lifted: &LiftedColumn) -> Option<(Var, usize)> {
    match lifted.monomial.shape() {
        Shape::Square(x) => Some((x, 3)),
        Shape::Cube(x) => Some((x, 2)),
        Shape::SquareTimes { squared, linear } => {
            Some((squared, if linear < squared { 0 } else { 2 }))
        }
        _ => None,
    }
}

impl Separator for Tangents {
    fn name(&self) -> &'static str {
        "tangents"
    }

    fn is_optional(&self) -> bool {
        true
    }

    /// The most violated tangent is the one at the mean of x, weighted by the third factor.
    fn separate(&self, point: LpPoint, found: &mut dyn FnMut(Key)) {
        for (index, lifted) in point.lifting.products() {
            let Some((x, third)) = repeated(lifted) else {
                continue;
            };
            let value = |subset: usize| point.values[lifted.divisors[subset] as usize];
            let powers = if third == 0 { [0, 2, 6] } else { [0, 1, 3] };
            let weigh = |upper: bool| {
                let [mass, first, second] = powers.map(|subset| match (third, upper) {
                    (3, _) => value(subset),
                    (_, false) => value(subset | 1 << third),
                    (_, true) => value(subset) - value(subset | 1 << third),
                });
                let at = (first / mass.max(1e-12)).clamp(0.0, 1.0);
                (upper, at, 2.0 * at * first - second - at * at * mass)
            };
            let (lower, upper) = (weigh(false), weigh(third < 3));
            let (upper, at, violation) = if upper.2 > lower.2 { upper } else { lower };
            if violation > LEAST_VIOLATION
                && violation > most_negative(lifted, point.values).1 * 1.01 + LEAST_VIOLATION
            {
                let at = point.frame.bounds[x as usize].at(at);
                found(Key {
                    index,
                    variant: upper.into(),
                    at,
                    ..Key::default()
                });
            }
        }
    }

    fn standard(&self, lifting: &Lifting, frame: &Frame, found: &mut dyn FnMut(Key)) {
        for (index, lifted) in lifting.products() {
            let Some((x, third)) = repeated(lifted) else {
                continue;
            };
            for at in STANDARD_PLACES.map(|share| frame.bounds[x as usize].at(share)) {
                (0..=u8::from(third < 3)).for_each(|variant| {
                    found(Key {
                        index,
                        variant,
                        at,
                        ..Key::default()
                    })
                });
            }
        }
    }

    fn write(
        &self,
        key: Key,
        lifting: &Lifting,
        frame: &Frame,
        entries: &mut Vec<(u32, f64)>,
    ) -> f64 {
        let coefficients = self.by_subset(key, lifting, frame).unwrap_or_default();
        lifting.columns[key.index as usize].spread(coefficients, entries)
    }

    fn by_subset(&self, key: Key, lifting: &Lifting, frame: &Frame) -> Option<BySubset<f64>> {
        let lifted = &lifting.columns[key.index as usize];
        let (x, third) = repeated(lifted)?;
        let at = frame.position(x, key.at).clamp(0.0, 1.0);
        let factor = |k| {
            if k == third {
                bound_factor(key.variant == 1)
            } else {
                (-at, 1.0)
            }
        };
        Some(multiply_out((0..lifted.monomial.degree()).map(factor)))
    }
}
