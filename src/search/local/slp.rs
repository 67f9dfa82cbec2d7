//! Sequential linear programming (SLP), with a move limit for each variable.
//!
//! Each step solves the tangent LP within the move limits. A variable's limit shrinks when its step changes sign and
//! grows while it does not, so the steps home in on an optimum whether it is a vertex, as in pooling, or lies inside,
//! as with nonlinear attributes. Defined variables are eliminated by the chain rule, and a row enters the LP only once
//! a step would break it.

use super::basis::Basis;
use super::options::{LocalSolution, SlpOptions};
use super::step::Stepper;
use crate::program::Program;
use crate::search::settings::SlpSettings;
use crate::simplex::Simplex;

/// A local solver, with the memory and the last basis of one thread.
#[derive(Default)]
pub struct Slp {
    settings: SlpSettings,
    simplex: Simplex,
    basis: Basis,
    work: u64,
}

impl Slp {
    pub fn new(settings: SlpSettings) -> Self {
        Self {
            settings,
            ..Self::default()
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }

    /// Integer variables count as continuous. `None` if it gave up because of the cutoff.
    pub fn solve(
        &mut self,
        program: &Program,
        start: &[f64],
        options: SlpOptions,
    ) -> Option<LocalSolution> {
        let mut stepper = Stepper::new(program, &self.settings, start, &options);
        if options.warm {
            stepper.resume(&self.basis);
        }
        let solution = iterate(&mut stepper, &mut self.simplex, &options);
        if options.warm {
            stepper.save(&mut self.basis);
        }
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
        let options = SlpOptions {
            first_limit: 1e-4,
            tolerance: 0.0,
            stop,
            ..SlpOptions::default()
        };
        let mut stepper = Stepper::new(program, &self.settings, point, &options);
        stepper.raise_penalty();
        let step = stepper.plan(&mut self.simplex, &options, u64::MAX)?;
        (step.infeasibility == 0.0).then(|| stepper.solution().multipliers)
    }
}

fn iterate(
    stepper: &mut Stepper,
    simplex: &mut Simplex,
    options: &SlpOptions,
) -> Option<LocalSolution> {
    let mut best: Option<LocalSolution> = None;
    let (mut raises, mut hopeless_steps, mut settled_steps) = (0, 0, 0);
    let last_work = simplex.work().saturating_add(options.most_work);
    for count in 0..options.patience + 40 {
        let Some(step) = stepper.plan(simplex, options, last_work) else {
            if (options.stop)() || simplex.work() >= last_work || !stepper.recover() {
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
        let hopeless =
            count >= 4 && step.merit - stepper.settings.remaining_gain * step.gain > options.cutoff;
        hopeless_steps = if hopeless { hopeless_steps + 1 } else { 0 };
        if hopeless_steps >= 3 {
            return None;
        }
        stepper.advance(count < options.patience);
        // The linearisation error is of second order, so shorter steps converge to a feasible point.
        if (settled || settled_steps > 0 || count > options.patience) && step.infeasibility == 0.0 {
            settled_steps += 1;
            stepper.shorten();
        }
    }
    best.or_else(|| Some(stepper.solution()))
}
