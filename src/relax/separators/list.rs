//! The list of separators, in the order in which they are called.

use super::separator::{Key, LpPoint, Separator};
use super::{estimators, pooling, rlt, squares, tangents};
use crate::relax::lifted::BySubset;
use crate::relax::lifting::{Frame, Lifting};

pub const SEPARATORS: &[&dyn Separator] = &[
    &rlt::BoundFactors,
    &tangents::Tangents,
    &squares::Squares,
    &estimators::Estimators,
    &pooling::Pooling,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    /// A position in `SEPARATORS`.
    family: u8,
    key: Key,
}

impl Cut {
    pub fn separate(family: usize, point: LpPoint, found: &mut impl FnMut(Self)) {
        SEPARATORS[family].separate(point, &mut |key| {
            found(Self {
                family: family as u8,
                key,
            })
        });
    }

    /// The cuts that every emitted file has, independently of any LP solution.
    pub fn standard(lifting: &Lifting, frame: &Frame) -> Vec<Self> {
        let mut cuts = Vec::new();
        for (family, separator) in (0..).zip(SEPARATORS) {
            separator.standard(lifting, frame, &mut |key| cuts.push(Self { family, key }));
        }
        cuts
    }

    pub fn separator(self) -> &'static dyn Separator {
        SEPARATORS[usize::from(self.family)]
    }

    /// Writes the row `constant + entries ≥ 0`, and returns its constant.
    pub fn write(self, lifting: &Lifting, frame: &Frame, entries: &mut Vec<(u32, f64)>) -> f64 {
        entries.clear();
        self.separator().write(self.key, lifting, frame, entries)
    }

    pub fn column(self, lifting: &Lifting) -> u32 {
        self.separator().column(self.key, lifting)
    }

    pub fn by_subset(self, lifting: &Lifting, frame: &Frame) -> Option<BySubset<f64>> {
        self.separator().by_subset(self.key, lifting, frame)
    }
}
