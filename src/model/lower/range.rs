//! Interval bounds on an expression, from the materials that can reach a blend and the ranges of the
//! variables alone. Restating needs them for the sign of a divisor and the monotonicity of a function.

use super::arithmetic::Builder;
use super::fault::Built;
use super::graph::{Host, Node};
use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::model::quantity::Quantity;
use crate::network::Blend;
use rustc_hash::FxHashMap;

const NOT_NEGATIVE: Interval = Interval::at_least(0.0);

/// A sum that is below this share of the size of its terms is 0 but for rounding.
const ROUNDING: f64 = 1e-13;

/// A linear form of a blend's fractions, as its value for each material that can reach the blend.
/// These are the vertices of the simplex of compositions, so they give the form's exact range.
pub struct Vertices {
    pub blend: Blend,
    pub values: Vec<f64>,
}

impl Builder<'_> {
    /// An interval that holds the polynomial's value wherever it is defined, and the products that it refers to are
    /// made.
    pub fn range(&self, polynomial: &Polynomial) -> Built<Interval> {
        let mut ranges = FxHashMap::default();
        for var in self.graph.below(polynomial, |_| true) {
            let range = match *self.graph.node(var) {
                Node::Fraction(..) => Interval::UNIT,
                Node::Attribute(_, id) => match self.vertices(&Polynomial::variable(var))?.0 {
                    Some(linear) => hull(linear.values),
                    None => {
                        let (cubic, materials) = (self.env.cubic(id), self.env.materials.len());
                        self.spend(cubic.terms().len() + materials)?;
                        cubic.range(&vec![Interval::UNIT; materials])
                    }
                },
                Node::Quantity(quantity) => self.range_of_quantity(quantity)?,
                Node::Variable(variable, _) => self.env.variables[variable].range,
                Node::AnyVariable(_) => Interval::REALS,
                Node::Formula(None, ref operand) => self.range_of_sum(operand, &ranges)?,
                Node::Formula(Some(function), ref operand) => (function
                    .image(self.range_of_sum(operand, &ranges)?))
                .unwrap_or(Interval::REALS),
                Node::Total(_, operand) => NOT_NEGATIVE * ranges[&operand],
            };
            ranges.insert(var, range);
        }
        self.range_of_sum(polynomial, &ranges)
    }

    fn range_of_sum(&self, sum: &Polynomial, ranges: &FxHashMap<Var, Interval>) -> Built<Interval> {
        let (linear, rest) = self.vertices(sum)?;
        let mut range = linear.map_or(Interval::point(0.0), |linear| hull(linear.values));
        for (monomial, c) in rest.terms() {
            let bounds: Vec<Interval> = monomial.factors().iter().map(|var| ranges[var]).collect();
            let place = |var| monomial.factors().partition_point(|&other| other < var) as Var;
            range = range + monomial.renamed(place).range(&bounds).scaled(*c);
        }
        // A sum of infinities of both signs says nothing about the range.
        Ok(if range.lower <= range.upper {
            range
        } else {
            Interval::REALS
        })
    }

    /// Splits off the part that is linear in one blend's fractions, with the constant.
    pub(super) fn vertices(&self, sum: &Polynomial) -> Built<(Option<Vertices>, Polynomial)> {
        self.spend(sum.terms().len())?;
        let linear_in = |monomial: Monomial| match *self.graph.node(monomial.as_var()?) {
            Node::Fraction(Host::Blend(blend), _) => Some(blend),
            Node::Attribute(Host::Blend(blend), id) if self.env.cubic(id).degree() <= 1 => {
                Some(blend)
            }
            _ => None,
        };
        let Some(blend) = sum.terms().iter().find_map(|term| linear_in(term.0)) else {
            return Ok((None, sum.clone()));
        };
        let materials: Vec<_> = self.env.reach.materials(blend).collect();
        self.spend(materials.len())?;
        // For each of these materials, the value and the size of its terms.
        let mut parts = vec![(sum.constant_term(), sum.constant_term().abs()); materials.len()];
        let mut add =
            |at: usize, term: f64| parts[at] = (parts[at].0 + term, parts[at].1 + term.abs());
        let mut rest = Vec::new();
        for &(monomial, c) in sum.terms().iter().filter(|term| term.0 != Monomial::ONE) {
            let linear = monomial
                .as_var()
                .filter(|_| linear_in(monomial) == Some(blend));
            match linear.map(|var| self.graph.node(var)) {
                Some(Node::Fraction(_, material)) => materials
                    .binary_search(material)
                    .into_iter()
                    .for_each(|at| add(at, c)),
                Some(&Node::Attribute(_, id)) => {
                    self.spend(materials.len())?;
                    for (at, &material) in materials.iter().enumerate() {
                        add(at, c * self.env.cubic(id).at_unit_vector(material as Var));
                    }
                }
                _ => rest.push((monomial, c)),
            }
        }
        let value = |(value, size): (f64, f64)| {
            if value.abs() < ROUNDING * size {
                0.0
            } else {
                value
            }
        };
        let values = parts.into_iter().map(value).collect();
        Ok((Some(Vertices { blend, values }), Polynomial::new(rest)))
    }

    fn range_of_quantity(&self, quantity: Quantity) -> Built<Interval> {
        let env = self.env;
        let is_never_negative = match quantity {
            Quantity::Draw(..) | Quantity::Pooled(_) | Quantity::Used(_) => {
                return Ok(Interval::UNIT);
            }
            Quantity::UnitCost(_) | Quantity::Cost => {
                self.spend(env.materials.len() + env.pools.len() + env.products.len())?;
                let counts = |material| {
                    quantity
                        .per_unit_of()
                        .is_none_or(|blend| env.reach.has(blend, material))
                };
                (env.materials.iter().enumerate())
                    .all(|(id, material)| material.cost >= 0.0 || !counts(id))
                    && env.pools.iter().all(|pool| pool.fee >= 0.0)
                    && env.products.iter().all(|product| product.fee >= 0.0)
            }
            Quantity::Revenue => env.products.iter().all(|product| product.price >= 0.0),
            _ => true,
        };
        Ok(if is_never_negative {
            NOT_NEGATIVE
        } else {
            Interval::REALS
        })
    }
}

fn hull(values: impl IntoIterator<Item = f64>) -> Interval {
    let points = values.into_iter().map(Interval::point);
    points.reduce(Interval::hull).unwrap_or(Interval::REALS)
}
