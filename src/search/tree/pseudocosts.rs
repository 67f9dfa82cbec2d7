//! What splitting each variable has so far gained, for each unit of its dual-weighted error.

use crate::algebra::Var;
use crate::search::settings::TreeSettings;

pub struct Pseudocosts {
    /// For each variable: the sum of √(gain / error), and the number of splits.
    yields: Vec<(f64, f64)>,
    total: (f64, f64),
}

impl Pseudocosts {
    pub fn new(variables: usize) -> Self {
        Self {
            yields: vec![(0.0, 0.0); variables],
            total: (1.0, 1.0),
        }
    }

    pub fn record(&mut self, settings: &TreeSettings, var: Var, error: f64, gain: f64) {
        let gain = (gain / error).clamp(0.0, 10.0).sqrt();
        if error > 0.0 && gain.is_finite() {
            for (sum, count) in [&mut self.yields[var as usize], &mut self.total] {
                *sum = *sum * settings.pseudocost_memory + gain;
                *count = *count * settings.pseudocost_memory + 1.0;
            }
        }
    }

    pub fn count(&self, var: Var) -> f64 {
        self.yields[var as usize].1
    }

    /// The expected gain. That of an untried variable is a little above the average, so that it gets tried.
    pub fn expected(&self, settings: &TreeSettings, var: Var) -> f64 {
        let (sum, count) = self.yields[var as usize];
        ((sum + 2.0 * self.total.0 / self.total.1) / (count + 1.0) + 1e-3)
            .powf(settings.pseudocost_weight)
    }
}
