//! What name resolution hands on: the model's statements, over symbols.

use crate::algebra::{Sense, Var};
use crate::diagnostic::Span;
use crate::model::expression::{Expression, Member, Reference, Scope};
use crate::model::limit::{Comparison, Owner};
use crate::model::quantity::{AttributeId, Quantity};
use crate::model::symbols::Symbols;
use crate::network::{Blend, MaterialId, Network, VariableId};
use crate::table::{FitTable, Runs};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub struct Resolved<'a> {
    pub network: Network,
    /// For each material, whether a pool or product lists it.
    pub routed: Vec<bool>,
    /// The materials that a list excludes with `but`.
    pub left_out: FxHashSet<MaterialId>,
    pub all_materials: Option<AllBut<'a>>,
    /// The definition of each param; `None` where it has an error.
    pub params: Vec<Option<Arc<Expression>>>,
    pub attributes: Vec<AttributeSource>,
    /// In the order of the text. A table's limits and prices are statements too.
    pub statements: Vec<Statement<'a>>,
}

/// A list that starts with `all`. A hint may suggest names to add after its `but`.
pub struct AllBut<'a> {
    pub span: Span,
    pub but: Vec<&'a str>,
}

pub enum AttributeSource {
    /// A linear attribute, with a value for each material from blocks and tables.
    Values,
    /// A column of a table of fitted terms.
    Fit,
    /// `None` if it has an error.
    Expression(Option<Arc<Expression>>),
}

pub struct Statement<'a> {
    /// The names of its block, or `Owner::Portfolio` alone at the top level.
    pub owners: Arc<[Owner]>,
    pub kind: StatementKind<'a>,
    pub span: Span,
}

pub enum StatementKind<'a> {
    Property(Property, Expression),
    /// It declares one variable for each owner.
    Variable {
        ids: Vec<VariableId>,
        ends: Box<[Expression; 2]>,
        is_integer: bool,
    },
    /// One link of a chain.
    Limit(Arc<Comparison>),
    /// All links of a chain that ends in `or none`.
    OrNone(Vec<Arc<Comparison>>),
    /// The count, and the materials that are counted.
    AtMost(Expression, Vec<MaterialId>),
    Within {
        runs: &'a Runs,
        materials: Vec<MaterialId>,
        coding: Box<CodingSettings>,
    },
    /// A table of fitted terms. `letters` are numbered with the materials first, and then the names of the variables.
    Fits {
        table: &'a FitTable,
        letters: FxHashMap<char, Var>,
        coding: Box<CodingSettings>,
    },
    Objective(Sense, Arc<Expression>),
}

/// What `NAME = CONSTANT` states, where it is no limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Property {
    Cost,
    Price,
    Fee,
    /// A material's value of a linear attribute.
    Value(AttributeId),
}

/// The settings that say how the components of a fit, or of its runs, are coded.
#[derive(Default)]
pub struct CodingSettings {
    pub percent: Option<Span>,
    /// The last `pseudo` or `total`.
    pub pseudo: Option<Span>,
    pub totals: Vec<Expression>,
    /// The bound from which each pseudo-component is measured.
    pub origins: Vec<(MaterialId, Expression)>,
}

impl Statement<'_> {
    /// Those of a limit or of the objective.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let (links, objective) = match &self.kind {
            StatementKind::Limit(link) => (std::slice::from_ref(link), None),
            StatementKind::OrNone(links) => (&links[..], None),
            StatementKind::Objective(_, expression) => (&[][..], Some(expression)),
            _ => (&[][..], None),
        };
        links
            .iter()
            .flat_map(|link| &link.sides)
            .chain(objective)
            .map(|side| &**side)
    }

    /// Visits the quantities of pools and products that it names, for each of its owners.
    pub fn visit_quantities(&self, symbols: &Symbols, mut visit: impl FnMut(Quantity, Span)) {
        for (name, span) in self.expressions().flat_map(|side| &side.names) {
            let members = match name {
                Reference::Group(members) => &members[..],
                _ => std::slice::from_ref(name),
            };
            for reference in members {
                match reference {
                    Reference::Quantity(quantity) => visit(*quantity, *span),
                    Reference::Member(member) => (self.owners.iter())
                        .filter_map(|owner| member.in_scope(owner.blend()?.into(), symbols))
                        .for_each(|quantity| visit(quantity, *span)),
                    _ => {}
                }
            }
        }
    }
}

/// The scopes in which a limit holds: one for each owner, and for a material's `fraction` one for
/// each product too.
pub fn scopes<'s>(
    statement: &'s Statement,
    products: usize,
) -> impl Iterator<Item = (Owner, Scope)> + use<'s> {
    let is_on_fraction = statement
        .expressions()
        .any(|side| side.has(Member::Fraction));
    statement.owners.iter().flat_map(move |&owner| {
        (0..if is_on_fraction { products } else { 1 }).map(move |product| {
            let scope = match owner {
                Owner::Material(material) => Scope {
                    blend: is_on_fraction.then_some(Blend::Product(product)),
                    material: Some(material),
                },
                Owner::Blend(blend) => blend.into(),
                Owner::Portfolio => Scope::default(),
            };
            (owner, scope)
        })
    })
}
