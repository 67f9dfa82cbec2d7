//! The columns and rows of a lifted program.

use crate::algebra::{Interval, Monomial};

/// A value for each subset of a monomial's factors; bit k of the index stands for factor k.
pub type BySubset<T> = [T; 8];

#[derive(Clone, Copy)]
pub struct LiftedColumn {
    /// Over the program's variables.
    pub monomial: Monomial,
    /// The column of each divisor. Column 0 is the constant 1.
    pub divisors: BySubset<u32>,
    pub subsets: usize,
}

impl LiftedColumn {
    /// Turns coefficients by subset into entries of the divisors' columns, and returns the constant.
    pub fn spread(&self, coefficients: BySubset<f64>, entries: &mut Vec<(u32, f64)>) -> f64 {
        for (&divisor, &c) in self.divisors[1..self.subsets]
            .iter()
            .zip(&coefficients[1..])
        {
            match entries.iter_mut().find(|entry| entry.0 == divisor) {
                Some(entry) => entry.1 += c,
                None => entries.push((divisor, c)),
            }
        }
        coefficients[0]
    }
}

pub struct LiftedRow {
    /// The row's index in the program.
    pub source: usize,
    /// Coefficients of the monomials in the original variables, before the change of variables to t.
    pub entries: Vec<(u32, f64)>,
    pub allowed: Interval,
}
