//! Reading the cuts of a loaded LP, so that they can be checked against a known point.

use super::lifting::Lifting;
use super::relaxation::{Relaxation, RowKey};
use crate::algebra::Interval;

impl Relaxation {
    /// Visits each cut `constant + entries ≥ 0`, with the name of its separator and the LP's box.
    pub fn for_each_cut(
        &self,
        lifting: &Lifting,
        mut visit: impl FnMut(&str, &[Interval], f64, &[(u32, f64)]),
    ) {
        let mut entries = Vec::new();
        for key in &self.keys {
            if let RowKey::Cut(cut) = key {
                let constant = cut.write(lifting, &self.frame, &mut entries);
                visit(
                    cut.separator().name(),
                    &self.frame.bounds,
                    constant,
                    &entries,
                );
            }
        }
    }
}
