//! From the method's multipliers to a proven bound.
//!
//! At a true point a moment matrix is `m·mᵀ`, so `⟨L·Lᵀ, M⟩ = |Lᵀm|² ≥ 0` for any matrix L at all. That
//! is a linear row in the columns, and the bound is the certificate of an LP with this row.

use super::dense::factor_panel;
use super::interior::InteriorPoint;
use super::newton::Pattern;
use super::problem::{ConicProgram, MomentMatrix, Term};
use crate::algebra::Interval;
use crate::simplex::Certificate;

impl InteriorPoint {
    /// A lower bound on `cost·v` over all true points that meet the rows; infinite if there is none.
    pub fn proven_bound(&self, pattern: &Pattern, program: &ConicProgram) -> f64 {
        let certificate = self.certificate((pattern, program), &program.cost, &|_| true, &|_| true);
        let bound = certificate.bound(program.cost.iter().map(|_| Interval::UNIT));
        let size: f64 = program.cost.iter().map(|cost| cost.abs()).sum();
        let highest: f64 = program.cost.iter().map(|cost| cost.max(0.0)).sum();
        // The rows have rounding errors, so a bound that only just exceeds every objective value does not prove
        // infeasibility.
        if bound > highest + 1e-6 * size && bound > 1e-9 * self.largest_multiplier() {
            f64::INFINITY
        } else {
            bound
        }
    }

    /// The sum of some rows and matrices, each times its multiplier, as a row in the first `columns`
    /// columns: its entries and its proven lower side.
    pub fn combined_row(
        &self,
        solved: (&Pattern, &ConicProgram),
        has_row: &dyn Fn(usize) -> bool,
        has_matrix: &dyn Fn(usize) -> bool,
        columns: usize,
    ) -> (Vec<(u32, f64)>, f64) {
        /// Entries below this share of the largest are dropped, and the row's side is relaxed to allow for them.
        const SMALLEST_ENTRY: f64 = 1e-5;
        let zeros = vec![0.0; solved.1.cost.len()];
        let mut row = self
            .certificate(solved, &zeros, has_row, has_matrix)
            .into_reduced_costs();
        let largest = row
            .iter()
            .fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
        for (column, entry) in row.iter_mut().enumerate() {
            let is_kept = column < columns && entry.abs() > SMALLEST_ENTRY * largest;
            *entry = if is_kept { -*entry } else { 0.0 };
        }
        let certificate = self.certificate(solved, &row, has_row, has_matrix);
        let least = certificate.bound(row.iter().map(|_| Interval::UNIT));
        (
            (0..).zip(row).filter(|entry| entry.1 != 0.0).collect(),
            least,
        )
    }

    fn certificate(
        &self,
        (pattern, program): (&Pattern, &ConicProgram),
        cost: &[f64],
        has_row: &dyn Fn(usize) -> bool,
        has_matrix: &dyn Fn(usize) -> bool,
    ) -> Certificate {
        let mut certificate = Certificate::new(cost);
        for (row, &multiplier) in self
            .best
            .multipliers
            .iter()
            .enumerate()
            .filter(|row| has_row(row.0))
        {
            certificate.add_row(multiplier, program.allowed[row], program.rows.line(row));
        }
        for (_, (matrix, block)) in pattern
            .blocks()
            .enumerate()
            .filter(|matrix| has_matrix(matrix.0))
        {
            if let Some((entries, allowed)) = semidefinite_cut(matrix, &self.best.duals[block]) {
                certificate.add_row(1.0, allowed, entries.into_iter());
            }
        }
        certificate
    }

    fn largest_multiplier(&self) -> f64 {
        let multipliers = self.best.multipliers.iter();
        multipliers.fold(0.0, |largest, multiplier| largest.max(multiplier.abs()))
    }
}

/// The row `⟨L·Lᵀ, M⟩ ≥ 0` for the computed Cholesky factor L of `dual`; `None` if it has none.
fn semidefinite_cut(matrix: &MomentMatrix, dual: &[f64]) -> Option<(Vec<(u32, f64)>, Interval)> {
    let (order, mut factor) = (matrix.order, dual.to_vec());
    factor_panel(&mut factor, order).then_some(())?;
    let weight = |i: usize, j: usize| -> f64 {
        let columns = factor.chunks_exact(order).take(j + 1);
        columns.map(|column| column[i] * column[j]).sum()
    };
    let entry = |Term { i, j, column, sign }| {
        (
            column,
            if i == j { sign } else { 2.0 * sign } * weight(i, j),
        )
    };
    // An entry of L·Lᵀ is off by at most order·ε times the mean of two diagonal ones, and that of M is at most 1.
    let trace: f64 = (0..order).map(|i| weight(i, i)).sum();
    let rounding = 2.0 * (order * order) as f64 * f64::EPSILON * trace;
    let mut entries: Vec<(u32, f64)> = matrix.terms().map(entry).collect();
    let constant: f64 = entries
        .extract_if(.., |entry| entry.0 == 0)
        .map(|entry| entry.1)
        .sum();
    Some((entries, Interval::at_least(-constant - rounding)))
}
