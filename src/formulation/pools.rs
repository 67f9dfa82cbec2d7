//! The composition of each pool, and the redundant rows that make its relaxation the pq relaxation.

use super::builder::{Builder, PoolVariables, product_of, sum_of};
use super::by_material::ByMaterial;
use crate::algebra::{Interval, Polynomial, Var};
use crate::network::{Blend, Decision, Part, PoolId, ProductId};
use crate::program::{Origin, Role};
use rustc_hash::FxHashMap;

impl Builder<'_> {
    pub(super) fn add_pools(&mut self, made: &[ProductId]) {
        let network = &self.model.network;
        let mut users = vec![Vec::new(); network.pools.len()];
        for &j in made {
            self.plan
                .pools_of(network, j)
                .iter()
                .for_each(|&pool| users[pool].push(j));
        }
        let drawn_on = (0..users.len()).filter(|&pool| !users[pool].is_empty());
        let needed = network.pools_behind(drawn_on.map(Blend::Pool));
        for (pool, users) in users.into_iter().enumerate() {
            let variables = self.pool_variables(pool, users, needed[pool]);
            self.pools.push(variables);
        }
    }

    fn pool_variables(
        &mut self,
        pool: PoolId,
        users: Vec<ProductId>,
        is_needed: bool,
    ) -> PoolVariables {
        let (model, plan, facts) = (self.model, self.plan, &self.survey.pools[pool]);
        let (network, blend) = (&model.network, Blend::Pool(pool));
        let may_vanish = plan.by_leaders && facts.has_only_linear_limits && !facts.has_pool_arc;
        // A pool's limits hold even if nothing draws on it, and the full program must show that.
        let must_stand = plan.only.is_none() && !facts.linear_limits.is_empty();
        if !is_needed && ((may_vanish && !must_stand) || plan.only.is_some()) {
            return PoolVariables::default();
        }
        let leads = |&first: &ProductId| {
            let always_draws = plan.pools_of(network, first).len() == 1
                && self.survey.products[first].pooled.lower > 0.0;
            may_vanish
                && users.iter().all(|&j| plan.volumes[j].is_point())
                && ((users.len() == 1 && !must_stand) || always_draws)
        };
        let leader = users.first().copied().filter(leads);
        let mut content = ByMaterial::default();
        for material in self.survey.connectivity.materials(blend) {
            let role = match leader {
                None => Role::PoolFraction(pool, material),
                // With no other route, this part is all of the material that the leading product holds.
                Some(j)
                    if plan.pools_of(network, j).len() == 1
                        && !network.products[j].has(Part::Material(material)) =>
                {
                    Role::Fraction(j, material)
                }
                Some(_) => Role::PoolPart(pool, material),
            };
            let var = self.variable(role, Interval::UNIT);
            if network.pools[pool].pools.is_empty() {
                self.program
                    .decisions
                    .push((Decision::Fraction(Part::Material(material), blend), var));
            }
            content.push(material, var);
        }
        if leader.is_none() {
            let parts = sum_of(content.variables());
            self.row(
                parts,
                Interval::point(1.0),
                Origin::Sum(blend),
                model.pools[pool].span,
            );
        }
        PoolVariables {
            content,
            leader,
            users,
            fees: Polynomial::constant(model.pools[pool].fee),
            ..PoolVariables::default()
        }
    }

    /// The pool's linear rows times each draw on it, and its limits on volume times each fraction.
    pub(super) fn add_pq_rows(&mut self, pool: PoolId) {
        let (model, facts, variables) = (self.model, &self.survey.pools[pool], &self.pools[pool]);
        if variables.leader.is_some() {
            return;
        }
        let span = model.pools[pool].span;
        let fractions: Vec<Var> = variables.content.variables().collect();
        let by_products = self
            .users(pool)
            .flat_map(|product| product.draw_variables(pool));
        let draws: Vec<Var> = by_products
            .chain(variables.outflows.iter().copied())
            .chain(variables.outflow_shares.iter().copied())
            .collect();
        for draw in draws {
            let (by, origin) = (Polynomial::variable(draw), Origin::Implied(draw));
            self.equate(
                &product_of(&sum_of(fractions.iter().copied()), &by),
                &by,
                origin,
                span,
            );
            for limit in facts.linear_limits.iter().map(|&id| &model.limits[id]) {
                let excess = self
                    .expand(&limit.expression)
                    .plus(-limit.bound, &Polynomial::constant(1.0));
                self.row(
                    product_of(&excess, &by),
                    limit.allowed().shifted(-limit.bound),
                    origin,
                    limit.span,
                );
            }
        }
        let drawn = self.pool_volume(pool);
        let least =
            Some(facts.volume.lower).filter(|&least| least > 0.0 && self.plan.only.is_none());
        let most = Some(facts.volume.upper).filter(|most| most.is_finite());
        for (volume, allowed) in [
            (most, Interval::at_most(0.0)),
            (least, Interval::at_least(0.0)),
        ] {
            let Some(volume) = volume else { continue };
            let excess = drawn.plus(-volume, &Polynomial::constant(1.0));
            for &fraction in &fractions {
                self.row(
                    product_of(&excess, &Polynomial::variable(fraction)),
                    allowed,
                    Origin::Implied(fraction),
                    span,
                );
            }
        }
    }

    /// Tightens the bounds of q by q ≤ x / y: if each product that draws on a pool draws at least y,
    /// the pool's fraction of a material is at most the largest x / y among them. An idle pool
    /// without limits can be given such a composition too, so no recipe is lost.
    pub(super) fn cap_pool_fractions(&mut self) {
        let is_free = |&pool: &PoolId| {
            let (facts, variables) = (&self.survey.pools[pool], &self.pools[pool]);
            facts.has_only_linear_limits
                && !facts.has_pool_arc
                && facts.linear_limits.is_empty()
                && variables.leader.is_none()
                && !variables.content.is_empty()
        };
        let pools: Vec<PoolId> = (0..self.pools.len()).filter(is_free).collect();
        if pools.is_empty() {
            return;
        }
        let variables: FxHashMap<Role, Var> = self
            .program
            .variables()
            .map(|(var, role)| (role, var))
            .collect();
        let mut changed = false;
        for pool in pools {
            let caps = self.fraction_caps(pool, |role| {
                Some(self.program.bounds[*variables.get(&role)? as usize])
            });
            for (var, cap) in self.pools[pool]
                .content
                .variables()
                .zip(caps.unwrap_or_default())
            {
                let bounds = &mut self.program.bounds[var as usize];
                changed |= cap < bounds.upper;
                bounds.upper = bounds.clamp(cap);
            }
        }
        if changed {
            self.program.propagate();
        }
    }

    fn fraction_caps(
        &self,
        pool: PoolId,
        bounds: impl Fn(Role) -> Option<Interval>,
    ) -> Option<Vec<f64>> {
        let inputs = &self.model.network.pools[pool].direct;
        let mut caps = vec![0.0f64; inputs.len()];
        for &product in &self.pools[pool].users {
            let least = Some(self.program.structure.products[product].least_draw)
                .filter(|&least| least > 0.0)?;
            for (cap, &material) in caps.iter_mut().zip(inputs) {
                *cap = cap
                    .max(bounds(Role::Fraction(product, material))?.upper / least * (1.0 + 1e-14));
            }
        }
        (caps.iter().sum::<f64>() >= 1.0).then_some(caps)
    }
}
