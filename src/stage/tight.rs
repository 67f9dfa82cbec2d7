//! Stage `tight`: all products of bound factors, on bounds tightened by optimisation.
//!
//! The columns are those of `relax`: each variable's position t between its bounds, and products
//! of such positions. The effort of tightening is counted in operations, not in time, so the file
//! is the same on every run.

use super::mccormick::stays_integer;
use super::meaning::Meaning;
use super::sheet::{Entries, Sheet};
use super::{Compiled, DecisionColumn, Stage, StageOptions, labels};
use crate::algebra::{Interval, Monomial, Var};
use crate::milp::ColumnId;
use crate::model::Model;
use crate::program::Program;
use crate::relax::{Cut, Frame, Lifting, tightened};

/// Where each range gets tangents, beside its ends and those that bind at the LP's optimum.
const TANGENTS: [f64; 3] = [0.25, 0.5, 0.75];

/// `cutoff` is the objective of a recipe, in the model's sense.
pub fn build(
    model: &Model,
    program: &Program,
    options: StageOptions,
    cutoff: Option<f64>,
) -> Compiled {
    let sign = model.objective.sense.sign();
    // A verified recipe may miss its limits by their tolerance, and gain a little from that.
    let lenient = cutoff.map_or(f64::INFINITY, |cutoff| sign * cutoff + 1e-4 * cutoff.abs());
    let (program, lifting, cuts) = tightened(model, program, lenient);
    let mut frame = Frame::default();
    frame.set(&lifting, &program.bounds);
    let mut sheet = Sheet::new(model.objective.sense);
    let (links, columns) = add_columns(model, &program, &lifting, &mut sheet);
    let rename = |entries: &mut Entries| {
        entries
            .iter_mut()
            .for_each(|entry| entry.0 = columns[entry.0 as usize])
    };

    let mut entries = Entries::new();
    sheet.milp.constant = sign
        * frame
            .rewrite(&lifting, &lifting.objective, &mut entries)
            .at(0.5)
        + 0.0;
    for &(column, cost) in &entries {
        sheet.milp.columns[columns[column as usize] as usize].cost = sign * cost;
    }
    for row in &lifting.rows {
        let constant = frame.rewrite(&lifting, &row.entries, &mut entries);
        rename(&mut entries);
        // The rounding of the constant matters only in a row whose entries are tiny beside it.
        let exact = constant.width() < 1e-11 * sheet.merge(&mut entries);
        let allowed = if exact {
            row.allowed.shifted(-constant.at(0.5))
        } else {
            row.allowed + constant.scaled(-1.0)
        };
        sheet.row(
            &labels::of_row(model, &program, program.rows[row.source].origin),
            allowed,
            &mut entries,
        );
    }
    if program.contradictory {
        sheet.row(
            &["infeasible"],
            Interval::at_least(1.0),
            &mut Entries::new(),
        );
    }
    let mut add_cut = |label: &[&str], cut: Cut| {
        let constant = cut.write(&lifting, &frame, &mut entries);
        rename(&mut entries);
        sheet.row(label, Interval::at_least(-constant), &mut entries);
    };
    for column in 0..lifting.columns.len() as u32 {
        let tag = Sheet::tag(columns[column as usize]);
        Cut::all_factors(&lifting, column).for_each(|cut| add_cut(&["factors", &tag], cut));
        let tangents = TANGENTS
            .into_iter()
            .flat_map(|share| Cut::tangents(&lifting, &frame, column, share));
        tangents.for_each(|cut| add_cut(&["tangent", &tag], cut));
    }
    cuts.into_iter()
        .filter(|cut| !matches!(cut, Cut::Factors { .. }))
        .for_each(|cut| add_cut(&["square"], cut));

    let link = |&(decision, var): &(_, Var)| DecisionColumn {
        decision,
        column: var,
        offset: links[var as usize].0,
        scale: links[var as usize].1,
    };
    let decisions = program.decisions.iter().map(link).collect();
    Compiled {
        stage: Stage::Tight,
        options,
        milp: sheet.milp,
        decisions,
        cutoff,
        at: None,
        meanings: sheet.meanings,
    }
}

/// Variable k gets column k. Returns each variable's offset and scale, and each lifted column's column.
fn add_columns(
    model: &Model,
    program: &Program,
    lifting: &Lifting,
    sheet: &mut Sheet,
) -> (Vec<(f64, f64)>, Vec<ColumnId>) {
    let mut links = Vec::new();
    for (var, (&role, bounds)) in program.roles.iter().zip(&program.bounds).enumerate() {
        let (range, scale) = if bounds.is_point() {
            (Interval::point(0.0), 1.0)
        } else {
            (Interval::UNIT, bounds.width())
        };
        let meaning = Meaning::Variable {
            var: var as Var,
            offset: bounds.lower,
            scale,
        };
        sheet.column(
            &labels::of_variable(model, role),
            range,
            stays_integer(role) && *bounds == Interval::UNIT,
            meaning,
        );
        links.push((bounds.lower, scale));
    }
    let column = |monomial: Monomial| match *monomial.factors() {
        // No row has an entry for the constant.
        [] => ColumnId::MAX,
        [var] => var,
        _ => sheet.column(
            &labels::of_monomial(model, program, monomial),
            Interval::UNIT,
            false,
            Meaning::Product(monomial),
        ),
    };
    (
        links,
        lifting
            .columns
            .iter()
            .map(|lifted| lifted.monomial)
            .map(column)
            .collect(),
    )
}
