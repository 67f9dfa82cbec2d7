//! A limit at a recipe, in the units in which it was written.

use super::limit::Limit;
use super::values::Values;

impl Limit {
    /// The value of the side that is no constant. It is NaN where that is undefined, though a ratio
    /// whose divisor is 0 may still hold.
    pub fn written_value(&self, values: &Values) -> f64 {
        match (&self.written.restated, self.written.constant_side) {
            (Some(written), _) => written.expression.value(&values.point),
            (None, Some((_, term))) => self.expression.value(&values.point) + term,
            (None, None) => self.expression.value(&values.point),
        }
    }

    /// The derivative of `bound` with respect to the written bound. The price as written is the row's multiplier times
    /// this.
    pub fn bound_slope(&self, values: &Values) -> f64 {
        let Some(written) = &self.written.restated else {
            return 1.0;
        };
        let restatement = &written.restatement;
        let on_ratio = restatement.on_ratio(written.relation, written.bound);
        on_ratio.map_or(0.0, |(_, _, slope)| {
            slope * restatement.divisor.value(&values.point)
        })
    }

    /// By how much the limit is missed, if by more than its tolerance; infinitely if it is undefined.
    /// The caller must know whether the limit applies.
    pub fn miss(&self, values: &Values) -> Option<f64> {
        self.miss_at(self.expression.value(&values.point), values)
    }

    /// `value` is that of `expression`.
    pub(super) fn miss_at(&self, value: f64, values: &Values) -> Option<f64> {
        if !value.is_finite() {
            return Some(f64::INFINITY);
        }
        let Some(written) = &self.written.restated else {
            return Some(self.allowed().distance(value)).filter(|&miss| miss > self.tolerance);
        };
        let restatement = &written.restatement;
        let numerator = restatement.numerator.value(&values.point);
        let divisor = restatement.divisor.value(&values.point);
        let holds = numerator.is_finite()
            && divisor.is_finite()
            && (self.widened_sides(1.0))
                .filter_map(|(relation, bound)| restatement.on_ratio(relation, bound))
                .all(|(relation, ratio, _)| {
                    relation.allowed(ratio * divisor).distance(numerator) == 0.0
                });
        (!holds).then(|| match self.written_value(values) {
            value if value.is_finite() => self.written_allowed().distance(value),
            _ => f64::INFINITY,
        })
    }
}
