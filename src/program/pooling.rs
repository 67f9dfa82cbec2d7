//! The variables of a program by their place in the network: the pooling structure that cuts,
//! heuristics and starts work with.

use super::definition::Program;
use super::role::Role;
use crate::algebra::Var;
use crate::network::{Blend, MaterialId, Part};

/// Each list is in ascending order of variable.
#[derive(Clone, Debug, Default)]
pub struct PoolVariables {
    /// The paper's q, for each material that can reach the pool. Empty if the pool is left out of the
    /// program, or is written in terms of its leading product.
    pub fractions: Vec<(MaterialId, Var)>,
    /// If it draws on pools: the amount along each arc into it,
    pub inflows: Vec<(Part, Var)>,
    /// and the share of each of these arcs, if the program has variables for them.
    pub shares: Vec<Var>,
    /// The amounts that leave it. A product that is written in fractions and has a fixed volume has none.
    pub outflows: Vec<(Blend, Var)>,
}

impl Program {
    /// For each pool of the network.
    pub fn pool_variables(&self) -> Vec<PoolVariables> {
        let mut pools = vec![PoolVariables::default(); self.structure.pools.len()];
        for (var, role) in self.variables() {
            match role {
                Role::PoolFraction(pool, material) => pools[pool].fractions.push((material, var)),
                Role::DrawAmount(product, pool) => {
                    pools[pool].outflows.push((Blend::Product(product), var))
                }
                Role::Share(_, pool) => pools[pool].shares.push(var),
                Role::Inflow(part, pool) => {
                    pools[pool].inflows.push((part, var));
                    if let Part::Pool(feeder) = part {
                        pools[feeder].outflows.push((Blend::Pool(pool), var));
                    }
                }
                _ => {}
            }
        }
        pools
    }
}
