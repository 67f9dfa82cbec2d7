//! Mehrotra's predictor-corrector method, from a start that need not be feasible.
//!
//! A row `a·v ≥ b` has the slack s and the multiplier y. A moment matrix M(v) is kept positive
//! definite, and has the dual matrix Z. The method follows `s·y = μ`, `M·Z = μ·I` towards μ = 0.

use super::dense::{add_scaled, dot, invert, is_definite, symmetric_product};
use super::newton::Pattern;
use super::problem::ConicProgram;

const MOST_ITERATIONS: usize = 60;
/// An equation is a penalty whose weight is this many times that of a row with a slack of its size.
const EQUATION_WEIGHT: f64 = 1e8;
/// The duality gap at the start, as a share of the objective's range.
const FIRST_GAP: f64 = 0.2;
/// A warm start lies this share of the way from the cold start to the solution of a similar program. The rest keeps it
/// inside the cones (Skajaa, Andersen and Ye). It saves a third of the iterations.
const WARMTH: f64 = 0.97;
/// A step goes this share of the way to the boundary of the cones.
const STEP_SHARE: f64 = 0.93;
/// The primal objective shows how far the bound can rise only once the rows' residuals are down to this share.
const NEARLY_FEASIBLE: f64 = 0.05;

/// A primal and a dual point.
#[derive(Clone, Default)]
pub struct Iterate {
    /// For each column.
    pub values: Vec<f64>,
    /// For each row.
    pub multipliers: Vec<f64>,
    /// The entries of all dual matrices; see `Pattern::blocks`.
    pub duals: Vec<f64>,
    slacks: Vec<f64>,
}

impl Iterate {
    pub fn bytes(&self) -> usize {
        size_of::<f64>() * (self.values.len() + self.multipliers.len() + self.duals.len())
    }
}

#[derive(Clone, Copy)]
pub struct Stopping<'a> {
    /// Stop once the bound reaches this.
    pub cutoff: f64,
    /// Given the bound so far: how far below the optimum it may stay.
    pub accuracy: &'a dyn Fn(f64) -> f64,
    pub stop: &'a dyn Fn() -> bool,
}

/// The entries of some matrices for each semidefinite constraint; see `Pattern::blocks`.
#[derive(Default)]
struct Matrices {
    primal: Vec<f64>,
    inverse: Vec<f64>,
    primal_step: Vec<f64>,
    /// The part of the step of Z that does not depend on the step of v.
    centring: Vec<f64>,
    scratch: Vec<f64>,
}

/// One thread's interior-point solver, with its workspace.
#[derive(Default)]
pub struct InteriorPoint {
    now: Iterate,
    step: Iterate,
    /// The last primal point, with the multipliers that gave the best bound.
    pub(super) best: Iterate,
    matrices: Matrices,
    /// For each row: its largest entry, its residual `a·v − b − s`, its weight, and the part of the step of y that
    /// does not depend on the step of s.
    sizes: Vec<f64>,
    residuals: Vec<f64>,
    weights: Vec<f64>,
    centring: Vec<f64>,
    reduced_costs: Vec<f64>,
    factor: Vec<f64>,
    side: Vec<f64>,
    scratch: Vec<f64>,
    work: u64,
}

impl InteriorPoint {
    pub fn solution(&self) -> &Iterate {
        &self.best
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// `centre` makes every moment matrix positive definite. `near` solves a similar program.
    /// Returns whether the accuracy or the cutoff was reached.
    pub fn solve(
        &mut self,
        pattern: &Pattern,
        program: &ConicProgram,
        centre: &[f64],
        near: Option<&Iterate>,
        stopping: Stopping,
    ) -> bool {
        let first_mu = self.start(pattern, program, centre, near);
        let (mut best_bound, mut infeasibility) = (f64::NEG_INFINITY, 1.0);
        self.best = Iterate {
            slacks: Vec::new(),
            ..self.now.clone()
        };
        for _ in 0..MOST_ITERATIONS {
            let (bound, objective) = self.measure(pattern, program);
            if bound > best_bound {
                best_bound = bound;
                self.best.multipliers.clone_from(&self.now.multipliers);
                self.best.duals.clone_from(&self.now.duals);
            }
            if !objective.is_finite() {
                break;
            }
            self.best.values.clone_from(&self.now.values);
            let is_accurate = objective - best_bound <= (stopping.accuracy)(best_bound);
            if best_bound >= stopping.cutoff || (is_accurate && infeasibility < NEARLY_FEASIBLE) {
                return true;
            }
            self.work += pattern.iteration_work;
            if (stopping.stop)() || !self.factorise(pattern, program, first_mu) {
                break;
            }
            let mu = self.mean_complementarity(pattern, 0.0, 0.0);
            self.find_step(pattern, program, None);
            let (primal, dual) = self.step_lengths(pattern, 1.0);
            let predicted = self.mean_complementarity(pattern, primal, dual);
            let sigma = (predicted / mu).powi(2).clamp(0.02, 1.0);
            self.find_step(pattern, program, Some(sigma * mu));
            let (primal, dual) = self.step_lengths(pattern, STEP_SHARE);
            if primal.max(dual) < 1e-4 {
                break;
            }
            add_scaled(&mut self.now.values, primal, &self.step.values);
            add_scaled(&mut self.now.slacks, primal, &self.step.slacks);
            add_scaled(&mut self.now.multipliers, dual, &self.step.multipliers);
            add_scaled(&mut self.now.duals, dual, &self.step.duals);
            infeasibility *= 1.0 - primal;
        }
        false
    }

    /// Sets the starting point: the same μ in every complementary pair, mixed with `near`. Returns that μ.
    fn start(
        &mut self,
        pattern: &Pattern,
        program: &ConicProgram,
        centre: &[f64],
        near: Option<&Iterate>,
    ) -> f64 {
        let cost: f64 = program.cost.iter().map(|cost| cost.abs()).sum();
        let mu = FIRST_GAP * if cost > 0.0 { cost } else { 1.0 } / pattern.kinds.len() as f64;
        let now = &mut self.now;
        centre.clone_into(&mut now.values);
        for list in [&mut self.sizes, &mut now.slacks, &mut now.multipliers] {
            list.clear();
        }
        for (row, kind) in pattern.kinds.iter().enumerate() {
            let entries = program.rows.line(row).map(|entry| entry.1.abs());
            let side = program.allowed[row].lower;
            let size = entries.fold(1e-9 * side.abs(), f64::max);
            let size = if size.is_normal() { size } else { 1.0 };
            let excess = program.rows.dot(row, centre) - side;
            // A row that the centre violates, or nearly does, starts with an artificial positive slack.
            let slack = if excess > 0.01 * size {
                excess
            } else {
                (0.3 * size).max(-excess)
            };
            self.sizes.push(size);
            now.slacks.push(if kind.is_equation { 0.0 } else { slack });
            now.multipliers
                .push(if kind.is_equation { 0.0 } else { mu / slack });
        }
        let Matrices {
            primal,
            inverse,
            primal_step,
            centring,
            scratch,
        } = &mut self.matrices;
        for list in [
            &mut *primal,
            inverse,
            primal_step,
            centring,
            scratch,
            &mut now.duals,
        ] {
            list.resize(pattern.matrix_entries(), 0.0);
        }
        for (matrix, block) in pattern.blocks() {
            matrix.fill(centre, &mut primal[block.clone()]);
            invert(
                matrix.order,
                &primal[block.clone()],
                &mut now.duals[block],
                scratch,
            );
        }
        now.duals.iter_mut().for_each(|entry| *entry *= mu);
        if let Some(near) = near {
            let mix = |cold: &mut [f64], warm: &[f64]| {
                (cold.iter_mut().zip(warm))
                    .for_each(|(cold, warm)| *cold += WARMTH * (warm - *cold));
            };
            mix(&mut now.values, &near.values);
            mix(&mut now.multipliers, &near.multipliers);
            mix(&mut now.duals, &near.duals);
            for (row, slack) in now
                .slacks
                .iter_mut()
                .enumerate()
                .filter(|slack| *slack.1 > 0.0)
            {
                let excess = program.rows.dot(row, &near.values) - program.allowed[row].lower;
                *slack += WARMTH * (excess.max(0.0) - *slack);
            }
        }
        self.step.clone_from(now);
        for list in [&mut self.residuals, &mut self.weights, &mut self.centring] {
            list.resize(pattern.kinds.len(), 0.0);
        }
        mu
    }

    /// Computes the residuals. Returns the dual bound, without allowance for rounding, and the objective plus each
    /// row's violation times its multiplier.
    fn measure(&mut self, pattern: &Pattern, program: &ConicProgram) -> (f64, f64) {
        let now = &self.now;
        self.reduced_costs.clone_from(&program.cost);
        let (mut bound, mut objective) = (0.0, dot(&program.cost, &now.values));
        for (row, (kind, allowed)) in pattern.kinds.iter().zip(&program.allowed).enumerate() {
            let multiplier = now.multipliers[row];
            let side = if kind.is_equation {
                allowed.at(0.5)
            } else {
                allowed.lower
            };
            let excess = program.rows.dot(row, &now.values) - side;
            self.residuals[row] = excess - now.slacks[row];
            let miss = if kind.is_equation {
                excess
            } else {
                excess.min(0.0)
            };
            objective += (multiplier * miss).abs();
            bound += multiplier * side;
            program
                .rows
                .add_line_to(row, -multiplier, &mut self.reduced_costs);
        }
        for (matrix, block) in pattern.blocks() {
            matrix.fill(&now.values, &mut self.matrices.primal[block.clone()]);
            matrix.add_adjoint(-1.0, &now.duals[block], &mut self.reduced_costs);
        }
        bound += self.reduced_costs[0];
        let at_ends: f64 = self.reduced_costs[1..]
            .iter()
            .map(|cost| cost.min(0.0))
            .sum();
        (bound + at_ends, objective)
    }

    fn factorise(&mut self, pattern: &Pattern, program: &ConicProgram, first_mu: f64) -> bool {
        for (row, kind) in pattern.kinds.iter().enumerate() {
            self.weights[row] = match kind.is_equation {
                true => EQUATION_WEIGHT * first_mu / self.sizes[row].powi(2),
                false => self.now.multipliers[row] / self.now.slacks[row],
            };
        }
        let Matrices {
            primal,
            inverse,
            scratch,
            ..
        } = &mut self.matrices;
        if !pattern.blocks().all(|(matrix, block)| {
            invert(
                matrix.order,
                &primal[block.clone()],
                &mut inverse[block],
                scratch,
            )
        }) {
            return false;
        }
        // A shift of the diagonal only damps the step, and outweighs rounding near the optimum.
        [1e-6, 1e-2, 1e2].into_iter().any(|shift| {
            let scalings = (&inverse[..], &self.now.duals[..]);
            pattern.assemble(
                program,
                &self.weights,
                scalings,
                shift * first_mu,
                &mut self.factor,
            );
            pattern.cholesky.factor(&mut self.factor, &mut self.scratch)
        })
    }

    /// The predictor aims at μ = 0. The corrector aims at `target`, and allows for the predictor's
    /// second-order terms, so it must follow the predictor.
    fn find_step(&mut self, pattern: &Pattern, program: &ConicProgram, target: Option<f64>) {
        let (now, step, side) = (&self.now, &mut self.step, &mut self.side);
        side.clear();
        side.extend(self.reduced_costs.iter().map(|cost| -cost));
        side.reserve(pattern.unknowns);
        for (row, kind) in pattern.kinds.iter().enumerate() {
            let second_order = step.slacks[row] * step.multipliers[row];
            let centring = match target {
                _ if kind.is_equation => 0.0,
                Some(mu) => (mu - second_order) / now.slacks[row] - now.multipliers[row],
                None => -now.multipliers[row],
            };
            self.centring[row] = centring;
            if kind.is_bordered {
                side.push(centring / self.weights[row] - self.residuals[row]);
            } else {
                let pull = centring - self.weights[row] * self.residuals[row];
                program.rows.add_line_to(row, pull, side);
            }
        }
        let Matrices {
            inverse,
            primal_step,
            centring,
            scratch,
            ..
        } = &mut self.matrices;
        centring.fill(0.0);
        if let Some(mu) = target {
            for (matrix, block) in pattern.blocks() {
                let factors =
                    [&*inverse, &*primal_step, &step.duals].map(|list| &list[block.clone()]);
                symmetric_product(matrix.order, factors, &mut centring[block], scratch);
            }
            add_scaled(centring, -mu, inverse);
        }
        (centring.iter_mut().zip(&now.duals)).for_each(|(entry, dual)| *entry = -*entry - dual);
        for (matrix, block) in pattern.blocks() {
            matrix.add_adjoint(1.0, &centring[block], side);
        }
        side[0] = 0.0;
        pattern
            .cholesky
            .solve(&self.factor, side, &mut self.scratch);
        let (values, mut bordered) = (&side[..step.values.len()], side[step.values.len()..].iter());
        step.values.copy_from_slice(values);
        for (row, kind) in pattern.kinds.iter().enumerate() {
            let change = program.rows.dot(row, values) + self.residuals[row];
            step.slacks[row] = if kind.is_equation { 0.0 } else { change };
            step.multipliers[row] = match kind.is_bordered {
                true => bordered.next().map_or(0.0, |unknown| -unknown),
                false => self.centring[row] - self.weights[row] * change,
            };
        }
        for (matrix, block) in pattern.blocks() {
            matrix.fill(values, &mut primal_step[block.clone()]);
            let factors = [&*inverse, &*primal_step, &now.duals].map(|list| &list[block.clone()]);
            symmetric_product(matrix.order, factors, &mut step.duals[block], scratch);
        }
        (step.duals.iter_mut().zip(&*centring))
            .for_each(|(entry, centring)| *entry = centring - *entry);
    }

    /// The primal and the dual step: this share of the way to the cones' boundary, and at most 1.
    fn step_lengths(&mut self, pattern: &Pattern, share: f64) -> (f64, f64) {
        let (now, step) = (&self.now, &self.step);
        let (mut primal, mut dual) = (share.recip(), share.recip());
        for (row, _) in (pattern.kinds.iter().enumerate()).filter(|row| !row.1.is_equation) {
            if now.slacks[row] + primal * step.slacks[row] < 0.0 {
                primal = -now.slacks[row] / step.slacks[row];
            }
            if now.multipliers[row] + dual * step.multipliers[row] < 0.0 {
                dual = -now.multipliers[row] / step.multipliers[row];
            }
        }
        let matrices = &mut self.matrices;
        // The large matrices come first in the list. Their trials cost most, so they are taken last.
        for (matrix, block) in pattern.blocks().rev() {
            let mut shortened = |start: &[f64], step: &[f64], longest: f64| {
                let (start, step) = (&start[block.clone()], &step[block.clone()]);
                let shorter = |length: &f64| Some(length * if *length > 0.3 { 0.9 } else { 0.7 });
                let mut lengths = std::iter::successors(Some(longest), shorter).take(40);
                lengths
                    .find(|&length| {
                        is_definite(matrix.order, start, length, step, &mut matrices.scratch)
                    })
                    .unwrap_or(0.0)
            };
            primal = shortened(&matrices.primal, &matrices.primal_step, primal);
            dual = shortened(&now.duals, &step.duals, dual);
        }
        (share * primal, share * dual)
    }

    /// μ after steps of these lengths.
    fn mean_complementarity(&self, pattern: &Pattern, primal: f64, dual: f64) -> f64 {
        let pair = |x: &[f64], dx: &[f64], z: &[f64], dz: &[f64]| match primal + dual {
            0.0 => dot(x, z),
            _ => dot(x, z) + primal * dot(dx, z) + dual * (dot(x, dz) + primal * dot(dx, dz)),
        };
        let (now, step) = (&self.now, &self.step);
        let mut sum = pair(
            &now.slacks,
            &step.slacks,
            &now.multipliers,
            &step.multipliers,
        );
        sum += pair(
            &self.matrices.primal,
            &self.matrices.primal_step,
            &now.duals,
            &step.duals,
        );
        let orders: usize = pattern.matrices.iter().map(|matrix| matrix.order).sum();
        sum / (pattern.kinds.len() + orders) as f64
    }
}
