//! A column's range cut into pieces, of which binaries choose one: the disaggregated variables of eq. (8).
//!
//! Each piece n has a selector λₙ. Any column can be split into copies, one a piece, of which all but the chosen one
//! are 0.

use super::builder::MilpBuilder;
use super::lowering::Lowering;
use super::meaning::Meaning;
use super::options::Encoding;
use crate::algebra::{Interval, Monomial, Var};
use crate::milp::ColumnId;
use crate::program::Role;
use indexmap::IndexMap;

pub struct Partition {
    column: ColumnId,
    /// The pieces, in ascending order. A piece may be a single point.
    pub pieces: Vec<Interval>,
    pub selectors: Vec<ColumnId>,
    /// For each disaggregated column, its copy in each piece, given as a column and the factor by which to multiply
    /// that.
    copies: IndexMap<ColumnId, Vec<(ColumnId, f64)>>,
}

impl Partition {
    pub fn new(
        builder: &mut MilpBuilder,
        column: ColumnId,
        pieces: Vec<Interval>,
        encoding: Encoding,
    ) -> Self {
        let tag = MilpBuilder::tag(column);
        let border = |n: usize| match n {
            0 => f64::NEG_INFINITY,
            _ if n == pieces.len() => f64::INFINITY,
            _ => 0.5 * (pieces[n - 1].upper + pieces[n].lower),
        };
        let integer = encoding == Encoding::Linear && pieces.len() > 1;
        let selector = |n: usize| {
            let meaning = Meaning::Piece {
                of: column,
                range: Interval::new(border(n), border(n + 1)),
            };
            builder.column(
                &["piece", &n.to_string(), &tag],
                Interval::UNIT,
                integer,
                meaning,
            )
        };
        let selectors: Vec<ColumnId> = (0..pieces.len()).map(selector).collect();
        builder.short_row(
            &["one_piece", &tag],
            Interval::point(1.0),
            selectors.iter().map(|&selector| (selector, 1.0)),
        );
        // Distinct codes are distinct corners of a cube, so integer values of the bits allow only one piece to be
        // selected.
        let bits = if encoding == Encoding::Log {
            pieces.len().next_power_of_two().ilog2()
        } else {
            0
        };
        for bit in 0..bits {
            let with_bit = |value: usize| -> Vec<ColumnId> {
                let chosen = (0..pieces.len()).filter(|n| (n ^ n >> 1) >> bit & 1 == value);
                chosen.map(|n| selectors[n]).collect()
            };
            let label = ["bit", &bit.to_string(), &tag];
            let binary = builder.column(&label, Interval::UNIT, true, Meaning::Sum(with_bit(1)));
            // One equation would say the same, but then SCIP 10's presolve lets the bit be fractional.
            for (value, entry, most) in [(1, -1.0, 0.0), (0, 1.0, 1.0)] {
                let entries = with_bit(value).into_iter().map(|selector| (selector, 1.0));
                builder.short_row(
                    &label,
                    Interval::at_most(most),
                    entries.chain([(binary, entry)]),
                );
            }
        }
        let mut partition = Self {
            column,
            pieces,
            selectors,
            copies: IndexMap::new(),
        };
        partition.copies(builder, column);
        partition
    }

    /// A partition of a draw on a pool. `cut` divides the range of the draw when it is not 0.
    pub fn of_draw(
        lowering: &mut Lowering,

        draw: Var,
        encoding: Encoding,
        cut: impl Fn(Interval) -> Vec<Interval>,
    ) -> Self {
        let bounds = lowering.builder.bounds(draw);
        let (least, choice) = match lowering.program.roles[draw as usize] {
            Role::Draw(product, pool) => (
                lowering.program.structure.products[product].least_draw,
                Some(Role::Choice(crate::network::Blend::Product(product), pool)),
            ),
            _ => (0.0, None),
        };
        let least = bounds.clamp(least / lowering.scale(draw));
        let may_be_off = bounds.lower == 0.0 && least > 0.0;
        let pieces = may_be_off
            .then_some(Interval::point(0.0))
            .into_iter()
            .chain(cut(Interval::new(least, bounds.upper)));
        let partition = Self::new(&mut lowering.builder, draw, pieces.collect(), encoding);
        // The binary that chooses the pool comes after the draw in the order of the variables.
        let mut later = lowering.program.roles.iter().zip(0..).skip(draw as usize);
        if may_be_off && let Some((_, choice)) = later.find(|&(&role, _)| Some(role) == choice) {
            lowering.builder.short_row(
                &["off", &MilpBuilder::tag(draw)],
                Interval::point(1.0),
                [(partition.selectors[0], 1.0), (choice, 1.0)],
            );
        }
        partition
    }

    /// The range of a column while a piece is chosen.
    pub fn range(&self, builder: &MilpBuilder, column: ColumnId, piece: usize) -> Interval {
        if column == self.column {
            self.pieces[piece]
        } else {
            builder.bounds(column)
        }
    }

    /// The copies of a column: they sum to it, and each lies in its range times its selector.
    pub fn copies(&mut self, builder: &mut MilpBuilder, column: ColumnId) -> Vec<(ColumnId, f64)> {
        if let Some(copies) = self.copies.get(&column) {
            return copies.clone();
        }
        let (tag, mut copies) = (MilpBuilder::tag(column), Vec::new());
        for (piece, &selector) in self.selectors.iter().enumerate() {
            let range = self.range(builder, column, piece);
            if range.is_point() {
                copies.push((selector, range.lower));
                continue;
            }
            let label = [&tag, "if", &MilpBuilder::tag(selector)];
            let meaning = Meaning::Product(Monomial::product(&[column, selector]));
            let copy = builder.column(&label, range.hull(Interval::point(0.0)), false, meaning);
            builder.short_row(
                &label,
                Interval::at_least(0.0),
                [(copy, 1.0), (selector, -range.lower)],
            );
            builder.short_row(
                &label,
                Interval::at_most(0.0),
                [(copy, 1.0), (selector, -range.upper)],
            );
            copies.push((copy, 1.0));
        }
        builder.short_row(
            &["copies", &tag],
            Interval::point(0.0),
            copies.iter().copied().chain([(column, -1.0)]),
        );
        self.copies.insert(column, copies.clone());
        copies
    }

    /// For a draw's partition: within each piece, the pool's fractions sum to the piece's selector.
    pub fn add_pool_sums(&mut self, lowering: &mut Lowering) {
        let Some(pool) = lowering.program.roles[self.column as usize].drawn_pool() else {
            return;
        };
        let mut copies = Vec::new();
        for &var in &lowering.fractions[pool] {
            copies.push((self.copies(&mut lowering.builder, var), lowering.scale(var)));
        }
        // The last piece's row follows from the others.
        for (piece, &selector) in self.selectors.iter().enumerate().rev().skip(1) {
            let parts = copies
                .iter()
                .map(|(copies, scale)| (copies[piece].0, copies[piece].1 * scale));
            lowering.builder.short_row(
                &["sum_if", &MilpBuilder::tag(selector)],
                Interval::point(0.0),
                parts.chain([(selector, -1.0)]),
            );
        }
    }
}
