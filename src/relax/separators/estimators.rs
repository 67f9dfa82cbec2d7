//! Lines below and above each function, for one of `Lifting::applications`. A key's `variant` is 1
//! for a line above, and `at` is where the line touches the envelope.

use super::separator::{Key, LpPoint, Separator};
use crate::algebra::{Monomial, Side, rounding_of_sum};
use crate::relax::lifting::{Frame, Lifting};

const LEAST_VIOLATION: f64 = 1e-7;
/// The points of tangency of the cuts in an emitted file, as fractions of the operand's range.
const STANDARD_PLACES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

pub struct Estimators;

impl Separator for Estimators {
    fn name(&self) -> &'static str {
        "estimators"
    }

    fn is_optional(&self) -> bool {
        false
    }

    fn separate(&self, point: LpPoint, found: &mut dyn FnMut(Key)) {
        let mut entries = Vec::new();
        for (index, applied) in (0..).zip(&point.lifting.applications) {
            let [at, value] = [applied.operand, applied.value]
                .map(|var| point.frame.variable_value(point.lifting, var, point.values));
            let key = Key {
                index,
                variant: u8::from(value > applied.tangent(at).0),
                at,
                ..Key::default()
            };
            entries.clear();
            let constant = self.write(key, point.lifting, point.frame, &mut entries);
            let activity: f64 = entries
                .iter()
                .map(|&(column, c)| c * point.values[column as usize])
                .sum();
            if constant + activity < -LEAST_VIOLATION {
                found(key);
            }
        }
    }

    fn standard(&self, lifting: &Lifting, frame: &Frame, found: &mut dyn FnMut(Key)) {
        for (index, applied) in (0..).zip(&lifting.applications) {
            let range = frame.bounds[applied.operand as usize];
            for (variant, side) in (0..).zip(Side::BOTH) {
                let mut places = STANDARD_PLACES.map(|share| range.at(share)).to_vec();
                places.dedup_by_key(|at| applied.function.estimator(side, range, *at));
                places.into_iter().for_each(|at| {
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

    /// ±(value − line(operand)) ≥ 0, with its larger entry at 1.
    fn write(
        &self,
        key: Key,
        lifting: &Lifting,
        frame: &Frame,
        entries: &mut Vec<(u32, f64)>,
    ) -> f64 {
        let (applied, side) = (
            lifting.applications[key.index as usize],
            Side::BOTH[usize::from(key.variant)],
        );
        let [operand, value] =
            [applied.operand, applied.value].map(|var| frame.bounds[var as usize]);
        let Some(line) = applied.function.estimator(side, operand, key.at) else {
            return 0.0;
        };
        let slopes = [
            (applied.value, value.width()),
            (applied.operand, -line.slope * operand.width()),
        ];
        let size = slopes[0].1.abs().max(slopes[1].1.abs());
        if !size.is_normal() {
            return 0.0;
        }
        let entry = |(var, slope): (_, f64)| {
            Some((
                lifting.column(Monomial::of(var))?,
                side.sign() * slope / size,
            ))
        };
        entries.extend(slopes.into_iter().filter_map(entry));
        let rounding = rounding_of_sum([
            value.magnitude(),
            line.intercept,
            line.slope * operand.magnitude(),
        ]);
        (side.sign() * (value.lower - line.at(operand.lower)) + rounding) / size
    }

    fn column(&self, key: Key, lifting: &Lifting) -> u32 {
        let applied = lifting.applications[key.index as usize];
        let mut columns = [applied.value, applied.operand]
            .into_iter()
            .filter_map(|var| lifting.column(Monomial::of(var)));
        columns.next().unwrap_or(0)
    }
}
