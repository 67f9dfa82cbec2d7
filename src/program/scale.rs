//! Whether a program's numbers lie so far apart that tolerances can hide what matters.
//!
//! Columns are scaled by their bounds. Under `volume <= 1e9`, meant as no limit, an amount of 50 is
//! then smaller than a solver's tolerance. So is every true cost beside a penalty of 1e10. No proof
//! depends on these tests: they only choose how to search, and what to warn of.

use super::definition::Program;
use super::role::Role;
use crate::network::ProductId;

/// Solvers' tolerances are about 1e-7, so this leaves a digit.
const WIDEST_RATIO: f64 = 1e6;

/// A free volume whose upper bound is vastly more than an amount that some limit states.
#[derive(Clone, Copy)]
pub struct LooseVolume {
    pub product: ProductId,
    pub largest: f64,
    pub amount: f64,
}

impl Program {
    pub fn loose_volume(&self) -> Option<LooseVolume> {
        let amount = self.structure.least_amount?;
        // Propagation may have found a smaller largest volume than the stated one.
        let ranges = self.roles.iter().zip(&self.bounds);
        let volumes = ranges.filter_map(|(role, range)| match *role {
            Role::Volume(product) => Some((product, *range)),
            _ => None,
        });
        // A product that must be made in bulk has no small amounts to lose.
        let (product, range) = volumes
            .filter(|(_, range)| range.lower < 1e-3 * range.upper)
            .max_by(|a, b| a.1.upper.total_cmp(&b.1.upper))?;
        (range.upper > WIDEST_RATIO * amount).then_some(LooseVolume {
            product,
            largest: range.upper,
            amount,
        })
    }

    /// The largest magnitudes of the objective's terms in ascending order, without zeros.
    pub fn objective_sizes(&self) -> Vec<f64> {
        let sizes = self.objective_terms().map(|(_, size)| size);
        let mut sizes: Vec<f64> = sizes.filter(|&size| size > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        sizes
    }

    /// Whether it has a loose volume, or a penalty: a vast cost, which unlike that of an enzyme is
    /// not made up for by a tiny dose.
    pub fn is_badly_scaled(&self) -> bool {
        let dwarfs_most = |sizes: Vec<f64>| {
            (sizes.last())
                .is_some_and(|&largest| largest > WIDEST_RATIO * sizes[(sizes.len() - 1) / 2])
        };
        self.loose_volume().is_some()
            || (self.structure.cost_spread > WIDEST_RATIO && dwarfs_most(self.objective_sizes()))
    }
}
