//! What the names in an expression stand for, as far as elaboration has determined it.

use super::reach::Reach;
use crate::algebra::Polynomial;
use crate::model::budget::Budget;
use crate::model::definition::{Material, Pool, Product, Variable};
use crate::model::quantity::AttributeId;
use crate::model::symbols::{Kind, Symbols};

/// Threads share it while they lower expressions. An entry that is `None` has an error.
pub struct Environment<'a> {
    pub symbols: &'a Symbols,
    pub budget: &'a Budget,
    pub reach: Reach,
    pub params: Vec<Option<f64>>,
    pub variables: Vec<Variable>,
    pub materials: Vec<Material>,
    pub pools: Vec<Pool>,
    pub products: Vec<Product>,
    pub attributes: Vec<Option<Form>>,
}

/// An attribute, lowered for `Host::Any`.
#[derive(Clone)]
pub enum Form {
    /// Over the material fractions.
    Cubic {
        polynomial: Polynomial,
        /// Whether the attribute is linear, and is a mean or given by material blocks, as a blending index is. A power
        /// of it is not multiplied out, so that a limit on that power can be restated as a linear one.
        is_index: bool,
    },
    /// Over the graph.
    Formula(Polynomial),
}

impl<'a> Environment<'a> {
    /// Nothing has a value yet, and all costs, prices and fees are 0.
    pub fn new(symbols: &'a Symbols, budget: &'a Budget, reach: Reach) -> Self {
        let declared =
            |kind| (symbols.names(kind).iter()).map(|name| (name.text.clone(), name.span));
        Self {
            symbols,
            budget,
            reach,
            params: vec![None; symbols.count(Kind::Param)],
            variables: Vec::new(),
            materials: declared(Kind::Material)
                .map(|(name, span)| Material {
                    name,
                    cost: 0.0,
                    span,
                })
                .collect(),
            pools: declared(Kind::Pool)
                .map(|(name, span)| Pool {
                    name,
                    fee: 0.0,
                    span,
                })
                .collect(),
            products: declared(Kind::Product)
                .map(|(name, span)| Product {
                    name,
                    price: 0.0,
                    fee: 0.0,
                    span,
                })
                .collect(),
            attributes: vec![None; symbols.count(Kind::Attribute)],
        }
    }

    /// The polynomial behind a `Node::Attribute`.
    pub fn cubic(&self, attribute: AttributeId) -> &Polynomial {
        match &self.attributes[attribute] {
            Some(Form::Cubic { polynomial, .. }) => polynomial,
            _ => unreachable!("only a cubic attribute is a node"),
        }
    }

    pub fn is_index(&self, attribute: AttributeId) -> bool {
        matches!(
            self.attributes[attribute],
            Some(Form::Cubic { is_index: true, .. })
        )
    }
}
