//! The interface of the simplex method, and its main loop.

use super::dual::{self, Pivoted};
use super::lp::Lp;
use super::meter::{Meter, Stopped};
use super::primal::Primal;
use super::ratio::RatioTest;
use super::scaling;
use super::tableau::Tableau;
use super::terms::{Effort, LpStatus, Place};
use crate::algebra::Interval;

/// Costs are perturbed by about this fraction of the largest, to prevent stalling under dual degeneracy.
const PERTURBATION: f64 = 2e-7;
/// The number of failed pivots after which a small LP is given up as cycling.
const MAX_FAILURES: usize = 30;

/// Minimises `cost·x` over a box, subject to rows `allowed ∋ a·x`. Columns should be of order 1.
#[derive(Default)]
pub struct Simplex {
    lp: Lp,
    tableau: Tableau,
    ratio: RatioTest,
    primal: Primal,
    /// The best dual values so far, for the scaled rows and the unperturbed costs.
    multipliers: Vec<f64>,
    candidates: Vec<f64>,
    bound: f64,
    work: u64,
}

impl Simplex {
    /// Starts a new program, and keeps the memory of the last.
    pub fn clear(&mut self) {
        let (lp, tableau) = (&mut self.lp, &mut self.tableau);
        for list in [
            &mut lp.cost,
            &mut tableau.value,
            &mut tableau.weight,
            &mut self.multipliers,
        ] {
            list.clear();
        }
        lp.bounds.clear();
        lp.rows.clear();
        lp.scales.clear();
        tableau.place.clear();
        tableau.basics.clear();
        tableau.row.packed.clear();
        tableau.is_factored = false;
    }

    /// All columns come before the first row.
    pub fn add_column(&mut self, cost: f64, bounds: Interval, place: Place) -> u32 {
        assert!(self.lp.scales.is_empty(), "a column after a row");
        self.lp.cost.push(cost);
        self.add_variable(bounds, place);
        (self.lp.columns() - 1) as u32
    }

    /// No column may be named twice. The statuses need not form a basis: factorisation repairs it.
    pub fn add_row(&mut self, entries: &[(u32, f64)], allowed: Interval, place: Place) {
        let row = scaling::write_row(entries, allowed, &self.lp.bounds, &mut self.lp.rows);
        self.add_variable(row.boxed, place);
        self.lp.scales.push(row);
        self.multipliers.push(0.0);
        self.work += 20 + 2 * entries.len() as u64;
    }

    fn add_variable(&mut self, bounds: Interval, place: Place) {
        self.lp.bounds.push(bounds);
        self.tableau.place.push(place);
        self.tableau.value.push(0.0);
        self.tableau.weight.push(1.0);
        self.tableau.is_factored = false;
    }

    pub fn set_cost(&mut self, column: u32, cost: f64) {
        self.lp.cost[column as usize] = cost;
    }

    /// Narrows a column's bounds.
    pub fn narrow(&mut self, column: u32, bounds: Interval) {
        let current = &mut self.lp.bounds[column as usize];
        *current = Interval::new(current.clamp(bounds.lower), current.clamp(bounds.upper));
    }

    pub fn row_count(&self) -> usize {
        self.lp.row_count()
    }

    /// A proven lower bound on the minimum, whatever the status was.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    pub fn point(&self) -> &[f64] {
        &self.tableau.value[..self.lp.columns()]
    }

    pub fn column_places(&self) -> &[Place] {
        &self.tableau.place[..self.lp.columns()]
    }

    pub fn row_place(&self, row: usize) -> Place {
        self.tableau.place[self.lp.columns() + row]
    }

    /// How far a row's value is from its nearest side, as a share of its largest entry.
    pub fn row_slack(&self, row: usize) -> f64 {
        let variable = self.lp.columns() + row;
        let (value, bounds) = (self.tableau.value[variable], self.lp.bounds[variable]);
        (value - bounds.lower).min(bounds.upper - value) / self.lp.scales[row].largest
    }

    /// The change of the minimum for each unit by which the row's sides rise.
    pub fn dual(&self, row: usize) -> f64 {
        self.multipliers[row] * self.lp.scales[row].factor
    }

    /// The reduced costs that go with `bound` and `dual`.
    pub fn reduced_costs(&self) -> Vec<f64> {
        let multipliers = self.multipliers.iter().copied().enumerate();
        self.lp
            .certificate(&self.lp.cost, multipliers)
            .into_reduced_costs()
    }

    /// A deterministic count of operations so far, which the search uses in place of time.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn solve(&mut self, effort: Effort) -> LpStatus {
        self.solve_after(false, effort)
    }

    /// As `solve`, but faster if the last solution is still feasible.
    pub fn solve_for_new_costs(&mut self, effort: Effort) -> LpStatus {
        self.solve_after(true, effort)
    }

    fn solve_after(&mut self, primal_first: bool, effort: Effort) -> LpStatus {
        let mut meter = Meter::new(effort);
        self.bound = f64::NEG_INFINITY;
        let status = self
            .optimise(primal_first, &effort, &mut meter)
            .unwrap_or_else(|Stopped| {
                self.certify(&mut meter);
                LpStatus::Unfinished
            });
        self.tableau.store();
        self.work += meter.work();
        if status != LpStatus::Infeasible && self.bound >= effort.cutoff {
            LpStatus::CutOff
        } else {
            status
        }
    }

    fn optimise(
        &mut self,
        primal_first: bool,
        effort: &Effort,
        meter: &mut Meter,
    ) -> Result<LpStatus, Stopped> {
        let (lp, tableau) = (&mut self.lp, &mut self.tableau);
        tableau.reduced.clear();
        tableau.set_costs(lp, PERTURBATION);
        if !tableau.is_factored {
            lp.by_column.transpose_from(&lp.rows, lp.cost.len());
            meter.add(3 * lp.rows.entry_count() + lp.columns());
            tableau.refactor(lp, meter)?;
        }
        if primal_first {
            tableau.refresh_reduced_costs(lp, meter);
            tableau.refresh_values(lp, meter);
            self.primal.run(tableau, lp, meter)?;
        }
        let mut pivots_left = 1000 + 30 * lp.bounds.len();
        let status = self.run_dual(effort.cutoff, &mut pivots_left, meter)?;
        self.tableau.store();
        let objective: f64 = self
            .lp
            .cost
            .iter()
            .zip(self.point())
            .map(|(cost, value)| cost * value)
            .sum();
        if status == LpStatus::Optimal && objective - self.bound > effort.precision {
            self.tableau.set_costs(&self.lp, 0.0);
            return self.run_dual(effort.cutoff, &mut pivots_left, meter);
        }
        Ok(status)
    }

    fn run_dual(
        &mut self,
        cutoff: f64,
        pivots_left: &mut usize,
        meter: &mut Meter,
    ) -> Result<LpStatus, Stopped> {
        self.refresh(meter);
        let mut trigger = cutoff / self.tableau.cost_scale;
        let mut failures = 0;
        let status = loop {
            if self.tableau.objective > trigger {
                let bound = self.certify(meter);
                if bound >= cutoff {
                    return Ok(LpStatus::CutOff);
                }
                trigger = self.tableau.objective + 2.0 * (cutoff - bound) / self.tableau.cost_scale;
            }
            let Some(slot) = dual::leaving_slot(&self.tableau) else {
                break if self.tableau.is_feasible() {
                    LpStatus::Optimal
                } else {
                    LpStatus::Unfinished
                };
            };
            meter.check()?;
            *pivots_left = pivots_left.checked_sub(1).ok_or(Stopped)?;
            let outcome = dual::pivot(&mut self.tableau, &self.lp, &mut self.ratio, slot, meter);
            if matches!(outcome, Pivoted::Blocked) && self.ray_proves_infeasibility() {
                self.bound = f64::INFINITY;
                return Ok(LpStatus::Infeasible);
            }
            let failed = !matches!(outcome, Pivoted::Done);
            if failed {
                // Refactoring may drop dependent columns and lower the objective, so keep this bound first.
                self.certify(meter);
                failures += 1;
                if self.tableau.factor.update_count() == 0
                    || failures > MAX_FAILURES + self.row_count() / 10
                {
                    return Ok(LpStatus::Unfinished);
                }
            }
            if failed || self.tableau.factor.needs_refactoring() {
                self.tableau.refactor(&self.lp, meter)?;
                self.refresh(meter);
            }
        };
        self.certify(meter);
        Ok(if self.bound >= cutoff {
            LpStatus::CutOff
        } else {
            status
        })
    }

    fn refresh(&mut self, meter: &mut Meter) {
        self.tableau.refresh_reduced_costs(&self.lp, meter);
        self.tableau.flip_to_dual_feasibility();
        self.tableau.refresh_values(&self.lp, meter);
    }

    /// Returns the bound that the reduced costs prove, for the unperturbed costs. It and its multipliers
    /// are kept, unless this solve has had clearly better ones. If the solve was stopped before
    /// it had reduced costs, the multipliers of the last one serve.
    fn certify(&mut self, meter: &mut Meter) -> f64 {
        let (lp, tableau) = (&self.lp, &self.tableau);
        self.candidates.clone_from(&self.multipliers);
        let rows = tableau.reduced.iter().zip(&tableau.cost).skip(lp.columns());
        for (multiplier, (reduced, cost)) in self.candidates.iter_mut().zip(rows) {
            *multiplier = (reduced - cost) * tableau.cost_scale;
        }
        let certificate = lp.certificate(&lp.cost, self.candidates.iter().copied().enumerate());
        let bound = certificate.bound(lp.bounds.iter().copied());
        meter.add(lp.rows.entry_count() + 4 * lp.bounds.len());
        if bound >= self.bound - 1e-12 * self.bound.abs() {
            self.bound = bound;
            std::mem::swap(&mut self.multipliers, &mut self.candidates);
        }
        bound
    }

    fn ray_proves_infeasibility(&self) -> bool {
        let ray = || self.tableau.row.multipliers(&self.tableau.factor);
        // The coefficients were rounded when the rows were built, so a Farkas proof needs a margin.
        let margin = 1e-11 * ray().fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
        let no_cost = vec![0.0; self.lp.columns()];
        [1.0, -1.0].into_iter().any(|sign| {
            let certificate = self
                .lp
                .certificate(&no_cost, ray().map(|(row, entry)| (row, sign * entry)));
            certificate.bound(self.lp.bounds.iter().copied()) > margin
        })
    }
}
