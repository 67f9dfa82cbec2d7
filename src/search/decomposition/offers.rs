//! Which work on a block is expected to raise its bound most for each operation.
//!
//! The bound is a minimum over all partitions, so the weakest one alone is a poor guide: a pair of
//! products lies in a large share of the partitions, and a large group in few. Each set is therefore
//! weighted by its probability of being a group, if partitions are drawn with weights `exp(−bound / T)`.

use super::group::Group;
use super::partitions::{Set, bounds_of_sets, marginals, members, subsets};
use super::priced::{Priced, Standing};
use super::sharing::{Sharing, Weakest, weakest_of};
use crate::network::ProductId;
use crate::search::settings::DecompositionSettings;
use crate::search::state::Search;
use indexmap::IndexMap;
use std::sync::Arc;

/// Sets that are less likely than this to be a group are not looked at.
const LEAST_PROBABILITY: f64 = 1e-3;

pub enum Choice {
    Single(ProductId),
    Group(Arc<Group>),
    Untried(Set),
}

pub struct Offer {
    pub choice: Choice,
    /// How far below its best points the choice's bound may stay.
    pub slack: f64,
    /// The expected gain for each operation.
    pub merit: f64,
}

/// The next piece of work on one set.
struct Plan {
    choice: Choice,
    slack: f64,
    /// The set's bound after it.
    reached: f64,
    work: f64,
}

struct Planner<'a> {
    settings: &'a DecompositionSettings,
    block: &'a Sharing,
    /// For each sharer alone.
    singles: Vec<Standing>,
    /// The bound on each set if all trees were closed.
    potentials: Vec<f64>,
    gap: f64,
    tolerance: f64,
}

/// `gap` is the block's share of the distance from the bound to the best recipe.
pub fn offers(
    search: &Search,
    block: &Sharing,
    singles: &[Priced],
    gap: f64,
    tolerance: f64,
) -> Vec<Offer> {
    let (settings, bounds) = (&search.settings.decomposition, &block.weakest.set_bounds);
    let singles = block
        .sharers
        .iter()
        .map(|sharer| singles[sharer.product].standing(tolerance));
    let singles: Vec<Standing> = singles.collect();
    let planner = Planner {
        settings,
        block,
        potentials: potentials(block, &singles),
        singles,
        gap,
        tolerance,
    };
    let mut plans: IndexMap<Set, Option<(Plan, f64)>> = IndexMap::new();
    let probabilities = probabilities(block, settings.temperature * gap)
        .into_iter()
        .enumerate();
    for (group, probability) in probabilities.filter(|group| group.1 > LEAST_PROBABILITY) {
        for set in
            subsets(group).filter(|set| (1..=settings.largest_group).contains(&set.count_ones()))
        {
            let planned = plans
                .entry(set)
                .or_insert_with(|| Some((planner.plan(set)?, 0.0)));
            let Some((plan, gain)) = planned else {
                continue;
            };
            // The two ways in which `bounds_of_sets` lets a subset's bound raise the group's.
            let as_a_part = plan.reached + bounds[group ^ set] - bounds[group];
            let in_the_mean = match set.count_ones() {
                1 => 0.0,
                size => (plan.reached - bounds[set]) / binomial(group.count_ones() - 1, size - 1),
            };
            *gain += probability * as_a_part.max(in_the_mean);
        }
    }
    let offer = |(plan, gain): (Plan, f64)| Offer {
        choice: plan.choice,
        slack: plan.slack,
        merit: gain / plan.work,
    };
    plans.into_values().flatten().map(offer).collect()
}

fn potentials(block: &Sharing, singles: &[Standing]) -> Vec<f64> {
    let if_made = |(member, single): (usize, &Standing)| {
        single.potential.max(block.weakest.set_bounds[1 << member])
    };
    let singles: Vec<f64> = singles.iter().enumerate().map(if_made).collect();
    let of_groups = block.groups.iter().filter_map(|(&set, groups)| {
        let potential = weakest_of(groups, 0.0)?.1.potential;
        potential.is_finite().then_some((set, potential))
    });
    bounds_of_sets(&singles, &of_groups.collect::<Vec<_>>())
}

/// For every set, the probability that it is the part of a group that is made.
fn probabilities(block: &Sharing, temperature: f64) -> Vec<f64> {
    let Weakest {
        set_bounds,
        made,
        bound,
        ..
    } = &block.weakest;
    let bound_of = |set: Set| set_bounds[made[set]];
    let apart = |set: Set| {
        members(set)
            .map(|member| bound_of(1 << member))
            .sum::<f64>()
    };
    // At a lower temperature, the weight of the weakest partition itself would underflow.
    let temperature = temperature.max((bound - apart(made.len() - 1)) / 300.0);
    let weight = |set: Set| ((apart(set) - bound_of(set)) / temperature).exp();
    let weights: Vec<f64> = (0..made.len()).map(weight).collect();
    let mut probabilities = vec![0.0; made.len()];
    for (set, probability) in marginals(&weights, block.pools).into_iter().enumerate() {
        probabilities[made[set]] += probability;
    }
    probabilities
}

fn binomial(n: u32, k: u32) -> f64 {
    (0..k)
        .map(|i| f64::from(n - i) / f64::from(i + 1))
        .product()
}

impl Planner<'_> {
    /// `None` if the set's bound cannot rise now.
    fn plan(&self, set: Set) -> Option<Plan> {
        let (size, first) = (f64::from(set.count_ones()), set.trailing_zeros() as usize);
        let (choice, standing, setup) = match self.block.groups.get(&set) {
            _ if size == 1.0 => (
                Choice::Single(self.block.sharers[first].product),
                self.singles[first],
                0.0,
            ),
            Some(groups) => {
                let (group, standing) = weakest_of(groups, self.tolerance)?;
                (Choice::Group(Arc::clone(group)), standing, 0.0)
            }
            None => (
                Choice::Untried(set),
                self.guess(set),
                size * self.settings.multiplier_work,
            ),
        };
        let bound = self.block.weakest.set_bounds[set];
        let room = (standing.potential - bound).min(self.gap);
        (standing.has_work && room > 0.0).then_some(())?;
        let (slack, done) = (self.settings.slack_share * room, standing.work as f64);
        Some(Plan {
            choice,
            slack,
            reached: bound + room - slack,
            work: setup + (self.work_to(set, slack) - done).max(0.5 * done),
        })
    }

    /// The estimated bound of a set that has not been tried. If each product's loss grows with the square of its
    /// pool's distance from the composition that is best for it, k products lose 2/k of the sum of their pairs'
    /// losses. The mean of their subsets proves only 1/(k − 1) of that sum.
    fn guess(&self, set: Set) -> Standing {
        let apart: f64 = members(set)
            .map(|member| self.potentials[1 << member])
            .sum();
        let gain = match set.count_ones() {
            2 => self.settings.untried_gain * self.gap,
            _ => self.settings.larger_group_gain * (self.potentials[set] - apart),
        };
        Standing {
            bound: f64::NEG_INFINITY,
            potential: self.potentials[set] + gain,
            work: 0,
            has_work: true,
        }
    }

    /// The work that the set's trees need until their slacks add up to `slack`. Each is thought to need
    /// `difficulty / slackᵅ`, with the difficulty that the product has shown alone; the slack is shared
    /// among them so that the sum is least.
    fn work_to(&self, set: Set, slack: f64) -> f64 {
        let alpha = self.settings.work_exponent;
        let difficulty = |single: &Standing| {
            let slack = (single.potential - single.bound)
                .min(self.gap)
                .max(self.tolerance);
            (single.work as f64 + 1e6) * slack.powf(alpha)
        };
        let roots =
            members(set).map(|member| difficulty(&self.singles[member]).powf(1.0 / (1.0 + alpha)));
        let hardness = if set.count_ones() > 1 {
            self.settings.group_hardness
        } else {
            1.0
        };
        hardness * roots.sum::<f64>().powf(1.0 + alpha) / slack.powf(alpha)
    }
}
