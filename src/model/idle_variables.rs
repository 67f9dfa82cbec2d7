//! Values for the variables that a stored recipe leaves out, because their product is not made.

use super::definition::Model;
use super::values::Values;
use crate::network::{Recipe, VariableId};

impl Recipe {
    /// A variable that a limit ties to a volume needs a value even where that volume is 0. Each of
    /// `absent` in turn takes the value that misses the limits least, among the ends of its range,
    /// the value nearest to 0, and the secant roots of the limits, which are exact for linear ones.
    pub(super) fn choose_idle_variables(&mut self, model: &Model, absent: &[VariableId]) {
        for &id in absent {
            self.variables[id] = model.variables[id].range.clamp(0.0);
        }
        let limits = || {
            model
                .limits
                .iter()
                .filter(|limit| limit.when_made.is_none())
        };
        for &id in absent {
            let (variable, current) = (&model.variables[id], self.variables[id]);
            let mut values_at = |value: f64| {
                self.variables[id] = value;
                Values::of(model, self)
            };
            let total_miss = |values: Values| {
                limits()
                    .filter_map(|limit| limit.miss(&values))
                    .sum::<f64>()
            };
            if total_miss(values_at(current)) == 0.0 {
                return;
            }
            let ends = [variable.range.lower, variable.range.upper];
            let at_ends = ends.map(&mut values_at);
            let roots = limits().filter_map(|limit| {
                let [low, high] =
                    (at_ends.each_ref()).map(|values| limit.expression.value(&values.point));
                let share = (limit.bound - low) / (high - low);
                let root = variable.range.at(share);
                (0.0..=1.0).contains(&share).then(|| {
                    if variable.whole {
                        [root.floor(), root.ceil()]
                    } else {
                        [root; 2]
                    }
                })
            });
            let candidates = [current].into_iter().chain(ends).chain(roots.flatten());
            let scored = candidates.map(|value| (total_miss(values_at(value)), value));
            let best = scored.min_by(|a, b| a.0.total_cmp(&b.0));
            self.variables[id] = best.map_or(current, |best| best.1);
        }
    }
}
