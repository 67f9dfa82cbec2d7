//! An expression as it was written, with each name resolved. Nothing in it is multiplied out,
//! cancelled or restated. The compiler lowers it to polynomials, and `verify` interprets it.

use super::quantity::{AttributeId, Quantity};
use super::symbols::Symbols;
use crate::algebra::{Monomial, Var};
use crate::diagnostic::Span;
use crate::network::{Blend, MaterialId, Part};
use crate::syntax::Callee;

#[derive(Debug)]
pub struct Expression {
    /// Each distinct name, with the place of its first use. A `Var` in `sum` is a position here.
    pub names: Vec<(Reference, Span)>,
    pub sum: Sum,
}

#[derive(Debug)]
pub struct Sum {
    /// The terms that are a number times at most three names, in the order written. Nearly all terms
    /// of a large model have this form, which takes no allocation.
    pub monomials: Vec<(Monomial, f64)>,
    /// The other terms, each as its factors.
    pub products: Vec<Vec<Factor>>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Factor {
    pub divides: bool,
    pub negated: bool,
    pub atom: Atom,
    /// The span of the atom, without signs.
    pub span: Span,
}

#[derive(Debug)]
pub enum Atom {
    Number(f64),
    Name(Var),
    Sum(Box<Sum>),
    /// The base and the exponent.
    Power(Box<[Factor; 2]>),
    Call(Box<Call>),
}

#[derive(Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Sum>,
    /// The `OWNER` of the last per-unit `OWNER.name` in the arguments. In `require` and the objective, this is the
    /// blend over which a `mean` or a `total` is taken.
    pub owner: Option<Blend>,
}

/// What a name stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Reference {
    /// A position in `Model::params`.
    Param(usize),
    /// The same in every scope: a total, a top-level variable, or `OWNER.name`. Unlike in
    /// `Model::quantities`, an attribute here may be a formula.
    Quantity(Quantity),
    /// A name that refers to whichever material, pool or product the statement is applied to.
    Member(Member),
    /// Revenue minus cost.
    Profit,
    /// The sum over the members of a group.
    Group(Vec<Reference>),
}

/// A name that has a value only in a `Scope`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    /// The fraction of a material by all routes, or the fraction drawn straight from a pool.
    Share(Part),
    Attribute(AttributeId),
    /// The product's variable, by the position of its name among the names of variables.
    Variable(usize),
    UnitCost,
    Volume,
    Pooled,
    /// `fraction` and `usage`, in a material's block.
    Fraction,
    Usage,
}

/// What a statement is applied to. A block for several names has one scope for each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scope {
    pub blend: Option<Blend>,
    pub material: Option<MaterialId>,
}

impl From<Blend> for Scope {
    fn from(blend: Blend) -> Self {
        Self {
            blend: Some(blend),
            material: None,
        }
    }
}

impl Member {
    /// `None` if the scope has no such member.
    pub fn in_scope(self, scope: Scope, symbols: &Symbols) -> Option<Quantity> {
        Some(match self {
            Self::Share(Part::Material(material)) => Quantity::Fraction(scope.blend?, material),
            Self::Share(Part::Pool(pool)) => Quantity::Draw(scope.blend?, pool),
            Self::Attribute(attribute) => Quantity::Attribute(scope.blend?, attribute),
            Self::Variable(name) => Quantity::Variable(symbols.variable(name, Some(scope.blend?))?),
            Self::UnitCost => Quantity::UnitCost(scope.blend?),
            Self::Volume => Quantity::Volume(scope.blend?),
            Self::Pooled => Quantity::Pooled(scope.blend?),
            Self::Fraction => Quantity::Fraction(scope.blend?, scope.material?),
            Self::Usage => Quantity::Usage(scope.material?),
        })
    }
}

impl Expression {
    /// The number in a table's cell.
    pub fn number(value: f64, span: Span) -> Self {
        Self::term(Vec::new(), (Monomial::ONE, value), span)
    }

    /// The name that a table's heading gives the cell at `span`.
    pub fn name(name: (Reference, Span), span: Span) -> Self {
        Self::term(vec![name], (Monomial::of(0), 1.0), span)
    }

    fn term(names: Vec<(Reference, Span)>, term: (Monomial, f64), span: Span) -> Self {
        Self {
            names,
            sum: Sum {
                monomials: vec![term],
                products: Vec::new(),
                span,
            },
        }
    }

    /// The name, if the expression is nothing else.
    pub fn as_name(&self) -> Option<&Reference> {
        let is_name =
            self.sum.products.is_empty() && self.sum.monomials == [(Monomial::of(0), 1.0)];
        is_name.then(|| &self.names[0].0)
    }

    pub fn is_constant(&self) -> bool {
        self.names
            .iter()
            .all(|name| matches!(name.0, Reference::Param(_)))
    }

    pub fn has(&self, member: Member) -> bool {
        self.names
            .iter()
            .any(|name| name.0 == Reference::Member(member))
    }

    /// The attributes that it names without an owner.
    pub fn attributes(&self) -> impl Iterator<Item = AttributeId> {
        self.names.iter().filter_map(|name| match name.0 {
            Reference::Member(Member::Attribute(attribute)) => Some(attribute),
            _ => None,
        })
    }
}
