//! What a family of cuts must provide.

use crate::relax::lifted::BySubset;
use crate::relax::lifting::{Frame, Lifting};

/// Identifies one cut of a family. Points of tangency are stored in the original variables, so that they do not move
/// when the box shrinks. The cut's row is written anew for each box.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Key {
    /// A column, or a position in another of the lifting's lists.
    pub index: u32,
    pub variant: u8,
    pub at: f64,
    pub slope: [f32; 2],
}

#[derive(Clone, Copy)]
pub struct LpPoint<'a> {
    pub lifting: &'a Lifting,
    pub frame: &'a Frame,
    /// The value of each lifted column.
    pub values: &'a [f64],
}

pub trait Separator: Sync {
    fn name(&self) -> &'static str;

    /// Whether branch and bound converges without these cuts, so that they may be turned off.
    fn is_optional(&self) -> bool;

    /// Whether the family has finitely many cuts. The cuts of other families are passed on to the next box only while
    /// they bind.
    fn is_finite(&self) -> bool {
        false
    }

    /// Reports cuts that the point violates by enough to be worth a row.
    fn separate(&self, point: LpPoint, found: &mut dyn FnMut(Key));

    /// Reports the cuts that every emitted file has, independently of any LP solution.
    fn standard(&self, _lifting: &Lifting, _frame: &Frame, _found: &mut dyn FnMut(Key)) {}

    /// Appends the entries of the row `constant + entries ≥ 0`, and returns the constant.
    fn write(
        &self,
        key: Key,
        lifting: &Lifting,
        frame: &Frame,
        entries: &mut Vec<(u32, f64)>,
    ) -> f64;

    /// The column of the monomial or variable that the cut bounds.
    fn column(&self, key: Key, _lifting: &Lifting) -> u32 {
        key.index
    }

    /// The cut's coefficients by subset, if all its columns are divisors of `column`.
    fn by_subset(&self, _key: Key, _lifting: &Lifting, _frame: &Frame) -> Option<BySubset<f64>> {
        None
    }
}
