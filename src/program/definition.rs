//! What a program consists of.

use super::role::{Origin, Role};
use super::structure::Structure;
use crate::algebra::{Function, Interval, Monomial, Polynomial, Var, rounding_of_sum};
use crate::diagnostic::Span;
use crate::network::Decision;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Row {
    /// Without a constant term. It may be zero.
    pub polynomial: Polynomial,
    pub allowed: Interval,
    pub origin: Origin,
    /// The source text that the row comes from.
    pub span: Span,
}

/// `value = function(operand)`. Leaving this equation out gives a valid relaxation.
#[derive(Clone, Copy, Debug)]
pub struct Application {
    pub function: Function,
    /// Defined by a row.
    pub operand: Var,
    pub value: Var,
    /// Holds the operand at every feasible point, and lies in the closure of the domain.
    pub range: Interval,
}

impl Application {
    /// The value and a finite slope, for any operand. Outside the range the function is extended linearly, so that a
    /// local solve can return to the range.
    pub fn tangent(&self, operand: f64) -> (f64, f64) {
        let inner = Interval::new(self.range.at(1e-9), self.range.at(1.0 - 1e-9));
        let places = [
            self.range.clamp(operand),
            inner.clamp(operand),
            self.range.at(0.75),
        ];
        let at = places
            .into_iter()
            .find(|&x| !self.function.value(x).is_nan());
        let slopes = places.map(|x| self.function.derivative(x));
        let slope = slopes
            .into_iter()
            .find(|slope| slope.is_finite())
            .unwrap_or(0.0);
        (
            at.map_or(0.0, |x| self.function.value(x) + slope * (operand - x)),
            slope,
        )
    }
}

/// How a variable follows from earlier ones.
#[derive(Clone, Copy, Debug)]
pub enum Definition {
    /// By the row at this position.
    Row(usize),
    Function(Application),
}

#[derive(Clone, Debug)]
pub struct Program {
    pub roles: Vec<Role>,
    /// Finite, and implied by the rows, up to the composition of an unused pool.
    pub bounds: Vec<Interval>,
    pub rows: Vec<Row>,
    /// In ascending order of `value`.
    pub applications: Vec<Application>,
    /// To be minimised: the model's objective times `Sense::sign`.
    pub objective: Polynomial,
    pub decisions: Vec<(Decision, Var)>,
    /// In a program for some of the products: their part of each of `Structure::links`, by its position.
    pub link_parts: Vec<(usize, Polynomial)>,
    /// Propagation has shown that no point meets all rows.
    pub contradictory: bool,
    /// The range of each product's volume.
    pub volumes: Vec<Interval>,
    pub structure: Arc<Structure>,
}

impl Program {
    pub fn new(structure: Arc<Structure>, volumes: Vec<Interval>) -> Self {
        Self {
            roles: Vec::new(),
            bounds: Vec::new(),
            rows: Vec::new(),
            applications: Vec::new(),
            objective: Polynomial::default(),
            decisions: Vec::new(),
            link_parts: Vec::new(),
            contradictory: false,
            volumes,
            structure,
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = (Var, Role)> + Clone + '_ {
        (0..).zip(self.roles.iter().copied())
    }

    pub fn term_count(&self) -> usize {
        let rows = self.rows.iter().map(|row| row.polynomial.terms().len());
        rows.sum::<usize>() + self.objective.terms().len()
    }

    /// The defined variables in ascending order, which is one in which they can be computed.
    pub fn definitions(&self) -> Vec<(Var, Definition)> {
        let by_row = |(position, row): (usize, &Row)| match row.origin {
            Origin::Defines(var) => Some((var, Definition::Row(position))),
            _ => None,
        };
        let by_function = |&applied: &Application| (applied.value, Definition::Function(applied));
        let mut all: Vec<_> = self.rows.iter().enumerate().filter_map(by_row).collect();
        all.extend(self.applications.iter().map(by_function));
        all.sort_by_key(|definition| definition.0);
        all
    }

    /// For each variable, whether it has a definition.
    pub fn defined(&self) -> Vec<bool> {
        let mut defined = vec![false; self.roles.len()];
        for (var, _) in self.definitions() {
            defined[var as usize] = true;
        }
        defined
    }

    /// Whether it is an LP or a MILP.
    pub fn is_linear(&self) -> bool {
        let mut polynomials = self
            .rows
            .iter()
            .map(|row| &row.polynomial)
            .chain([&self.objective]);
        self.applications.is_empty() && polynomials.all(|polynomial| polynomial.degree() <= 1)
    }

    /// The pool fraction and the draw, if the monomial is a pooling equation's q·y.
    pub fn as_pooling(&self, monomial: Monomial) -> Option<(Var, Var)> {
        let &[fraction, draw] = monomial.factors() else {
            return None;
        };
        let drawn = self.roles[draw as usize].drawn_pool();
        matches!(self.roles[fraction as usize], Role::PoolFraction(pool, _) if Some(pool) == drawn)
            .then_some((fraction, draw))
    }

    /// Whether a row can bind within the bounds.
    pub fn can_bind(&self, row: &Row) -> bool {
        let range = row.polynomial.range(&self.bounds);
        range.lower < row.allowed.lower || range.upper > row.allowed.upper
    }

    /// A bound on the objective from the variables' bounds alone.
    pub fn trivial_bound(&self) -> f64 {
        let sizes = self.objective_terms().map(|(_, size)| size);
        let range = self.objective.range(&self.bounds);
        range.lower
            - if range.is_point() {
                0.0
            } else {
                rounding_of_sum(sizes)
            }
    }

    /// Each term of the objective, with its largest magnitude.
    pub fn objective_terms(&self) -> impl Iterator<Item = (Monomial, f64)> {
        let terms = self.objective.terms().iter();
        terms.map(|&(monomial, c)| (monomial, monomial.range(&self.bounds).scaled(c).magnitude()))
    }
}
