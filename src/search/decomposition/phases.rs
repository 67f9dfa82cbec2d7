//! A bound from a tree for each product (Lagrangian decomposition).
//!
//! Products are coupled only by shared limits, such as the budget, and by the pools. One tree over all of them
//! multiplies their numbers of boxes; with the shared limits priced, a tree for each adds them. First the prices are
//! set, then the trees grow. If the trees find points that call for other prices, they continue under those. After
//! that, bounds on groups of products account for the cost of sharing pools.

use super::alone::Alone;
use super::lagrangian::Lagrangian;
use super::master::Master;
use super::sharing::Sharer;
use crate::relax::families;
use crate::search::hints::Hints;
use crate::search::state::{Search, lock};
use crate::search::statistics::technique::{DECOMPOSITION, POOL_SHARING, SEMIDEFINITE};
use crate::search::worker::Worker;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

#[derive(PartialEq)]
enum Phase {
    Pricing,
    Singles,
    Sharing,
}

struct Steering {
    master: Master,
    phase: Phase,
    restarts: usize,
}

pub struct Decomposition {
    sharers: Vec<Sharer>,
    steering: Mutex<Steering>,
    lagrangian: Mutex<Option<Arc<Lagrangian>>>,
    exhausted: AtomicBool,
}

impl Decomposition {
    /// Whether to decompose. One tree does better unless several products are nonlinear, or many choose their pools. A
    /// single product with a large family gains the semidefinite relaxation here, and has no duality gap to lose.
    pub fn applies(search: &Search) -> bool {
        let (structure, settings) = (search.structure, &search.settings.decomposition);
        let curved = structure
            .products
            .iter()
            .filter(|product| product.curved)
            .count();
        let choosers = structure
            .network
            .products
            .iter()
            .filter(|routes| routes.single_pool && routes.pools.len() > 1);
        let is_lone_family = || {
            let mut families = families(search.program).into_iter();
            search.settings.uses(SEMIDEFINITE)
                && families.any(|family| family.len() >= settings.least_lone_family)
        };
        (curved >= settings.fewest_products
            || choosers.count() >= settings.fewest_choosers
            || (structure.products.len() == 1 && is_lone_family()))
            && structure.separable_constant.is_some()
            && search.settings.uses(DECOMPOSITION)
    }

    pub fn new(search: &Search) -> Self {
        let products = 0..search.structure.products.len();
        let may_share = products.len() > 1 && search.settings.uses(POOL_SHARING);
        let sharers = products.clone().filter(|_| may_share);
        let sharers: Vec<Sharer> = sharers
            .filter_map(|product| Sharer::of(search, product))
            .collect();
        let alone = |product| {
            Alone::new(
                search,
                product,
                sharers.iter().any(|sharer| sharer.product == product),
            )
        };
        let master = Master::new(search, products.map(alone).collect());
        Self {
            sharers,
            steering: Mutex::new(Steering {
                master,
                phase: Phase::Pricing,
                restarts: 0,
            }),
            lagrangian: Mutex::new(None),
            exhausted: AtomicBool::new(false),
        }
    }

    /// Returns the bound, and whether there was work to do.
    pub fn step(&self, search: &Search, worker: &mut Worker, hints: &Hints) -> (f64, bool) {
        if let Ok(mut steering) = self.steering.try_lock()
            && self.steer(search, worker, &mut steering)
        {
            return (f64::NEG_INFINITY, true);
        }
        let Some(lagrangian) = self.lagrangian() else {
            return (f64::NEG_INFINITY, false);
        };
        let (bound, worked) = lagrangian.step(search, worker, hints, tree_tolerance(search));
        let is_last_phase = self
            .steering
            .try_lock()
            .is_ok_and(|steering| steering.phase == Phase::Sharing);
        self.exhausted
            .store(is_last_phase && !worked, Ordering::Relaxed);
        (bound, worked)
    }

    /// Once the prices have been set.
    pub fn lagrangian(&self) -> Option<Arc<Lagrangian>> {
        lock(&self.lagrangian).clone()
    }

    /// Whether its trees can gain no more.
    pub fn is_exhausted(&self) -> bool {
        self.exhausted.load(Ordering::Relaxed)
    }

    /// Returns whether it did any work.
    fn steer(&self, search: &Search, worker: &mut Worker, steering: &mut Steering) -> bool {
        let Steering {
            master,
            phase,
            restarts,
        } = steering;
        let tolerance = search.settings.decomposition.price_tolerance * search.objective_size();
        match (&*phase, self.lagrangian()) {
            (Phase::Pricing, _) if master.round(search, worker, tolerance) => {}
            (Phase::Pricing, Some(lagrangian))
                if *restarts >= search.settings.decomposition.most_restarts
                    || master.estimate(search, &master.prices)
                        - master.estimate(search, &lagrangian.prices)
                        <= 2.0 * tolerance =>
            {
                lagrangian.start_sharing(search, &self.sharers);
                *phase = Phase::Sharing;
            }
            (Phase::Pricing, old) => {
                let repriced = Lagrangian::new(search, master, old.as_deref());
                *lock(&self.lagrangian) = Some(Arc::new(repriced));
                *restarts += 1;
                *phase = Phase::Singles;
            }
            (Phase::Singles, Some(lagrangian)) => {
                let (potential, lack) = lagrangian.singles_outlook(tree_tolerance(search));
                let settings = &search.settings.decomposition;
                let at_stake = Some(search.objective() - potential).filter(|gap| gap.is_finite());
                let enough = (settings.singles_tolerance * search.objective_size())
                    .max(settings.singles_share * at_stake.unwrap_or(0.0));
                if lack > enough {
                    return false;
                }
                *phase = Phase::Pricing;
            }
            _ => return false,
        }
        true
    }
}

/// How far one product's bound may stay below its best point.
fn tree_tolerance(search: &Search) -> f64 {
    let total = (0.9 * search.tolerance(search.objective())).max(1e-7 * search.objective_size());
    total / search.structure.products.len() as f64
}
