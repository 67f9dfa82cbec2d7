//! The terms that only the stages `nlap` and `exact` add to a row.

use crate::algebra::Function;

pub type ColumnId = u32;

/// `coefficient * first * second`. `first <= second`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QuadraticTerm {
    pub row: usize,
    pub first: ColumnId,
    pub second: ColumnId,
    pub coefficient: f64,
}

/// `coefficient * function(offset + scale * column)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FunctionTerm {
    pub row: usize,
    pub function: Function,
    pub column: ColumnId,
    pub offset: f64,
    pub scale: f64,
    pub coefficient: f64,
}

impl FunctionTerm {
    /// A solver's tolerance may leave the operand just outside the domain. NaN at a pole.
    pub fn value(&self, point: &[f64]) -> f64 {
        let operand = self.offset + self.scale * point[self.column as usize];
        self.coefficient * self.function.value(self.function.domain().clamp(operand))
    }
}

/// The terms of one row. `terms` must be sorted by row.
pub(super) fn in_row<T>(terms: &[T], row: usize, row_of: impl Fn(&T) -> usize) -> &[T] {
    let rest = &terms[terms.partition_point(|term| row_of(term) < row)..];
    &rest[..rest.partition_point(|term| row_of(term) == row)]
}
