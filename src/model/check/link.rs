//! One comparison of a chain, expanded but not yet tied to an owner.

use super::checker::{Checker, Context, Expanded};
use super::expansion::overflow;
use super::formulas::{Node, Whose, as_constant, renamed};
use super::place::Place;
use crate::algebra::{Monomial, Polynomial, Var};
use crate::diagnostic::Span;
use crate::model::violation::TOLERANCE;
use crate::model::{Quantity, Relation, limit};
use crate::syntax::{Atom, Chain, Comparison, Expression};
use std::sync::Arc;

pub struct Link {
    /// Without a constant term.
    pub expression: Polynomial,
    pub context: Context,
    pub relation: Relation,
    pub bound: f64,
    /// The side that is constant, and the constant term of the other.
    pub constant_side: Option<(f64, f64)>,
    /// What the other side names, if it is one name.
    pub subject: Option<Quantity>,
    pub source: Option<Arc<limit::Comparison>>,
    pub span: Span,
}

impl Link {
    /// `quantity relation bound`
    pub fn simple(quantity: Quantity, relation: Relation, bound: f64, span: Span) -> Self {
        Self {
            expression: Polynomial::variable(0),
            context: Context {
                mentions: [(quantity, span)].into_iter().collect(),
                ..Context::default()
            },
            relation,
            bound,
            constant_side: Some((bound, 0.0)),
            subject: Some(quantity),
            source: None,
            span,
        }
    }

    pub fn tolerance(&self) -> f64 {
        TOLERANCE * self.constant_side.map_or(1.0, |side| side.0.abs().max(1.0))
    }

    /// The quantities, if the link compares just their sum with a constant.
    pub fn summands(&self) -> Option<Vec<Quantity>> {
        let mentions = &self.context.mentions;
        let sum: Polynomial = (0..mentions.len())
            .map(|var| (Monomial::of(var as Var), 1.0))
            .collect();
        let is_sum = !self.context.is_formula && !sum.is_zero() && self.expression == sum;
        is_sum.then(|| mentions.keys().copied().collect())
    }
}

impl Checker<'_> {
    /// A link with an error is `None`.
    pub(super) fn links(&mut self, chain: &Chain, place: Place) -> Vec<Option<Link>> {
        let links = chain.sides.windows(2).zip(&chain.comparisons);
        links
            .map(|(sides, &comparison)| self.link(sides, comparison, place))
            .collect()
    }

    fn link(&mut self, sides: &[Expression], comparison: Comparison, place: Place) -> Option<Link> {
        let relation = match comparison {
            Comparison::AtMost => Relation::AtMost,
            Comparison::AtLeast => Relation::AtLeast,
            Comparison::Equal => Relation::Equal,
        };
        let is_name = |side: &Expression| matches!(&side.factors[..], [only] if !only.negated && matches!(only.atom, Atom::Name | Atom::Member(_)));
        let expanded = self.expanded(place, sides)?;
        let are_names = [is_name(&sides[0]), is_name(&sides[1])];
        let link = self.linked(
            expanded,
            relation,
            are_names,
            sides[0].span.to(sides[1].span),
        )?;
        let sides = [
            self.written(place, &sides[0])?.into(),
            self.written(place, &sides[1])?.into(),
        ];
        Some(Link {
            source: Some(Arc::new(limit::Comparison { sides, relation })),
            ..link
        })
    }

    /// `are_names` says of each side whether it was written as one name.
    pub(super) fn linked(
        &mut self,
        expanded: Expanded,
        relation: Relation,
        are_names: [bool; 2],
        span: Span,
    ) -> Option<Link> {
        let Expanded {
            mut sides,
            mut context,
            uses,
        } = expanded;
        self.mark_used(&uses);
        let (varying, relation, constant) = match &sides[..] {
            [left, right] => match as_constant(right) {
                Some(constant) => (0, relation, Some(constant)),
                None => (1, relation.mirrored(), as_constant(left)),
            },
            _ => (0, relation, None),
        };
        let mut expression = sides.swap_remove(varying);
        let term = expression.take_constant();
        let bound = constant.unwrap_or(0.0) - term;
        if !bound.is_finite() {
            self.findings.push(overflow(span));
            return None;
        }
        let is_one_name = constant.is_some() && are_names[varying] && context.mentions.len() == 1;
        let subject = is_one_name.then(|| context.mentions.keys()[0]);
        // As in `usage >= sqrt(2)`: only the constant took a formula.
        if context.is_formula
            && let Some(plain) = self.over_mentions(&expression, &context)
        {
            (expression, context.is_formula) = (plain, false);
        }
        Some(Link {
            expression,
            context,
            relation,
            bound,
            constant_side: constant.map(|side| (side, term)),
            subject,
            source: None,
            span,
        })
    }

    fn over_mentions(&self, expression: &Polynomial, context: &Context) -> Option<Polynomial> {
        let position = |var| match self.graph.node(var) {
            Node::Leaf(quantity) => context.mentions.get_index_of(quantity),
            _ => None,
        };
        let is_plain = expression.variables().all(|var| position(var).is_some());
        is_plain.then(|| renamed(expression, |var| position(var).unwrap_or_default() as Var))
    }

    /// Whether a product's limit holds no per-unit name, but a volume or a total.
    pub(super) fn is_on_amounts(&self, link: &Link) -> bool {
        if link.context.is_formula {
            let scope = self.graph.scope(&link.expression);
            return scope.per_unit == Whose::Nobody && scope.amounts != Whose::Nobody;
        }
        let mentions = &link.context.mentions;
        !mentions.is_empty()
            && mentions
                .keys()
                .all(|quantity| matches!(quantity, Quantity::Volume(_)))
    }
}
