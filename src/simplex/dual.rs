//! The iterations of the dual simplex method, with steepest-edge pricing.

use super::ratio::{self, Breakpoint, DUAL_TOLERANCE};
use super::{Effort, LpStatus, Place, Simplex};

const PRIMAL_TOLERANCE: f64 = 1e-9;
const SMALLEST_ENTRY: f64 = 1e-9;
/// Costs are moved by about this share of the largest, against stalling on ties.
const PERTURBATION: f64 = 2e-7;

#[derive(Default)]
pub(super) struct Scratch {
    /// For every variable: scaled, perturbed, and shifted where a reduced cost had the wrong sign.
    cost: Vec<f64>,
    cost_scale: f64,
    pub reduced: Vec<f64>,
    /// The objective at the current basis, in `cost`.
    objective: f64,
    pub inverse_row: Vec<f64>,
    /// The leaving row of the tableau, for every variable.
    pub pivot_row: Vec<f64>,
    pub column: Vec<f64>,
    flips: Vec<f64>,
    breakpoints: Vec<Breakpoint>,
}

enum Pivoted {
    Done,
    /// The factors have drifted.
    Inexact,
    /// No variable can enter.
    Blocked,
}

impl Simplex {
    pub fn solve(&mut self, effort: Effort) -> LpStatus {
        let mut pivots_left = 1000 + 30 * self.bounds.len();
        let effort = Effort {
            most_work: self.work.saturating_add(effort.most_work),
            ..effort
        };
        let status = self.run(PERTURBATION, &mut pivots_left, &effort);
        let reached: f64 = self
            .cost
            .iter()
            .zip(&self.value)
            .map(|(cost, value)| cost * value)
            .sum();
        if status == LpStatus::Optimal && reached - self.bound > effort.precision {
            return self.run(0.0, &mut pivots_left, &effort);
        }
        status
    }

    /// As `solve`, but faster if the last solution is still feasible.
    pub fn solve_for_new_costs(&mut self, effort: Effort) -> LpStatus {
        self.prepare(PERTURBATION);
        self.refresh(false);
        self.run_primal(&Effort {
            most_work: self.work.saturating_add(effort.most_work),
            ..effort
        });
        self.solve(effort)
    }

    fn run(&mut self, perturbation: f64, pivots_left: &mut usize, effort: &Effort) -> LpStatus {
        self.prepare(perturbation);
        self.refresh(true);
        let mut trigger = effort.cutoff / self.scratch.cost_scale;

        let status = loop {
            if self.scratch.objective > trigger {
                self.certify();
                if self.bound >= effort.cutoff {
                    return LpStatus::CutOff;
                }
                trigger = self.scratch.objective
                    + 2.0 * (effort.cutoff - self.bound) / self.scratch.cost_scale;
            }
            let Some(row) = self.leaving_row() else {
                break LpStatus::Optimal;
            };
            if *pivots_left == 0
                || self.work > effort.most_work
                || (pivots_left.is_multiple_of(32) && (effort.stop)())
            {
                break LpStatus::Unfinished;
            }
            *pivots_left -= 1;
            let outcome = self.pivot(row);
            if matches!(outcome, Pivoted::Blocked) && self.ray_proves_infeasibility() {
                self.bound = f64::INFINITY;
                return LpStatus::Infeasible;
            }
            let failed = !matches!(outcome, Pivoted::Done);
            if failed && self.factor.update_count() == 0 {
                break LpStatus::Unfinished;
            }
            if failed || self.factor.is_worn() {
                self.refactor();
                self.refresh(true);
            }
        };
        self.certify();
        if self.bound >= effort.cutoff {
            LpStatus::CutOff
        } else {
            status
        }
    }

    fn prepare(&mut self, perturbation: f64) {
        let (rows, variables) = (self.row_count(), self.bounds.len());
        if !self.factored {
            self.by_column
                .transpose_from(&self.rows, self.columns, |row| row as u32);
            self.work += 6 * self.rows.entry_count() as u64;
            self.refactor();
            self.factored = true;
        }
        let scratch = &mut self.scratch;
        let largest = self
            .cost
            .iter()
            .fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
        scratch.cost_scale = if largest > 0.0 { largest } else { 1.0 };
        scratch.cost.clear();
        scratch
            .cost
            .extend(self.cost.iter().enumerate().map(|(column, cost)| {
                let cost = cost / scratch.cost_scale;
                cost + perturbation * (0.1 + cost.abs()) * super::noise(column)
            }));
        scratch.cost.resize(variables, 0.0);
        scratch.pivot_row.resize(variables, 0.0);
        for vector in [
            &mut scratch.inverse_row,
            &mut scratch.column,
            &mut scratch.flips,
            &mut self.multipliers,
        ] {
            vector.resize(rows, 0.0);
        }
    }

    pub(super) fn refactor(&mut self) {
        self.work += self
            .factor
            .build(&self.by_column, &mut self.place, &mut self.basic);
    }

    /// Recomputes the reduced costs and the values from the factors.
    /// With `flip`, each nonbasic variable moves to the bound at which its reduced cost is right.
    pub(super) fn refresh(&mut self, flip: bool) {
        let scratch = &mut self.scratch;
        let duals = &mut scratch.column;
        for (dual, &variable) in duals.iter_mut().zip(&self.basic) {
            *dual = scratch.cost[variable as usize];
        }
        self.factor.solve_transposed(duals);
        scratch.reduced.clone_from(&scratch.cost);
        for (row, &dual) in duals.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            self.rows.add_line_to(row, -dual, &mut scratch.reduced);
            scratch.reduced[self.columns + row] += dual;
        }
        let values = &mut scratch.column;
        values.fill(0.0);
        for (variable, place) in self.place.iter_mut().enumerate() {
            let reduced = &mut scratch.reduced[variable];
            if *place == Place::Basic {
                *reduced = 0.0;
                continue;
            }
            if flip && reduced.abs() > 10.0 * DUAL_TOLERANCE {
                *place = if *reduced > 0.0 {
                    Place::Lower
                } else {
                    Place::Upper
                };
            }
            let bounds = self.bounds[variable];
            let value = if *place == Place::Lower {
                bounds.lower
            } else {
                bounds.upper
            };
            self.value[variable] = value;
            if variable >= self.columns {
                values[variable - self.columns] += value;
            } else if value != 0.0 {
                self.by_column.add_line_to(variable, -value, values);
            }
        }
        self.factor.solve(values);
        for (&value, &variable) in values.iter().zip(&self.basic) {
            self.value[variable as usize] = value;
        }
        scratch.objective = scratch
            .cost
            .iter()
            .zip(&self.value)
            .map(|(cost, value)| cost * value)
            .sum();
        self.work += 3 * (self.rows.entry_count() + self.bounds.len() + self.factor.size()) as u64;
    }

    fn leaving_row(&self) -> Option<usize> {
        let (mut best, mut best_merit) = (None, 0.0);
        for (row, &variable) in self.basic.iter().enumerate() {
            let (value, bounds) = (
                self.value[variable as usize],
                self.bounds[variable as usize],
            );
            if value < bounds.lower - PRIMAL_TOLERANCE || value > bounds.upper + PRIMAL_TOLERANCE {
                let merit = bounds.distance(value).powi(2) / self.weight[variable as usize];
                if merit > best_merit {
                    (best, best_merit) = (Some(row), merit);
                }
            }
        }
        best
    }

    fn pivot(&mut self, row: usize) -> Pivoted {
        let leaving = self.basic[row] as usize;
        let target = self.bounds[leaving].clamp(self.value[leaving]);
        let excess = self.value[leaving] - target;
        self.factor.inverse_row(row, &mut self.scratch.inverse_row);
        let weight: f64 = self
            .scratch
            .inverse_row
            .iter()
            .map(|entry| entry * entry)
            .sum();
        if !weight.is_finite() {
            return Pivoted::Inexact;
        }
        self.price(excess.signum());
        let Some((flips, entering)) = ratio::choose(
            &mut self.scratch.breakpoints,
            excess.abs(),
            PRIMAL_TOLERANCE,
        ) else {
            return Pivoted::Blocked;
        };
        let entering = entering as usize;
        let mut column = std::mem::take(&mut self.scratch.column);
        column.fill(0.0);
        self.add_column_to(entering, 1.0, &mut column);
        self.factor.solve(&mut column);
        let (pivot, expected) = (column[row], self.scratch.pivot_row[entering]);
        let agrees = (pivot - expected).abs() < 1e-6 * pivot.abs();
        if !agrees {
            self.scratch.column = column;
            return Pivoted::Inexact;
        }
        self.flip(flips);

        let scratch = &mut self.scratch;
        let mut dual_step = scratch.reduced[entering] / expected;
        if dual_step * excess < 0.0 {
            scratch.cost[entering] -= scratch.reduced[entering];
            dual_step = 0.0;
        }
        for (reduced, entry) in scratch.reduced.iter_mut().zip(&scratch.pivot_row) {
            *reduced -= dual_step * entry;
        }
        (scratch.reduced[entering], scratch.reduced[leaving]) = (0.0, -dual_step);

        let excess_left = self.value[leaving] - target;
        let primal_step = excess_left / pivot;
        scratch.objective += dual_step * excess_left;
        let products = &mut scratch.inverse_row;
        self.factor.solve(products);
        for ((&variable, &entry), &product) in self.basic.iter().zip(&column).zip(products.iter()) {
            if entry != 0.0 {
                self.value[variable as usize] -= primal_step * entry;
                let (share, own) = (entry / pivot, &mut self.weight[variable as usize]);
                *own = (*own + share * (share * weight - 2.0 * product))
                    .max(0.1 * *own)
                    .max(1e-2);
            }
        }
        self.value[entering] += primal_step;
        self.value[leaving] = target;
        self.weight[entering] = (weight / (pivot * pivot)).max(1e-2);
        self.place[entering] = Place::Basic;
        self.place[leaving] = if excess < 0.0 {
            Place::Lower
        } else {
            Place::Upper
        };
        self.basic[row] = entering as u32;
        self.factor.update(row, &mut column);
        self.scratch.column = column;
        self.work +=
            (2 * (self.factor.size() + self.factor.update_size()) + 6 * self.bounds.len()) as u64;
        Pivoted::Done
    }

    pub(super) fn fill_pivot_row(&mut self) {
        let scratch = &mut self.scratch;
        let (of_columns, of_rows) = scratch.pivot_row.split_at_mut(self.columns);
        of_columns.fill(0.0);
        for (row, (&entry, own)) in scratch.inverse_row.iter().zip(of_rows).enumerate() {
            *own = -entry;
            if entry != 0.0 {
                self.rows.add_line_to(row, entry, of_columns);
                self.work += self.rows.line(row).len() as u64;
            }
        }
    }

    /// Fills the pivot row, and lists the variables that could move the leaving one to its bound.
    fn price(&mut self, direction: f64) {
        self.fill_pivot_row();
        let scratch = &mut self.scratch;
        scratch.breakpoints.clear();
        for (variable, (&entry, &place)) in scratch.pivot_row.iter().zip(&self.place).enumerate() {
            let side = [0.0, direction, -direction][place as usize];
            if entry * side > SMALLEST_ENTRY && !self.bounds[variable].is_point() {
                let entry = entry * side;
                scratch.breakpoints.push(Breakpoint {
                    variable: variable as u32,
                    step: scratch.reduced[variable] * side * direction / entry,
                    entry,
                    relief: entry * self.bounds[variable].width(),
                });
            }
        }
    }

    /// Moves the first `count` breakpoints' variables to their other bounds.
    fn flip(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let mut change = std::mem::take(&mut self.scratch.flips);
        change.fill(0.0);
        for position in 0..count {
            let variable = self.scratch.breakpoints[position].variable as usize;
            let bounds = self.bounds[variable];
            let (place, value) = match self.place[variable] {
                Place::Lower => (Place::Upper, bounds.upper),
                _ => (Place::Lower, bounds.lower),
            };
            let step = value - self.value[variable];
            self.add_column_to(variable, step, &mut change);
            self.scratch.objective += step * self.scratch.reduced[variable];
            (self.place[variable], self.value[variable]) = (place, value);
        }
        self.factor.solve(&mut change);
        for (&variable, change) in self.basic.iter().zip(&change) {
            self.value[variable as usize] -= change;
        }
        self.scratch.flips = change;
    }

    pub(super) fn add_column_to(&self, variable: usize, factor: f64, target: &mut [f64]) {
        match variable.checked_sub(self.columns) {
            Some(row) => target[row] -= factor,
            None => self.by_column.add_line_to(variable, factor, target),
        }
    }

    /// Sets the multipliers and the bound, for the true cost.
    fn certify(&mut self) {
        let scratch = &self.scratch;
        for (row, multiplier) in self.multipliers.iter_mut().enumerate() {
            let variable = self.columns + row;
            *multiplier = (scratch.reduced[variable] - scratch.cost[variable]) * scratch.cost_scale;
        }
        self.bound = self
            .certificate(&self.cost, &self.multipliers)
            .bound(self.bounds.iter().copied());
    }

    fn ray_proves_infeasibility(&self) -> bool {
        let no_cost = vec![0.0; self.columns];
        [1.0, -1.0].into_iter().any(|sign| {
            let ray: Vec<f64> = self
                .scratch
                .inverse_row
                .iter()
                .map(|entry| sign * entry)
                .collect();
            // The rows themselves carry rounding, so a hair's breadth proves nothing.
            let margin = 1e-11
                * ray
                    .iter()
                    .fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
            self.certificate(&no_cost, &ray)
                .bound(self.bounds.iter().copied())
                > margin
        })
    }
}
