//! What all programs of one model share: its blocks, the rows that link them, and its names.

use crate::algebra::{Interval, Sense};
use crate::network::{Blend, Connectivity, Network, PoolId, RuleKind};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct ProductBlock {
    /// The fraction that it draws on all pools together.
    pub pooled: Interval,
    /// The least fraction that it draws on a pool if it draws on it at all.
    pub least_draw: f64,
    /// Whether a limit or the objective is nonlinear in the product's amounts, so that it is written in fractions.
    pub curved: bool,
    /// No limit of its own ties its composition to its volume, and its parts of the objective and
    /// of the links are linear in that volume. At any prices, its value at a given composition is then
    /// proportional to its volume. The capacities of its pools are not counted here.
    pub proportional: bool,
}

#[derive(Clone, Debug)]
pub struct PoolBlock {
    /// The largest volume that is stated; finite on a loop.
    pub capacity: f64,
    pub fee: f64,
    /// The first pool that is interchangeable with this one: swapping the two does not change the model.
    pub class: PoolId,
}

/// A limit that is a sum with a part for each product, such as a budget. The limits on the volumes of
/// like pools are added up to one link: by symmetry their best prices are equal.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub allowed: Interval,
    /// Its finite side.
    pub bound: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct OperandRange {
    /// At every recipe in which the formula applies.
    pub range: Interval,
    /// Set if the function has a pole at 0 from which nothing gains. Nearer to the pole than this, the function is
    /// held at its value here, which is a relaxation.
    pub held_from: Option<f64>,
}

/// The words for the columns and rows of files.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub materials: Vec<String>,
    pub pools: Vec<String>,
    pub products: Vec<String>,
    pub variables: Vec<String>,
    pub quantities: Vec<String>,
    /// Each limit's owner, subject and side.
    pub limits: Vec<(String, String, &'static str)>,
}

impl Names {
    pub fn blend(&self, blend: Blend) -> &str {
        match blend {
            Blend::Pool(pool) => &self.pools[pool],
            Blend::Product(product) => &self.products[product],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Structure {
    pub network: Network,
    pub connectivity: Arc<Connectivity>,
    pub sense: Sense,
    pub products: Vec<ProductBlock>,
    pub pools: Vec<PoolBlock>,
    pub links: Vec<Link>,
    /// For each limit, the link that it is, or is a part of.
    pub link_of: Vec<Option<usize>>,
    /// If the objective is a sum over the products: the part of it that belongs to none.
    pub separable_constant: Option<f64>,
    pub rules: Vec<RuleKind>,
    /// How far a fraction may lie outside a hull.
    pub hull_margin: f64,
    /// For each formula of the model.
    pub operands: Vec<OperandRange>,
    /// The smallest amount that any limit states.
    pub least_amount: Option<f64>,
    /// The largest cost or weight of the objective, over the least.
    pub cost_spread: f64,
    pub names: Names,
}

impl Structure {
    /// Whether a product with this range of volumes is written in amounts rather than fractions.
    pub fn in_amounts(&self, product: usize, volume: Interval) -> bool {
        !volume.is_point() && !self.products[product].curved
    }

    pub fn blend_count(&self) -> usize {
        self.pools.len() + self.products.len()
    }
}
