//! Lowers each limit in each of its scopes, and the objective.

use super::gaps::Gaps;
use super::ties::on_amounts;
use crate::algebra::{Polynomial, Sense};
use crate::diagnostic::Span;
use crate::model::budget::ITEM_COST;
use crate::model::definition::{Objective, Rule};
use crate::model::expression::{Expression, Reference, Scope};
use crate::model::findings::{Findings, overflow};
use crate::model::limit::{Comparison, Limit, Owner, Restated, Written};
use crate::model::lower::{
    Blends, Builder, Condition, Domain, Emitter, Environment, Graph, Host, lower, reported,
};
use crate::model::quantity::Quantity;
use crate::model::resolve::{Statement, scopes};
use crate::model::restatement::{Relation, Restatement};
use crate::model::violation::TOLERANCE;
use crate::network::Blend;
use std::sync::Arc;

/// The model's limits and rules so far, and what it takes to add more.
pub struct Limits<'l> {
    pub env: &'l Environment<'l>,
    pub graph: Graph,
    pub findings: &'l mut Findings,
    gaps: &'l mut Gaps,
    pub emitter: Emitter,
    pub limits: Vec<Limit>,
    pub rules: Vec<Rule>,
}

impl<'l> Limits<'l> {
    pub fn new(
        env: &'l Environment,
        graph: Graph,
        gaps: &'l mut Gaps,
        findings: &'l mut Findings,
    ) -> Self {
        Self {
            env,
            graph,
            findings,
            gaps,
            emitter: Emitter::default(),
            limits: Vec::new(),
            rules: Vec::new(),
        }
    }

    pub fn spend(&mut self, terms: usize, span: Span) -> Option<()> {
        self.findings.ok(self.env.budget.spend(terms, span))
    }

    pub fn objective(
        &mut self,
        sense: Sense,
        written: &Arc<Expression>,
        span: Span,
    ) -> Option<Objective> {
        let expression = self.lower(&[written], Scope::default())?.pop()?;
        let expression = self.emitter.emit(&self.graph, &expression, None);
        Some(Objective {
            sense,
            expression,
            written: Some(written.clone()),
            span,
        })
    }

    pub fn add_limits(&mut self, statement: &Statement, link: &Arc<Comparison>) -> Option<()> {
        for (owner, scope) in scopes(statement, self.env.products.len()) {
            let limit = self.limit(link, owner, scope)?;
            self.push(limit)?;
        }
        Some(())
    }

    fn lower(&mut self, sides: &[&Expression], scope: Scope) -> Option<Vec<Polynomial>> {
        let lowered = lower(
            Builder {
                graph: &mut self.graph,
                env: self.env,
            },
            sides,
            scope,
            self.findings,
        )?;
        for mean in lowered.undefined {
            if let (Host::Blend(blend), span) = (mean.host, mean.span) {
                let gap = self.gaps.add_mean(mean);
                self.gaps.in_limits.push((blend, gap, span));
            }
        }
        Some(lowered.sides)
    }

    /// The limit that one comparison of a chain puts on one scope, as a polynomial in the graph's nodes.
    pub fn limit(&mut self, link: &Arc<Comparison>, owner: Owner, scope: Scope) -> Option<Limit> {
        let mut sides = self.lower(&[&link.sides[0], &link.sides[1]], scope)?;
        let (varying, relation, constant) = match &sides[..] {
            [_, right] if right.as_constant().is_some() => (0, link.relation, right.as_constant()),
            [left, _] => (1, link.relation.mirrored(), left.as_constant()),
            _ => (0, link.relation, None),
        };
        let mut expression = sides.swap_remove(varying);
        let term = expression.take_constant();
        let (bound, span) = (constant.unwrap_or(0.0) - term, link.span());
        if !bound.is_finite() {
            return self.findings.refuse(overflow(span));
        }
        let subject = link.sides[varying]
            .as_name()
            .filter(|_| constant.is_some())
            .and_then(|name| match name {
                Reference::Member(member) => member.in_scope(scope, self.env.symbols),
                Reference::Quantity(quantity) => Some(*quantity),
                _ => None,
            });
        let when_made = match (owner, scope.blend) {
            (Owner::Blend(_), _) if self.is_on_amounts(link, &expression) => None,
            (_, Some(Blend::Product(product))) => Some(product),
            _ => None,
        };
        let written = Written {
            source: Some((link.clone(), scope)),
            constant_side: constant.map(|side| (side, term)),
            attribute: subject.and_then(|subject| match subject {
                Quantity::Attribute(blend, attribute) => Some((blend, attribute)),
                _ => None,
            }),
            ..Written::default()
        };
        let tolerance = TOLERANCE * constant.map_or(1.0, |side| side.abs().max(1.0));
        Some(Limit {
            owner,
            when_made,
            expression,
            relation,
            bound,
            tolerance,
            span,
            written,
        })
    }

    fn has_formulas(&self, expression: &Polynomial) -> bool {
        (expression.variables()).any(|var| self.graph.node(var).as_quantity().is_none())
    }

    /// Whether the limit is on volumes and totals alone. In a formula, names that have cancelled do not count.
    fn is_on_amounts(&self, link: &Comparison, expression: &Polynomial) -> bool {
        if !self.has_formulas(expression) {
            return on_amounts(link).is_some();
        }
        let dependence = self.graph.dependence(expression);
        dependence.per_unit == Blends::None && dependence.amounts != Blends::None
    }

    /// Adds a limit that is a polynomial in the graph's nodes. If restating it removes a root or logarithm, also adds
    /// a limit that keeps the operand in its domain.
    pub fn push(&mut self, limit: Limit) -> Option<()> {
        let (owner, when_made, mut domains) = (limit.owner, limit.when_made, Vec::new());
        self.push_restated(limit, Some(&mut domains))?;
        for Domain {
            mut operand,
            least,
            span,
        } in domains
        {
            let term = operand.take_constant();
            let limit = Limit {
                owner,
                when_made,
                expression: operand,
                relation: Relation::AtLeast,
                bound: least - term,
                tolerance: TOLERANCE,
                span,
                written: Written {
                    constant_side: Some((least, term)),
                    is_domain: true,
                    ..Written::default()
                },
            };
            self.push_restated(limit, None)?;
        }
        Some(())
    }

    fn push_restated(&mut self, mut limit: Limit, domains: Option<&mut Vec<Domain>>) -> Option<()> {
        self.spend(ITEM_COST + limit.expression.terms().len(), limit.span)?;
        if !self.has_formulas(&limit.expression) || !self.restate(&mut limit, domains)? {
            limit.expression = self
                .emitter
                .emit(&self.graph, &limit.expression, limit.when_made);
        }
        self.limits.push(limit);
        Some(())
    }

    /// Returns whether the limit could be restated. It is then over the model's quantities.
    fn restate(&mut self, limit: &mut Limit, domains: Option<&mut Vec<Domain>>) -> Option<bool> {
        let (span, when_made) = (limit.span, limit.when_made);
        let (relation, bound, tolerance) = (limit.relation, limit.written_bound(), limit.tolerance);
        let written = Condition {
            expression: limit.written_expression(),
            relation,
            bound,
            tolerance,
        };
        let mut builder = Builder {
            graph: &mut self.graph,
            env: self.env,
        };
        let restated = builder.restate(&written, domains, span);
        let Some(restatement) = reported(restated, span, self.env.symbols, self.findings)? else {
            return Some(false);
        };
        let divisor = reported(
            builder.range(&restatement.divisor),
            span,
            self.env.symbols,
            self.findings,
        )?;
        let mut emit = |polynomial| self.emitter.emit(&self.graph, polynomial, when_made);
        let restatement = Restatement {
            numerator: emit(&restatement.numerator),
            divisor: emit(&restatement.divisor),
            functions: restatement.functions,
        };
        let expression = emit(&written.expression);
        (limit.expression, limit.relation, limit.bound) =
            restatement.multiplied(relation, bound)?;
        if !(limit.bound.is_finite() && limit.expression.is_finite()) {
            return self.findings.refuse(overflow(span));
        }
        let usable = |factor: f64| {
            if factor.is_normal() {
                factor.abs()
            } else {
                1.0
            }
        };
        limit.tolerance *=
            usable(restatement.on_ratio(relation, bound)?.2) * usable(divisor.magnitude());
        limit.written.restated = Some(Arc::new(Restated {
            expression,
            relation,
            bound,
            tolerance,
            restatement,
        }));
        Some(true)
    }
}
