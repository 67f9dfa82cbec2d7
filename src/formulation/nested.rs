//! Pools that draw on pools, as a multi-commodity flow (Alfaki and Haugland).
//!
//! Each pool keeps the fraction q of every material that can reach it, and each arc has an amount f.
//! For each material, f(material) + Σ q(feeder)·f(feeder) = q · Σ f(out). These are the monomials of
//! the pq rows, so the relaxation is pq's wherever no pool feeds another.

use super::builder::{Builder, PendingSwitch, Purpose, product_of, sum_of, total};
use crate::algebra::{Interval, Polynomial, Var};
use crate::network::{Blend, Decision, Part, PoolId, ProductId};
use crate::program::{Origin, Role};

impl Builder<'_> {
    fn nested_pools(&self) -> Vec<PoolId> {
        let is_nested = |&pool: &PoolId| {
            !self.model.network.pools[pool].pools.is_empty() && !self.pools[pool].content.is_empty()
        };
        (0..self.pools.len()).filter(is_nested).collect()
    }

    pub(super) fn add_inflows(&mut self, made: &[ProductId]) {
        let (model, structure) = (self.model, self.program.structure.clone());
        // In a network without loops, each unit passes a pool at most once on its way to a product.
        let all_made = made
            .iter()
            .map(|&j| self.plan.volumes[j].upper)
            .sum::<f64>()
            * (1.0 + 1e-12);
        let room = if self.purpose == Purpose::Prices {
            2.0
        } else {
            1.0
        };
        for pool in self.nested_pools() {
            let (blend, facts) = (Blend::Pool(pool), &self.survey.pools[pool]);
            let passing = if self.survey.connectivity.is_on_loop(pool) {
                f64::INFINITY
            } else {
                all_made
            };
            let range = Interval::new(0.0, passing.min(room * structure.pools[pool].capacity));
            for part in model.network.pools[pool].parts() {
                let inflow = self.variable(Role::Inflow(part, pool), range);
                self.pools[pool].inflows.push((part, inflow));
                if let Part::Pool(feeder) = part {
                    self.pools[feeder].outflows.push(inflow);
                }
                if facts.needs_shares {
                    let share = self.variable(Role::Share(part, pool), Interval::UNIT);
                    self.pools[pool].shares.push((part, share));
                    if let Part::Pool(feeder) = part {
                        self.pools[feeder].outflow_shares.push(share);
                    }
                    self.program
                        .decisions
                        .push((Decision::Fraction(part, blend), share));
                } else {
                    self.program
                        .decisions
                        .push((Decision::Amount(part, blend), inflow));
                }
            }
            if facts.fees_vary {
                // Each fee is paid once or not at all. A loop that charges one has been refused.
                let feeders = model.network.pools[pool].pools.iter().copied();
                let upstream = model
                    .pools
                    .iter()
                    .zip(model.network.pools_behind(feeders.map(Blend::Pool)))
                    .filter(|feeder| feeder.1);
                let range = upstream.fold(
                    Interval::point(model.pools[pool].fee),
                    |sum, (feeder, _)| sum + Interval::spanning(0.0, feeder.fee),
                );
                let range = range.widened(1e-12 * range.magnitude());
                self.pools[pool].fees =
                    Polynomial::variable(self.variable(Role::Fees(pool), range));
            }
        }
    }

    /// Adds the pools' material balances. All outflows of the pools must have been added.
    pub(super) fn add_balances(&mut self) {
        for pool in self.nested_pools() {
            let span = self.model.pools[pool].span;
            let (inflows, shares) = (
                self.pools[pool].inflows.clone(),
                self.pools[pool].shares.clone(),
            );
            let entering = sum_of(inflows.iter().map(|arc| arc.1));
            self.equate(
                &entering,
                &self.pool_volume(pool),
                Origin::Implied(inflows[0].1),
                span,
            );
            let content = self.pools[pool].content.clone();
            for (material, fraction) in content.iter() {
                let carried = |arcs: &[(Part, Var)]| {
                    total(arcs.iter().map(|&(part, var)| match part {
                        Part::Material(entering) => sum_of((entering == material).then_some(var)),
                        Part::Pool(feeder) => product_of(
                            &sum_of(self.pools[feeder].content.get(material)),
                            &Polynomial::variable(var),
                        ),
                    }))
                };
                let (in_amounts, in_shares) = (carried(&inflows), carried(&shares));
                let origin = if shares.is_empty() {
                    Origin::Balance(fraction)
                } else {
                    Origin::Implied(fraction)
                };
                self.equate(&in_amounts, &self.pool_amount(pool, material), origin, span);
                if !shares.is_empty() {
                    self.equate(
                        &in_shares,
                        &Polynomial::variable(fraction),
                        Origin::Balance(fraction),
                        span,
                    );
                }
            }
            if !shares.is_empty() {
                self.tie_shares(pool);
            }
            if self.model.network.pools[pool].single_pool && self.purpose != Purpose::Volumes {
                self.add_pool_choice(pool);
            }
        }
    }

    /// f = share · volume for each arc, and the fees that the shares bring along.
    fn tie_shares(&mut self, pool: PoolId) {
        let (span, variables) = (self.model.pools[pool].span, &self.pools[pool]);
        let arcs: Vec<(Part, Var, Var)> = (variables.shares.iter().zip(&variables.inflows))
            .map(|(share, inflow)| (share.0, share.1, inflow.1))
            .collect();
        let range = self.program.bounds[arcs[0].2 as usize];
        let volume = self.define(Role::PoolVolume(pool), range, &self.pool_volume(pool), span);
        let volume_form = Polynomial::variable(volume);
        let mut fees = Polynomial::constant(self.model.pools[pool].fee);
        for &(part, share, inflow) in &arcs {
            let share = Polynomial::variable(share);
            self.equate(
                &product_of(&share, &volume_form),
                &Polynomial::variable(inflow),
                Origin::Balance(inflow),
                span,
            );
            if let Part::Pool(feeder) = part {
                fees = fees.plus(1.0, &product_of(&share, &self.pools[feeder].fees));
            }
        }
        // The fractions sum to 1 by a row of their own, so the shares must too.
        self.row(
            sum_of(arcs.iter().map(|arc| arc.1)),
            Interval::point(1.0),
            Origin::Implied(volume),
            span,
        );
        let carried = self.pools[pool].fees.clone();
        if let Some(var) = carried.variables().next() {
            self.equate(&fees, &carried, Origin::Balance(var), span);
        }
    }

    /// Σ w = 1, and only the chosen pool is drawn on.
    fn add_pool_choice(&mut self, pool: PoolId) {
        let (blend, span) = (Blend::Pool(pool), self.model.pools[pool].span);
        let mut choices = Vec::new();
        for &feeder in &self.model.network.pools[pool].pools {
            let binary = self.variable(Role::Choice(blend, feeder), Interval::UNIT);
            let variables = &self.pools[pool];
            for &(_, amount) in variables
                .inflows
                .iter()
                .chain(&variables.shares)
                .filter(|arc| arc.0 == Part::Pool(feeder))
            {
                self.switches.push(PendingSwitch {
                    amount,
                    binary,
                    origin: Origin::Switch(amount),
                    span,
                });
            }
            choices.push(binary);
        }
        self.row(
            sum_of(choices),
            Interval::point(1.0),
            Origin::OnePool(blend),
            span,
        );
    }
}
