//! Multipliers on the composition of a shared pool, by a cutting-plane method with a box-shaped trust region.
//!
//! An LP finds the multipliers that would be best if the members had only their known points. Under these, local
//! solves find more points. Any multipliers that sum to 0 give a valid bound; these bring it close to the optimum of
//! the Lagrangian dual.

use super::alone::{Alone, Tariff};
use crate::algebra::Interval;
use crate::search::state::Search;
use crate::search::worker::Worker;
use crate::simplex::{Effort, LpStatus, Place, Simplex};

/// For each member, a price for each input of the pool.
pub type Multipliers = Vec<Vec<f64>>;

/// Products on one pool, each of which has a variant there, at some prices of the links.
#[derive(Clone, Copy)]
pub struct Members<'a> {
    pub members: &'a [Alone],
    pub prices: &'a [f64],
}

impl<'a> Members<'a> {
    pub fn tariff(self, multipliers: &'a [f64]) -> Tariff<'a> {
        Tariff {
            prices: self.prices,
            multipliers,
        }
    }

    pub fn zero(self) -> Multipliers {
        let zeros = |member: &Alone| {
            vec![
                0.0;
                member.variants[0]
                    .composition
                    .as_ref()
                    .map_or(0, |composition| composition.features.len())
            ]
        };
        self.members.iter().map(zeros).collect()
    }

    /// The Lagrangian bound at these multipliers if the known points were optimal. It is an estimate, not a proof.
    pub fn estimate(self, multipliers: &Multipliers) -> f64 {
        let members = self.members.iter().zip(multipliers);
        let bests = members.filter_map(|(member, lambda)| member.best(self.tariff(lambda)));
        bests.map(|best| best.value).sum()
    }
}

pub fn improve(
    search: &Search,
    worker: &mut Worker,
    group: Members,
    mut multipliers: Multipliers,
) -> Multipliers {
    let (settings, zero, size) = (
        &search.settings.decomposition,
        group.zero(),
        search.objective_size(),
    );
    let (mut radius, mut stalled) = (settings.first_radius * size, 0);
    for round in 0..settings.most_rounds {
        let trial = proposal(search, worker, group, &multipliers, radius);
        let promised = group.estimate(&trial);
        for (member, lambda) in group.members.iter().zip(&trial) {
            member.explore(search, worker, group.tariff(lambda), round % 2 == 0);
        }
        let now = group.estimate(&multipliers);
        let gained = now - group.estimate(&zero);
        let is_stalled = promised - now < settings.small_promise * gained + 2e-5 * size;
        stalled = if is_stalled { stalled + 1 } else { 0 };
        if group.estimate(&trial) > now {
            (multipliers, radius) = (trial, 1.4 * radius);
        } else {
            radius *= 0.9;
        }
        if stalled >= settings.stall_rounds || search.should_stop() {
            break;
        }
    }
    multipliers
}

/// The best multipliers for the known points, within `radius` of `center`.
///
/// The LP maximises the sum of each member's least value, less a little for the multipliers' size. Its
/// unit is the radius, and a point gets its row once it is a member's best.
fn proposal(
    search: &Search,
    worker: &mut Worker,
    Members {
        members,
        prices: link_prices,
    }: Members,
    center: &Multipliers,
    radius: f64,
) -> Multipliers {
    let range = |input: usize| {
        let variants = members.iter().flat_map(|member| &member.variants);
        let compositions = variants.flat_map(|variant| &variant.composition);
        compositions
            .map(|composition| composition.largest[input])
            .fold(1e-12, f64::max)
    };
    let ranges: Vec<f64> = (0..center[0].len()).map(range).collect();
    let mut simplex = Simplex::default();
    // A price is the difference of two columns.
    let mut price_columns = |(price, range): (&f64, &f64)| {
        [1.0, -1.0].map(|sign| {
            let middle = sign * price * range / radius;
            let bounds = Interval::new((middle - 1.0).max(0.0), (middle + 1.0).max(0.0));
            simplex.add_column(
                search.settings.decomposition.steepness_cost,
                bounds,
                Place::Lower,
            )
        })
    };
    let prices: Vec<Vec<[u32; 2]>> = center
        .iter()
        .map(|lambda| lambda.iter().zip(&ranges).map(&mut price_columns).collect())
        .collect();
    let most = 2.0 * ranges.len() as f64;
    let gains: Vec<u32> = members
        .iter()
        .map(|_| simplex.add_column(-1.0, Interval::new(-most, most), Place::Upper))
        .collect();
    for input in 0..ranges.len() {
        let entries = prices
            .iter()
            .flat_map(|member| [(member[input][0], 1.0), (member[input][1], -1.0)]);
        simplex.add_row(
            &entries.collect::<Vec<_>>(),
            Interval::point(0.0),
            Place::Basic,
        );
    }

    let (mut multipliers, mut origins) = (center.clone(), Vec::new());
    for round in 0..search.settings.decomposition.most_cuts {
        let rows = simplex.row_count();
        for (position, member) in members.iter().enumerate() {
            let Some(best) = member.best(Tariff {
                prices: link_prices,
                multipliers: &multipliers[position],
            }) else {
                return center.clone();
            };
            if round == 0 {
                origins.push(best.value);
            }
            let origin = origins[position];
            let composition = &best.known.features[1 + link_prices.len()..];
            let shares = composition
                .iter()
                .zip(&ranges)
                .map(|(fraction, range)| best.scale * fraction / range);
            let mut entries = vec![(gains[position], 1.0)];
            for (share, &[plus, minus]) in shares.zip(&prices[position]) {
                entries.extend([(plus, -share), (minus, share)]);
            }
            let unpenalised = best
                .known
                .value(&Tariff::of_links(link_prices).weights(1.0));
            let value = (best.value - origin) / radius;
            if round == 0 || simplex.point()[gains[position] as usize] > value + 1e-3 {
                simplex.add_row(
                    &entries,
                    Interval::at_most((unpenalised - origin) / radius),
                    Place::Basic,
                );
            }
        }
        if simplex.row_count() == rows || simplex.solve(Effort::default()) != LpStatus::Optimal {
            break;
        }
        for (lambda, prices) in multipliers.iter_mut().zip(&prices) {
            for ((price, columns), range) in lambda.iter_mut().zip(prices).zip(&ranges) {
                let [plus, minus] = columns.map(|column| simplex.point()[column as usize]);
                *price = (plus - minus) * radius / range;
            }
        }
    }
    worker.sub_nlp.charge(simplex.work());
    // The bound is valid only if each input's multipliers sum to 0, so that is enforced here, whatever the LP's
    // accuracy.
    for input in 0..ranges.len() {
        let mean =
            multipliers.iter().map(|lambda| lambda[input]).sum::<f64>() / members.len() as f64;
        multipliers
            .iter_mut()
            .for_each(|lambda| lambda[input] -= mean);
    }
    multipliers
}
