//! The model's limits and objective, in the program's variables.

use super::builder::{Builder, Purpose};
use super::reach::Reach;
use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::model::{Limit, LimitId};
use crate::network::Blend;
use crate::program::Origin;
use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};

/// Below this many terms in attributes, more threads cost more than they save.
const PARALLEL_TERMS: usize = 20_000;

impl Builder<'_> {
    pub(super) fn add_limits(&mut self) {
        let model = self.model;
        let mut kept: Vec<(LimitId, Option<Polynomial>)> = Vec::new();
        for (id, limit) in model.limits.iter().enumerate() {
            if self.keeps(limit) {
                self.prepare(&limit.expression, limit.span);
                let lasts = |term: &(Monomial, f64)| !self.vanishes(term.0);
                let product = limit
                    .when_made
                    .filter(|_| limit.expression.terms().iter().any(lasts));
                let excess = || {
                    limit
                        .expression
                        .plus(-limit.bound, &Polynomial::constant(1.0))
                };
                kept.push((
                    id,
                    product.map(|j| self.while_made(j, &excess(), limit.span)),
                ));
            } else if self.plan.only.is_some()
                && self.purpose == Purpose::Solving
                && let Some(link) = self.program.structure.link_of[id]
            {
                self.prepare(&limit.expression, limit.span);
                self.program
                    .link_parts
                    .push((link, self.expand(&limit.expression)));
            }
        }
        let excess = |(id, known): &(LimitId, Option<Polynomial>)| {
            known
                .clone()
                .unwrap_or_else(|| self.excess(&model.limits[*id]))
        };
        let terms: usize = (0..model.attributes.len())
            .map(|id| model.attribute_polynomial(id).terms().len())
            .sum();
        let excesses: Vec<Polynomial> = if terms > PARALLEL_TERMS {
            kept.par_iter().map(excess).collect()
        } else {
            kept.iter().map(excess).collect()
        };
        for ((id, _), excess) in kept.into_iter().zip(excesses) {
            let limit = &model.limits[id];
            let allowed = limit.allowed().shifted(-limit.bound);
            if let Some((in_amounts, volume)) = self.times_free_volume(limit, &excess) {
                self.row(in_amounts, allowed, Origin::Implied(volume), limit.span);
            }
            self.row(excess, allowed, Origin::Limit(id), limit.span);
        }
    }

    fn keeps(&self, limit: &Limit) -> bool {
        let (model, survey, expression) = (self.model, self.survey, &limit.expression);
        if limit
            .when_made
            .is_some_and(|product| self.products[product].is_none())
        {
            return false;
        }
        if self.purpose != Purpose::Volumes {
            return limit.when_made.is_some() || self.covers(survey.reaches.of(expression));
        }
        if survey.is_linear_per_unit(model, expression) {
            let is_of_one_blend = limit.when_made.is_some()
                || matches!(
                    survey.reaches.of(expression),
                    Reach::Nothing | Reach::Pool(_)
                );
            return is_of_one_blend
                && self.covers(survey.reaches.of(expression))
                && !survey.has_varying_fees(model, expression);
        }
        limit.when_made.is_none() && survey.is_linear_in_amounts(model, expression)
    }

    /// Whether the program has all that such an expression speaks of.
    pub(super) fn covers(&self, reach: Reach) -> bool {
        match reach {
            Reach::Nothing => true,
            Reach::Product(product) => self.plan.has(product),
            Reach::Pool(pool) => !self.pools[pool].content.is_empty(),
            Reach::Separable | Reach::Coupled => self.plan.only.is_none(),
        }
    }

    /// `expression - bound`, scaled like the variables that it is written in.
    fn excess(&self, limit: &Limit) -> Polynomial {
        let blend = match (limit.when_made, self.survey.reaches.of(&limit.expression)) {
            (Some(product), _) => Some(Blend::Product(product)),
            (None, Reach::Pool(pool)) => Some(Blend::Pool(pool)),
            _ => None,
        };
        let part_sum = blend.map_or(Polynomial::constant(1.0), |blend| self.part_sum(blend));
        let mut terms = self.expanded_terms(&limit.expression);
        terms.extend(part_sum.scaled_terms(-limit.bound));
        let constants = terms.iter().filter(|term| term.0 == Monomial::ONE);
        let size = constants.map(|term| term.1.abs()).sum();
        let mut excess = Polynomial::new(terms);
        let (side, _) = Interval::point(0.0).less_constant(excess.constant_term(), size);
        if side.lower == 0.0 {
            excess.take_constant();
        }
        excess
    }

    /// A linear limit on fractions, times the volume if that is a variable.
    fn times_free_volume(&self, limit: &Limit, excess: &Polynomial) -> Option<(Polynomial, Var)> {
        let product = self.products[limit.when_made?].as_ref()?;
        let volume = product.volume.variables().next()?;
        (!product.in_amounts
            && self
                .survey
                .is_linear_per_unit(self.model, &limit.expression))
        .then(|| (product.amount(excess.clone()), volume))
    }

    /// A program of some products gets their part of the objective, if it has parts.
    pub(super) fn add_objective(&mut self) {
        let objective = &self.model.objective;
        let mut expression = objective.expression.scaled(objective.sense.sign());
        if self.plan.only.is_some() {
            if self.program.structure.separable_constant.is_none() {
                return;
            }
            expression.take_constant();
        }
        self.prepare(&expression, objective.span);
        self.program.objective = self.expand(&expression);
    }
}
