//! The data of a conic program.

use crate::algebra::Interval;
use crate::simplex::SparseLines;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RowKind {
    /// The method aims at the middle of the row's sides. Otherwise it knows only the lower side.
    pub is_equation: bool,
    /// The row's multiplier is an unknown of the Newton system, because the row's outer product
    /// would make that system dense.
    pub is_bordered: bool,
}

/// A symmetric matrix that is positive semidefinite at every true point, with entries in [0, 1]. Each
/// entry is a column, or the difference of two.
#[derive(Clone, Debug)]
pub struct MomentMatrix {
    pub order: usize,
    /// All `order²` entries.
    pub columns: Vec<u32>,
    /// What is subtracted from them; empty if nothing is.
    pub subtracted: Vec<u32>,
}

/// One column in one entry of a matrix's lower triangle.
#[derive(Clone, Copy)]
pub struct Term {
    pub i: usize,
    pub j: usize,
    pub column: u32,
    pub sign: f64,
}

impl MomentMatrix {
    /// Row by row.
    pub fn terms(&self) -> impl Iterator<Item = Term> + '_ {
        let parts = [(&self.columns, 1.0), (&self.subtracted, -1.0)].into_iter();
        parts
            .filter(|part| !part.0.is_empty())
            .flat_map(move |(columns, sign)| {
                let term = move |i: usize, j| Term {
                    i,
                    j,
                    column: columns[i * self.order + j],
                    sign,
                };
                (0..self.order).flat_map(move |i| (0..=i).map(move |j| term(i, j)))
            })
    }

    /// M(v).
    #[inline]
    pub fn fill(&self, values: &[f64], entries: &mut [f64]) {
        for (entry, &column) in entries.iter_mut().zip(&self.columns) {
            *entry = values[column as usize];
        }
        for (entry, &column) in entries.iter_mut().zip(&self.subtracted) {
            *entry -= values[column as usize];
        }
    }

    /// Adds `factor` times the coefficients of `⟨weights, M(v)⟩` to those of the columns.
    #[inline]
    pub fn add_adjoint(&self, factor: f64, weights: &[f64], coefficients: &mut [f64]) {
        for (weight, &column) in weights.iter().zip(&self.columns) {
            coefficients[column as usize] += factor * weight;
        }
        for (weight, &column) in weights.iter().zip(&self.subtracted) {
            coefficients[column as usize] -= factor * weight;
        }
    }
}

/// Minimises `cost·v` subject to `allowed ∋ row·v` and to semidefinite moment matrices.
///
/// Column 0 is the constant 1, and is in no row. Every other column lies in [0, 1] at the points that
/// are to be bounded. The method does not know these bounds, so the rows must bound every column.
#[derive(Clone, Default)]
pub struct ConicProgram {
    pub cost: Vec<f64>,
    /// With explicit zeros, so that all programs of one `Pattern` have the same entries.
    pub rows: SparseLines,
    pub allowed: Vec<Interval>,
}

impl ConicProgram {
    pub fn add_row(&mut self, entries: impl Iterator<Item = (u32, f64)>, allowed: Interval) {
        self.rows.extend(entries);
        self.rows.end_line();
        self.allowed.push(allowed);
    }
}
