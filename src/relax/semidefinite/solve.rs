//! Solving the semidefinite relaxation of a box, for a bound, branching scores and tighter bounds on the variables.

use super::form::SemidefiniteForm;
use crate::algebra::{Interval, Monomial, Var};
use crate::conic::{ConicProgram, InteriorPoint, Iterate, Stopping};
use crate::relax::lifted::LiftedColumn;
use crate::relax::lifting::Frame;
use crate::relax::obbt::{NEAR_END, narrowed};

/// One thread's solver and workspace, which are reused for one `SemidefiniteForm` after another.
#[derive(Default)]
pub struct Semidefinite {
    frame: Frame,
    pub(super) program: ConicProgram,
    pub(super) method: InteriorPoint,
    work: u64,
}

impl Semidefinite {
    /// A proven lower bound over the box, which is infinite only if the box holds no point. `objective` has the
    /// coefficients of the monomials in the original variables.
    pub fn bound(
        &mut self,
        form: &SemidefiniteForm,
        objective: &[(u32, f64)],
        bounds: &[Interval],
        near: Option<&Iterate>,
        stopping: Stopping,
    ) -> f64 {
        let (lifting, mut entries) = (&form.lifting, Vec::new());
        self.frame.set(lifting, bounds);
        self.program.clone_from(&form.fixed);
        let constant = self.frame.rewrite(lifting, objective, &mut entries).lower;
        for &(column, cost) in &entries {
            self.program.cost[column as usize] = cost;
        }
        // A bound this far above every value of the objective proves that there is no point.
        let size: f64 = entries.iter().map(|entry| entry.1.abs()).sum();
        let beyond_all = if size > 0.0 { 2.0 * size } else { 1.0 };
        form.box_rows.write(
            (lifting, &form.matrices.all),
            &mut self.frame,
            &mut self.program,
            |_, _| {},
        );
        let in_t = Stopping {
            cutoff: (stopping.cutoff - constant).next_up().min(beyond_all),
            accuracy: &|bound| (stopping.accuracy)(bound + constant),
            ..stopping
        };
        self.method
            .solve(&form.pattern, &self.program, &form.centre, near, in_t);
        self.work += 20 * self.program.rows.entry_count() as u64;
        match self.method.proven_bound(&form.pattern, &self.program) + constant {
            f64::INFINITY => f64::INFINITY,
            sum => sum.next_down(),
        }
    }

    /// The box of the last solve, and its solution.
    pub fn solution(&self) -> (&Frame, &Iterate) {
        (&self.frame, self.method.solution())
    }

    /// For each variable, the part of the relaxation's gap that is attributed to its bounds.
    ///
    /// The Lagrangian at the true point with the solution's t exceeds the bound by Σ multiplier × slack over the
    /// constraints that have a bound factor. Each such term is shared among the variables of its monomial, in
    /// proportion to their variances in the solution.
    pub fn errors(&self, form: &SemidefiniteForm) -> Vec<f64> {
        let (lifting, solution) = (&form.lifting, self.method.solution());
        let values = &solution.values;
        let shift = |(lifted, value): (&LiftedColumn, &f64)| {
            let factors = 0..lifted.monomial.degree();
            let positions =
                factors.map(|k| values[lifted.divisors[1 << k] as usize].clamp(0.0, 1.0));
            positions.product::<f64>() - value
        };
        let shifts: Vec<f64> = lifting.columns.iter().zip(values).map(shift).collect();
        let (mut by_column, mut entries) = (vec![0.0; shifts.len()], Vec::new());
        for (row, &subject) in form.subjects.iter().enumerate().filter(|row| *row.1 > 0) {
            by_column[subject as usize] +=
                solution.multipliers[row] * self.program.rows.dot(row, &shifts);
        }
        let matrices = form.pattern.blocks().zip(&form.matrices.subjects);
        for ((matrix, block), &subject) in matrices.skip(form.matrices.families.len()) {
            entries.resize(block.len(), 0.0);
            matrix.fill(&shifts, &mut entries);
            let products = entries
                .iter()
                .zip(&solution.duals[block])
                .map(|(a, b)| a * b);
            by_column[subject as usize] += products.sum::<f64>();
        }
        let variance = |var: Var| {
            let value = |factors: &[Var]| {
                Some(values[lifting.column(Monomial::product(factors))? as usize])
            };
            let mean = value(&[var]).unwrap_or(0.0);
            (value(&[var, var]).unwrap_or(mean) - mean * mean).max(1e-6)
        };
        let variances: Vec<f64> = (0..self.frame.bounds.len() as Var).map(variance).collect();
        let mut errors = vec![0.0; variances.len()];
        for (lifted, &error) in lifting
            .columns
            .iter()
            .zip(&by_column)
            .filter(|column| *column.1 > 0.0)
        {
            let factors = lifted.monomial.factors().iter().map(|&var| var as usize);
            let total: f64 = factors.clone().map(|var| variances[var]).sum();
            factors.for_each(|var| errors[var] += error * variances[var] / total);
        }
        errors
    }

    /// Minimises and maximises each variable of a family over the relaxation (OBBT), until `work`
    /// passes `most_work`. Returns false if the box holds no point.
    pub fn tighten(
        &mut self,
        form: &SemidefiniteForm,
        bounds: &mut [Interval],
        most_work: u64,
        stop: &dyn Fn() -> bool,
    ) -> bool {
        let lifting = &form.lifting;
        let mut variables: Vec<Var> = form.matrices.families.concat();
        variables.sort_unstable();
        variables.dedup();
        // The range of each variable's values in the solutions so far. No solve can tighten a bound into that range.
        let mut seen = vec![Interval::new(f64::INFINITY, f64::NEG_INFINITY); bounds.len()];
        for (var, direction) in [-1.0, 1.0]
            .into_iter()
            .flat_map(|sign| variables.iter().map(move |&var| (var, sign)))
        {
            let (range, reached) = (bounds[var as usize], seen[var as usize]);
            let to_end = if direction > 0.0 {
                reached.lower - range.lower
            } else {
                range.upper - reached.upper
            };
            let column = lifting.column(Monomial::of(var));
            let Some(column) =
                column.filter(|_| to_end > NEAR_END * range.width() && !range.is_point())
            else {
                continue;
            };
            if self.work() > most_work || stop() {
                break;
            }
            let stopping = Stopping {
                cutoff: f64::INFINITY,
                accuracy: &|_| 0.01 * range.width(),
                stop,
            };
            let least = self.bound(form, &[(column, direction)], bounds, None, stopping);
            if least == f64::INFINITY {
                return false;
            }
            let share = ((direction * least - range.lower) / range.width()).clamp(0.0, 1.0);
            let kept = if direction > 0.0 {
                Interval::new(share, 1.0)
            } else {
                Interval::new(0.0, share)
            };
            bounds[var as usize] = narrowed(range, kept.widened(1e-9));
            for &other in &variables {
                let value =
                    self.frame
                        .variable_value(lifting, other, &self.method.solution().values);
                seen[other as usize] = Interval::new(
                    seen[other as usize].lower.min(value),
                    seen[other as usize].upper.max(value),
                );
            }
        }
        true
    }

    pub fn work(&self) -> u64 {
        self.work + self.method.work()
    }
}
