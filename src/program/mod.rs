//! The intermediate form: a polynomial program of degree at most 3, in nonnegative variables with
//! finite bounds. The paper's v = q·y has no variable: it is the monomial q·y.

mod builder;
mod coupling;
mod limits;
mod plan;
mod point;
mod products;
mod propagate;
mod restrict;
mod role;
mod rules;
mod scale;
mod survey;
#[cfg(test)]
mod tests;
mod volumes;

use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Decision, LimitId, Model};
pub use coupling::{Reach, objective_is_separable, per_unit_of, reach};
pub use plan::Plan;
pub use propagate::Propagator;
pub use restrict::without_fixed;
pub use role::{Origin, Role};
pub use survey::Survey;

#[derive(Clone, Debug)]
pub struct Row {
    /// Without a constant term. It may be zero.
    pub polynomial: Polynomial,
    pub allowed: Interval,
    pub origin: Origin,
    /// The source text that the row comes from.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub roles: Vec<Role>,
    /// Implied by the rows, up to the composition of an unused pool.
    pub bounds: Vec<Interval>,
    /// A variable's defining row comes after those of the variables that it uses.
    pub rows: Vec<Row>,
    /// To be minimised: the model's objective times `Sense::sign`.
    pub objective: Polynomial,
    pub decisions: Vec<(Decision, Var)>,
    /// In a program for some of the products: their part of each limit that they share with others.
    pub shared_limits: Vec<(LimitId, Polynomial)>,
    /// Propagation has shown that no point meets all rows.
    pub contradictory: bool,
    /// The range of each product's volume.
    pub volumes: Vec<Interval>,
}

impl Program {
    /// Fails where a volume has no finite bound, or per-unit names are used of a product that may
    /// not be made.
    pub fn build(model: &Model) -> Result<Self, Vec<Diagnostic>> {
        let survey = Survey::of(model);
        let volumes = volumes::derive(model, &survey)?;
        let program = Self::planned(model, &survey, &Plan::whole(model, volumes));
        program.check_finite(model)?;
        Ok(program)
    }

    pub fn planned(model: &Model, survey: &Survey, plan: &Plan) -> Self {
        let mut program = builder::build(model, survey, plan);
        program.propagate();
        if !plan.every_limit_a_row && survey.bound_pool_fractions(model, &mut program) {
            program.propagate();
        }
        program
    }

    pub fn propagate(&mut self) {
        let mut bounds = std::mem::take(&mut self.bounds);
        self.contradictory |= !Propagator::new(self).tighten_all(self, &mut bounds);
        self.bounds = bounds;
    }

    /// Narrows the bounds to those of the same products' variables in another program of the model.
    pub fn adopt_bounds(&mut self, other: &Self) {
        let of_products = other
            .roles
            .iter()
            .zip(&other.bounds)
            .filter(|(role, _)| role.means_the_same_in_every_plan());
        let known: rustc_hash::FxHashMap<&Role, &Interval> = of_products.collect();
        for (role, own) in self.roles.iter().zip(&mut self.bounds) {
            if let Some(&&other) = known.get(role) {
                let common = own.intersect(other);
                self.contradictory |= common.lower > common.upper + 1e-9 * own.upper;
                *own = Interval::new(own.clamp(other.lower), own.clamp(other.upper));
            }
        }
    }

    pub fn inherit_bounds(&mut self, whole: &Self) {
        self.adopt_bounds(whole);
        self.propagate();
    }

    pub fn term_count(&self) -> usize {
        self.rows
            .iter()
            .map(|row| row.polynomial.terms().len())
            .sum::<usize>()
            + self.objective.terms().len()
    }

    /// For each variable, whether a row defines it.
    pub fn defined(&self) -> Vec<bool> {
        let mut defined = vec![false; self.roles.len()];
        for row in &self.rows {
            if let Origin::Defines(var) = row.origin {
                defined[var as usize] = true;
            }
        }
        defined
    }

    /// The pool fraction and the draw, if the monomial is a pooling equation's q·y.
    pub fn as_pooling(&self, monomial: Monomial) -> Option<(Var, Var)> {
        let &[fraction, draw] = monomial.factors() else {
            return None;
        };
        match (
            self.roles[fraction as usize],
            self.roles[draw as usize].draw(),
        ) {
            (Role::PoolFraction(pool, _), Some((_, drawn))) if pool == drawn => {
                Some((fraction, draw))
            }
            _ => None,
        }
    }

    /// Whether a row can bind within the bounds.
    pub fn can_bind(&self, row: &Row) -> bool {
        let range = row.polynomial.range(&self.bounds);
        range.lower < row.allowed.lower || range.upper > row.allowed.upper
    }

    fn check_finite(&self, model: &Model) -> Result<(), Vec<Diagnostic>> {
        let rows = self.rows.iter().map(|row| (&row.polynomial, row.span));
        for (polynomial, span) in rows.chain([(&self.objective, model.objective.span)]) {
            let size = |&(monomial, c): &(Monomial, f64)| {
                monomial
                    .factors()
                    .iter()
                    .fold(c.abs(), |size, &var| size * self.bounds[var as usize].upper)
            };
            let total: f64 = polynomial.terms().iter().map(size).sum();
            if total.is_nan() || total > LARGEST_VALUE {
                let error = Diagnostic::error(
                    "value-too-large",
                    format!("a value here can pass {LARGEST_VALUE:e}"),
                );
                return Err(vec![
                    error
                        .at(span, "too large to compute with")
                        .hint("use larger units"),
                ]);
            }
        }
        Ok(())
    }
}

/// Squares of such values are still far from overflow.
const LARGEST_VALUE: f64 = 1e100;
