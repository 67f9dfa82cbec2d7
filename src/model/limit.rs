//! A limit as a solver takes it, and as it was written.

use super::expression::{Expression, Scope};
use super::quantity::AttributeId;
use super::restatement::{Relation, Restatement};
use crate::algebra::{Interval, Polynomial};
use crate::diagnostic::Span;
use crate::network::{Blend, MaterialId, ProductId};
use std::sync::Arc;

/// The block that a limit was written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Material(MaterialId),
    Blend(Blend),
    Portfolio,
}

impl Owner {
    pub fn blend(self) -> Option<Blend> {
        match self {
            Self::Blend(blend) => Some(blend),
            Self::Material(_) | Self::Portfolio => None,
        }
    }
}

/// `expression relation bound`. There is one for each link of a chain, each name of a block, and
/// for a material's `fraction` each product. If one side was written as a constant, the
/// other side is `expression`, with its sign as written; else it is left side minus right side.
/// A ratio or a monotone function is then restated.
#[derive(Clone, Debug)]
pub struct Limit {
    pub owner: Owner,
    /// The limit applies only if this product is made. It then holds only that product's names, and
    /// top-level variables.
    pub when_made: Option<ProductId>,
    /// Over `Model::quantities`, without a constant term; of degree at most 3 with attributes
    /// written out.
    pub expression: Polynomial,
    pub relation: Relation,
    pub bound: f64,
    /// How far the limit may be violated: `1e-6 * max(1, |constant side|)`. For a restated limit, this is only the
    /// order of magnitude in the units of `expression`.
    pub tolerance: f64,
    pub span: Span,
    pub written: Written,
}

/// One link of a chain such as `a <= b <= c`, as it was written.
#[derive(Debug)]
pub struct Comparison {
    pub sides: [Arc<Expression>; 2],
    pub relation: Relation,
}

impl Comparison {
    pub fn span(&self) -> Span {
        self.sides[0].sum.span.to(self.sides[1].sum.span)
    }
}

/// How the text differs from a limit's `expression` and `bound`.
#[derive(Clone, Debug, Default)]
pub struct Written {
    /// What `verify` evaluates. It is `None` for a limit that the compiler derived.
    pub(super) source: Option<(Arc<Comparison>, Scope)>,
    /// The constant side, and the constant term of the other side, which has been moved into `bound`.
    pub(super) constant_side: Option<(f64, f64)>,
    /// The other side, if it is one attribute.
    pub attribute: Option<(Blend, AttributeId)>,
    pub(super) restated: Option<Arc<Restated>>,
    /// Whether this limit only keeps the operand of a root or logarithm in its domain, after another limit was
    /// restated without that function. Its text is then that operand.
    pub(super) is_domain: bool,
}

/// The limit before it was restated, and the steps that restated it.
#[derive(Debug)]
pub struct Restated {
    /// With its constant term.
    pub expression: Polynomial,
    pub relation: Relation,
    pub bound: f64,
    pub tolerance: f64,
    pub restatement: Restatement,
}

impl Limit {
    /// The values that `expression` may take.
    pub fn allowed(&self) -> Interval {
        self.relation.allowed(self.bound)
    }

    /// Whether a ratio was multiplied through, or a monotone function inverted.
    pub fn is_restated(&self) -> bool {
        self.written.restated.is_some()
    }

    /// Whether one side was written as a constant. If not, the limit is reported as left side minus right side, and no
    /// written number is its bound.
    pub fn has_constant_side(&self) -> bool {
        self.written.constant_side.is_some()
    }

    /// Over `Model::quantities`, with its constant term.
    pub fn written_expression(&self) -> Polynomial {
        match (&self.written.restated, self.written.constant_side) {
            (Some(written), _) => written.expression.clone(),
            (None, Some((_, term))) => self.expression.plus(term, &Polynomial::constant(1.0)),
            (None, None) => self.expression.clone(),
        }
    }

    pub fn written_relation(&self) -> Relation {
        (self.written.restated.as_ref()).map_or(self.relation, |written| written.relation)
    }

    pub fn written_bound(&self) -> f64 {
        match (&self.written.restated, self.written.constant_side) {
            (Some(written), _) => written.bound,
            (None, Some((side, _))) => side,
            (None, None) => self.bound,
        }
    }

    pub fn written_allowed(&self) -> Interval {
        self.written_relation().allowed(self.written_bound())
    }

    pub fn written_tolerance(&self) -> f64 {
        (self.written.restated.as_ref()).map_or(self.tolerance, |written| written.tolerance)
    }

    /// The written bounds within which the limit is missed by at most `share` of its tolerance.
    pub(super) fn widened_sides(&self, share: f64) -> impl Iterator<Item = (Relation, f64)> {
        let allowed = match &self.written.restated {
            Some(written) => self.written_allowed().widened(share * written.tolerance),
            None => self.allowed().widened(share * self.tolerance),
        };
        let sides = [
            (Relation::AtMost, allowed.upper),
            (Relation::AtLeast, allowed.lower),
        ];
        sides.into_iter().filter(|side| side.1.is_finite())
    }

    /// The limits that hold exactly when this one is missed by at most `share` of its tolerance.
    pub fn widened(&self, share: f64) -> Vec<Self> {
        let limit = |(relation, bound)| {
            let (expression, relation, bound) = match &self.written.restated {
                Some(written) => written.restatement.multiplied(relation, bound)?,
                None => (self.expression.clone(), relation, bound),
            };
            Some(Self {
                expression,
                relation,
                bound,
                written: Written::default(),
                ..*self
            })
        };
        self.widened_sides(share).filter_map(limit).collect()
    }
}
