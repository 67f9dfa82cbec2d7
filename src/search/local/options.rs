//! What one local solve is given, and what it gives back.

#[derive(Clone, Copy)]
pub struct SlpOptions<'a> {
    /// Stop once a step is predicted to gain less than this share of the objective.
    pub tolerance: f64,
    /// Give up on seeing that the objective will not get below this.
    pub cutoff: f64,
    /// The first move limit, as a share of each range.
    pub first_limit: f64,
    /// After this many steps, the solve stops optimising and moves to the nearest feasible point.
    pub patience: usize,
    /// Keep the pools' compositions during the first step.
    pub hold_pools: bool,
    /// Keep this far inside each inequality, as a share of its largest term.
    pub margin: f64,
    /// Start from the basis on which the last such solve ended.
    pub warm: bool,
    /// Give up after this much work in LPs.
    pub most_work: u64,
    pub stop: &'a dyn Fn() -> bool,
}

impl Default for SlpOptions<'_> {
    fn default() -> Self {
        Self {
            tolerance: 1e-9,
            cutoff: f64::INFINITY,
            first_limit: 0.3,
            patience: 120,
            hold_pools: false,
            margin: 0.0,
            warm: false,
            most_work: u64::MAX,
            stop: &|| false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct LocalSolution {
    pub point: Vec<f64>,
    pub objective: f64,
    /// The sum of the rows' scaled violations; 0 at a feasible point.
    pub infeasibility: f64,
    /// For each row of the program: the change of the objective for each unit that its sides rise.
    pub multipliers: Vec<f64>,
}

impl LocalSolution {
    pub fn is_feasible(&self) -> bool {
        self.infeasibility == 0.0
    }
}
