//! A design point: where a run was made, or a prediction is wanted.

/// A mixture, and how it was processed.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub fractions: Vec<f64>,
    pub settings: Vec<f64>,
}

impl Point {
    /// Equal for repeats of one run, though dividing by the sum has rounded them differently.
    pub(super) fn identity(&self) -> Vec<u64> {
        let fractions = self.fractions.iter().map(|it| (it * 1e12).round() as u64);
        let settings = self.settings.iter().map(|it| (it + 0.0).to_bits());
        fractions.chain(settings).collect()
    }
}
