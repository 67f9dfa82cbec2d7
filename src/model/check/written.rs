//! From the syntax of an expression that has been checked to its resolved form.

use super::checker::Checker;
use super::known::{HERE, OWNER};
use super::place::Place;
use super::resolve::{Meaning, Resolver};
use crate::algebra::{Monomial, Var};
use crate::diagnostic::Span;
use crate::model::expression::{Atom, Call, Expression, Factor, Member, Reference, Sum};
use crate::model::{Blend, Part, Quantity};
use crate::syntax::{self, Join, Name};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

impl<'a> Checker<'a> {
    pub(super) fn written(
        &mut self,
        place: Place,
        expression: &syntax::Expression,
    ) -> Option<Expression> {
        let mut writer = Writer {
            resolver: Resolver::new(&self.known, place, &mut self.findings),
            names: IndexMap::default(),
            by_text: FxHashMap::default(),
            owner: None,
        };
        let sum = writer.sum(expression)?;
        Some(Expression {
            names: writer.names.into_iter().collect(),
            sum,
        })
    }

    /// The terms of a fit. A factor is a material, or past those a variable's name.
    pub(super) fn written_terms(&self, terms: &[(Vec<Var>, f64)], span: Span) -> Expression {
        let mut names: IndexMap<Reference, Span> = IndexMap::new();
        let factor = |atom| Factor {
            divides: false,
            negated: false,
            atom,
            span,
        };
        let mut name = |var: &Var| {
            let reference = match (*var as usize).checked_sub(self.model.materials.len()) {
                None => Reference::Member(Member::Share(Part::Material(*var as usize))),
                Some(name) => match self.known.variables[name].top {
                    Some(id) => Reference::Quantity(Quantity::Variable(id)),
                    None => Reference::Member(Member::Variable(name)),
                },
            };
            factor(Atom::Name(names.insert_full(reference, span).0 as Var))
        };
        let products = terms.iter().map(|(factors, c)| {
            factors
                .iter()
                .map(&mut name)
                .chain([factor(Atom::Number(*c))])
                .collect()
        });
        let sum = Sum {
            monomials: Vec::new(),
            products: products.collect(),
            span,
        };
        Expression {
            names: names.into_iter().collect(),
            sum,
        }
    }
}

struct Writer<'a, 'c> {
    resolver: Resolver<'a, 'c>,
    names: IndexMap<Reference, Span, FxBuildHasher>,
    by_text: FxHashMap<&'a str, Var>,
    owner: Option<Blend>,
}

impl Writer<'_, '_> {
    fn sum(&mut self, expression: &syntax::Expression) -> Option<Sum> {
        let mut sum = Sum {
            span: expression.span,
            ..Sum::default()
        };
        let mut factors = Vec::new();
        for term in expression.terms() {
            for factor in term {
                factors.push(self.factor(factor)?);
            }
            let flat =
                factors
                    .iter()
                    .try_fold((Monomial::ONE, 1.0), |(monomial, c), factor: &Factor| {
                        let c = if factor.negated { -c } else { c };
                        match (&factor.atom, factor.divides) {
                            (Atom::Number(value), false) => Some((monomial, c * value)),
                            (Atom::Number(value), true) => Some((monomial, c / value)),
                            (Atom::Name(name), false) => {
                                Some((monomial.times(Monomial::of(*name))?, c))
                            }
                            _ => None,
                        }
                    });
            match flat {
                Some(term) => sum.monomials.push(term),
                None => sum.products.push(std::mem::take(&mut factors)),
            }
            factors.clear();
        }
        Some(sum)
    }

    fn factor(&mut self, factor: &syntax::Factor) -> Option<Factor> {
        let atom = match &factor.atom {
            syntax::Atom::Number(value) => Atom::Number(*value),
            syntax::Atom::Group(inner) => Atom::Sum(Box::new(self.sum(inner)?)),
            syntax::Atom::Power(parts) => {
                Atom::Power(Box::new([self.factor(&parts[0])?, self.factor(&parts[1])?]))
            }
            syntax::Atom::Call(call) => {
                let outer = self.owner.take();
                let arguments = call
                    .arguments
                    .iter()
                    .map(|argument| self.sum(argument))
                    .collect::<Option<_>>()?;
                let owner = self.owner;
                self.owner = owner.or(outer);
                Atom::Call(Box::new(Call {
                    callee: call.callee,
                    arguments,
                    owner,
                }))
            }
            _ => self.leaf(factor)?,
        };
        Some(Factor {
            divides: factor.join == Join::Over,
            negated: factor.negated,
            atom,
            span: factor.span,
        })
    }

    fn leaf(&mut self, factor: &syntax::Factor) -> Option<Atom> {
        let source = self.resolver.known.source;
        let text = &source[factor.span.start as usize..factor.span.end as usize];
        if let (Some(&name), syntax::Atom::Name) = (self.by_text.get(text), &factor.atom) {
            return Some(Atom::Name(name));
        }
        let reference = match self.resolver.leaf(factor)? {
            Meaning::Constant(value) => return Some(Atom::Number(value)),
            Meaning::Quantity(quantity) => self.reference(quantity),
            Meaning::Sum(_) if Name::at(source, factor.span).is_word("profit") => Reference::Profit,
            Meaning::Sum(terms) => Reference::Group(
                terms
                    .into_iter()
                    .map(|term| self.reference(term.0))
                    .collect(),
            ),
            Meaning::OwnVariable(HERE, name) => Reference::Member(Member::Variable(name)),
            Meaning::OwnVariable(blend, name) => {
                self.owner = Some(blend);
                Reference::Quantity(Quantity::Variable(
                    self.resolver.known.variables[name].of(blend)?,
                ))
            }
        };
        let entry = self.names.entry(reference);
        let name = entry.index() as Var;
        entry.or_insert(factor.span);
        self.by_text.insert(text, name);
        Some(Atom::Name(name))
    }

    fn reference(&mut self, quantity: Quantity) -> Reference {
        Reference::Member(match quantity {
            Quantity::Fraction(HERE, OWNER) => Member::Fraction,
            Quantity::Usage(OWNER) => Member::Usage,
            Quantity::Fraction(HERE, material) => Member::Share(Part::Material(material)),
            Quantity::Draw(HERE, pool) => Member::Share(Part::Pool(pool)),
            Quantity::Attribute(HERE, attribute) => Member::Attribute(attribute),
            Quantity::UnitCost(HERE) => Member::UnitCost,
            Quantity::Volume(HERE) => Member::Volume,
            Quantity::Pooled(HERE) => Member::Pooled,
            _ => {
                self.owner = quantity.per_unit_of().or(self.owner);
                return Reference::Quantity(quantity);
            }
        })
    }
}
