//! Products, powers and functions of polynomials over the graph.
//!
//! Every result keeps three invariants. Its degree is at most 3. An attribute is only ever a term by
//! itself. A reciprocal stays a factor of a term, so that it can cancel or be multiplied through.
//! To keep them, a factor is *named*: it becomes a node without a function, an auxiliary variable.

use super::environment::Environment;
use super::fault::{Built, Fault};
use super::graph::{Graph, Node};
use crate::algebra::{Function, MAX_DEGREE, Monomial, Polynomial, Power, Var};
use crate::diagnostic::Span;
use crate::model::budget::ITEM_COST;
use crate::model::quantity::Quantity;
use crate::network::Blend;
use std::collections::BTreeMap;

pub struct Builder<'b> {
    pub graph: &'b mut Graph,
    pub env: &'b Environment<'b>,
}

impl Builder<'_> {
    pub fn spend(&self, terms: usize) -> Built<()> {
        self.env
            .budget
            .take(terms)
            .then_some(())
            .ok_or(Fault::TooManyTerms)
    }

    /// Adds up terms, within the budget.
    pub fn sum(&self, terms: Vec<(Monomial, f64)>) -> Built {
        self.spend(terms.len())?;
        Some(Polynomial::new(terms))
            .filter(Polynomial::is_finite)
            .ok_or(Fault::Overflow)
    }

    pub fn plus(&self, base: &Polynomial, factor: f64, more: &Polynomial) -> Built {
        self.sum(
            base.scaled_terms(1.0)
                .chain(more.scaled_terms(factor))
                .collect(),
        )
    }

    pub fn add(&mut self, node: Node, span: Span) -> Built<Var> {
        if let Node::Formula(_, operand) = &node {
            // A short operand that has a node already is free. A long one is charged to the budget each time, since it
            // has been copied and hashed.
            if operand.terms().len() <= ITEM_COST
                && let Some(known) = self.graph.find(&node)
            {
                return Ok(known);
            }
            self.spend(ITEM_COST + operand.terms().len())?;
        }
        Ok(self.graph.add(node, span))
    }

    /// The polynomial as a coefficient times a product of nodes. A sum or an attribute gets an auxiliary node.
    fn factors(&mut self, polynomial: &Polynomial, span: Span) -> Built<(f64, Vec<Var>)> {
        let is_attribute = |var| matches!(self.graph.node(var), Node::Attribute(..));
        let (coefficient, named) = match *polynomial.terms() {
            [] => return Ok((0.0, Vec::new())),
            [(monomial, c)] => match monomial.as_var().filter(|&var| is_attribute(var)) {
                Some(var) => (c, Polynomial::variable(var)),
                None => return Ok((c, monomial.factors().to_vec())),
            },
            _ => (1.0, polynomial.clone()),
        };
        Ok((
            coefficient,
            vec![self.add(Node::Formula(None, named), span)?],
        ))
    }

    fn has_divisor(&self, polynomial: &Polynomial) -> bool {
        polynomial
            .variables()
            .any(|var| self.graph.divisor(var).is_some())
    }

    /// The one sum over which the product is distributed, if any: one that holds a ratio, or else the only sum, if it
    /// has at most one fraction and the degree allows. Any other sum gets an auxiliary node.
    fn sum_to_distribute(&self, factors: &[(Polynomial, Span)]) -> Option<usize> {
        let mut sums = (0..factors.len()).filter(|&at| factors[at].0.terms().len() > 1);
        let varying = factors
            .iter()
            .filter(|factor| factor.0.as_constant().is_none());
        if varying.clone().count() == 1 {
            return factors
                .iter()
                .position(|factor| factor.0.as_constant().is_none());
        }
        if varying.clone().any(|factor| self.has_divisor(&factor.0)) {
            return sums.find(|&at| self.has_divisor(&factors[at].0));
        }
        let only = sums.next().filter(|_| sums.next().is_none())?;
        let materials = factors[only]
            .0
            .variables()
            .map(|var| match self.graph.node(var) {
                Node::Fraction(..) => 1,
                Node::Attribute(..) => 2,
                _ => 0,
            });
        let degree: usize = varying.map(|factor| factor.0.degree()).sum();
        (materials.sum::<usize>() <= 1 && degree <= MAX_DEGREE).then_some(only)
    }

    pub fn product(&mut self, mut factors: Vec<(Polynomial, Span)>, span: Span) -> Built {
        let distributed = self
            .sum_to_distribute(&factors)
            .map(|at| factors.swap_remove(at).0);
        let (mut coefficient, mut common) = (1.0, Vec::with_capacity(MAX_DEGREE));
        for (factor, span) in &factors {
            let (c, vars) = self.factors(factor, *span)?;
            coefficient *= c;
            common.extend(vars);
        }
        let Some(distributed) = distributed else {
            let product = self.monomial(common, span)?;
            return self.sum(product.scaled_terms(coefficient).collect());
        };
        if common.is_empty() {
            return self.sum(distributed.scaled_terms(coefficient).collect());
        }
        let mut terms = Vec::new();
        for &term in distributed.terms() {
            let (c, mut vars) = self.factors(&Polynomial::new(vec![term]), span)?;
            vars.extend(&common);
            terms.extend(self.monomial(vars, span)?.scaled_terms(coefficient * c));
        }
        self.sum(terms)
    }

    /// The product of any number of nodes, none of which is an attribute.
    pub(super) fn monomial(&mut self, vars: Vec<Var>, span: Span) -> Built {
        let is_plain = |&var: &Var| self.graph.divisor(var).is_none();
        if (2..=MAX_DEGREE).contains(&vars.len()) && vars.iter().all(is_plain) {
            return Ok(Polynomial::new(vec![(Monomial::product(&vars), 1.0)]));
        }
        self.spend(vars.len())?;
        let (mut factors, mut divisors) = (Vec::new(), Vec::new());
        for (var, count) in self.cancelled(vars)? {
            if count > MAX_DEGREE {
                let power = Some(Function::Power(Power(count as f64)));
                factors.push(self.add(Node::Formula(power, self.graph.unnamed(var)), span)?);
            } else if self.graph.divisor(var).is_some() {
                divisors.extend(std::iter::repeat_n(var, count));
            } else {
                factors.extend(std::iter::repeat_n(var, count));
            }
        }
        while let excess @ 1.. = (factors.len() + divisors.len()).saturating_sub(MAX_DEGREE) {
            let from = if factors.len() > 1 {
                &mut factors
            } else {
                &mut divisors
            };
            let taken = from.split_off(from.len().saturating_sub(MAX_DEGREE.min(excess + 1)));
            let part = Polynomial::new(vec![(Monomial::product(&taken), 1.0)]);
            factors.push(self.add(Node::Formula(None, part), span)?);
        }
        factors.append(&mut divisors);
        Ok(match factors[..] {
            [only] => self.graph.unnamed(only),
            _ => Polynomial::new(vec![(Monomial::product(&factors), 1.0)]),
        })
    }

    /// How often each node is a factor, once x and 1/x have cancelled.
    fn cancelled(&self, vars: Vec<Var>) -> Built<BTreeMap<Var, usize>> {
        let mut counts = BTreeMap::new();
        vars.iter()
            .for_each(|&var| *counts.entry(var).or_default() += 1);
        for var in vars {
            let Some(divisor) = self.graph.divisor(var) else {
                continue;
            };
            self.spend(divisor.terms().len())?;
            let alone = match divisor.terms() {
                [(monomial, 1.0)] => monomial.as_var(),
                _ => None,
            };
            let named = self.graph.find(&Node::Formula(None, divisor.clone()));
            let is_left = |var: &Var| counts.get(var).is_some_and(|&count: &usize| count > 0);
            if let Some(twin) = alone
                .into_iter()
                .chain(named)
                .find(is_left)
                .filter(|_| is_left(&var))
            {
                for var in [var, twin] {
                    counts.entry(var).and_modify(|count| *count -= 1);
                }
            }
        }
        Ok(counts)
    }

    pub fn power(&mut self, base: Polynomial, exponent: f64, span: Span) -> Built {
        match exponent {
            0.0 => Ok(Polynomial::constant(1.0)),
            1.0 => Ok(base),
            2.0 | 3.0 => {
                let (c, vars) = self.factors(&base, span)?;
                let power = self.monomial(vars.repeat(exponent as usize), span)?;
                self.sum(power.scaled_terms(c.powf(exponent)).collect())
            }
            _ => self.apply(Function::Power(Power(exponent)), base, span),
        }
    }

    /// `span` is the operand's.
    pub fn apply(&mut self, function: Function, operand: Polynomial, span: Span) -> Built {
        if let Some(x) = operand.as_constant() {
            let value = function.value(x);
            return match function {
                _ if value.is_finite() => Ok(Polynomial::constant(value)),
                Function::Power(Power(..0.0)) if x == 0.0 => Err(Fault::DivisionByZero),
                _ if x != 0.0 && function.domain().distance(x) == 0.0 => Err(Fault::Overflow),
                _ => Err(Fault::Undefined(function, x)),
            };
        }
        match *operand.terms() {
            [(monomial, c)] if function == Function::RECIPROCAL => {
                self.reciprocal(monomial, c, span)
            }
            _ => self
                .add(Node::Formula(Some(function), operand), span)
                .map(Polynomial::variable),
        }
    }

    /// 1/(c·x/y) becomes y/(c·x), so that a common divisor cancels in a ratio of two ratios.
    fn reciprocal(&mut self, monomial: Monomial, c: f64, span: Span) -> Built {
        let mut factors = vec![(Polynomial::constant(c.recip()), span)];
        let mut below = Vec::new();
        for &var in monomial.factors() {
            match self.graph.divisor(var) {
                Some(divisor) => factors.push((divisor.clone(), span)),
                None => below.push(var),
            }
        }
        if !below.is_empty() {
            let divisor = match below[..] {
                [only] => self.graph.unnamed(only),
                _ => Polynomial::new(vec![(Monomial::product(&below), 1.0)]),
            };
            let node = Node::Formula(Some(Function::RECIPROCAL), divisor);
            factors.push((Polynomial::variable(self.add(node, span)?), span));
        }
        self.product(factors, span)
    }

    /// The greatest of the arguments if `sign` is 1, and the least if it is −1, by
    /// max(a, b) = b + ramp(a − b). A constant is taken last, and as b.
    pub fn extreme(&mut self, sign: f64, mut arguments: Vec<Polynomial>, span: Span) -> Built {
        let constants = arguments.iter().filter_map(Polynomial::as_constant);
        let constant = constants.max_by(|a, b| (sign * a).total_cmp(&(sign * b)));
        arguments.retain(|argument| argument.as_constant().is_none());
        let mut arguments = arguments
            .into_iter()
            .chain(constant.map(Polynomial::constant));
        let first = arguments.next().unwrap_or_default();
        arguments.try_fold(first, |so_far, base| {
            let lead = self.plus(&so_far, -1.0, &base)?.scaled(sign);
            let ramp = self.apply(Function::Ramp, lead, span)?;
            self.plus(&base, sign, &ramp)
        })
    }

    /// The volume times a per-unit expression.
    pub fn total(&mut self, blend: Blend, mut per_unit: Polynomial, span: Span) -> Built {
        let volume = self.add(Node::Quantity(Quantity::Volume(blend)), span)?;
        let mut terms = vec![(Monomial::of(volume), per_unit.take_constant())];
        if !per_unit.is_zero() {
            let operand = self.add(Node::Formula(None, per_unit), span)?;
            terms.push((
                Monomial::of(self.add(Node::Total(blend, operand), span)?),
                1.0,
            ));
        }
        self.sum(terms)
    }
}
