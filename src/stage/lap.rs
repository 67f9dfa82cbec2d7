//! Stage `lap`: draws on levels, eq. (4), and every other nonlinear term and function by its tangent
//! plane at a point, eq. (6).
//!
//! At a poor point the tangent rows may have no solution although the model has, so each gets a
//! penalised slack. A solution is no recipe until the true formulas hold.

use super::builder::{Entries, MilpBuilder};
use super::envelope::Term;
use super::levels::Levels;
use super::lowering::Lowering;
use super::mccormick::add_envelope;
use super::meaning::Meaning;
use super::options::StageOptions;
use super::scaling::Units;
use crate::algebra::{Interval, Monomial, Polynomial};
use crate::program::{Application, Origin, Program, Role, without_fixed};

/// A slack as large as its row's largest entry costs this many times the full range of the objective.
const PENALTY: f64 = 10.0;

/// If the point `is_recipe`, its draws are among the levels.
pub fn build<'a>(
    program: &'a Program,
    options: StageOptions,
    point: &[f64],
    is_recipe: bool,
) -> Lowering<'a> {
    let mut lowering = Lowering::new(program, Units::Unit, Role::is_whole);
    let mut levels = Levels::new(program, options, is_recipe.then_some(point));
    let objective = linearised(&lowering, &levels, &program.objective, point);
    lowering.set_objective(objective.as_ref().unwrap_or(&program.objective));
    // The width of a stretched column counts as at most 2, since its values are seldom beyond 1.
    let columns = lowering.builder.milp.columns.iter();
    let range: f64 = columns
        .map(|column| column.cost.abs() * column.bounds.width().min(2.0))
        .sum();
    let penalty = program.structure.sense.sign() * PENALTY * if range > 0.0 { range } else { 1.0 };
    let mut entries = Entries::new();
    for row in &program.rows {
        let tangent = linearised(&lowering, &levels, &row.polynomial, point);
        if tangent.is_some() && row.origin.is_redundant() {
            continue;
        }
        let polynomial = tangent.as_ref().unwrap_or(&row.polynomial);
        let allowed = lowering.row_entries(polynomial, row.allowed, &mut entries);
        let label = program.row_label(row.origin);
        if tangent.is_some() {
            add_soft_row(
                &mut lowering.builder,
                &label,
                allowed,
                &mut entries,
                penalty,
            );
        } else {
            lowering.builder.row(&label, allowed, &mut entries);
        }
    }
    for applied in &program.applications {
        let allowed = lowering.row_entries(
            &tangent_row(applied, point),
            Interval::point(0.0),
            &mut entries,
        );
        let label = program.row_label(Origin::Defines(applied.value));
        add_soft_row(
            &mut lowering.builder,
            &label,
            allowed,
            &mut entries,
            penalty,
        );
    }
    for (column, monomial) in lowering.products.clone() {
        if let Some(factors) = levels.covers(program, monomial) {
            levels.add(&mut lowering, column, factors);
        } else if let &[x, y] = monomial.factors() {
            add_envelope(
                &mut lowering.builder,
                column,
                Term::Bilinear,
                [x, y],
                &mut entries,
            );
        }
    }
    lowering
}

/// The point with the parts of its formulas computed from its other variables, and held to their bounds.
pub fn with_formulas_computed(program: &Program, point: &[f64]) -> Vec<f64> {
    let mut point = point.to_vec();
    for definition in program.definitions() {
        let var = definition.0 as usize;
        if matches!(
            program.roles[var],
            Role::Operand { .. } | Role::Value(_) | Role::Auxiliary(_)
        ) {
            program.complete(&[definition], &mut point);
            point[var] = program.bounds[var].clamp(point[var]);
        }
    }
    point
}

/// The tangent of a function at the point, minus the variable that holds the function's value.
fn tangent_row(applied: &Application, point: &[f64]) -> Polynomial {
    let operand = point[applied.operand as usize];
    let (value, slope) = applied.tangent(operand);
    Polynomial::new(vec![
        (Monomial::of(applied.operand), slope),
        (Monomial::of(applied.value), -1.0),
        (Monomial::ONE, value - slope * operand),
    ])
}

/// `None` if levels and binaries make the polynomial linear as it is.
fn linearised(
    lowering: &Lowering,
    levels: &Levels,
    polynomial: &Polynomial,
    point: &[f64],
) -> Option<Polynomial> {
    let (mut kept, mut curved) = (Vec::new(), Vec::new());
    for &(monomial, c) in polynomial.terms() {
        let (free, factor) = without_fixed(monomial, &lowering.program.bounds);
        let is_exact = factor == 0.0
            || free.degree() < 2
            || levels.covers(lowering.program, free).is_some()
            || lowering.is_switched(free);
        if is_exact { &mut kept } else { &mut curved }.push((free, c * factor));
    }
    if curved.is_empty() {
        return None;
    }
    let curved = Polynomial::new(curved);
    let (mut slopes, mut constant) = (
        indexmap::IndexMap::<_, f64, rustc_hash::FxBuildHasher>::default(),
        curved.value(point),
    );
    curved.gradient(point, |var, slope| *slopes.entry(var).or_default() += slope);
    for (var, slope) in slopes {
        kept.push((Monomial::of(var), slope));
        constant -= slope * point[var as usize];
    }
    kept.push((Monomial::ONE, constant));
    Some(Polynomial::new(kept))
}

fn add_soft_row(
    builder: &mut MilpBuilder,
    label: &[&str],
    allowed: Interval,
    entries: &mut Entries,
    penalty: f64,
) {
    let (largest, reach) = (builder.merge(entries), builder.reach(entries));
    for (sign, shortfall) in [
        (1.0, allowed.lower - reach.lower),
        (-1.0, reach.upper - allowed.upper),
    ] {
        if shortfall > 0.0 {
            let unit = largest.max(1e-3 * shortfall);
            let meaning = Meaning::Slack {
                row: builder.milp.rows.len(),
            };
            let slack = builder.column(
                &[&["slack"], label].concat(),
                Interval::new(0.0, shortfall / unit),
                false,
                meaning,
            );
            builder.milp.columns[slack as usize].cost = penalty;
            entries.push((slack, sign * unit));
        }
    }
    let rows = builder.milp.rows.len();
    builder.row(label, allowed, entries);
    // The builder may have dropped the row as violated only by rounding error. Its slack columns then refer to no row.
    if builder.milp.rows.len() == rows {
        let unused = builder
            .meanings
            .iter_mut()
            .rev()
            .take_while(|meaning| matches!(meaning, Meaning::Slack { row } if *row == rows));
        unused.for_each(|meaning| *meaning = Meaning::Sum(Vec::new()));
    }
}
