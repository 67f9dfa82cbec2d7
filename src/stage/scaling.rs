//! The units of each variable's column.
//!
//! An enzyme at 1% has a cube of 1e-6, which a solver's tolerance would swamp. So a column is its
//! variable over its largest magnitude, and lies in [-1, 1]. Flows and fractions need no more. The
//! variables of formulas have any units, and get two corrections:
//!
//! - One whose range lies far from 0, such as a temperature in kelvin, is measured from its lower
//!   end. Otherwise all that tells its powers apart would lie in their last digits.
//! - One whose values may matter far below its bound is *stretched*: its column reaches beyond 1.

use crate::algebra::{Interval, Var};
use crate::diagnostic::Diagnostic;
use crate::program::{Application, Origin, Program, Role};

/// A range lies far from 0 if its magnitude is this many times its width.
const FAR: f64 = 4.0;
/// The least scale, as a share of the variable's magnitude. A range may be so narrow that it is only rounding error,
/// which must not be magnified.
const LEAST_SCALE: f64 = 1e-3;
/// No column exceeds this, not even a product of stretched columns. An ulp of it is within solvers' tolerances.
const LARGEST_COLUMN: f64 = 1e8;
/// A function is steep if its extreme is this many times its values in the middle half of its range.
const STEEP: f64 = 100.0;
/// In a column of this unit, a solver's tolerance of 1e-6 is 0.01 in the model's units.
const COARSE_UNIT: f64 = 1e4;

/// `variable = offset + scale * column`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaling {
    pub offset: f64,
    pub scale: f64,
}

impl Scaling {
    pub const NONE: Self = Self {
        offset: 0.0,
        scale: 1.0,
    };

    pub fn variable(self, column: f64) -> f64 {
        self.offset + self.scale * column
    }

    pub fn column(self, variable: f64) -> f64 {
        (variable - self.offset) / self.scale
    }

    /// The same variable in a column that is `by` times as large.
    pub fn stretched(self, by: f64) -> Self {
        Self {
            scale: self.scale / by,
            ..self
        }
    }
}

/// Which variables are stretched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Units {
    /// Only the values of steep functions, such as 1/x near its pole.
    Unit,
    /// Also all others in nonlinear terms, toward the model's own units. A solver meets a nonlinear
    /// row only to its tolerance, so with s up to 1000 in [-1, 1], it could not tell s² = 1 from 0.
    Natural,
}

fn is_of_a_formula(role: Role, bounds: Interval) -> bool {
    bounds.lower < 0.0
        || matches!(
            role,
            Role::Variable { .. }
                | Role::Operand { .. }
                | Role::Value(_)
                | Role::Auxiliary(_)
                | Role::Fees(_)
        )
}

/// The scaling of a variable before it is stretched.
pub fn scaling(role: Role, bounds: Interval) -> Scaling {
    let (width, magnitude) = (bounds.width(), bounds.magnitude());
    if is_of_a_formula(role, bounds) && width > 0.0 && FAR * width < magnitude {
        return Scaling {
            offset: bounds.lower,
            scale: width.max(LEAST_SCALE * magnitude),
        };
    }
    let scale = if magnitude > 0.0 { magnitude } else { 1.0 };
    Scaling { offset: 0.0, scale }
}

/// For each variable of a formula, the highest degree of a nonlinear term that it is in, and else 0.
/// A function's operand and value count as of degree 1.
fn degrees(program: &Program) -> Vec<i32> {
    let is_unfixed_in_formula = |var: Var| {
        let bounds = program.bounds[var as usize];
        is_of_a_formula(program.roles[var as usize], bounds) && !bounds.is_point()
    };
    let mut degrees = vec![0; program.roles.len()];
    if !program
        .variables()
        .any(|(var, _)| is_unfixed_in_formula(var))
    {
        return degrees;
    }
    let mut raise = |factors: &[Var], degree: usize| {
        for &var in factors.iter().filter(|&&var| is_unfixed_in_formula(var)) {
            degrees[var as usize] = degrees[var as usize].max(degree as i32);
        }
    };
    (program.applications.iter()).for_each(|applied| raise(&[applied.operand, applied.value], 1));
    let polynomials = program
        .rows
        .iter()
        .map(|row| &row.polynomial)
        .chain([&program.objective]);
    for (monomial, _) in polynomials.flat_map(|polynomial| polynomial.terms()) {
        if monomial.degree() > 1 {
            raise(
                monomial.factors(),
                monomial
                    .factors()
                    .iter()
                    .filter(|&&var| is_unfixed_in_formula(var))
                    .count(),
            );
        }
    }
    degrees
}

/// The factor, from 1, by which each variable's column is stretched. `scale` is its unit without that.
pub fn stretches(program: &Program, units: Units, scale: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut wanted: Vec<f64> = (0..program.roles.len())
        .map(|var| {
            if units == Units::Natural {
                scale(var)
            } else {
                1.0
            }
        })
        .collect();
    for applied in &program.applications {
        let (value, usual) = (applied.value as usize, usual_size(program, applied));
        if usual > 0.0 && scale(value) > STEEP * usual {
            wanted[value] = wanted[value].max(scale(value) / usual);
        }
    }
    let within_room = |(wanted, degree): (f64, i32)| match degree {
        0 => 1.0,
        _ => wanted.clamp(1.0, LARGEST_COLUMN.powf(f64::from(degree).recip()).round()),
    };
    wanted
        .into_iter()
        .zip(degrees(program))
        .map(within_room)
        .collect()
}

fn usual_size(program: &Program, applied: &Application) -> f64 {
    let range = program.bounds[applied.operand as usize];
    let sizes = [0.25, 0.5, 0.75].map(|share| applied.function.value(range.at(share)).abs());
    sizes.into_iter().fold(0.0, f64::max)
}

/// For a stage in natural units: a warning if a part of a formula can take small values, but its column's unit is too
/// coarse for a solver to resolve them.
pub fn coarseness(program: &Program, scalings: &[Scaling]) -> Option<Diagnostic> {
    let degrees = degrees(program);
    let unit = |var: Var| scalings[var as usize].scale.powi(degrees[var as usize]);
    let is_coarse = |var: Var| {
        unit(var) > COARSE_UNIT
            && program.bounds[var as usize].distance(0.0) < scalings[var as usize].scale
    };
    program.rows.iter().find_map(|row| {
        let Origin::Defines(operand) = row.origin else {
            return None;
        };
        let applied = program
            .applications
            .binary_search_by_key(&operand, |applied| applied.operand);
        let value = applied.map(|position| program.applications[position].value);
        let var = value
            .into_iter()
            .chain([operand])
            .find(|&var| is_coarse(var))?;
        let message = format!(
            "this formula has so wide a range that a solver may miss it by {:.0e} in this file",
            1e-6 * unit(var)
        );
        let label = format!(
            "a part of it may reach {:.1e}",
            program.bounds[var as usize].magnitude()
        );
        let warning = Diagnostic::warning("wide-formula", message).at(row.span, label);
        Some(
            warning
                .hint("limit it to the values that can matter, and check the solution with `read`"),
        )
    })
}
