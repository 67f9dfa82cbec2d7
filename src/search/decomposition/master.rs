//! Prices for the limits that products share, by Dantzig-Wolfe column generation.
//!
//! A master LP takes convex combinations of each product's known recipes so as to meet the shared limits. Its
//! multipliers are the next prices, at which local solves find more recipes. Any prices of the right sign give a valid
//! bound; these bring it close to the optimum of the Lagrangian dual.

use super::alone::{Alone, Known, Tariff};
use crate::algebra::{Interval, proven_sum};
use crate::program::Link;
use crate::search::state::Search;
use crate::search::worker::Worker;
use crate::simplex::{Effort, Place, Simplex};
use std::sync::Arc;

pub struct Master {
    pub products: Vec<Alone>,
    /// The best prices so far, for each link.
    pub prices: Vec<f64>,
    rounds: usize,
}

impl Master {
    pub fn new(search: &Search, products: Vec<Alone>) -> Self {
        Self {
            products,
            prices: vec![0.0; search.structure.links.len()],
            rounds: 0,
        }
    }

    /// The constant of the Lagrangian: the terms of the objective and of the priced links that belong to no product.
    pub fn constant(&self, search: &Search, prices: &[f64]) -> f64 {
        let charges = search
            .structure
            .links
            .iter()
            .zip(prices)
            .map(|(link, price)| -price * link.bound);
        proven_sum(charges.chain(search.structure.separable_constant))
    }

    /// The Lagrangian bound at these prices if the known points were optimal. It is an estimate, not a proof.
    pub fn estimate(&self, search: &Search, prices: &[f64]) -> f64 {
        let bests = self
            .products
            .iter()
            .filter_map(|alone| alone.best(Tariff::of_links(prices)));
        self.constant(search, prices) + bests.map(|best| best.value).sum::<f64>()
    }

    /// Improves the prices. Returns false once no prices promise to gain more than `tolerance`.
    pub fn round(&mut self, search: &Search, worker: &mut Worker, tolerance: f64) -> bool {
        let proposed = self.propose(search);
        let promise = self.estimate(search, &proposed) - self.estimate(search, &self.prices);
        if self.prices.is_empty()
            || self.rounds >= search.settings.decomposition.most_rounds
            || (self.rounds >= search.settings.decomposition.exploring_rounds
                && promise <= tolerance)
        {
            return false;
        }
        // Dual smoothing: go half way to the master's prices, since it lacks the columns that those prices would
        // generate.
        let trial: Vec<f64> = self
            .prices
            .iter()
            .zip(proposed)
            .map(|(old, new)| 0.5 * (old + new))
            .collect();
        let widely = self.rounds < search.settings.decomposition.exploring_rounds
            || self.rounds.is_multiple_of(2);
        for alone in &self.products {
            alone.explore(search, worker, Tariff::of_links(&trial), widely);
        }
        if self.estimate(search, &trial) > self.estimate(search, &self.prices) {
            self.prices = trial;
        }
        self.rounds += 1;
        true
    }

    /// The multipliers of the master LP.
    fn propose(&self, search: &Search) -> Vec<f64> {
        let known = |alone: &Alone| {
            alone
                .variants
                .iter()
                .flat_map(|variant| variant.known())
                .collect()
        };
        let columns: Vec<Vec<Arc<Known>>> = self.products.iter().map(known).collect();
        let largest = |feature: usize| -> f64 {
            let of_product = |columns: &Vec<Arc<Known>>| {
                columns.iter().fold(0.0, |largest: f64, column| {
                    largest.max(column.features[feature].abs())
                })
            };
            Some(columns.iter().map(of_product).sum())
                .filter(|&size: &f64| size > 0.0)
                .unwrap_or(1.0)
        };
        let (mut simplex, size) = (Simplex::default(), largest(0));
        let mut add_column = |column: &Arc<Known>| {
            simplex.add_column(column.features[0], Interval::new(0.0, 2.0), Place::Lower)
        };
        let ids: Vec<Vec<u32>> = columns
            .iter()
            .map(|columns| columns.iter().map(&mut add_column).collect())
            .collect();
        let misses: Vec<[u32; 2]> = self
            .prices
            .iter()
            .map(|_| {
                [(); 2].map(|()| {
                    simplex.add_column(
                        size,
                        Interval::new(0.0, 3.0 * search.settings.decomposition.master_penalty),
                        Place::Lower,
                    )
                })
            })
            .collect();
        for (position, (limit, miss)) in search.structure.links.iter().zip(misses).enumerate() {
            let unit = largest(1 + position).max(limit.bound.abs())
                / search.settings.decomposition.master_penalty;
            let uses = ids
                .iter()
                .flatten()
                .zip(columns.iter().flatten())
                .map(|(&id, column)| (id, column.features[1 + position]));
            simplex.add_row(
                &uses
                    .chain([(miss[0], unit), (miss[1], -unit)])
                    .collect::<Vec<_>>(),
                limit.allowed,
                Place::Basic,
            );
        }
        for ids in ids.iter().filter(|ids| !ids.is_empty()) {
            simplex.add_row(
                &ids.iter().map(|&id| (id, 1.0)).collect::<Vec<_>>(),
                Interval::point(1.0),
                Place::Basic,
            );
        }
        simplex.solve(Effort::default());
        // A price must have the sign of a finite side of its link, or the bound would not be valid.
        let price = |(row, link): (usize, &Link)| {
            let price = -simplex.dual(row);
            let side = if price > 0.0 {
                link.allowed.upper
            } else {
                link.allowed.lower
            };
            if price.is_finite() && side.is_finite() {
                price
            } else {
                0.0
            }
        };
        search
            .structure
            .links
            .iter()
            .enumerate()
            .map(price)
            .collect()
    }
}
