//! Products that share a pool, each in a tree of its own, with the pool's composition at a price.
//!
//! Each member j has its own copy of the composition q, and pays a multiplier λⱼ·q for it. As Σ λⱼ = 0, the
//! payments cancel wherever the copies agree, so the sum of the trees' bounds is a bound on the
//! group. One tree over the group would multiply their numbers of boxes.

use super::alone::{Alone, Tariff};
use super::multipliers::{self, Members, Multipliers};
use super::priced::{Priced, Standing};
use crate::algebra::proven_sum;
use crate::network::{PoolId, Recipe};
use crate::search::state::{Search, lock};
use crate::search::statistics::technique::MULTIPLIERS;
use crate::search::worker::Worker;
use std::sync::{Arc, Mutex};
use std::time::Instant;

struct State {
    multipliers: Multipliers,
    /// The bound of each member, once the multipliers have been set.
    parts: Vec<Arc<Priced>>,
    /// The multipliers are computed again if the values of the members' best points sum to less than this.
    least_potential: f64,
    updates_left: usize,
    is_updating: bool,
    /// The best bound that was proven under earlier multipliers.
    proven: f64,
}

impl State {
    fn standing(&self, tolerance: f64) -> Standing {
        let parts: Vec<Standing> = self
            .parts
            .iter()
            .map(|part| part.standing(tolerance))
            .collect();
        let potential = parts.iter().map(|part| part.potential).sum();
        Standing {
            bound: match parts.is_empty() {
                true => self.proven,
                false => proven_sum(parts.iter().map(|part| part.bound)).max(self.proven),
            },
            potential,
            work: parts.iter().map(|part| part.work).sum(),
            has_work: parts.iter().any(|part| part.has_work),
        }
    }

    fn needs_update(&self, standing: Standing) -> bool {
        self.parts.is_empty()
            || (standing.potential < self.least_potential && self.updates_left > 0)
    }
}

pub struct Group {
    pub pool: PoolId,
    members: Vec<Alone>,
    prices: Vec<f64>,
    state: Mutex<State>,
}

impl Group {
    /// `None` if some member cannot be made from the pool.
    pub fn new(search: &Search, members: &[&Alone], pool: PoolId, prices: &[f64]) -> Option<Self> {
        let members: Vec<Alone> = members.iter().map(|member| member.on_pool(pool)).collect();
        members
            .iter()
            .all(|member| !member.variants.is_empty())
            .then_some(())?;
        let state = State {
            multipliers: Members {
                members: &members,
                prices,
            }
            .zero(),
            parts: Vec::new(),
            least_potential: f64::NEG_INFINITY,
            updates_left: search.settings.decomposition.most_updates,
            is_updating: false,
            proven: f64::NEG_INFINITY,
        };
        Some(Self {
            pool,
            members,
            prices: prices.to_vec(),
            state: Mutex::new(state),
        })
    }

    pub fn standing(&self, tolerance: f64) -> Standing {
        let state = lock(&self.state);
        let standing = state.standing(tolerance);
        match state.needs_update(standing) {
            true => Standing {
                potential: if state.parts.is_empty() {
                    f64::INFINITY
                } else {
                    state.least_potential
                },
                has_work: !state.is_updating,
                ..standing
            },
            false => standing,
        }
    }

    /// Updates the multipliers if that is due. Otherwise advances one member's tree for a turn, aiming at a bound
    /// within `slack` of the value of the best known points.
    pub fn advance(&self, search: &Search, worker: &mut Worker, slack: f64, tolerance: f64) {
        let mut state = lock(&self.state);
        if state.needs_update(state.standing(tolerance)) {
            if !std::mem::replace(&mut state.is_updating, true) {
                let multipliers = state.multipliers.clone();
                drop(state);
                self.update(search, worker, multipliers);
            }
            return;
        }
        // A tree's work grows about as the inverse of its gap, so gap / work estimates the gain from further work.
        let gain = |part: Standing| (part.potential - part.bound) / (part.work as f64 + 1e7);
        let parts = state
            .parts
            .iter()
            .map(|part| (part, part.standing(tolerance)));
        let best = parts
            .filter(|part| part.1.has_work)
            .max_by(|a, b| gain(a.1).total_cmp(&gain(b.1)));
        if let Some(part) = best.map(|best| Arc::clone(best.0)) {
            drop(state);
            part.advance(search, worker, slack / self.members.len() as f64, tolerance);
        }
    }

    fn update(&self, search: &Search, worker: &mut Worker, multipliers: Multipliers) {
        let (started, prices) = (Instant::now(), &self.prices[..]);
        let group = Members {
            members: &self.members,
            prices,
        };
        let multipliers = multipliers::improve(search, worker, group, multipliers);
        let [potential, apart] =
            [&multipliers, &group.zero()].map(|multipliers| group.estimate(multipliers));
        search.statistics().record(MULTIPLIERS, started, 0);
        let mut state = lock(&self.state);
        state.proven = state.standing(0.0).bound;
        let part = |(position, (member, lambda)): (usize, (&Alone, &Vec<f64>))| {
            let earlier = state.parts.get(position).map(|part| &**part);
            Arc::new(Priced::new(
                search,
                member,
                Tariff {
                    prices,
                    multipliers: lambda,
                },
                earlier,
            ))
        };
        state.parts = self
            .members
            .iter()
            .zip(&multipliers)
            .enumerate()
            .map(part)
            .collect();
        let tolerated = search.settings.decomposition.reprice_threshold * (potential - apart).abs();
        state.least_potential = potential - tolerated;
        (state.multipliers, state.is_updating) = (multipliers, false);
        state.updates_left = state.updates_left.saturating_sub(1);
    }

    /// Puts the members' best points on a pool, which gets the mean of their compositions.
    pub fn fill(&self, pool: PoolId, recipe: &mut Recipe) -> Option<()> {
        let multipliers = lock(&self.state).multipliers.clone();
        recipe.pools[pool].clear();
        for (member, lambda) in self.members.iter().zip(&multipliers) {
            let mut best = member
                .best(Tariff {
                    prices: &self.prices,
                    multipliers: lambda,
                })?
                .recipe();
            recipe.products[member.product] = best.products.swap_remove(member.product);
            let weight = 1.0 / self.members.len() as f64;
            (recipe.pools[pool].direct).add_scaled(weight, &best.pools[self.pool].direct);
        }
        Some(())
    }
}
