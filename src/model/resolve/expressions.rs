//! From the syntax of an expression to its resolved form.

use super::names::Lookup;
use super::place::Place;
use crate::algebra::{Monomial, Var};
use crate::diagnostic::Span;
use crate::model::expression::{Atom, Call, Expression, Factor, Reference, Sum};
use crate::network::Blend;
use crate::syntax::{self, Callee, Join, Name};
use rustc_hash::FxHashMap;

impl<'a> Lookup<'a, '_> {
    /// Goes on after an error, to report them all.
    pub fn expression(
        &mut self,
        expression: &syntax::Expression,
        place: Place,
    ) -> Option<Expression> {
        let mut resolver = Resolver {
            lookup: self,
            place,
            names: Vec::new(),
            by_text: FxHashMap::default(),
            owner: None,
        };
        let sum = resolver.sum(expression)?;
        Some(Expression {
            names: resolver.names,
            sum,
        })
    }
}

struct Resolver<'a, 'l, 'r> {
    lookup: &'r mut Lookup<'a, 'l>,
    place: Place,
    names: Vec<(Reference, Span)>,
    /// For each text so far, its position in `names`, and the blend of which it is a per-unit name.
    by_text: FxHashMap<&'a str, Option<(Var, Option<Blend>)>>,
    /// That blend, for the last such name.
    owner: Option<Blend>,
}

impl Resolver<'_, '_, '_> {
    fn sum(&mut self, expression: &syntax::Expression) -> Option<Sum> {
        let mut sum = Sum {
            monomials: Vec::new(),
            products: Vec::new(),
            span: expression.span,
        };
        let mut is_valid = true;
        for term in expression.terms() {
            if let Some(monomial) = self.monomial(term) {
                if sum.monomials.is_empty() {
                    sum.monomials.reserve_exact(expression.terms().count());
                }
                sum.monomials.push(monomial);
                continue;
            }
            let factors: Vec<_> = term.iter().map(|factor| self.factor(factor)).collect();
            match factors.into_iter().collect() {
                Some(factors) => sum.products.push(factors),
                None => is_valid = false,
            }
        }
        is_valid.then_some(sum)
    }

    /// The term, if it is a finite number times at most three names.
    fn monomial(&mut self, term: &[syntax::Factor]) -> Option<(Monomial, f64)> {
        let (mut names, mut count, mut coefficient) = ([0; 3], 0, 1.0);
        for factor in term {
            match (&factor.atom, factor.join) {
                (syntax::Atom::Number(value), Join::Over) => coefficient /= value,
                (syntax::Atom::Number(value), _) => coefficient *= value,
                (syntax::Atom::Group(_) | syntax::Atom::Power(_) | syntax::Atom::Call(_), _)
                | (_, Join::Over) => return None,
                _ => {
                    *names.get_mut(count)? = self.name(factor)?;
                    count += 1;
                }
            }
            if factor.negated {
                coefficient = -coefficient;
            }
        }
        f64::is_finite(coefficient).then(|| (Monomial::product(&names[..count]), coefficient))
    }

    fn factor(&mut self, factor: &syntax::Factor) -> Option<Factor> {
        let atom = match &factor.atom {
            syntax::Atom::Number(value) => Atom::Number(*value),
            syntax::Atom::Group(inner) => Atom::Sum(Box::new(self.sum(inner)?)),
            syntax::Atom::Power(parts) => {
                let (base, exponent) = (self.factor(&parts[0]), self.factor(&parts[1]));
                Atom::Power(Box::new([base?, exponent?]))
            }
            syntax::Atom::Call(call) => Atom::Call(Box::new(self.call(call, factor.span)?)),
            _ => Atom::Name(self.name(factor)?),
        };
        Some(Factor {
            divides: factor.join == Join::Over,
            negated: factor.negated,
            atom,
            span: factor.span,
        })
    }

    fn call(&mut self, call: &syntax::Call, span: Span) -> Option<Call> {
        let misplaced = match (call.callee, self.place) {
            (Callee::Total, Place::Constant | Place::Attribute | Place::Material) => Some((
                "`total`",
                "a total belongs in a pool's or product's limit, in `require` or in the objective",
            )),
            (Callee::Mean, Place::Material) => Some((
                "`mean`",
                "a mean is over the materials of a pool or product",
            )),
            _ => None,
        };
        if let Some((what, hint)) = misplaced {
            return self
                .lookup
                .refuse(self.place.misplaced_form(what, span).hint(hint));
        }
        let outer = self.owner.take();
        let arguments: Vec<_> = call
            .arguments
            .iter()
            .map(|argument| self.sum(argument))
            .collect();
        let owner = self.owner;
        self.owner = owner.or(outer);
        Some(Call {
            callee: call.callee,
            arguments: arguments.into_iter().collect::<Option<_>>()?,
            owner,
        })
    }

    /// The position in `names` of a name, `owner.name`, `flow(…)` or `used(…)`.
    #[inline]
    fn name(&mut self, factor: &syntax::Factor) -> Option<Var> {
        let text = &self.lookup.names.source[factor.span.start as usize..factor.span.end as usize];
        let known = self.by_text.get(text).copied().unwrap_or_else(|| {
            let added = self.add_name(factor);
            self.by_text.insert(text, added);
            added
        });
        let (position, owner) = known?;
        self.owner = owner.or(self.owner);
        Some(position)
    }

    fn add_name(&mut self, factor: &syntax::Factor) -> Option<(Var, Option<Blend>)> {
        let (lookup, place, span) = (&mut *self.lookup, self.place, factor.span);
        let source = lookup.names.source;
        let name = |span| Name::at(source, span);
        let (reference, owner) = match &factor.atom {
            syntax::Atom::Member(spans) => lookup.member(spans.map(name), place, span)?,
            syntax::Atom::Flow(spans) => (lookup.flow(spans.map(name), place, span)?, None),
            syntax::Atom::Used(spans) => (
                lookup.used(name(spans.0), spans.1.map(name), place, span)?,
                None,
            ),
            _ => (lookup.name(name(span), place)?, None),
        };
        self.names.push((reference, span));
        Some((self.names.len() as Var - 1, owner))
    }
}
