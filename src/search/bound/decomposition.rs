//! A bound from a tree for each product (Lagrangian decomposition).
//!
//! Products meet only in shared limits, such as the budget, and in the pools. One tree over all of
//! them multiplies their numbers of boxes; with the shared limits priced, a tree for each adds them.
//! First the prices are set, then the trees grow. If these find points that call for other prices,
//! they start again. After that, trees for groups of products win back what the pools cost.

use super::cases::{assignments, priced_pool_classes};
use super::forest::Forest;
use super::part::programs;
use super::pricing::Pricing;
use crate::program::objective_is_separable;
use crate::search::board::{Board, lock};
use crate::search::recipes::Hints;
use crate::search::tools::Tools;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// With fewer products that have curved limits, one tree over all does better.
const FEWEST_PRODUCTS: usize = 3;
/// Prices are settled to this share of the objective.
const PRICE_TOLERANCE: f64 = 3e-4;
const MOST_RESTARTS: usize = 3;

#[derive(PartialEq)]
enum Phase {
    Pricing,
    Singles,
    Sharing,
}

struct Steering {
    pricing: Pricing,
    phase: Phase,
    restarts: usize,
}

pub struct Decomposition {
    steering: Mutex<Steering>,
    forest: Mutex<Option<Arc<Forest>>>,
    exhausted: AtomicBool,
}

impl Decomposition {
    pub fn applies(board: &Board) -> bool {
        let curved = board
            .survey
            .products
            .iter()
            .filter(|product| product.needs_fractions)
            .count();
        curved >= FEWEST_PRODUCTS && objective_is_separable(board.stated)
    }

    pub fn new(board: &Board) -> Self {
        let (model, classes) = (board.stated, priced_pool_classes(board.stated));
        let alone = |product| {
            programs(
                board,
                &[product],
                assignments(model, &classes, &[product], usize::MAX).unwrap_or_default(),
            )
        };
        let pricing = Pricing::new(board, (0..model.products.len()).map(alone).collect());
        Self {
            steering: Mutex::new(Steering {
                pricing,
                phase: Phase::Pricing,
                restarts: 0,
            }),
            forest: Mutex::new(None),
            exhausted: AtomicBool::new(false),
        }
    }

    /// Returns the bound, and whether there was work to do.
    pub fn step(&self, board: &Board, tools: &mut Tools, hints: &Hints) -> (f64, bool) {
        if let Ok(mut steering) = self.steering.try_lock()
            && self.steer(board, tools, &mut steering)
        {
            return (f64::NEG_INFINITY, true);
        }
        let Some(forest) = self.forest() else {
            return (f64::NEG_INFINITY, false);
        };
        let tolerance =
            (0.9 * board.tolerance(board.objective())).max(1e-7 * board.objective_size());
        let (bound, worked) = forest.step(board, tools, hints, tolerance);
        let is_last_phase = self
            .steering
            .try_lock()
            .is_ok_and(|steering| steering.phase == Phase::Sharing);
        self.exhausted
            .store(is_last_phase && !worked, Ordering::Relaxed);
        (bound, worked)
    }

    /// Once the prices have been set.
    pub fn forest(&self) -> Option<Arc<Forest>> {
        lock(&self.forest).clone()
    }

    /// Whether its trees can gain no more.
    pub fn is_exhausted(&self) -> bool {
        self.exhausted.load(Ordering::Relaxed)
    }

    /// Returns whether it did any work.
    fn steer(&self, board: &Board, tools: &mut Tools, steering: &mut Steering) -> bool {
        let Steering {
            pricing,
            phase,
            restarts,
        } = steering;
        let tolerance = PRICE_TOLERANCE * board.objective_size();
        match (&*phase, self.forest()) {
            (Phase::Pricing, _) if pricing.round(board, tools, tolerance) => {}
            (Phase::Pricing, Some(forest))
                if *restarts >= MOST_RESTARTS
                    || pricing.estimate(board, &pricing.prices)
                        - pricing.estimate(board, &forest.prices)
                        <= 2.0 * tolerance =>
            {
                forest.start_sharing(board, pricing);
                *phase = Phase::Sharing;
            }
            (Phase::Pricing, old) => {
                *lock(&self.forest) = Some(Arc::new(Forest::new(board, pricing)));
                old.iter()
                    .flat_map(|old| &old.singles)
                    .for_each(|part| part.tree.release(tools.memory));
                *restarts += 1;
                *phase = Phase::Singles;
            }
            (Phase::Singles, Some(forest)) if forest.singles_gap() <= 10.0 * tolerance => {
                for (product, best) in forest
                    .singles
                    .iter()
                    .enumerate()
                    .filter_map(|(product, part)| Some((product, part.best()?)))
                {
                    pricing.add(product, best.case, best.point);
                }
                *phase = Phase::Pricing;
            }
            _ => return false,
        }
        true
    }
}
