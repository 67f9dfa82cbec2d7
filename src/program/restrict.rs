//! A program on a smaller box, with the variables that the box fixes written as numbers.

use super::definition::{Program, Row};
use super::role::{Origin, Role};
use crate::algebra::{Interval, Monomial, Polynomial};

impl Program {
    /// Narrows the bounds to those of the same products' variables in another program of the model.
    pub fn adopt_bounds(&mut self, other: &Self) {
        self.adopt_bounds_of(other, |_| true);
    }

    /// As `adopt_bounds`, for some roles only.
    pub fn adopt_bounds_of(&mut self, other: &Self, is_wanted: impl Fn(Role) -> bool) {
        let of_products = other
            .roles
            .iter()
            .zip(&other.bounds)
            .filter(|(role, _)| role.means_the_same_in_every_plan() && is_wanted(**role));
        let known: rustc_hash::FxHashMap<&Role, &Interval> = of_products.collect();
        for (role, range) in self.roles.iter().zip(&mut self.bounds) {
            if let Some(&&other) = known.get(role) {
                let common = range.intersect(other);
                self.contradictory |= common.lower > common.upper + 1e-9 * range.magnitude();
                *range = Interval::new(range.clamp(other.lower), range.clamp(other.upper));
            }
        }
    }

    pub fn inherit_bounds(&mut self, full: &Self) {
        self.adopt_bounds(full);
        self.propagate();
    }

    /// The variables keep their numbers. Rows that become constant are dropped unchecked. A program
    /// that is `for_bounds` keeps its redundant rows, and rounding never narrows a row of it.
    pub fn restricted(&self, mut bounds: Vec<Interval>, for_bounds: bool) -> Self {
        let mut rows = Vec::new();
        for row in self
            .rows
            .iter()
            .filter(|row| for_bounds || !row.origin.is_redundant())
        {
            let (mut polynomial, size) = substituted(&row.polynomial, &bounds);
            let (mut allowed, rounding) =
                row.allowed.less_constant(polynomial.take_constant(), size);
            // Without cancellation, the safety margins of the code that uses the row cover an equation's rounding
            // error.
            let has_cancelled = allowed.lower != 0.0 && allowed.lower.abs() < 0.25 * size;
            if for_bounds
                && !matches!(row.origin, Origin::Defines(_))
                && (has_cancelled || !allowed.is_point())
            {
                allowed = allowed.widened(rounding);
            }
            let origin = match (row.origin, polynomial.terms()) {
                (_, []) => continue,
                (Origin::Defines(var), _) if bounds[var as usize].is_point() => Origin::Fixed(var),
                (Origin::Defines(var), [_])
                    if bounds[var as usize].distance(-allowed.lower)
                        <= 1e-9 * allowed.lower.abs() =>
                {
                    bounds[var as usize] = Interval::point(0.0 - allowed.lower);
                    continue;
                }
                (origin, _) => origin,
            };
            rows.push(Row {
                polynomial,
                allowed,
                origin,
                span: row.span,
            });
        }
        Self {
            roles: self.roles.clone(),
            objective: substituted(&self.objective, &bounds).0,
            bounds,
            rows,
            decisions: self.decisions.clone(),
            applications: self.applications.clone(),
            link_parts: Vec::new(),
            structure: self.structure.clone(),
            contradictory: self.contradictory,
            volumes: self.volumes.clone(),
        }
    }
}

/// A monomial as a number times a monomial in the variables that are not fixed.
pub fn without_fixed(monomial: Monomial, bounds: &[Interval]) -> (Monomial, f64) {
    let (mut rest, mut factor) = (monomial, 1.0);
    for (position, &var) in monomial.factors().iter().enumerate().rev() {
        if bounds[var as usize].is_point() {
            factor *= bounds[var as usize].lower;
            rest = rest.without(position);
        }
    }
    (rest, factor)
}

/// Also returns the sum of the magnitudes of the constant's parts.
fn substituted(polynomial: &Polynomial, bounds: &[Interval]) -> (Polynomial, f64) {
    let (mut constant, mut size) = (0.0, 0.0);
    let mut terms = Vec::new();
    for &(monomial, c) in polynomial.terms() {
        match without_fixed(monomial, bounds) {
            (Monomial::ONE, factor) => {
                (constant, size) = (constant + c * factor, size + (c * factor).abs())
            }
            (rest, factor) if factor != 0.0 => terms.push((rest, c * factor)),
            _ => {}
        }
    }
    terms.push((Monomial::ONE, constant));
    (Polynomial::new(terms), size)
}
