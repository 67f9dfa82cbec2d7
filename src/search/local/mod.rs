//! The local nonlinear solve: sequential linear programming with a move limit for each variable.
//!
//! Each step solves the tangent LP within the move limits. A variable's limit shrinks when it turns
//! round and grows while it keeps going, so the steps home in on an optimum whether it is a vertex,
//! as in pooling, or lies inside, as with curved attributes. Defined variables are eliminated by
//! the chain rule, and a row enters the LP only once a step would break it.

mod step;
mod tangent;

use crate::program::Program;
use crate::simplex::Simplex;
use step::Stepper;

/// A row is met if it misses by less than this share of its largest term.
const FEASIBLE: f64 = 1e-10;
/// All later steps together are thought to gain at most this many times what the next one promises.
const HOPE: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct LocalOptions<'a> {
    /// Stop once a step promises less than this share of the objective.
    pub tolerance: f64,
    /// Give up on seeing that the objective will not get below this.
    pub cutoff: f64,
    /// The first move limit, as a share of each range.
    pub first_limit: f64,
    /// After this many steps, it makes for the nearest feasible point.
    pub patience: usize,
    /// Keep the pools' compositions during the first step.
    pub hold_pools: bool,
    /// Keep this far inside each inequality, as a share of its largest term.
    pub margin: f64,
    pub stop: &'a dyn Fn() -> bool,
}

impl Default for LocalOptions<'_> {
    fn default() -> Self {
        Self {
            tolerance: 1e-9,
            cutoff: f64::INFINITY,
            first_limit: 0.3,
            patience: 120,
            hold_pools: false,
            margin: 0.0,
            stop: &|| false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct LocalSolution {
    pub point: Vec<f64>,
    pub objective: f64,
    /// The sum of the rows' scaled misses; 0 at a feasible point.
    pub infeasibility: f64,
    /// For each row of the program: the change of the objective for each unit that its sides rise.
    pub multipliers: Vec<f64>,
}

impl LocalSolution {
    pub fn is_feasible(&self) -> bool {
        self.infeasibility == 0.0
    }
}

/// The memory of one thread.
#[derive(Default)]
pub struct LocalSolver {
    simplex: Simplex,
    work: u64,
}

impl LocalSolver {
    pub fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }

    /// Binaries count as continuous. `None` if it gave up because of the cutoff.
    pub fn solve(
        &mut self,
        program: &Program,
        start: &[f64],
        options: LocalOptions,
    ) -> Option<LocalSolution> {
        let mut stepper = Stepper::new(program, start, &options);
        let solution = iterate(&mut stepper, &mut self.simplex, &options);
        self.work += stepper.work();
        solution
    }

    /// The multipliers at a point that is taken to be a local optimum. `None` if no short step meets all rows.
    pub fn multipliers(
        &mut self,
        program: &Program,
        point: &[f64],
        stop: &dyn Fn() -> bool,
    ) -> Option<Vec<f64>> {
        let options = LocalOptions {
            first_limit: 1e-4,
            tolerance: 0.0,
            stop,
            ..LocalOptions::default()
        };
        let mut stepper = Stepper::new(program, point, &options);
        stepper.raise_penalty();
        let step = stepper.plan(&mut self.simplex, &options)?;
        (step.infeasibility == 0.0).then(|| stepper.solution().multipliers)
    }
}

fn iterate(
    stepper: &mut Stepper,
    simplex: &mut Simplex,
    options: &LocalOptions,
) -> Option<LocalSolution> {
    let mut best: Option<LocalSolution> = None;
    let (mut raises, mut hopeless_steps, mut settled_steps) = (0, 0, 0);
    for count in 0..options.patience + 40 {
        let Some(step) = stepper.plan(simplex, options) else {
            if (options.stop)() || !stepper.recover() {
                break;
            }
            continue;
        };
        let size = stepper.objective_size();
        let settled = step.gain <= options.tolerance * size && !(count == 0 && options.hold_pools);
        if stepper.infeasibility() == 0.0 {
            if best
                .as_ref()
                .is_none_or(|best| stepper.objective() <= best.objective + options.tolerance * size)
            {
                best = Some(stepper.solution());
            }
            if settled || settled_steps > 0 {
                break;
            }
        }
        let stuck = step.infeasibility > 0.0 && step.infeasibility > 0.99 * stepper.infeasibility();
        if stuck && (step.gain < 1e-3 * size || count > options.patience) {
            raises += 1;
            if raises > 3 {
                break;
            }
            stepper.raise_penalty();
            stepper.lengthen();
        }
        let hopeless = count >= 4 && step.merit - HOPE * step.gain > options.cutoff;
        hopeless_steps = if hopeless { hopeless_steps + 1 } else { 0 };
        if hopeless_steps >= 3 {
            return None;
        }
        stepper.advance(count < options.patience);
        // A step's own error is of second order, so shorter steps end on the rows.
        if (settled || settled_steps > 0 || count > options.patience) && step.infeasibility == 0.0 {
            settled_steps += 1;
            stepper.shorten();
        }
    }
    best.or_else(|| Some(stepper.solution()))
}
