//! What a checked model consists of. Everything is listed in order of first mention.

use super::attribute::Attribute;
use super::expression::Expression;
use super::fitted::Fitted;
use super::limit::Limit;
use super::quantity::{AttributeId, Quantity};
use super::symbols::Symbols;
use crate::algebra::{Function, Interval, Polynomial, Sense};
use crate::diagnostic::Span;
pub use crate::network::RuleKind;
use crate::network::{Blend, Network, Part, ProductId};
use std::sync::Arc;

/// Positions in the lists of `Model`.
pub type LimitId = usize;
pub type RuleId = usize;

#[derive(Clone, Debug)]
pub struct Model {
    /// The file's name without its ending.
    pub name: String,
    pub symbols: Arc<Symbols>,
    pub params: Vec<Param>,
    /// The values that params, and figures such as `maize.cost`, were given from outside.
    pub overrides: Vec<(String, f64)>,
    pub materials: Vec<Material>,
    pub attributes: Vec<Attribute>,
    /// The attributes whose tables hold the runs that they were fitted to.
    pub fitted: Vec<Fitted>,
    pub pools: Vec<Pool>,
    pub products: Vec<Product>,
    pub variables: Vec<Variable>,
    /// The routes between the materials, pools and products.
    pub network: Network,
    /// The variables of the limits, the formulas and the objective, each once.
    pub quantities: Vec<Quantity>,
    pub formulas: Vec<Formula>,
    pub limits: Vec<Limit>,
    pub rules: Vec<Rule>,
    pub objective: Objective,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    pub value: f64,
}

#[derive(Clone, Debug)]
pub struct Material {
    pub name: String,
    pub cost: f64,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Pool {
    pub name: String,
    /// The cost for each unit that passes through the pool.
    pub fee: f64,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Product {
    pub name: String,
    pub price: f64,
    /// The cost for each unit that is made.
    pub fee: f64,
    pub span: Span,
}

/// A decision that is not a flow, such as a temperature.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// The product in whose block it is declared.
    pub product: Option<ProductId>,
    /// The product that must be made for the variable to have a value. That is `product`, unless a limit ties the
    /// variable to the product's amounts, as `volume = 3*batches` does.
    pub when_made: Option<ProductId>,
    /// Finite and not empty. For an integer variable, its ends are integers.
    pub range: Interval,
    /// It is an integer, which the language writes `whole`.
    pub whole: bool,
    pub span: Span,
}

/// `function(operand)`. Without a function it is just an auxiliary variable for its operand, which keeps a degree
/// within 3, and keeps a factor such as `5000*a - 1250` from being multiplied out.
#[derive(Clone, Debug)]
pub struct Formula {
    pub function: Option<Function>,
    /// A polynomial in the quantities that come before this formula in `Model::quantities`.
    pub operand: Polynomial,
    /// The product, if the formula holds only that product's names and top-level variables. The formula is 0 while the
    /// product is not made.
    pub when_made: Option<ProductId>,
    /// The operand, as written.
    pub span: Span,
}

/// A plant rule or `within`. A rule on a product's composition does not apply if the product is not made.
#[derive(Clone, Debug)]
pub struct Rule {
    pub kind: RuleKind,
    pub span: Span,
}

impl Rule {
    pub fn blend(&self) -> Option<Blend> {
        self.kind.blend()
    }
}

#[derive(Clone, Debug)]
pub struct Objective {
    pub sense: Sense,
    /// A polynomial in `Model::quantities`.
    pub expression: Polynomial,
    /// `None` for an objective that does not come from the model's text.
    pub written: Option<Arc<Expression>>,
    pub span: Span,
}

impl Model {
    /// The cubic in material fractions behind a `Quantity::Attribute`.
    pub fn attribute_polynomial(&self, attribute: AttributeId) -> &Polynomial {
        &self.attributes[attribute].polynomial
    }

    pub fn fee(&self, blend: Blend) -> f64 {
        match blend {
            Blend::Pool(pool) => self.pools[pool].fee,
            Blend::Product(product) => self.products[product].fee,
        }
    }

    /// Where the pool or product is declared.
    pub fn blend_span(&self, blend: Blend) -> Span {
        match blend {
            Blend::Pool(pool) => self.pools[pool].span,
            Blend::Product(product) => self.products[product].span,
        }
    }

    pub fn part_name(&self, part: Part) -> &str {
        match part {
            Part::Material(material) => &self.materials[material].name,
            Part::Pool(pool) => &self.pools[pool].name,
        }
    }

    pub fn blend_name(&self, blend: Blend) -> &str {
        match blend {
            Blend::Pool(pool) => &self.pools[pool].name,
            Blend::Product(product) => &self.products[product].name,
        }
    }
}
