//! The number of terms that a model's program will have, counted before any of them is written.
//!
//! A short text can have a vast program: each path from a material through a pool to the next blend
//! is a product of two variables, and stands in several rows.

use super::survey::Survey;
use crate::algebra::Polynomial;
use crate::diagnostic::Diagnostic;
use crate::model::{Model, Quantity};
use crate::network::{Amount, Blend, Part};

/// A term takes about 36 bytes while the program is built, so this keeps `check` under 4 GB.
const MOST_TERMS: usize = 110_000_000;

pub fn check(model: &Model, survey: &Survey) -> Result<(), Diagnostic> {
    let count = TermCount::new(model, survey);
    let pooling = count.in_pooling_rows();
    // Counting the terms of attributes exactly costs as much as writing them, so a bound comes first.
    let fits = |is_exact| count.fits_beside(pooling, is_exact);
    if fits(false) || fits(true) {
        return Ok(());
    }
    let limit = MOST_TERMS / 1_000_000;
    let (message, hint) = if pooling > MOST_TERMS / 2 {
        let paths = count.paths() as f64 / 1e6;
        (
            format!(
                "{paths:.0} million paths lead from a material through a pool to a pool or product, \
                 so the model would have more than the limit of {limit} million terms"
            ),
            "list fewer materials in `inputs`, or fewer pools in `from`",
        )
    } else {
        (
            format!(
                "written out for each pool and product, the limits and the objective would have more \
                 than the limit of {limit} million terms"
            ),
            "let fewer materials reach each product, or split the model",
        )
    };
    Err(Diagnostic::error("model-too-large", message).hint(hint))
}

struct TermCount<'a> {
    model: &'a Model,
    survey: &'a Survey,
    /// For each pool, the variables by which its fractions are multiplied.
    draws: Vec<usize>,
}

impl<'a> TermCount<'a> {
    fn new(model: &'a Model, survey: &'a Survey) -> Self {
        let mut draws = vec![0; model.pools.len()];
        for blend in model.network.blends() {
            // Such a blend has each draw both as a fraction and as an amount.
            let is_doubled = match blend {
                Blend::Pool(pool) => survey.pools[pool].needs_shares,
                Blend::Product(product) => {
                    let facts = &survey.products[product];
                    facts.needs_fractions && !facts.volume.is_point()
                }
            };
            for &pool in &model.network.routes(blend).pools {
                draws[pool] += 1 + usize::from(is_doubled);
            }
        }
        Self {
            model,
            survey,
            draws,
        }
    }

    fn materials(&self, blend: Blend) -> usize {
        self.survey.connectivity.material_count(blend)
    }

    fn paths(&self) -> usize {
        let network = &self.model.network;
        let draws = (network.pools.iter().chain(&network.products)).flat_map(|to| &to.pools);
        draws.map(|&pool| self.materials(Blend::Pool(pool))).sum()
    }

    /// In the balances, and in the pq rows.
    fn in_pooling_rows(&self) -> usize {
        let of_pool = |(pool, &draws): (usize, &usize)| {
            let facts = &self.survey.pools[pool];
            // A path occurs in the balance of the blend where it ends and in the pq row of its draw, and in one more
            // row for each of these conditions.
            let further_rows = [
                !self.model.network.pools[pool].pools.is_empty(),
                facts.volume.lower > 0.0,
                facts.volume.upper.is_finite(),
            ];
            let rows = 2 + further_rows.into_iter().filter(|&has| has).count();
            let limits = facts.linear_limits.iter();
            let in_limits: usize = limits
                .map(|&limit| self.in_expression(&self.model.limits[limit].expression, false))
                .sum();
            draws * (rows * self.materials(Blend::Pool(pool)) + in_limits)
        };
        self.draws.iter().enumerate().map(of_pool).sum()
    }

    /// Whether the limits, the formulas and the objective fit beside so many other terms.
    fn fits_beside(&self, mut terms: usize, is_exact: bool) -> bool {
        let model = self.model;
        let limits = model.limits.iter().map(|limit| &limit.expression);
        let operands = model.formulas.iter().map(|formula| &formula.operand);
        let mut expressions = limits.chain(operands).chain([&model.objective.expression]);
        expressions.all(|expression| {
            terms = terms.saturating_add(self.in_expression(expression, is_exact));
            terms <= MOST_TERMS
        })
    }

    /// A factor in a product of terms is one variable, so only a quantity by itself is written out.
    fn in_expression(&self, expression: &Polynomial, is_exact: bool) -> usize {
        let terms = expression.terms().iter().map(|term| term.0.as_var());
        let written_out = |var| self.in_quantity(self.model.quantities[var as usize], is_exact);
        terms.map(|var| var.map_or(1, written_out)).sum()
    }

    fn in_quantity(&self, quantity: Quantity, is_exact: bool) -> usize {
        let connectivity = &self.survey.connectivity;
        let products = (0..self.model.products.len()).map(Blend::Product);
        match quantity {
            Quantity::Attribute(blend, attribute) => {
                let terms = self.model.attribute_polynomial(attribute).terms();
                if !is_exact {
                    let degree = if self.survey.is_linear(attribute) {
                        1
                    } else {
                        3
                    };
                    return terms
                        .len()
                        .min(self.materials(blend).saturating_pow(degree));
                }
                let is_held = |&material: &u32| connectivity.can_hold(blend, material as usize);
                let present = terms
                    .iter()
                    .filter(|term| term.0.factors().iter().all(is_held));
                present.count()
            }
            Quantity::UnitCost(blend) => self.materials(blend),
            Quantity::Cost => products.map(|product| self.materials(product)).sum(),
            Quantity::Revenue => products.len(),
            Quantity::Usage(_) if !is_exact => products.len(),
            Quantity::Usage(material) => products
                .filter(|&product| connectivity.can_hold(product, material))
                .count(),
            Quantity::Volume(Blend::Pool(pool))
            | Quantity::Flow(Part::Material(_), Blend::Pool(pool))
            | Quantity::Used(Amount::Volume(Blend::Pool(pool))) => self.draws[pool],
            _ => 1,
        }
    }
}
