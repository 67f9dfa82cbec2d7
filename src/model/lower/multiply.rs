//! Multiplies out the auxiliary sums of an expression, if the result is a cubic that is numerically fit for a solver.

use super::arithmetic::Builder;
use super::fault::{Built, Fault};
use super::graph::{Host, Node};
use crate::algebra::{Expansion, Function, Interval, MAX_DEGREE, Monomial, Polynomial, Power, Var};
use crate::model::budget::MAX_TERMS;
use rustc_hash::FxHashMap;

/// Terms of a degree above 3 may cancel, as in `(a + 1)^4 - a^4`, so they are made up to this degree,
pub const MAX_EXPANDED_DEGREE: usize = 12;
/// and up to this many in one product.
const MAX_HIGH_DEGREE_PAIRS: usize = 20_000;

/// The most by which cancellation may magnify an error. With a tolerance of 1e-6, that leaves one correct digit.
const MAX_CANCELLATION: f64 = 1e5;

/// The inner `None` means that the expression is not to be multiplied out.
type Expanded = Built<Option<Expansion>>;

impl Builder<'_> {
    /// One expression, or two sides, which become their difference if both vary. They hold no function
    /// but integer powers. `None` if there is nothing to multiply out, or if they are to stay as they are.
    pub fn multiplied_out(&mut self, sides: &[Polynomial]) -> Built<Option<Vec<Polynomial>>> {
        let is_named = |var| matches!(self.graph.node(var), Node::Formula(..));
        if !sides.iter().flat_map(Polynomial::variables).any(is_named) {
            return Ok(None);
        }
        let mut expansions = Vec::new();
        for side in sides {
            let Some(unnamed) = self.without_named_sums(side)? else {
                return Ok(None);
            };
            let Some(expansion) = self.without_attribute_factors(unnamed)? else {
                return Ok(None);
            };
            expansions.push(expansion);
        }
        if let [left, right] = &expansions[..]
            && left.degree().min(right.degree()) > 0
        {
            expansions = vec![left.plus(-1.0, right)];
        }
        let cubics: Option<Vec<Polynomial>> = expansions
            .iter()
            .map(|side| side.as_cubic().cloned())
            .collect();
        let is_finite = cubics.iter().flatten().all(Polynomial::is_finite);
        is_finite.then_some(cubics).ok_or(Fault::Overflow)
    }

    /// A definition as a polynomial over the materials, if it holds only fractions and cubic
    /// attributes. Otherwise it is returned as the error.
    pub fn over_materials(&self, definition: Polynomial) -> Built<Result<Polynomial, Polynomial>> {
        let is_fraction = |var: Var| (var as usize) < self.env.materials.len();
        let attribute = |var: Var| match *self.graph.node(var) {
            Node::Attribute(_, id) => Some(self.env.cubic(id)),
            _ => None,
        };
        if definition.variables().all(is_fraction) {
            return Ok(Ok(definition));
        } else if !definition
            .variables()
            .all(|var| is_fraction(var) || attribute(var).is_some())
        {
            return Ok(Err(definition));
        }
        let mut terms = Vec::new();
        for &(monomial, c) in definition.terms() {
            match monomial.as_var().and_then(attribute) {
                Some(cubic) => {
                    self.spend(cubic.terms().len())?;
                    terms.extend(cubic.scaled_terms(c));
                }
                None => terms.push((monomial, c)),
            }
        }
        Some(Polynomial::new(terms))
            .filter(Polynomial::is_finite)
            .map(Ok)
            .ok_or(Fault::Overflow)
    }

    fn without_named_sums(&self, polynomial: &Polynomial) -> Expanded {
        let mut values = FxHashMap::default();
        for var in (self.graph).below(polynomial, |var| {
            matches!(self.graph.node(var), Node::Formula(..))
        }) {
            let Node::Formula(function, operand) = self.graph.node(var) else {
                continue;
            };
            let value = match (
                self.substituted(&operand.clone().into(), &values, 1)?,
                function,
            ) {
                (Some(base), &Some(Function::Power(Power(exponent)))) => {
                    self.product_of(Expansion::constant(1.0), &vec![&base; exponent as usize])?
                }
                (operand, function) => operand.filter(|_| function.is_none()),
            };
            let Some(value) = value else { return Ok(None) };
            values.insert(var, value);
        }
        self.substituted(&polynomial.clone().into(), &values, 1)
    }

    /// Writes each attribute that is multiplied by something in terms of fractions.
    fn without_attribute_factors(&mut self, expansion: Expansion) -> Expanded {
        let mut values = FxHashMap::default();
        let products = expansion.monomials().filter(|term| term.0.len() > 1);
        for &var in products.flat_map(|term| term.0) {
            if let Node::Attribute(host, id) = *self.graph.node(var)
                && !values.contains_key(&var)
            {
                let (cubic, span) = (self.env.cubic(id), self.graph.span(var));
                self.spend(cubic.terms().len())?;
                let fraction = |material: Var| match host {
                    Host::Any => material,
                    Host::Blend(_) => self
                        .graph
                        .add(Node::Fraction(host, material as usize), span),
                };
                values.insert(var, cubic.renamed(fraction).into());
            }
        }
        match values.is_empty() {
            true => Ok(Some(expansion)),
            false => self.substituted(&expansion, &values, 2),
        }
    }

    /// Puts `values` in place of their nodes, in the terms of at least `least_degree`.
    fn substituted(
        &self,
        sum: &Expansion,
        values: &FxHashMap<Var, Expansion>,
        least_degree: usize,
    ) -> Expanded {
        let (mut kept, mut products) = (Vec::new(), Vec::new());
        for (factors, c) in sum.monomials() {
            let replaced: Vec<&Expansion> =
                factors.iter().filter_map(|var| values.get(var)).collect();
            if replaced.is_empty() || factors.len() < least_degree {
                kept.push((factors, c));
                continue;
            }
            let others: Vec<Var> = factors
                .iter()
                .copied()
                .filter(|var| !values.contains_key(var))
                .collect();
            let Some(product) = self.product_of([(others, c)].into_iter().collect(), &replaced)?
            else {
                return Ok(None);
            };
            products.push(product);
        }
        Ok(Some(
            kept.into_iter()
                .chain(products.iter().flat_map(Expansion::monomials))
                .collect(),
        ))
    }

    /// Multiplies polynomials. A product that is sure to exceed the budget is refused before any of it is multiplied
    /// out.
    fn product_of(&self, mut product: Expansion, factors: &[&Expansion]) -> Expanded {
        // Up to degree 3, at most 3! choices of terms give the same monomial.
        const ORDERS: usize = 6;
        let degree = product.degree() + factors.iter().map(|factor| factor.degree()).sum::<usize>();
        let choices = factors
            .iter()
            .map(|factor| factor.term_count())
            .fold(1, usize::saturating_mul);
        if degree > MAX_EXPANDED_DEGREE || self.loses_digits(factors) {
            return Ok(None);
        } else if degree <= MAX_DEGREE && choices / ORDERS > MAX_TERMS {
            return Err(Fault::TooManyTerms);
        }
        for factor in factors {
            let pairs = product.term_count().saturating_mul(factor.term_count());
            if degree <= MAX_DEGREE {
                self.spend(pairs)?;
            } else if pairs > MAX_HIGH_DEGREE_PAIRS || !self.env.budget.take_high_degree(pairs) {
                return Ok(None);
            }
            product = product.times(factor);
        }
        Ok(Some(product))
    }

    /// Whether multiplying out would cancel most digits, as in `(5000*a - 1250)^2`.
    ///
    /// A solver's tolerance is relative to the largest term. If linear factors each subtract an offset
    /// of size sᵢ and take values up to rᵢ, terms of size Π sᵢ cancel to leave min(1, Π rᵢ) or less.
    fn loses_digits(&self, factors: &[&Expansion]) -> bool {
        let offsets = factors
            .iter()
            .filter(|_| factors.len() > 1)
            .filter_map(|factor| self.offset(factor.as_cubic()?));
        let (count, size, largest) = offsets.fold((0, 1.0, 1.0), |all, (s, r)| {
            (all.0 + 1, all.1 * s, all.2 * r)
        });
        count > 1 && size > MAX_CANCELLATION * f64::min(largest, 1.0)
    }

    /// The size that cancels within a linear form of fractions, and its largest absolute value.
    fn offset(&self, form: &Polynomial) -> Option<(f64, f64)> {
        let over_mixtures = |coefficients: Vec<f64>| {
            let absent = (coefficients.len() < self.env.materials.len()).then_some(0.0);
            let points = coefficients.into_iter().chain(absent).map(Interval::point);
            points
                .reduce(Interval::hull)
                .unwrap_or(Interval::point(0.0))
        };
        let varies = |term: &&(Monomial, f64)| term.0 != Monomial::ONE;
        let (mut constant, mut range, mut of_fractions) =
            (form.constant_term(), Interval::point(0.0), Vec::new());
        for &(monomial, c) in form.terms().iter().filter(varies) {
            match *self.graph.node(monomial.as_var()?) {
                Node::Fraction(..) => of_fractions.push(c),
                Node::Attribute(_, id) => {
                    let attribute = self.env.cubic(id);
                    let coefficients = attribute
                        .terms()
                        .iter()
                        .filter(varies)
                        .map(|term| term.0.as_var().map(|_| c * term.1));
                    range = range + over_mixtures(coefficients.collect::<Option<_>>()?);
                    constant += c * attribute.constant_term();
                }
                _ => return None,
            }
        }
        range = range + over_mixtures(of_fractions);
        let size = constant.abs().min(if constant > 0.0 {
            -range.lower
        } else {
            range.upper
        });
        let largest = range.shifted(constant).magnitude();
        (size > 0.0 && largest > 0.0).then_some((size, largest))
    }
}
