//! The convex hull of some compositions, such as those that a laboratory has tried.

use super::topology::MaterialId;
use crate::algebra::Interval;
use crate::simplex::{Effort, Place, Simplex};
use std::ops::Index;

#[derive(Clone, Debug, PartialEq)]
pub struct Hull {
    pub materials: Vec<MaterialId>,
    /// At least one. Each has a fraction for each of `materials`, and those sum to 1, or to their stated total.
    pub runs: Vec<Vec<f64>>,
}

impl Hull {
    /// The weights of the runs whose mean is nearest to a composition, and the most
    /// by which a fraction then differs. The distance is measured from the weights, not taken from the LP.
    pub fn nearest(&self, composition: &impl Index<MaterialId, Output = f64>) -> (Vec<f64>, f64) {
        let mut lp = Simplex::default();
        let runs = self.runs.len() as u32;
        for column in 0..=runs {
            lp.add_column(f64::from(column == runs), Interval::UNIT, Place::Lower);
        }
        let mut entries: Vec<(u32, f64)> = (0..runs).map(|run| (run, 1.0)).collect();
        lp.add_row(&entries, Interval::point(1.0), Place::Basic);
        for (position, &material) in self.materials.iter().enumerate() {
            for sign in [1.0, -1.0] {
                entries.clear();
                entries.extend((0..).zip(self.runs.iter().map(|run| sign * run[position])));
                entries.push((runs, -1.0));
                lp.add_row(
                    &entries,
                    Interval::at_most(sign * composition[material]),
                    Place::Basic,
                );
            }
        }
        lp.solve(Effort::default());
        let mut weights: Vec<f64> = lp.point()[..self.runs.len()]
            .iter()
            .map(|weight| weight.max(0.0))
            .collect();
        let total: f64 = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        weights.iter_mut().for_each(|weight| *weight /= total);
        let miss = |(position, &material): (usize, &MaterialId)| {
            let mean: f64 = (self.runs.iter().zip(&weights))
                .map(|(run, weight)| weight * run[position])
                .sum();
            (mean - composition[material]).abs()
        };
        let distance = self
            .materials
            .iter()
            .enumerate()
            .map(miss)
            .fold(0.0, f64::max);
        (weights, distance)
    }
}
