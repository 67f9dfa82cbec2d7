//! Stages `exact` and `nlap`: each product column is defined by a quadratic row, a cubic as a product
//! of a quadratic and a variable, and each function's value by a row with that function. In `nlap`,
//! the pooling equations are on levels instead.

use super::builder::MilpBuilder;
use super::envelope::Curve;
use super::levels::Levels;
use super::lowering::Lowering;
use super::mccormick::add_estimators;
use super::meaning::column_values;
use super::options::StageOptions;
use super::scaling::Units;
use crate::algebra::{Interval, Monomial, Shape};
use crate::milp::{FunctionTerm, QuadraticTerm};
use crate::program::{Program, Role};

/// Redundant equations, such as the pq rows Σᵢ qᵢy = y, tighten a global solver's relaxation. But they
/// make the Jacobian of the equations singular: Ipopt then counts no degrees of freedom, and refuses
/// the file or stops at the first feasible point. So each is written as a range of this half-width,
/// which Ipopt treats as an inequality. That admits no further recipe, since the other rows imply the
/// equation. It is a tenth of solvers' usual feasibility tolerance, and far above the 1e-9 within which
/// SCIP takes two sides for equal.
const REDUNDANT_MARGIN: f64 = 1e-7;

pub fn exact(program: &Program) -> Lowering<'_> {
    build(program, None)
}

pub fn nlap<'a>(
    program: &'a Program,
    options: StageOptions,
    through: Option<&[f64]>,
) -> Lowering<'a> {
    build(program, Some(Levels::new(program, options, through)))
}

fn build<'a>(program: &'a Program, levels: Option<Levels>) -> Lowering<'a> {
    let mut lowering = Lowering::new(program, Units::Natural, Role::is_whole);
    lowering.lower_program_with_margin(REDUNDANT_MARGIN);
    define_all(&mut lowering, levels);
    lowering.builder.milp.initial_point = initial_point(&lowering);
    lowering
}

/// An even blend, with every defined column computed from it. From a point that breaks the defining
/// equations, Ipopt takes far more iterations, or never converges.
fn initial_point(lowering: &Lowering) -> Vec<f64> {
    let (program, MilpBuilder { milp, meanings, .. }) = (lowering.program, &lowering.builder);
    let recipe = program.recipe(&program.sample(|| 0.5));
    let mut values = column_values(milp, meanings, &program.point(&recipe));
    for (value, column) in values.iter_mut().zip(&milp.columns) {
        if !value.is_finite() {
            *value = column.bounds.at(0.5);
        }
    }
    // At an end of its range, a root or a reciprocal may have no derivative.
    for term in &milp.functions {
        let (column, bounds) = (
            term.column as usize,
            milp.columns[term.column as usize].bounds,
        );
        values[column] =
            Interval::new(bounds.at(1e-3), bounds.at(1.0 - 1e-3)).clamp(values[column]);
    }
    values
}

fn define_all(lowering: &mut Lowering, mut levels: Option<Levels>) {
    let mut next = 0;
    while let Some(&(column, monomial)) = lowering.products.get(next) {
        next += 1;
        if let Some(levels) = &mut levels
            && let Some(factors) = levels.covers(lowering.program, monomial)
        {
            levels.add(lowering, column, factors);
            continue;
        }
        let mut pair = |x, y| lowering.column(Monomial::product(&[x, y]));
        let (first, second) = match monomial.shape() {
            Shape::Square(x) => (x, x),
            Shape::Bilinear(x, y) => (x, y),
            Shape::Cube(x) => (x, pair(x, x)),
            Shape::SquareTimes { squared, linear } => (linear, pair(squared, squared)),
            Shape::Trilinear(x, y, z) => (z, pair(x, y)),
            Shape::One | Shape::Linear(_) => continue,
        };
        let milp = &mut lowering.builder.milp;
        milp.quadratic.push(QuadraticTerm {
            row: milp.rows.len(),
            first,
            second,
            coefficient: -1.0,
        });
        milp.push_row(
            &["is", &MilpBuilder::tag(column)],
            Interval::point(0.0),
            [(column, 1.0)],
        );
    }
    for curve in &lowering.curves {
        define_value(&mut lowering.builder, curve);
    }
}

fn define_value(builder: &mut MilpBuilder, curve: &Curve) {
    // For a fixed operand, the linear estimators give the exact value, whereas the function might have no derivative
    // there.
    if builder.bounds(curve.operand).is_point() {
        return add_estimators(builder, curve);
    }
    let ([input, output], milp) = (curve.scalings, &mut builder.milp);
    milp.functions.push(FunctionTerm {
        row: milp.rows.len(),
        function: curve.function,
        column: curve.operand,
        offset: input.offset,
        scale: input.scale,
        coefficient: -output.scale.recip(),
    });
    let side = Interval::point(output.column(0.0));
    milp.push_row(
        &["is", &MilpBuilder::tag(curve.value)],
        side,
        [(curve.value, 1.0)],
    );
}
