//! Which program to have of a model: the full one, or a subproblem that a search bounds.

use super::definition::Program;
use crate::algebra::Interval;
use crate::network::{Network, PoolId, ProductId, Recipe};

/// All that relaxations, stages and searches see of a model.
pub trait Problem: Sync {
    fn program(&self) -> &Program;

    /// Another program of the same model.
    fn formulate(&self, plan: &Plan) -> Program;

    /// The exact check, which knows nothing of programs. Returns the objective, to be minimised, of
    /// a recipe that passes.
    fn verify(&self, recipe: &Recipe) -> Option<f64>;
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// The range of every product's volume.
    pub volumes: Vec<Interval>,
    /// Only these products, with their parts of the links in `Program::link_parts`.
    pub only: Option<Vec<ProductId>>,
    /// For every product, the one pool that it is held to, if any.
    pub assignment: Vec<Option<PoolId>>,
    /// Write each pool in terms of its leading product where that is possible: with v the leader's
    /// part from the pool, another product's is `ratio * v`. Only the ratio of two draws matters
    /// to the products, so this removes a direction in which branching would gain nothing.
    pub by_leaders: bool,
}

impl Plan {
    pub fn full(volumes: Vec<Interval>) -> Self {
        Self {
            assignment: vec![None; volumes.len()],
            volumes,
            only: None,
            by_leaders: false,
        }
    }

    pub fn has(&self, product: ProductId) -> bool {
        self.only
            .as_ref()
            .is_none_or(|only| only.contains(&product))
    }

    pub fn pools_of<'a>(&'a self, network: &'a Network, product: ProductId) -> &'a [PoolId] {
        match &self.assignment[product] {
            Some(pool) => std::slice::from_ref(pool),
            None => &network.products[product].pools,
        }
    }
}
