//! Ties links to their owners, as the limits of the model.

use super::checker::{Checker, Context};
use super::expansion::overflow;
use super::formulas::{Condition, Domain, renamed};
use super::link::Link;
use super::place::Place;
use super::resolve::moved;
use super::routes::blend_of;
use super::slips::slip;
use crate::algebra::Polynomial;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::expression::Scope;
use crate::model::limit::Restated;
use crate::model::restatement::Restatement;
use crate::model::violation::TOLERANCE;
use crate::model::{Blend, Limit, Owner, ProductId, Quantity, Relation, Written};
use crate::syntax::{BlockKind, Name};
use std::sync::Arc;

/// A limit takes about as much memory as this many terms.
pub const LIMIT_COST: usize = 8;

impl<'a> Checker<'a> {
    /// Adds a link of a block for each of the block's names.
    pub(super) fn add_link(
        &mut self,
        link: &Link,
        kind: BlockKind,
        owners: &[usize],
    ) -> Option<()> {
        let mentions = &link.context.mentions;
        let on_fraction = mentions
            .keys()
            .any(|quantity| matches!(quantity, Quantity::Fraction(..)));
        if kind == BlockKind::Material && mentions.len() > 1 {
            self.findings.push(
                Diagnostic::error(
                    "usage-with-fraction",
                    "one limit cannot use both `usage` and `fraction`",
                )
                .at(link.span, "uses both")
                .hint("`fraction` is per product and `usage` a total; relate them with `require`"),
            );
            return None;
        }
        self.warn_of_slip(link);
        let lapses = kind == BlockKind::Product && !self.is_on_amounts(link);
        for &id in owners {
            match kind {
                BlockKind::Material if on_fraction => {
                    for product in 0..self.model.products.len() {
                        let fraction = Quantity::Fraction(Blend::Product(product), id);
                        self.add_limit(link, Owner::Material(id), Some(product), |_| fraction)?;
                    }
                }
                BlockKind::Material => {
                    self.add_limit(link, Owner::Material(id), None, |_| Quantity::Usage(id))?
                }
                BlockKind::Pool | BlockKind::Product => {
                    let blend = blend_of(kind, id);
                    self.add_limit(
                        link,
                        Owner::Blend(blend),
                        lapses.then_some(id),
                        |quantity| moved(quantity, blend),
                    )?;
                }
            }
        }
        Some(())
    }

    /// A link of `require`.
    pub(super) fn add_requirement(&mut self, link: &Link) {
        self.warn_of_slip(link);
        self.add_limit(link, Owner::Portfolio, None, |quantity| quantity);
    }

    /// `name relation bound` in a product, for a name that does not stand in the model's text.
    pub(super) fn limit_on_name(
        &mut self,
        name: Name<'a>,
        relation: Relation,
        bound: f64,
        span: Span,
        product: ProductId,
    ) -> Option<()> {
        let expanded = self.composed(Place::Product, |composer| {
            let meaning = composer.names.name(name)?;
            Some(vec![
                composer.meant(meaning, name.span)?,
                Polynomial::constant(bound),
            ])
        })?;
        let link = self.linked(expanded, relation, [true, false], span)?;
        self.add_link(&link, BlockKind::Product, &[product])
    }

    pub(super) fn warn_of_slip(&mut self, link: &Link) {
        if let Some(warning) = slip(link, self.known.source) {
            self.findings.push(warning);
        }
    }

    fn add_limit(
        &mut self,
        link: &Link,
        owner: Owner,
        when_made: Option<ProductId>,
        actual: impl Fn(Quantity) -> Quantity + Copy,
    ) -> Option<()> {
        let size = LIMIT_COST + link.expression.terms().len() + link.context.mentions.len();
        self.spend(size, link.span).then_some(())?;
        let attribute = link.subject.and_then(|subject| match actual(subject) {
            Quantity::Attribute(blend, attribute) => Some((blend, attribute)),
            _ => None,
        });
        let scope = match owner {
            Owner::Material(material) => Scope {
                blend: when_made.map(Blend::Product),
                material: Some(material),
            },
            Owner::Blend(blend) => blend.into(),
            Owner::Portfolio => Scope::default(),
        };
        let mut limit = Limit {
            owner,
            when_made,
            expression: self.placed(&link.expression, &link.context, actual, link.span)?,
            relation: link.relation,
            bound: link.bound,
            tolerance: link.tolerance(),
            span: link.span,
            written: Written {
                constant_side: link.constant_side,
                attribute,
                source: link.source.clone().map(|source| (source, scope)),
                ..Written::default()
            },
        };
        if !link.context.is_formula {
            self.model.limits.push(limit);
            return Some(());
        }
        let mut operands = Vec::new();
        self.push_formula(limit.clone(), Some(&mut operands))?;
        for Domain {
            mut operand,
            least,
            span,
        } in operands
        {
            limit.span = span;
            let term = operand.take_constant();
            limit.written = Written {
                constant_side: Some((least, term)),
                is_domain: true,
                ..Written::default()
            };
            (
                limit.expression,
                limit.relation,
                limit.bound,
                limit.tolerance,
            ) = (operand, Relation::AtLeast, least - term, TOLERANCE);
            self.push_formula(limit.clone(), None)?;
        }
        Some(())
    }

    /// The polynomial for one owner: over the graph if it is a formula, and else over the model's quantities.
    pub(super) fn placed(
        &mut self,
        polynomial: &Polynomial,
        context: &Context,
        actual: impl Fn(Quantity) -> Quantity + Copy,
        span: Span,
    ) -> Option<Polynomial> {
        self.check_routes(&context.mentions, actual);
        self.check_gaps(context, actual);
        if context.is_formula {
            return self.building(span, |builder| builder.placed(polynomial, actual));
        }
        let quantities = context.mentions.keys();
        Some(renamed(polynomial, |var| {
            self.emitter
                .position(&mut self.model, actual(quantities[var as usize]))
        }))
    }

    pub(super) fn emitted(
        &mut self,
        polynomial: &Polynomial,
        when_made: Option<ProductId>,
    ) -> Polynomial {
        self.emitter
            .emit(&self.graph, &mut self.model, polynomial, when_made)
    }

    /// Adds a limit that is over the graph, restated where it can be.
    fn push_formula(&mut self, mut limit: Limit, operands: Option<&mut Vec<Domain>>) -> Option<()> {
        let (span, when_made) = (limit.span, limit.when_made);
        let written = Condition {
            expression: limit.written_expression(),
            relation: limit.relation,
            bound: limit.written_bound(),
            tolerance: limit.tolerance,
        };
        let Some(restatement) =
            self.building(span, |builder| builder.restate(&written, operands, span))?
        else {
            limit.expression = self.emitted(&limit.expression, when_made);
            self.model.limits.push(limit);
            return Some(());
        };
        let divisor = self.building(span, |builder| builder.range(&restatement.divisor))?;
        let restatement = Restatement {
            numerator: self.emitted(&restatement.numerator, when_made),
            divisor: self.emitted(&restatement.divisor, when_made),
            ..restatement
        };
        let Condition {
            expression,
            relation,
            bound,
            tolerance,
        } = written;
        let (multiplied, on_ratio) = (
            restatement.multiplied(relation, bound)?,
            restatement.on_ratio(relation, bound)?,
        );
        (limit.expression, limit.relation, limit.bound) = multiplied;
        if !(limit.bound.is_finite()
            && limit
                .expression
                .terms()
                .iter()
                .all(|term| term.1.is_finite()))
        {
            self.findings.push(overflow(span));
            return None;
        }
        let usable = |factor: f64| {
            if factor.is_normal() {
                factor.abs()
            } else {
                1.0
            }
        };
        limit.tolerance *= usable(on_ratio.2) * usable(divisor.magnitude());
        let expression = self.emitted(&expression, when_made);
        limit.written.restated = Some(Arc::new(Restated {
            expression,
            relation,
            bound,
            tolerance,
            restatement,
        }));
        self.model.limits.push(limit);
        Some(())
    }
}
