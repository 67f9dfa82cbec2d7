//! Products of a linear limit with the bound factors of a family (RLT).
//!
//! If `g(t) ≥ 0` is a linear limit, so are `g(t)·tᵢ ≥ 0` and `g(t)·(1 − tᵢ) ≥ 0`. The variables of g that lie outside
//! the family are first fixed at the bounds that make g largest, so the products need only the columns of the family's
//! moment matrix.

use crate::algebra::Interval;
use crate::conic::MomentMatrix;

/// A limit on fewer variables of a family says little more than their bounds do.
const FEWEST_MEMBERS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Lower,
    Upper,
    /// Both sides at once, for an equation.
    Both,
}

impl Side {
    /// The factor that turns this side of the row into a `≥` inequality.
    pub fn sign(self) -> f64 {
        if self == Self::Upper { -1.0 } else { 1.0 }
    }
}

/// One side of one linear limit, for one family.
#[derive(Clone, Debug)]
pub struct LimitProducts {
    side: Side,
    pub family: usize,
    /// The positions in the family's matrix of the variables that the limit has.
    members: Vec<usize>,
}

impl LimitProducts {
    /// The products for each side of a linear row that can bind. `entries` and `allowed` are the row in t, on the
    /// largest box.
    pub fn of_row(
        families: &[MomentMatrix],
        is_equation: bool,
        (entries, allowed): (&[(u32, f64)], Interval),
    ) -> Vec<Self> {
        let mut all = Vec::new();
        for (family, matrix) in families.iter().enumerate() {
            let is_in_row = |&k: &usize| entries.iter().any(|entry| entry.0 == matrix.columns[k]);
            let members: Vec<usize> = (1..matrix.order).filter(is_in_row).collect();
            let sides: &[Side] = match members.len() {
                count if count < FEWEST_MEMBERS => &[],
                count if is_equation && count == entries.len() => &[Side::Both],
                _ => &[Side::Lower, Side::Upper],
            };
            for &side in sides {
                let products = Self {
                    side,
                    family,
                    members: members.clone(),
                };
                let (constant, slopes) = products.limit(matrix, entries, allowed);
                let least = slopes.iter().map(|slope| slope.min(0.0)).sum::<f64>();
                if side == Side::Both || constant.upper + least < 0.0 {
                    all.push(products);
                }
            }
        }
        all
    }

    /// The limit as `constant + Σ slopes·t ≥ 0` over the members. An equation is 0 for some constant
    /// in the interval.
    fn limit(
        &self,
        matrix: &MomentMatrix,
        entries: &[(u32, f64)],
        allowed: Interval,
    ) -> (Interval, Vec<f64>) {
        let sign = self.side.sign();
        let (mut constant, mut slopes) = (allowed.scaled(-sign), vec![0.0; self.members.len()]);
        let mut size = constant.upper.abs();
        for &(column, value) in entries {
            size += value.abs();
            match self
                .members
                .iter()
                .position(|&k| matrix.columns[k] == column)
            {
                Some(member) => slopes[member] = sign * value,
                None => constant = constant + Interval::UNIT.scaled(sign * value),
            }
        }
        let rounding = (4 + entries.len()) as f64 * f64::EPSILON * size;
        (constant.widened(rounding), slopes)
    }

    /// Calls `add(column of tᵢ, entries, allowed, side)` for each product, with the same columns on every box.
    pub fn write(
        &self,
        matrices: &[MomentMatrix],
        (entries, allowed): (&[(u32, f64)], Interval),
        add: &mut impl FnMut(u32, &[(u32, f64)], Interval, Side),
    ) {
        let matrix = &matrices[self.family];
        let (constant, slopes) = self.limit(matrix, entries, allowed);
        let mut row = Vec::new();
        for (i, line) in matrix
            .columns
            .chunks_exact(matrix.order)
            .enumerate()
            .skip(1)
        {
            let members = || self.members.iter().copied().zip(slopes.iter().copied());
            row.clear();
            row.extend(members().map(|(k, slope)| (line[k], slope)));
            row.push((line[0], constant.upper));
            if self.side == Side::Both {
                add(
                    line[0],
                    &row,
                    Interval::new(0.0, constant.width()),
                    self.side,
                );
                continue;
            }
            add(line[0], &row, Interval::at_least(0.0), self.side);
            row.iter_mut().for_each(|entry| entry.1 = -entry.1);
            let factor = row.len() - 1;
            for (k, slope) in members() {
                if k == i {
                    row[factor].1 += slope;
                } else {
                    row.push((matrix.columns[k], slope));
                }
            }
            let rounding = f64::EPSILON * row[factor].1.abs();
            add(
                line[0],
                &row,
                Interval::at_least((-constant.upper - rounding).next_down()),
                self.side,
            );
        }
    }
}
