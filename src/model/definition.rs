//! What a checked model consists of. Everything is listed in order of first mention.

use crate::algebra::{Interval, Polynomial};
use crate::diagnostic::Span;

/// Positions in the lists of `Model`.
pub type MaterialId = usize;
pub type AttributeId = usize;
pub type PoolId = usize;
pub type ProductId = usize;
pub type LimitId = usize;
pub type RuleId = usize;

#[derive(Clone, Debug)]
pub struct Model {
    /// The file's name without its ending.
    pub name: String,
    pub params: Vec<Param>,
    /// The values that params were given from outside.
    pub overrides: Vec<(String, f64)>,
    pub materials: Vec<Material>,
    pub attributes: Vec<Attribute>,
    pub pools: Vec<Pool>,
    pub products: Vec<Product>,
    /// The variables of the limits and of the objective, each once.
    pub quantities: Vec<Quantity>,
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
pub struct Attribute {
    pub name: String,
    /// Over material fractions: variable `i` is material `i`.
    pub polynomial: Polynomial,
}

#[derive(Clone, Debug)]
pub struct Pool {
    pub name: String,
    /// Ascending, and never empty.
    pub inputs: Vec<MaterialId>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Product {
    pub name: String,
    pub price: f64,
    /// Ascending.
    pub pools: Vec<PoolId>,
    /// `from one of`: it draws on at most one of `pools`.
    pub single_pool: bool,
    /// Ascending.
    pub direct: Vec<MaterialId>,
    pub span: Span,
}

/// Something that has a composition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Blend {
    Pool(PoolId),
    Product(ProductId),
}

/// A number that a recipe determines. The per-unit ones are 0 for a product that is not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantity {
    Fraction(Blend, MaterialId),
    /// Only ever a term by itself: inside a product of terms an attribute is written out.
    Attribute(Blend, AttributeId),
    UnitCost(Blend),
    /// The fraction of a product that comes from a pool.
    Draw(ProductId, PoolId),
    Pooled(ProductId),
    Volume(Blend),
    Usage(MaterialId),
    FlowIntoPool(MaterialId, PoolId),
    FlowFromPool(PoolId, ProductId),
    FlowDirect(MaterialId, ProductId),
    /// Totals of the portfolio. Profit is their difference.
    Cost,
    Revenue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

/// The block that a limit was written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Material(MaterialId),
    Blend(Blend),
    Portfolio,
}

/// `expression relation bound`. A chain gives one limit a link, a block for several names one a
/// name, and a material's `fraction` one a product. If one side was written as a constant, the
/// other side is `expression`, with its sign as written; else it is left side minus right side.
#[derive(Clone, Debug)]
pub struct Limit {
    pub owner: Owner,
    /// The limit lapses if this product is not made. It then holds only that product's names.
    pub when_made: Option<ProductId>,
    /// Over `Model::quantities`, without a constant term; of degree at most 3 with attributes
    /// written out.
    pub expression: Polynomial,
    pub relation: Relation,
    pub bound: f64,
    /// How far it may be missed: `1e-6 * max(1, |constant side|)`.
    pub tolerance: f64,
    pub span: Span,
}

impl Limit {
    /// The values that `expression` may take.
    pub fn allowed(&self) -> Interval {
        match self.relation {
            Relation::AtMost => Interval::at_most(self.bound),
            Relation::AtLeast => Interval::at_least(self.bound),
            Relation::Equal => Interval::point(self.bound),
        }
    }
}

/// A plant rule on which materials a blend holds. It lapses for a product that is not made.
#[derive(Clone, Debug)]
pub struct Rule {
    pub blend: Blend,
    pub kind: RuleKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum RuleKind {
    /// At most `count` of `materials` are present.
    AtMost {
        count: usize,
        materials: Vec<MaterialId>,
    },
    /// The material is absent, or its fraction is at least `dose`.
    MinimumDose { material: MaterialId, dose: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    Maximize,
    Minimize,
}

impl Sense {
    /// The factor that turns the objective into one to minimise, and back.
    pub fn sign(self) -> f64 {
        match self {
            Self::Maximize => -1.0,
            Self::Minimize => 1.0,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Objective {
    pub sense: Sense,
    /// Over `Model::quantities`.
    pub expression: Polynomial,
    pub span: Span,
}

impl Model {
    /// Whether the material has a route into the blend.
    pub fn can_hold(&self, blend: Blend, material: MaterialId) -> bool {
        let enters = |&pool: &PoolId| self.pools[pool].inputs.binary_search(&material).is_ok();
        match blend {
            Blend::Pool(pool) => enters(&pool),
            Blend::Product(product) => {
                let product = &self.products[product];
                product.direct.binary_search(&material).is_ok() || product.pools.iter().any(enters)
            }
        }
    }

    pub fn blend_name(&self, blend: Blend) -> &str {
        match blend {
            Blend::Pool(pool) => &self.pools[pool].name,
            Blend::Product(product) => &self.products[product].name,
        }
    }
}
