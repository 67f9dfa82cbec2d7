//! The expression graph of a model. Equal nodes are shared, and each comes after those of its operand.

use crate::algebra::{Function, Polynomial, Var};
use crate::diagnostic::Span;
use crate::model::quantity::{AttributeId, Quantity};
use crate::network::{Blend, MaterialId, ProductId, VariableId};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::{Hash, Hasher};

/// The blend to whose composition a node refers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Host {
    /// In the definition of an attribute, which is lowered once for all blends.
    Any,
    Blend(Blend),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Fraction(Host, MaterialId),
    /// An attribute that is a cubic.
    Attribute(Host, AttributeId),
    /// With its `when_made`.
    Variable(VariableId, Option<ProductId>),
    /// The variable of this name in `Host::Any`.
    AnyVariable(usize),
    /// Any other quantity that is no formula or total.
    Quantity(Quantity),
    /// A function of a polynomial. Without a function, it is an auxiliary variable for that polynomial.
    Formula(Option<Function>, Polynomial),
    /// The blend's volume times an auxiliary node, which holds the per-unit expression.
    Total(Blend, Var),
}

/// No number in a node is NaN, and no coefficient is a zero of either sign.
impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Self::Fraction(host, id) | Self::Attribute(host, id) => (host, id).hash(state),
            Self::Variable(id, _) | Self::AnyVariable(id) => id.hash(state),
            Self::Quantity(quantity) => quantity.hash(state),
            Self::Total(blend, operand) => (blend, operand).hash(state),
            Self::Formula(function, operand) => {
                // All powers have the same name, so the slope at 1, which is the exponent, is hashed too.
                (function.map(|function| (function.name(), function.derivative(1.0).to_bits())))
                    .hash(state);
                for (monomial, coefficient) in operand.terms() {
                    (monomial, coefficient.to_bits()).hash(state);
                }
            }
        }
    }
}

impl Node {
    /// The quantity, unless this is a variable, a formula, a total, or of `Host::Any`.
    pub fn as_quantity(&self) -> Option<Quantity> {
        match *self {
            Self::Fraction(Host::Blend(blend), material) => {
                Some(Quantity::Fraction(blend, material))
            }
            Self::Attribute(Host::Blend(blend), attribute) => {
                Some(Quantity::Attribute(blend, attribute))
            }
            Self::Quantity(quantity) => Some(quantity),
            _ => None,
        }
    }
}

/// A set of blends, of which only this matters: whether it has none, exactly one, or several.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Blends {
    #[default]
    None,
    One(Host),
    Several,
}

impl Blends {
    pub fn union(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, blends) | (blends, Self::None) => blends,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

/// The blends that an expression depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dependence {
    /// Through their per-unit names. Those inside a total do not count.
    pub per_unit: Blends,
    /// Through their volumes and totals. A flow, a usage, the cost and the revenue count as several.
    pub amounts: Blends,
}

pub struct Graph {
    /// Each with the place where it, or its operand, was first written.
    nodes: IndexMap<Node, (Span, Dependence), FxBuildHasher>,
}

impl Graph {
    /// The first nodes are the fractions of `Host::Any`. So a polynomial over the materials, as an
    /// attribute has it, is also one over the graph.
    pub fn new(materials: usize) -> Self {
        let mut graph = Self {
            nodes: IndexMap::default(),
        };
        for material in 0..materials {
            graph.add(Node::Fraction(Host::Any, material), Span::default());
        }
        graph
    }

    pub fn add(&mut self, node: Node, span: Span) -> Var {
        let one = |blend| Blends::One(Host::Blend(blend));
        let (per_unit, amounts) = match node {
            Node::Fraction(host, _) | Node::Attribute(host, _) => (Blends::One(host), Blends::None),
            Node::Variable(_, product) => (
                product.map(Blend::Product).map_or(Blends::None, one),
                Blends::None,
            ),
            Node::AnyVariable(_) => (Blends::One(Host::Any), Blends::None),
            Node::Quantity(Quantity::Volume(blend)) | Node::Total(blend, _) => {
                (Blends::None, one(blend))
            }
            Node::Quantity(quantity) => match quantity.per_unit_of() {
                Some(blend) => (one(blend), Blends::None),
                None => (Blends::None, Blends::Several),
            },
            Node::Formula(_, ref operand) => {
                let Dependence { per_unit, amounts } = self.dependence(operand);
                (per_unit, amounts)
            }
        };
        let entry = self.nodes.entry(node);
        let var = entry.index() as Var;
        entry.or_insert((span, Dependence { per_unit, amounts }));
        var
    }

    pub fn find(&self, node: &Node) -> Option<Var> {
        self.nodes.get_index_of(node).map(|index| index as Var)
    }

    pub fn node(&self, var: Var) -> &Node {
        let entry = self.nodes.get_index(var as usize);
        entry.expect("a node of this graph").0
    }

    pub fn span(&self, var: Var) -> Span {
        self.nodes[var as usize].0
    }

    pub fn dependence_of(&self, var: Var) -> Dependence {
        self.nodes[var as usize].1
    }

    pub fn dependence(&self, polynomial: &Polynomial) -> Dependence {
        let parts = polynomial.variables().map(|var| self.dependence_of(var));
        parts.fold(Dependence::default(), |all, part| Dependence {
            per_unit: all.per_unit.union(part.per_unit),
            amounts: all.amounts.union(part.amounts),
        })
    }

    /// What the node divides by, if it is a reciprocal.
    pub fn divisor(&self, var: Var) -> Option<&Polynomial> {
        match self.node(var) {
            Node::Formula(Some(Function::RECIPROCAL), operand) => Some(operand),
            _ => None,
        }
    }

    /// The node as a polynomial; for an auxiliary node, the polynomial that it stands for.
    pub fn unnamed(&self, var: Var) -> Polynomial {
        match self.node(var) {
            Node::Formula(None, operand) => operand.clone(),
            _ => Polynomial::variable(var),
        }
    }

    /// The nodes that `root` depends on, in ascending order, as far as they pass `is_wanted`. The
    /// stack is on the heap, since a chain of attributes can be as long as the file.
    pub fn below(&self, root: &Polynomial, is_wanted: impl Fn(Var) -> bool) -> Vec<Var> {
        let mut open: Vec<Var> = root.variables().filter(|&var| is_wanted(var)).collect();
        let mut seen = FxHashSet::default();
        while let Some(var) = open.pop() {
            if is_wanted(var) && seen.insert(var) {
                match self.node(var) {
                    Node::Formula(_, operand) => open.extend(operand.variables()),
                    Node::Total(_, operand) => open.push(*operand),
                    _ => {}
                }
            }
        }
        let mut found: Vec<Var> = seen.into_iter().collect();
        found.sort_unstable();
        found
    }
}
