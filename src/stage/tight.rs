//! Stage `tight`: all products of bound factors, on bounds tightened by optimisation, and semidefinite cuts.
//!
//! The columns are those of `relax`: each variable's position t between its bounds, and products
//! of such positions. The effort of tightening is counted in operations, not in time, so the file
//! is the same on every run.

use super::builder::{Entries, MilpBuilder};
use super::compiled::{Compiled, DecisionColumn};
use super::mccormick::stays_integer;
use super::meaning::Meaning;
use super::options::{Stage, StageOptions};
use super::scaling::{Scaling, Units, stretches};
use super::variables::{VariableColumn, add_variables};
use crate::algebra::{Interval, Monomial};
use crate::milp::ColumnId;
use crate::program::{Problem, Program};
use crate::relax::{Frame, Lifting, TIGHTENING_WORK, Tightened, tightened};

/// `cutoff` is the objective of a recipe, in the model's sense.
pub fn build(problem: &dyn Problem, options: StageOptions, cutoff: Option<f64>) -> Compiled {
    let program = problem.program();
    let sign = program.structure.sense.sign();
    // A verified recipe may miss its limits by their tolerance, and gain a little from that.
    let lenient = cutoff.map_or(f64::INFINITY, |cutoff| sign * cutoff + 1e-4 * cutoff.abs());
    let Tightened {
        program,
        lifting,
        cuts,
        family_cuts,
    } = tightened(problem, lenient, TIGHTENING_WORK);
    let mut frame = Frame::default();
    frame.set(&lifting, &program.bounds);
    let mut builder = MilpBuilder::new(program.structure.sense);
    let (decisions, columns) = add_columns(&program, &lifting, &mut builder);
    let rename = |entries: &mut Entries| {
        for entry in entries {
            let (column, stretch) = columns[entry.0 as usize];
            *entry = (column, entry.1 / stretch);
        }
    };

    let mut entries = Entries::new();
    builder.milp.constant = sign
        * frame
            .rewrite(&lifting, &lifting.objective, &mut entries)
            .at(0.5)
        + 0.0;
    rename(&mut entries);
    for &(column, cost) in &entries {
        builder.milp.columns[column as usize].cost = sign * cost;
    }
    for row in &lifting.rows {
        let constant = frame.rewrite(&lifting, &row.entries, &mut entries);
        rename(&mut entries);
        // The rounding of the constant matters only in a row whose entries are tiny beside it.
        let exact = constant.width() < 1e-11 * builder.merge(&mut entries);
        let allowed = if exact {
            row.allowed.shifted(-constant.at(0.5))
        } else {
            row.allowed + constant.scaled(-1.0)
        };
        builder.row(
            &program.row_label(program.rows[row.source].origin),
            allowed,
            &mut entries,
        );
    }
    if program.contradictory {
        builder.row(
            &["infeasible"],
            Interval::at_least(1.0),
            &mut Entries::new(),
        );
    }
    for cut in cuts {
        let constant = cut.write(&lifting, &frame, &mut entries);
        rename(&mut entries);
        let tag = MilpBuilder::tag(columns[cut.column(&lifting) as usize].0);
        builder.row(
            &[cut.separator().name(), &tag],
            Interval::at_least(-constant),
            &mut entries,
        );
    }
    for mut cut in family_cuts {
        rename(&mut cut.entries);
        let tag = MilpBuilder::tag(cut.variables[0]);
        builder.row(
            &["semidefinite", &tag],
            Interval::at_least(cut.least),
            &mut cut.entries,
        );
    }

    Compiled {
        stage: Stage::Tight,
        options,
        milp: builder.milp,
        decisions,
        cutoff,
        at: None,
        warnings: Vec::new(),
        meanings: builder.meanings,
    }
}

/// Also returns, for each lifted column, its column and the factor by which that is stretched.
fn add_columns(
    program: &Program,
    lifting: &Lifting,
    builder: &mut MilpBuilder,
) -> (Vec<DecisionColumn>, Vec<(ColumnId, f64)>) {
    let stretches = stretches(program, Units::Unit, |var| program.bounds[var].width());
    let variable = |(var, &stretch): (usize, &f64)| {
        let bounds = program.bounds[var];
        let (scale, most) = if bounds.is_point() {
            (1.0, 0.0)
        } else {
            (bounds.width() / stretch, stretch)
        };
        VariableColumn {
            scaling: Scaling {
                offset: bounds.lower,
                scale,
            },
            bounds: Interval::new(0.0, most),
            whole: stays_integer(program.roles[var]) && !bounds.is_point(),
        }
    };
    let variables: Vec<VariableColumn> = stretches.iter().enumerate().map(variable).collect();
    let decisions = add_variables(builder, program, &variables);
    let column = |monomial: Monomial| {
        let stretch = monomial.value(&stretches);
        let column = match *monomial.factors() {
            // The constant monomial has no column: no row has an entry for it.
            [] => ColumnId::MAX,
            [var] => var,
            _ => builder.column(
                &program.monomial_label(monomial),
                Interval::new(0.0, stretch),
                false,
                Meaning::Product(monomial),
            ),
        };
        (column, stretch)
    };
    let monomials = lifting.columns.iter().map(|lifted| lifted.monomial);
    (decisions, monomials.map(column).collect())
}
