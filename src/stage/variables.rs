//! The first columns of every stage: variable k has column k.

use super::builder::MilpBuilder;
use super::compiled::DecisionColumn;
use super::envelope::Curve;
use super::meaning::Meaning;
use super::scaling::Scaling;
use crate::algebra::{Interval, Var};
use crate::milp::ColumnId;
use crate::program::{Application, Program};

/// A bound within this distance of an integer is taken to be that integer.
const ROUNDING: f64 = 1e-6;

pub struct VariableColumn {
    pub scaling: Scaling,
    /// The bounds of the column, after scaling.
    pub bounds: Interval,
    pub whole: bool,
}

/// An integer variable is scaled like any other, since its products need that. Unless its scale is 1, its column is
/// continuous, and a further integer column holds the unscaled value.
pub fn add_variables(
    builder: &mut MilpBuilder,
    program: &Program,
    columns: &[VariableColumn],
) -> Vec<DecisionColumn> {
    let is_integer = |column: &VariableColumn| {
        column.whole && column.scaling.scale == 1.0 && column.scaling.offset.fract() == 0.0
    };
    for (column, var) in columns.iter().zip(0..) {
        let bounds = if is_integer(column) {
            integer_range(column.bounds)
        } else {
            column.bounds
        };
        let meaning = Meaning::Variable {
            var,
            scaling: column.scaling,
        };
        builder.column(
            &program.variable_label(var),
            bounds,
            is_integer(column),
            meaning,
        );
    }
    builder.has_wide_columns = columns.iter().any(|column| column.bounds.magnitude() > 1.0);
    let link = |&(decision, var): &(_, Var)| {
        let scaled = &columns[var as usize];
        let (column, Scaling { offset, scale }) = match scaled.whole && !is_integer(scaled) {
            true => (add_integer(builder, program, var, scaled), Scaling::NONE),
            false => (var, scaled.scaling),
        };
        DecisionColumn {
            decision,
            column,
            offset,
            scale,
        }
    };
    program.decisions.iter().map(link).collect()
}

/// The range with its ends rounded inward to integers. If it holds no integer, the next one above it, which no
/// solution can reach.
fn integer_range(range: Interval) -> Interval {
    let least = (range.lower - ROUNDING).ceil() + 0.0;
    Interval::new(least, (range.upper + ROUNDING).floor().max(least))
}

fn add_integer(
    builder: &mut MilpBuilder,
    program: &Program,
    var: Var,
    scaled: &VariableColumn,
) -> ColumnId {
    let (Scaling { offset, scale }, mut label) = (scaled.scaling, program.variable_label(var));
    label.push("whole");
    let range = integer_range(scaled.bounds.scaled(scale).shifted(offset));
    let meaning = Meaning::Variable {
        var,
        scaling: Scaling::NONE,
    };
    let integer = builder.column(&label, range, true, meaning);
    // Scaled, the row's tolerance could be more than the step from one number to the next.
    (builder.milp).push_row(
        &label,
        Interval::point(offset),
        [(integer, 1.0), (var, -scale)],
    );
    integer
}

/// The program's functions, between the columns of their variables.
pub fn curves(program: &Program, columns: &[VariableColumn]) -> Vec<Curve> {
    let curve = |applied: &Application| Curve {
        function: applied.function,
        operand: applied.operand,
        value: applied.value,
        scalings: [applied.operand, applied.value].map(|var| columns[var as usize].scaling),
    };
    program.applications.iter().map(curve).collect()
}
