//! The bounds that a decomposition has proven, in a form that stays usable after its trees are dropped.
//!
//! A product's *priced value* is its part of the objective, plus each link's price times its part of that link.

use super::partitions::Set;
use crate::network::ProductId;

pub struct Proven {
    /// The price of each of `Structure::links`.
    pub prices: Vec<f64>,
    /// For each product, a lower bound on its priced value at every feasible point.
    pub singles: Vec<f64>,
    pub blocks: Vec<ProvenBlock>,
}

/// Products that each draw on one pool, and that outnumber their pools. Bit k of a set is `products[k]`.
pub struct ProvenBlock {
    pub products: Vec<ProductId>,
    pub pools: usize,
    /// For every set, a lower bound on the sum of its priced values if all of it is made from one pool.
    pub set_bounds: Vec<f64>,
    /// For every set, the subset whose bound holds for it if some of its products need not be made.
    pub made: Vec<Set>,
}
