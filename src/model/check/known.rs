//! What an expression can refer to. Threads share it while they expand.

use super::expansion::Budget;
use super::reach::Reach;
use super::symbols::{Kind, Symbol, Symbols};
use crate::algebra::Polynomial;
use crate::model::{AttributeId, Blend, ProductId};
use crate::network::{Network, VariableId};

/// An attribute, or a block's limit, is expanded once for all its owners. This stands for the material,
pub const OWNER: usize = usize::MAX;
/// and this for the pool or product.
pub const HERE: Blend = Blend::Product(OWNER);

/// What a blend must meet for an attribute to have a value in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// It holds none of the materials of this gap.
    Gap(usize),
    /// It declares the variable of this name.
    Variable(usize),
}

/// The state of one param, attribute or variable's name.
#[derive(Clone, Default)]
pub struct Slot {
    /// A constant, or a cubic in material fractions. `None` until it is expanded, and for good if it
    /// has an error or is a `formula`.
    pub value: Option<Polynomial>,
    /// Over the graph, for `HERE`.
    pub formula: Option<Polynomial>,
    pub expression: Option<std::sync::Arc<crate::model::expression::Expression>>,
    /// A mean, or values from materials' blocks. A power of it, by itself, is not multiplied out.
    pub is_index: bool,
    /// In ascending order, with those of all that it uses.
    pub needs: Vec<Need>,
    /// The params, attributes and variables that its definition names.
    pub uses: Vec<Symbol>,
    /// Whether anything but another definition names it.
    pub used: bool,
}

/// The variables of one name: one at the top level, or one in each of some products.
#[derive(Clone, Default)]
pub struct VariableName {
    pub slot: Slot,
    pub top: Option<VariableId>,
    /// In ascending order.
    pub own: Vec<(ProductId, VariableId)>,
}

impl VariableName {
    /// The blend's own.
    pub fn of(&self, blend: Blend) -> Option<VariableId> {
        let Blend::Product(product) = blend else {
            return None;
        };
        let at = self.own.binary_search_by_key(&product, |own| own.0).ok()?;
        Some(self.own[at].1)
    }
}

/// What a list or a group stands for.
#[derive(Clone)]
pub struct Members {
    /// Materials or pools.
    pub kind: Kind,
    /// In ascending order.
    pub ids: Vec<usize>,
}

pub struct Known<'a> {
    pub source: &'a str,
    pub symbols: Symbols<'a>,
    pub params: Vec<Slot>,
    pub attributes: Vec<Slot>,
    pub variables: Vec<VariableName>,
    /// `None` where there is an error.
    pub groups: Vec<Option<Members>>,
    pub network: Network,
    pub reach: Reach,
    pub budget: Budget,
}

impl<'a> Known<'a> {
    pub fn new(source: &'a str, symbols: Symbols<'a>) -> Self {
        let count = |kind| symbols.names(kind).len();
        Self {
            source,
            params: vec![Slot::default(); count(Kind::Param)],
            attributes: vec![Slot::default(); count(Kind::Attribute)],
            variables: vec![VariableName::default(); count(Kind::Variable)],
            groups: vec![None; count(Kind::Group)],
            symbols,
            network: Network::default(),
            reach: Reach::default(),
            budget: Budget::new(),
        }
    }

    pub fn slot(&self, symbol: Symbol) -> &Slot {
        match symbol.kind {
            Kind::Param => &self.params[symbol.id],
            Kind::Variable => &self.variables[symbol.id].slot,
            _ => &self.attributes[symbol.id],
        }
    }

    pub fn slot_mut(&mut self, symbol: Symbol) -> &mut Slot {
        match symbol.kind {
            Kind::Param => &mut self.params[symbol.id],
            Kind::Variable => &mut self.variables[symbol.id].slot,
            _ => &mut self.attributes[symbol.id],
        }
    }

    /// The polynomial of an attribute that is a leaf of the graph.
    pub fn cubic(&self, attribute: AttributeId) -> &Polynomial {
        self.attributes[attribute]
            .value
            .as_ref()
            .expect("only a cubic attribute is a leaf")
    }
}
