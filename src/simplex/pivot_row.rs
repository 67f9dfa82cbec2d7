//! One row of the tableau `B⁻¹ [A | -I]`.

use super::factor::Factor;
use super::lp::Lp;
use super::meter::Meter;
use super::packed::PackedRows;
use super::support::{BLOCK, Positions, Support, padded};

#[derive(Default)]
pub struct PivotRow {
    /// The row of `B⁻¹`, by slot.
    pub inverse: Vec<f64>,
    pub support: Support,
    /// The entry of every variable, padded to a multiple of `BLOCK`.
    pub entries: Vec<f64>,
    /// The blocks of `entries` that are not all zero.
    pub blocks: Positions,
    /// A cache of the LP's rows, which must be cleared when the LP is.
    pub packed: PackedRows,
}

impl PivotRow {
    /// BTRAN: finds the row of `B⁻¹` for `slot`, and returns its squared norm.
    pub fn invert(&mut self, factor: &mut Factor, slot: usize, meter: &mut Meter) -> f64 {
        self.inverse.clear();
        self.inverse.resize(factor.length(), 0.0);
        factor.inverse_row(slot, &mut self.inverse, meter);
        meter.add(self.support.find(&self.inverse, |&value| value));
        self.support
            .positions
            .iter()
            .map(|slot| self.inverse[slot].powi(2))
            .sum()
    }

    /// The row of `B⁻¹`, as multipliers of the LP's rows.
    pub fn multipliers<'a>(
        &'a self,
        factor: &'a Factor,
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        let rows = factor.row_of_slot();
        self.support
            .positions
            .iter()
            .map(|slot| (rows[slot] as usize, self.inverse[slot]))
    }

    /// PRICE: multiplies the row of `B⁻¹` that `invert` found by `[A | -I]`.
    pub fn fill(&mut self, lp: &Lp, factor: &Factor, meter: &mut Meter) {
        let blocks = self.entries.as_chunks_mut::<BLOCK>().0;
        self.blocks
            .iter()
            .for_each(|block| blocks[block] = [0.0; BLOCK]);
        self.entries.resize(padded(lp.bounds.len()), 0.0);
        let (entries, inverse, rows) = (
            &mut self.entries[..],
            &self.inverse[..],
            factor.row_of_slot(),
        );
        let (columns, mut work) = (lp.columns(), entries.len() / 4);
        for slot in self.support.positions.iter() {
            let (row, multiplier) = (rows[slot] as usize, inverse[slot]);
            entries[columns + row] = -multiplier;
            work += 10 + self.packed.add_to(&lp.rows, row, multiplier, entries);
        }
        self.blocks.select_blocks(entries, |value| value.to_bits());
        meter.add(work + 10 * self.blocks.list().len());
    }

    /// `target -= step * entries`.
    pub fn subtract_from(&self, target: &mut [f64], step: f64) {
        let (entries, target) = (
            self.entries.as_chunks::<BLOCK>().0,
            target.as_chunks_mut::<BLOCK>().0,
        );
        for block in self.blocks.iter() {
            let (entries, values) = (entries[block], &mut target[block]);
            *values = std::array::from_fn(|offset| values[offset] - step * entries[offset]);
        }
    }
}
