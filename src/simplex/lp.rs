//! The data of a linear program, with its rows scaled.

use super::certificate::Certificate;
use super::scaling::ScaledRow;
use super::sparse::SparseLines;
use crate::algebra::Interval;

/// Variables `0..columns` are the columns, and the rest are the rows' activities, which get finite
/// bounds from those of the columns. So any basis becomes dual feasible once each nonbasic variable
/// sits at the proper bound, and no dual phase 1 is needed.
#[derive(Default)]
pub struct Lp {
    pub cost: Vec<f64>,
    /// The bounds of the columns, and then of the rows.
    pub bounds: Vec<Interval>,
    pub rows: SparseLines,
    pub scales: Vec<ScaledRow>,
    /// The transpose of `rows`, as of the last solve.
    pub by_column: SparseLines,
}

impl Lp {
    pub fn columns(&self) -> usize {
        self.cost.len()
    }

    pub fn row_count(&self) -> usize {
        self.scales.len()
    }

    /// The safe bound that these multipliers of the scaled rows give.
    pub fn certificate(
        &self,
        cost: &[f64],
        multipliers: impl Iterator<Item = (usize, f64)>,
    ) -> Certificate {
        let mut certificate = Certificate::new(cost);
        for (row, multiplier) in multipliers {
            certificate.add_row(
                multiplier,
                self.bounds[self.columns() + row],
                self.rows.line(row),
            );
        }
        certificate
    }
}
