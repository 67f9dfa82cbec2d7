//! What is missing from the network: products, inputs and routes.

use super::lapses::demands;
use crate::diagnostic::Diagnostic;
use crate::model::definition::Model;
use crate::model::findings::{Findings, as_written, no_route};
use crate::model::lower::Reach;
use crate::model::quantity::Quantity;
use crate::model::resolve::Resolved;
use crate::network::{Blend, Part};

pub fn check(model: &Model, reach: &Reach, findings: &mut Findings) {
    if model.products.is_empty() && !findings.has_errors() {
        let error = Diagnostic::error("no-products", "the model has no product");
        findings.push(error.hint("declare one, as in `product mix { volume = 1; direct a, b }`"));
    }
    for (pool, routes) in model.pools.iter().zip(&model.network.pools) {
        if routes.is_empty() && !findings.is_doubtful(&pool.name) {
            findings.push(
                Diagnostic::error(
                    "empty-pool",
                    format!("the pool `{}` has no inputs", as_written(&pool.name)),
                )
                .at(pool.span, "declared here")
                .hint("list its materials with `inputs`, or its pools with `from`"),
            );
        }
    }
    // A pool downstream of one with an error gets no error itself.
    if !findings.has_errors() {
        let is_dry = |&pool: &usize| reach.materials(Blend::Pool(pool)).next().is_none();
        findings.extend((0..model.pools.len()).filter(is_dry).map(|pool| {
            let pool = &model.pools[pool];
            Diagnostic::error("pool-without-source", format!("no material can reach the pool `{}`", as_written(&pool.name)))
                .at(pool.span, "declared here")
                .hint("it draws only on pools that draw on each other; list materials with `inputs` in one of them")
        }));
    }
    for ((product, routes), demand) in
        (model.products.iter().zip(&model.network.products)).zip(demands(model))
    {
        if !routes.is_empty() || findings.is_doubtful(&product.name) {
            continue;
        }
        let message = format!(
            "the product `{}` has no route, so it cannot be made",
            as_written(&product.name)
        );
        let diagnostic = match demand {
            None => {
                Diagnostic::warning("product-never-made", message).at(product.span, "declared here")
            }
            Some(limit) => Diagnostic::error("product-without-route", message)
                .at(product.span, "declared here")
                .at(limit.span, "but its volume cannot be 0"),
        };
        findings
            .push(diagnostic.hint("list its pools with `from`, or its materials with `direct`"));
    }
}

/// The share of a pool that a blend cannot draw on is 0. A block for several names may well mean
/// that, so it is no error.
pub fn warn_of_absent_pools(model: &Model, resolved: &Resolved, findings: &mut Findings) {
    for statement in &resolved.statements {
        statement.visit_quantities(&model.symbols, |quantity, span| {
            if let Quantity::Draw(blend, pool) = quantity
                && !model.network.routes(blend).has(Part::Pool(pool))
            {
                let (message, hint) = no_route(&model.symbols, Part::Pool(pool), blend);
                findings.push(
                    Diagnostic::warning("pool-not-drawn", message)
                        .at(span, "always 0")
                        .hint(hint),
                );
            }
        });
    }
}
