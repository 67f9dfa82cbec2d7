//! The options and the statuses of a solve.

/// The basis status of a column, or of a row's activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Basic,
    Lower,
    Upper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    Optimal,
    /// Proven by a certificate.
    Infeasible,
    /// The bound has reached `Effort::cutoff`.
    CutOff,
    /// Stopped early, or in numerical trouble. The bound is still valid.
    Unfinished,
}

/// When a solve may stop short of the optimum.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// Stop once the minimum is proven to be at least this.
    pub cutoff: f64,
    /// How far the bound may lie below the minimum for the sake of speed.
    pub precision: f64,
    /// The work limit, on the scale of `Simplex::work`.
    pub most_work: u64,
    pub stop: &'a dyn Fn() -> bool,
}

impl Default for Effort<'_> {
    fn default() -> Self {
        Self {
            cutoff: f64::INFINITY,
            precision: 0.0,
            most_work: u64::MAX,
            stop: &|| false,
        }
    }
}
