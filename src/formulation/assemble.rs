//! The order in which a program is written.

use super::builder::{Builder, Purpose};
use super::survey::Survey;
use crate::model::Model;
use crate::network::ProductId;
use crate::program::{Plan, Program, Structure};
use std::sync::Arc;

pub fn assemble(
    model: &Model,
    survey: &Survey,
    structure: &Arc<Structure>,
    plan: &Plan,
    purpose: Purpose,
) -> Program {
    let mut builder = Builder {
        model,
        survey,
        plan,
        purpose,
        program: Program::new(Arc::clone(structure), plan.volumes.clone()),
        pools: Vec::new(),
        products: model.products.iter().map(|_| None).collect(),
        holders: vec![Vec::new(); model.materials.len()],
        variables: Vec::new(),
        forms: Default::default(),
        linear_forms: Default::default(),
        operands: Default::default(),
        used: Default::default(),
        present: Default::default(),
        switches: Vec::new(),
    };
    let is_made = |&j: &ProductId| plan.has(j) && plan.volumes[j].upper > 0.0;
    let made: Vec<ProductId> = (0..model.products.len()).filter(is_made).collect();
    builder.add_pools(&made);
    builder.add_inflows(&made);
    made.iter()
        .for_each(|&product| builder.add_product(product));
    builder.add_balances();
    builder.add_variables();
    builder.add_limits();
    match purpose {
        Purpose::Volumes => {}
        Purpose::Operands => builder.add_product_formulas(),
        Purpose::Solving | Purpose::Prices => {
            builder.add_rules();
            builder.add_objective();
        }
    }
    if purpose != Purpose::Prices {
        (0..model.pools.len()).for_each(|pool| builder.add_pq_rows(pool));
    }
    builder.program.propagate();
    builder.add_switches();
    if purpose != Purpose::Prices {
        builder.cap_pool_fractions();
    }
    builder.program
}
