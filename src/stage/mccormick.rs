//! Stage `mccormick`: each product, and each function's value, lies between the planes of its envelope.
//!
//! xyz is relaxed recursively, as (xy)·z. The choice of a pool is left continuous, so the stage is an LP unless the
//! model has other binaries or integer variables.

use super::builder::{Entries, MilpBuilder};
use super::envelope::{Curve, Plane, Term, planes};
use super::lowering::Lowering;
use super::scaling::{Scaling, Units};
use crate::algebra::{Function, Monomial, Power, Shape, Side};
use crate::milp::ColumnId;
use crate::program::{Program, Role};

pub fn build(program: &Program) -> Lowering<'_> {
    let mut lowering = Lowering::new(program, Units::Unit, stays_integer);
    lowering.lower_program();
    let mut entries = Entries::new();
    for_each_term(&mut lowering, |lowering, column, term, factors| {
        add_envelope(&mut lowering.builder, column, term, factors, &mut entries);
    });
    link_to_divisors(&mut lowering);
    for curve in &lowering.curves {
        add_estimators(&mut lowering.builder, curve);
    }
    lowering
}

pub fn add_envelope(
    builder: &mut MilpBuilder,
    column: ColumnId,
    term: Term,
    [x, y]: [ColumnId; 2],
    entries: &mut Entries,
) {
    let planes = planes(term, builder.bounds(x), builder.bounds(y));
    add_planes(builder, column, &planes, [x, y], entries);
}

pub fn add_estimators(builder: &mut MilpBuilder, curve: &Curve) {
    for side in Side::BOTH {
        let planes = curve.planes(
            side,
            builder.bounds(curve.operand),
            builder.bounds(curve.value),
        );
        add_planes(
            builder,
            curve.value,
            &planes,
            [curve.operand; 2],
            &mut Entries::new(),
        );
    }
}

fn add_planes(
    builder: &mut MilpBuilder,
    column: ColumnId,
    planes: &[Plane],
    [x, y]: [ColumnId; 2],
    entries: &mut Entries,
) {
    let tag = MilpBuilder::tag(column);
    for plane in planes {
        entries.extend([(column, 1.0), (x, -plane.x), (y, -plane.y)]);
        let (side, allowed) = plane.side(plane.constant);
        builder.row(&[side, &tag], allowed, entries);
    }
}

/// Eq. (7) comes from relaxing z = xy, and then z·x. Where z has a column anyway, x²y is tied to it,
/// or the two columns could err in opposite directions. Nor does eq. (7) know that x² ≥ 0, so where
/// x can be negative, x²y is tied to x² too.
pub fn link_to_divisors(lowering: &mut Lowering) {
    let mut entries = Entries::new();
    for position in 0..lowering.products.len() {
        let (column, monomial) = lowering.products[position];
        let Shape::SquareTimes { squared, linear } = monomial.shape() else {
            continue;
        };
        let by_square = (lowering.builder.bounds(squared).lower < 0.0).then_some((squared, linear));
        for (inner, outer) in [(linear, squared)].into_iter().chain(by_square) {
            if let Some(z) = lowering.existing_column(Monomial::product(&[squared, inner])) {
                add_envelope(
                    &mut lowering.builder,
                    column,
                    Term::Bilinear,
                    [z, outer],
                    &mut entries,
                );
            }
        }
    }
}

pub fn stays_integer(role: Role) -> bool {
    role.is_whole() && !matches!(role, Role::Choice(..))
}

/// Visits each product column as a term in two columns. For xyz these are z and xy, which is added.
/// The cube of what can be negative changes its curvature, and joins the curves instead.
pub fn for_each_term(
    lowering: &mut Lowering,
    mut visit: impl FnMut(&mut Lowering, ColumnId, Term, [ColumnId; 2]),
) {
    let mut next = 0;
    while let Some(&(column, monomial)) = lowering.products.get(next) {
        next += 1;
        let is_signed = |x| lowering.builder.bounds(x).lower < 0.0;
        let (term, factors) = match monomial.shape() {
            Shape::Square(x) => (Term::Square, [x, x]),
            Shape::Cube(x) if is_signed(x) => {
                lowering.curves.push(Curve {
                    function: Function::Power(Power(3.0)),
                    operand: x,
                    value: column,
                    scalings: [Scaling::NONE; 2],
                });
                continue;
            }
            Shape::Cube(x) => (Term::Cube, [x, x]),
            Shape::Bilinear(x, y) => (Term::Bilinear, [x, y]),
            Shape::SquareTimes { squared, linear } => {
                if is_signed(squared) {
                    lowering.column(Monomial::product(&[squared, squared]));
                }
                (Term::SquareTimes, [squared, linear])
            }
            Shape::Trilinear(x, y, z) => (
                Term::Bilinear,
                [z, lowering.column(Monomial::product(&[x, y]))],
            ),
            Shape::One | Shape::Linear(_) => continue,
        };
        visit(lowering, column, term, factors);
    }
}
