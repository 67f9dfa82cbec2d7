//! Stage `piecewise`: the convex-hull form of eq. (8), for both sides of every kind of term.
//!
//! One factor of each term, or a function's operand, is cut into pieces, and each plane of the
//! envelope is summed over the pieces in the factors' copies. A variable has one partition, which all
//! its terms share.

use super::builder::{Entries, MilpBuilder};
use super::envelope::{Curve, Planes, Term, planes};
use super::lowering::Lowering;
use super::mccormick::{add_envelope, for_each_term, link_to_divisors, stays_integer};
use super::options::{Split, StageOptions};
use super::partition::Partition;
use super::scaling::Units;
use crate::algebra::{Interval, Side};
use crate::milp::ColumnId;
use crate::program::{Program, Role};
use indexmap::IndexMap;

pub fn build(program: &Program, options: StageOptions) -> Lowering<'_> {
    // The binary that chooses a pool partitions the draw in two, so with one piece it stays continuous, as in
    // `mccormick`.
    let is_integer =
        |role: Role| stays_integer(role) || (options.pool_pieces > 1 && role.is_binary());
    let mut lowering = Lowering::new(program, Units::Unit, is_integer);
    lowering.lower_program();
    let mut partitions: IndexMap<ColumnId, Partition> = IndexMap::new();
    for_each_term(&mut lowering, |lowering, column, term, factors| {
        let is_binary = |&factor: &ColumnId| {
            (program.roles.get(factor as usize)).is_some_and(|role| role.is_binary())
        };
        if term == Term::Bilinear && factors.iter().any(is_binary) {
            return add_envelope(
                &mut lowering.builder,
                column,
                term,
                factors,
                &mut Entries::new(),
            );
        }
        let split = split_factor(program, term, factors, options.split);
        let partition = (partitions.entry(split)).or_insert_with(|| cut(lowering, split, options));
        let builder = &mut lowering.builder;
        let on_piece = |piece| {
            let [x, y] = factors.map(|factor| partition.range(builder, factor, piece));
            planes(term, x, y)
        };
        let by_piece: Vec<Planes> = (0..partition.pieces.len()).map(on_piece).collect();
        add_hull(builder, partition, column, factors, &by_piece);
    });
    link_to_divisors(&mut lowering);
    for curve in lowering.curves.clone() {
        let partition = (partitions.entry(curve.operand))
            .or_insert_with(|| cut(&mut lowering, curve.operand, options));
        add_curve(&mut lowering.builder, partition, &curve);
    }
    lowering
}

fn cut(lowering: &mut Lowering, column: ColumnId, options: StageOptions) -> Partition {
    let is_draw = lowering.program.roles[column as usize]
        .drawn_pool()
        .is_some();
    if is_draw && options.pool_pieces > 1 {
        let cut = |range| even_pieces(range, options.pool_pieces);
        let mut partition = Partition::of_draw(lowering, column, options.encoding, cut);
        partition.add_pool_sums(lowering);
        return partition;
    }
    let count = if is_draw { 1 } else { options.pieces };
    let pieces = even_pieces(lowering.builder.bounds(column), count);
    Partition::new(&mut lowering.builder, column, pieces, options.encoding)
}

/// If the range has both signs, the inner edge that is nearest to 0 moves there. That is where
/// functions have their kinks and change their curvature, so `abs`, `min` and `max` become exact.
fn even_pieces(range: Interval, count: usize) -> Vec<Interval> {
    // A bound may lie on the other side of 0 by rounding error alone.
    let has_both_signs = (-range.lower).min(range.upper) > 1e-9 * range.width();
    let at_zero = (has_both_signs && count > 1).then(|| {
        let nearest = (-range.lower / range.width() * count as f64).round();
        (nearest as usize).clamp(1, count - 1)
    });
    let edge = |n: usize| {
        if at_zero == Some(n) {
            0.0
        } else {
            range.at(n as f64 / count as f64)
        }
    };
    (0..count)
        .map(|n| Interval::new(edge(n), edge(n + 1)))
        .collect()
}

fn split_factor(program: &Program, term: Term, [x, y]: [ColumnId; 2], split: Split) -> ColumnId {
    // A draw or a volume multiplies many variables, so one partition of it serves many terms.
    let serves_many = |role: &Role| {
        role.drawn_pool().is_some() || matches!(role, Role::Volume(_) | Role::PoolVolume(_))
    };
    let is_shared = |factor: ColumnId| program.roles.get(factor as usize).is_some_and(serves_many);
    // A pool's share of another pool is partitioned anyway, so it is preferred.
    let is_share = matches!(program.roles[x as usize], Role::Share(..)) && is_shared(x);
    match term {
        Term::SquareTimes if split == Split::Linear => y,
        Term::Bilinear if is_shared(y) && !is_share => y,
        _ => x,
    }
}

fn add_curve(builder: &mut MilpBuilder, partition: &mut Partition, curve: &Curve) {
    for side in Side::BOTH {
        let on_piece = |&piece: &Interval| curve.planes(side, piece, builder.bounds(curve.value));
        let by_piece: Vec<Planes> = partition.pieces.iter().map(on_piece).collect();
        add_hull(
            builder,
            partition,
            curve.value,
            [curve.operand; 2],
            &by_piece,
        );
    }
}

/// Adds the convex-hull rows of a term: the k-th plane, summed over the pieces. A piece with fewer planes than another
/// repeats some of its planes.
fn add_hull(
    builder: &mut MilpBuilder,
    partition: &mut Partition,
    column: ColumnId,
    factors: [ColumnId; 2],
    by_piece: &[Planes],
) {
    let [xs, ys] = factors.map(|factor| partition.copies(builder, factor));
    let (tag, mut entries) = (MilpBuilder::tag(column), Entries::new());
    for k in 0..by_piece.iter().map(Planes::len).max().unwrap_or(0) {
        let kth = |planes: &Planes| planes[k % planes.len()];
        entries.push((column, 1.0));
        for (((plane, x), y), &selector) in by_piece
            .iter()
            .map(kth)
            .zip(&xs)
            .zip(&ys)
            .zip(&partition.selectors)
        {
            entries.extend([
                (x.0, -x.1 * plane.x),
                (y.0, -y.1 * plane.y),
                (selector, -plane.constant),
            ]);
        }
        let (side, allowed) = kth(&by_piece[0]).side(0.0);
        builder.row(&[side, &tag], allowed, &mut entries);
    }
}
