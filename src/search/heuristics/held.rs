//! The factor of each pool's flows that a linear restriction holds, and where held splits send a flow.

use super::paths::Paths;
use crate::network::{Blend, PoolId};

/// Shares that sum to 1, by position among a pool's inlets or outlets.
pub type Shares = Vec<(usize, f64)>;

#[derive(Clone)]
pub enum Held {
    Composition(Shares),
    Split(Shares),
}

/// The part of a flow that leaves a pool by one of its outlets.
pub struct Leg {
    pub pool: PoolId,
    pub outlet: usize,
    pub share: f64,
}

/// The arcs that a flow takes as it leaves a pool by `split`. The pools that it enters are added to
/// `entered`. `None` if a part of it never reaches a product: it ends in a pool without outflow, or
/// goes round a loop.
pub fn follow(
    paths: &Paths,
    held: &[Held],
    (pool, split): (PoolId, &[(usize, f64)]),
    entered: &mut Vec<PoolId>,
) -> Option<Vec<Leg>> {
    let (mut legs, mut open) = (Vec::new(), vec![(pool, split, 1.0)]);
    let most_entered = entered.len() + 2 * paths.pools.len();
    while let Some((pool, split, flow)) = open.pop() {
        for &(outlet, share) in split {
            let share = flow * share;
            legs.push(Leg {
                pool,
                outlet,
                share,
            });
            if let Blend::Pool(next) = paths.pools[pool].outlets[outlet].to {
                entered.push(next);
                match &held[next] {
                    Held::Split(onward) if !onward.is_empty() && entered.len() <= most_entered => {
                        open.push((next, onward, share))
                    }
                    _ => return None,
                }
            }
        }
    }
    Some(legs)
}

/// Empty if nothing flows. Amounts that are rounding error beside the rest are left out.
pub fn shares_of(amounts: impl Iterator<Item = f64> + Clone) -> Shares {
    let noise = 1e-9 * amounts.clone().sum::<f64>().max(0.0);
    let kept = amounts.enumerate().filter(|&(_, amount)| amount > noise);
    let total: f64 = kept.clone().map(|(_, amount)| amount).sum();
    kept.map(|(position, amount)| (position, amount / total))
        .collect()
}
