//! Restates a nonlinear limit in an equivalent form that is linear where it can be. A bound on a
//! monotone function becomes a bound on its operand, and a divisor of known sign is multiplied through.

use super::arithmetic::Builder;
use super::fault::Built;
use super::graph::Node;
use crate::algebra::{Function, Interval, Monomial, Polynomial, Power, Var};
use crate::diagnostic::Span;
use crate::model::restatement::{Monotone, Relation, Restatement};

/// At most this many functions are inverted in one limit, and as many divisors multiplied through.
const MAX_STEPS: usize = 8;

/// Two divisors are taken for multiples of each other if they agree to this relative error.
const SAME_DIVISOR: f64 = 1e-13;

/// `expression relation bound`, which may be missed by `tolerance`.
pub struct Condition {
    pub expression: Polynomial,
    pub relation: Relation,
    pub bound: f64,
    pub tolerance: f64,
}

/// `operand >= least`: the domain of a function that restating has removed.
pub struct Domain {
    pub operand: Polynomial,
    pub least: f64,
    pub span: Span,
}

impl Builder<'_> {
    /// `None` if there is nothing to restate. Inverting a root or a logarithm can lose the condition
    /// that its operand is not negative, so that is done only if there is a list of `domains` to add it to.
    pub fn restate(
        &mut self,
        written: &Condition,
        mut domains: Option<&mut Vec<Domain>>,
        span: Span,
    ) -> Built<Option<Restatement>> {
        let mut form = written.expression.clone();
        let mut exact = (written.relation, written.bound);
        let wide = written
            .relation
            .allowed(written.bound)
            .widened(written.tolerance);
        let mut wide = vec![
            (Relation::AtMost, wide.upper),
            (Relation::AtLeast, wide.lower),
        ];
        wide.retain(|side| side.1.is_finite());
        let mut functions = Vec::new();
        while functions.len() < MAX_STEPS
            && let Some((step, operand, range)) = self.outer_function(&form)?
            && let Some(inverted) = step.inverted(exact.0, exact.1)
        {
            wide = wide
                .iter()
                .filter_map(|side| step.inverted(side.0, side.1))
                .collect();
            let least = step.function.domain().lower;
            if range.lower < least && !wide.iter().any(|side| side.0 == Relation::AtLeast) {
                let Some(domains) = &mut domains else { break };
                let span = self.graph.span(form.variables().next().unwrap_or_default());
                domains.push(Domain {
                    operand: operand.clone(),
                    least,
                    span,
                });
            }
            (form, exact) = (operand, inverted);
            functions.push(step);
        }
        let mut ratio = [form, Polynomial::constant(1.0)];
        let mut divisors = 0;
        while divisors < MAX_STEPS
            && let Some(multiplied) = self.multiplied_through(&ratio, span)?
        {
            (ratio, divisors) = (multiplied, divisors + 1);
        }
        let [numerator, divisor] = ratio;
        Ok((divisors + functions.len() > 0).then_some(Restatement {
            functions,
            numerator,
            divisor,
        }))
    }

    /// If the form is k·f(x) + k₀, with f monotone on the range of x: that function, x and the range.
    fn outer_function(&self, form: &Polynomial) -> Built<Option<(Monotone, Polynomial, Interval)>> {
        let (&[(monomial, scale)] | &[(monomial, scale), (Monomial::ONE, _)]) = form.terms() else {
            return Ok(None);
        };
        let (function, operand) = match *monomial.factors() {
            [only] => match self.graph.node(only) {
                Node::Formula(Some(function), operand) if self.graph.divisor(only).is_none() => {
                    (*function, operand.clone())
                }
                _ => return Ok(None),
            },
            [first, .., last] if first == last => (
                Function::Power(Power(monomial.degree() as f64)),
                self.graph.unnamed(first),
            ),
            _ => return Ok(None),
        };
        let range = self.range(&operand)?;
        let halves = [Interval::at_least(0.0), Interval::at_most(-0.0)];
        let holding = halves.into_iter().filter(|half| half.hull(range) == *half);
        let over = [function.domain()]
            .into_iter()
            .chain(holding)
            .find(|&over| function.rises_on(over).is_some());
        let offset = form.constant_term();
        Ok(over.map(|over| {
            (
                Monotone {
                    scale,
                    offset,
                    function,
                    over,
                },
                operand,
                range,
            )
        }))
    }

    /// The numerator and the denominator of a ratio, both times one of the divisors in them. That needs all terms that
    /// have divisors to have the same ones.
    fn multiplied_through(
        &mut self,
        ratio: &[Polynomial; 2],
        span: Span,
    ) -> Built<Option<[Polynomial; 2]>> {
        let ratio = self.with_like_divisors_joined(ratio)?;
        let terms = ratio.iter().flat_map(Polynomial::terms);
        let mut lists = terms
            .map(|term| self.divisors(term.0))
            .filter(|list| !list.is_empty());
        let Some(common) = lists
            .next()
            .filter(|first| lists.all(|list| list == *first))
        else {
            return Ok(None);
        };
        // The last reciprocal is tried first, since its divisor may contain the others.
        for reciprocal in common.into_iter().rev() {
            let divisor = self.graph.divisor(reciprocal).cloned().unwrap_or_default();
            let sign = match self.range(&divisor)? {
                range if range.lower >= 0.0 => 1.0,
                range if range.upper <= 0.0 => -1.0,
                _ => continue,
            };
            let mut times = |part| {
                self.times_divisor(part, reciprocal, &divisor, span)
                    .map(|part| part.scaled(sign))
            };
            return Ok(Some([times(&ratio[0])?, times(&ratio[1])?]));
        }
        Ok(None)
    }

    fn divisors(&self, monomial: Monomial) -> Vec<Var> {
        let factors = monomial.factors().iter().copied();
        factors
            .filter(|&var| self.graph.divisor(var).is_some())
            .collect()
    }

    fn times_divisor(
        &mut self,
        part: &Polynomial,
        reciprocal: Var,
        divisor: &Polynomial,
        span: Span,
    ) -> Built {
        let (mut terms, mut undivided) = (Vec::new(), Vec::new());
        for &(monomial, c) in part.terms() {
            match monomial.factors().iter().position(|&var| var == reciprocal) {
                Some(at) => terms.extend(
                    self.monomial(monomial.without(at).factors().to_vec(), span)?
                        .scaled_terms(c),
                ),
                None => undivided.push((monomial, c)),
            }
        }
        // The constant is multiplied by the divisor apart from the other terms, so that a linear divisor gives linear
        // terms.
        let mut undivided = Polynomial::new(undivided);
        terms.extend(divisor.scaled_terms(undivided.take_constant()));
        let factors = vec![
            (undivided, span),
            (divisor.clone(), self.graph.span(reciprocal)),
        ];
        terms.extend(self.product(factors, span)?.terms());
        self.sum(terms)
    }

    /// One divisor may be spelt in two ways, as in `a/dry + b/(100 - moisture)`.
    fn with_like_divisors_joined(&self, ratio: &[Polynomial; 2]) -> Built<[Polynomial; 2]> {
        let mut reciprocals: Vec<Var> = ratio.iter().flat_map(Polynomial::variables).collect();
        reciprocals.retain(|&var| self.graph.divisor(var).is_some());
        reciprocals.sort_unstable();
        reciprocals.dedup();
        let mut ratio = ratio.clone();
        let (Some((&first, others)), ..=MAX_STEPS) = (reciprocals.split_first(), reciprocals.len())
        else {
            return Ok(ratio);
        };
        for &other in others {
            let Some(multiple) = self.multiple(other, first)? else {
                continue;
            };
            let joined = |&(monomial, c): &(Monomial, f64)| {
                let count = monomial
                    .factors()
                    .iter()
                    .filter(|&&var| var == other)
                    .count();
                (
                    monomial.renamed(|var| if var == other { first } else { var }),
                    c / multiple.powi(count as i32),
                )
            };
            let joined = |part: &Polynomial| self.sum(part.terms().iter().map(joined).collect());
            ratio = [joined(&ratio[0])?, joined(&ratio[1])?];
        }
        Ok(ratio)
    }

    /// The k for which one reciprocal's divisor is k times the other's, if both are linear in fractions.
    fn multiple(&self, reciprocal: Var, of: Var) -> Built<Option<f64>> {
        let linear = |var| {
            let (vertices, rest) =
                self.vertices(self.graph.divisor(var).unwrap_or(&Polynomial::default()))?;
            Ok(vertices.filter(|_| rest.is_zero()))
        };
        let (Some(first), Some(other)) = (linear(reciprocal)?, linear(of)?) else {
            return Ok(None);
        };
        let pairs = || first.values.iter().zip(&other.values);
        let multiple = pairs()
            .map(|(a, b)| a / b)
            .find(|multiple| multiple.is_normal());
        let fits = |k: &f64| pairs().all(|(a, b)| (a - k * b).abs() <= SAME_DIVISOR * a.abs());
        Ok(multiple.filter(|k| first.blend == other.blend && fits(k)))
    }
}
