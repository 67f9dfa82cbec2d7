//! Evaluates a resolved expression symbolically, in one scope.
//! `None` means that there is an error, here or in a definition that the expression uses.

use super::arithmetic::Builder;
use super::environment::Environment;
use super::fault::{Built, Fault, reported};
use super::graph::{Blends, Graph, Host, Node};
use super::multiply::MAX_EXPANDED_DEGREE;
use crate::algebra::{Function, Monomial, Polynomial, Power, Var};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::expression::{Atom, Call, Expression, Factor, Reference, Scope, Sum};
use crate::model::findings::Findings;
use crate::network::MaterialId;
use crate::syntax::Callee;

/// A greater power of anything but 1 overflows or underflows, or is beyond a solver's tolerances.
const MAX_EXPONENT: f64 = 1000.0;

pub struct Lowered {
    /// Polynomials in the graph's nodes: one for each side, or their difference if neither side is constant.
    pub sides: Vec<Polynomial>,
    /// It was written with a function, a ratio or a variable, so its products were not multiplied out.
    pub is_formula: bool,
    pub undefined: Vec<UndefinedMean>,
}

/// The materials for which the argument of a mean has no value.
pub struct UndefinedMean {
    pub host: Host,
    pub materials: Vec<MaterialId>,
    pub span: Span,
}

/// Lowers one expression, or the two sides of a comparison. A member of a scope without a blend
/// belongs to `Host::Any`.
pub fn lower(
    builder: Builder,
    sides: &[&Expression],
    scope: Scope,
    findings: &mut Findings,
) -> Option<Lowered> {
    let mut evaluator = Evaluator {
        builder,
        findings,
        scope,
        names: Vec::new(),
        is_formula: false,
        has_one_factor: false,
        undefined: Vec::new(),
    };
    let values: Vec<_> = sides
        .iter()
        .map(|side| evaluator.expression(side))
        .collect();
    let mut values: Vec<_> = values.into_iter().collect::<Option<_>>()?;
    let span = sides[0].sum.span.to(sides[sides.len() - 1].sum.span);
    if !evaluator.is_formula {
        let multiplied = evaluator.builder.multiplied_out(&values);
        values = evaluator.built(multiplied, span)?.unwrap_or(values);
    }
    if let [left, right] = &values[..]
        && left.as_constant().or(right.as_constant()).is_none()
    {
        values = vec![evaluator.built(evaluator.builder.plus(left, -1.0, right), span)?];
    }
    Some(Lowered {
        sides: values,
        is_formula: evaluator.is_formula,
        undefined: evaluator.undefined,
    })
}

/// The value of an expression of numbers and params.
pub fn constant(
    env: &Environment,
    expression: &Expression,
    findings: &mut Findings,
) -> Option<f64> {
    let builder = Builder {
        graph: &mut Graph::new(0),
        env,
    };
    Some(lower(builder, &[expression], Scope::default(), findings)?.sides[0].constant_term())
}

struct Evaluator<'b, 'f> {
    builder: Builder<'b>,
    findings: &'f mut Findings,
    scope: Scope,
    /// For each name of the current expression.
    names: Vec<Name>,
    is_formula: bool,
    /// Only one factor of the current expression varies, so a limit on it may be restated.
    has_one_factor: bool,
    undefined: Vec<UndefinedMean>,
}

/// The value of a name. The first two kinds can be multiplied without the `Builder`.
enum Name {
    Constant(f64),
    Leaf(Var),
    Other(Polynomial, Span),
}

impl Evaluator<'_, '_> {
    fn built<T>(&mut self, result: Built<T>, span: Span) -> Option<T> {
        reported(result, span, self.builder.env.symbols, self.findings)
    }

    fn expression(&mut self, expression: &Expression) -> Option<Polynomial> {
        let names: Vec<_> = expression
            .names
            .iter()
            .map(|(reference, span)| self.name(reference, *span))
            .collect();
        self.names = names.into_iter().collect::<Option<_>>()?;
        let is_param = |name: Var| matches!(expression.names[name as usize].0, Reference::Param(_));
        let in_monomials = expression
            .sum
            .monomials
            .iter()
            .flat_map(|term| term.0.factors())
            .filter(|&&name| !is_param(name));
        let in_products =
            expression
                .sum
                .products
                .iter()
                .flatten()
                .filter(|factor| match factor.atom {
                    Atom::Number(_) => false,
                    Atom::Name(name) => !is_param(name),
                    _ => true,
                });
        self.has_one_factor = in_monomials.take(2).count() + in_products.take(2).count() < 2;
        self.sum(&expression.sum)
    }

    fn name(&mut self, reference: &Reference, span: Span) -> Option<Name> {
        let value = self.builder.reference(reference, self.scope, span);
        let value = self.built(value, span)?;
        let node = |var| self.builder.graph.node(var);
        let is_plain = |var| {
            matches!(
                node(var),
                Node::Fraction(..) | Node::Attribute(..) | Node::Quantity(_)
            )
        };
        self.is_formula |= !value.variables().all(is_plain);
        let is_leaf = |&var: &Var| !matches!(node(var), Node::Attribute(..) | Node::Formula(..));
        Some(
            match (value.as_constant(), value.as_variable().filter(is_leaf)) {
                (Some(constant), _) => Name::Constant(constant),
                (_, Some(leaf)) => Name::Leaf(leaf),
                _ => Name::Other(value, span),
            },
        )
    }

    fn value_of(&self, name: Var) -> Polynomial {
        match &self.names[name as usize] {
            Name::Constant(value) => Polynomial::constant(*value),
            Name::Leaf(var) => Polynomial::variable(*var),
            Name::Other(value, _) => value.clone(),
        }
    }

    /// Goes on after an error, to report them all.
    fn sum(&mut self, sum: &Sum) -> Option<Polynomial> {
        let (mut terms, mut is_valid) = (Vec::with_capacity(sum.monomials.len()), true);
        let mut add = |terms: &mut Vec<_>, term: Option<Polynomial>| match term {
            Some(term) => terms.extend_from_slice(term.terms()),
            None => is_valid = false,
        };
        for &(names, coefficient) in &sum.monomials {
            match self.product_of_leaves(names, coefficient) {
                Some(term) => terms.push(term),
                None => add(
                    &mut terms,
                    self.product_of_names(names, coefficient, sum.span),
                ),
            }
        }
        for factors in &sum.products {
            add(&mut terms, self.product(factors));
        }
        let total = is_valid.then(|| Polynomial::new(terms))?;
        self.built(
            Some(total)
                .filter(Polynomial::is_finite)
                .ok_or(Fault::Overflow),
            sum.span,
        )
    }

    /// The fast path, on which the compile time of a large model rests.
    #[inline]
    fn product_of_leaves(&self, names: Monomial, mut coefficient: f64) -> Option<(Monomial, f64)> {
        let (mut leaves, mut count) = ([0; 3], 0);
        for &name in names.factors() {
            match self.names[name as usize] {
                Name::Constant(value) => coefficient *= value,
                Name::Leaf(var) => (leaves[count], count) = (var, count + 1),
                Name::Other(..) => return None,
            }
        }
        Some((Monomial::product(&leaves[..count]), coefficient))
    }

    fn product_of_names(
        &mut self,
        names: Monomial,
        coefficient: f64,
        span: Span,
    ) -> Option<Polynomial> {
        let factor = |&name: &Var| match self.names[name as usize] {
            Name::Other(_, first_use) => (self.value_of(name), first_use),
            _ => (self.value_of(name), span),
        };
        let factors = names
            .factors()
            .iter()
            .map(factor)
            .chain([(Polynomial::constant(coefficient), span)]);
        let product = self.builder.product(factors.collect(), span);
        self.built(product, span)
    }

    fn product(&mut self, factors: &[Factor]) -> Option<Polynomial> {
        let span = factors[0].span.to(factors[factors.len() - 1].span);
        // Constants are taken in order, so that `6/3` is exactly 2.
        let (mut values, mut coefficient, mut is_valid) = (Vec::new(), 1.0, true);
        for factor in factors {
            if factor.negated {
                coefficient = -coefficient;
            }
            let Some(value) = self.atom(factor) else {
                is_valid = false;
                continue;
            };
            match (factor.divides, value.as_constant()) {
                (true, Some(0.0) | None) => {
                    self.is_formula = true;
                    let reciprocal = self.builder.apply(Function::RECIPROCAL, value, factor.span);
                    values.push((self.built(reciprocal, factor.span)?, factor.span));
                }
                (true, Some(constant)) => coefficient /= constant,
                (false, Some(constant)) => coefficient *= constant,
                (false, None) => values.push((value, factor.span)),
            }
        }
        values.push((Polynomial::constant(coefficient), span));
        let product = is_valid.then(|| self.builder.product(values, span))?;
        self.built(product, span)
    }

    /// The value of a factor without its sign.
    fn atom(&mut self, factor: &Factor) -> Option<Polynomial> {
        match &factor.atom {
            Atom::Number(value) => Some(Polynomial::constant(*value)),
            Atom::Name(name) => Some(self.value_of(*name)),
            Atom::Sum(sum) => self.sum(sum),
            Atom::Power(parts) => self.power(&parts[0], &parts[1], factor.span),
            Atom::Call(call) => self.call(call, factor.span),
        }
    }

    fn power(&mut self, base: &Factor, exponent: &Factor, span: Span) -> Option<Polynomial> {
        let (value, size) = (self.atom(base), self.atom(exponent));
        let (value, size) = (
            value?,
            size?.scaled(if exponent.negated { -1.0 } else { 1.0 }),
        );
        let power = match (value.as_constant(), size.as_constant()) {
            (Some(..0.0), Some(size)) if size.fract() != 0.0 => {
                let error =
                    Diagnostic::error("bad-exponent", "a negative number has only integer powers");
                return self
                    .findings
                    .refuse(error.at(exponent.span, format!("this is {size}")));
            }
            (Some(..=0.0), None) => {
                let error = Diagnostic::error(
                    "bad-exponent",
                    "an exponent that varies needs a base above 0",
                );
                return self.findings.refuse(error.at(base.span, "not above 0"));
            }
            (None, Some(size)) if size.abs() > MAX_EXPONENT => {
                let error = Diagnostic::error(
                    "degree-too-high",
                    format!("an exponent lies between -{MAX_EXPONENT} and {MAX_EXPONENT}"),
                );
                return self
                    .findings
                    .refuse(error.at(exponent.span, format!("this is {size}")));
            }
            (Some(_), Some(0.0)) => Ok(Polynomial::constant(1.0)),
            (Some(_), Some(size)) => {
                self.builder
                    .apply(Function::Power(Power(size)), value, base.span)
            }
            (None, Some(size)) => {
                let Builder { graph, env } = &self.builder;
                let is_index =
                    |var| matches!(*graph.node(var), Node::Attribute(_, id) if env.is_index(id));
                let is_expandable =
                    (0.0..=MAX_EXPANDED_DEGREE as f64).contains(&size) && size.fract() == 0.0;
                self.is_formula |=
                    !is_expandable || (self.has_one_factor && value.variables().any(is_index));
                self.builder.power(value, size, base.span)
            }
            // aᵇ = exp(b·ln a)
            (_, None) => {
                self.is_formula = true;
                (self.builder.apply(Function::Ln, value, base.span))
                    .and_then(|ln| {
                        self.builder
                            .product(vec![(ln, base.span), (size, exponent.span)], span)
                    })
                    .and_then(|product| self.builder.apply(Function::Exp, product, span))
            }
        };
        self.built(power, span)
    }

    fn call(&mut self, call: &Call, span: Span) -> Option<Polynomial> {
        self.is_formula = true;
        let arguments: Vec<_> = call
            .arguments
            .iter()
            .map(|argument| self.sum(argument))
            .collect();
        let mut arguments: Vec<_> = arguments.into_iter().collect::<Option<_>>()?;
        let inner = call.arguments[0].span;
        let value = match call.callee {
            Callee::Max => self.builder.extreme(1.0, arguments, span),
            Callee::Min => self.builder.extreme(-1.0, arguments, span),
            Callee::Function(function) => self.builder.apply(function, arguments.pop()?, inner),
            Callee::Total => {
                let named = call.owner.or(self.scope.blend).map(Host::Blend);
                let Some(Host::Blend(blend)) =
                    self.host_of(&arguments[0], "total", inner)?.or(named)
                else {
                    let hint = "name the pool or product, as in `total(PRODUCT.NAME)`";
                    return self
                        .findings
                        .refuse(not_per_unit("total", inner, "holds no such name").hint(hint));
                };
                self.builder.total(blend, arguments.pop()?, inner)
            }
            Callee::Mean => {
                let Some(host) = self.host_of(&arguments[0], "mean", inner)? else {
                    return arguments.pop();
                };
                self.builder
                    .mean(host, &arguments[0], inner)
                    .map(|(mean, materials)| {
                        self.undefined
                            .extend((!materials.is_empty()).then_some(UndefinedMean {
                                host,
                                materials,
                                span,
                            }));
                        mean
                    })
            }
        };
        self.built(value, span)
    }

    /// The blend whose per-unit names the argument of `total` or `mean` holds, if it holds any.
    fn host_of(&mut self, argument: &Polynomial, callee: &str, span: Span) -> Option<Option<Host>> {
        let dependence = self.builder.graph.dependence(argument);
        let error = match (dependence.amounts, dependence.per_unit) {
            (Blends::None, Blends::None) => return Some(None),
            (Blends::None, Blends::One(host)) => return Some(Some(host)),
            (Blends::None, Blends::Several) => {
                not_per_unit(callee, span, "holds the names of several")
                    .hint(format!("write one `{callee}` for each"))
            }
            _ => not_per_unit(callee, span, "holds an amount")
                .hint("a volume, a usage, a flow or a total stands outside the parentheses"),
        };
        self.findings.refuse(error)
    }
}

fn not_per_unit(callee: &str, span: Span, label: &str) -> Diagnostic {
    let message = format!("`{callee}` takes the per-unit names of one pool or product");
    Diagnostic::error("not-per-unit", message).at(span, label)
}
