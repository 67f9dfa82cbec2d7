//! The ranges of a few variables, from an LP in which each monomial is a column of its own.
//!
//! Propagation sees one row at a time, so it takes the mean of some fractions to lie anywhere from
//! 0 to the sum of their values. An LP knows that the fractions sum to 1.

use super::definition::Program;
use crate::algebra::{Interval, Monomial, Var, rounding_of_sum};
use crate::simplex::{Effort, LpStatus, Place, Simplex};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// About a second, on the scale of `Simplex::work`. Variables not reached by then keep their bounds.
const MOST_WORK: u64 = 1_000_000_000;

impl Program {
    /// Rows with an unbounded term are left out, and so are unbounded variables.
    pub fn narrow_by_lp(&mut self, variables: &[Var]) {
        let is_bounded = |monomial: &Monomial| monomial.range(&self.bounds).magnitude() < 1e100;
        let rows = self.rows.iter().filter(|row| {
            row.polynomial
                .terms()
                .iter()
                .all(|term| is_bounded(&term.0))
        });
        // Scales are powers of 2, so scaling adds no rounding error.
        let mut columns: IndexMap<Monomial, f64, FxBuildHasher> = IndexMap::default();
        let mut lp = Simplex::default();
        for &(monomial, _) in rows.clone().flat_map(|row| row.polynomial.terms()) {
            columns.entry(monomial).or_insert_with(|| {
                let range = monomial.range(&self.bounds);
                let scale = range.magnitude().max(1e-100).log2().ceil().exp2();
                let rounded = |end: f64, sign: f64| end + sign * rounding_of_sum([end]);
                let range = Interval::new(rounded(range.lower, -1.0), rounded(range.upper, 1.0));
                lp.add_column(0.0, range.scaled(scale.recip()), Place::Lower);
                scale
            });
        }
        for row in rows {
            let entry = |&(monomial, c): &(Monomial, f64)| {
                columns
                    .get_full(&monomial)
                    .map(|(column, _, scale)| (column as u32, c * scale))
            };
            let entries: Vec<(u32, f64)> =
                row.polynomial.terms().iter().filter_map(entry).collect();
            lp.add_row(&entries, row.allowed, Place::Basic);
        }
        for &var in variables {
            let Some((column, _, &scale)) = columns.get_full(&Monomial::of(var)) else {
                continue;
            };
            let mut ends = [f64::NEG_INFINITY; 2];
            for (end, direction) in ends.iter_mut().zip([1.0, -1.0]) {
                lp.set_cost(column as u32, direction);
                let most_work = MOST_WORK.saturating_sub(lp.work());
                if most_work == 0 {
                    return;
                }
                if lp.solve(Effort {
                    most_work,
                    ..Effort::default()
                }) == LpStatus::Infeasible
                {
                    self.contradictory = true;
                    return;
                }
                *end = lp.bound() * scale;
            }
            lp.set_cost(column as u32, 0.0);
            let range = &mut self.bounds[var as usize];
            *range = Interval::spanning(range.clamp(ends[0]), range.clamp(-ends[1]));
        }
    }
}
