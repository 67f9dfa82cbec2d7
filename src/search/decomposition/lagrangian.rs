//! The bound at one set of prices: from each product alone, and from each group of products whose
//! sharing of a pool stands in the way of a better bound.

use super::alone::{Alone, Tariff};
use super::master::Master;
use super::offers::{Choice, Offer, offers};
use super::partitions::Set;
use super::priced::{Priced, Standing};
use super::proven::{Proven, ProvenBlock};
use super::sharing::{Sharer, Sharing};
use crate::algebra::proven_sum;
use crate::search::hints::Hints;
use crate::search::state::{Search, lock};
use crate::search::statistics::technique::POOL_SHARING;
use crate::search::worker::Worker;
use indexmap::IndexSet;
use std::sync::Mutex;
use std::time::Instant;

pub struct Lagrangian {
    pub prices: Vec<f64>,
    constant: f64,
    products: Vec<Alone>,
    singles: Vec<Priced>,
    /// Disjoint. Each may use all pools as if the others did not, so their bounds add up.
    blocks: Mutex<Vec<Sharing>>,
    hinted: Mutex<IndexSet<Vec<Set>>>,
}

impl Lagrangian {
    /// At the master's prices. The work of `earlier` on single products is carried over.
    pub fn new(search: &Search, master: &Master, earlier: Option<&Self>) -> Self {
        let prices = master.prices.clone();
        let single = |alone: &Alone| {
            let earlier = earlier.map(|earlier| &earlier.singles[alone.product]);
            Priced::new(search, alone, Tariff::of_links(&prices), earlier)
        };
        Self {
            singles: master.products.iter().map(single).collect(),
            products: master.products.clone(),
            constant: master.constant(search, &prices),
            prices,
            blocks: Mutex::default(),
            hinted: Mutex::default(),
        }
    }

    /// The bound that the single products' trees would give if they were closed, and how far their bounds are below
    /// it.
    pub fn singles_outlook(&self, tolerance: f64) -> (f64, f64) {
        let standings = self.singles.iter().map(|single| single.standing(tolerance));
        standings.fold(
            (self.constant, 0.0),
            |(potential, lack), single| match single.has_work {
                true => (
                    potential + single.potential,
                    lack + single.potential - single.bound,
                ),
                false => (potential + single.bound, lack),
            },
        )
    }

    /// From now on, the sharing of pools is counted too. The products with most at stake are in one block.
    pub fn start_sharing(&self, search: &Search, sharers: &[Sharer]) {
        let stake = |sharer: &Sharer| {
            let programs = self.products[sharer.product]
                .variants
                .iter()
                .map(|variant| &variant.program);
            programs
                .map(|program| program.objective.range(&program.bounds).width())
                .fold(0.0, f64::max)
        };
        let mut sharers = sharers.to_vec();
        sharers.sort_by(|a, b| stake(b).total_cmp(&stake(a)));
        let blocks = sharers.chunks(search.settings.decomposition.most_sharers);
        *lock(&self.blocks) = blocks
            .filter_map(|block| Sharing::new(search, block))
            .collect();
    }

    /// Does a little work where it raises the bound most. Returns the bound, and whether there was any.
    /// A tree is closed once it is within `tolerance` of its best point.
    pub fn step(
        &self,
        search: &Search,
        worker: &mut Worker,
        hints: &Hints,
        tolerance: f64,
    ) -> (f64, bool) {
        let (bound, offer) = self.outlook(search, hints, tolerance);
        worker
            .sub_nlp
            .charge(lock(&self.blocks).iter().map(Sharing::outlook_work).sum());
        let (started, Some((block, offer))) = (Instant::now(), offer) else {
            return (bound, false);
        };
        let groups = match offer.choice {
            Choice::Single(product) => {
                self.singles[product].advance(search, worker, offer.slack, tolerance);
                return (bound, true);
            }
            Choice::Group(group) => vec![group],
            Choice::Untried(set) => {
                lock(&self.blocks)[block].add_groups(search, set, &self.prices, &self.products)
            }
        };
        let mut raised = 0;
        for group in groups {
            let before = group.standing(tolerance).bound;
            group.advance(search, worker, offer.slack, tolerance);
            raised += usize::from(group.standing(tolerance).bound > before);
        }
        search.statistics().record(POOL_SHARING, started, raised);
        (bound, true)
    }

    /// The bound, and the work that promises to raise it most, with its block.
    ///
    /// bound = constant + Σ bounds of the products in no block + for each block, the least Σ of its
    /// groups' bounds over all its partitions.
    fn outlook(
        &self,
        search: &Search,
        hints: &Hints,
        tolerance: f64,
    ) -> (f64, Option<(usize, Offer)>) {
        let mut blocks = lock(&self.blocks);
        let standings = self
            .singles
            .iter()
            .map(|single| Some(single.standing(tolerance)));
        let mut outside: Vec<Option<Standing>> = standings.collect();
        for block in blocks.iter_mut() {
            block.update(&self.singles);
            block
                .sharers
                .iter()
                .for_each(|sharer| outside[sharer.product] = None);
        }
        let parts = outside.iter().flatten().map(|single| single.bound);
        let parts = parts.chain(blocks.iter().map(|block| block.weakest.bound));
        let bound = proven_sum(parts.chain([self.constant]));
        let least_gap = tolerance * self.singles.len() as f64;
        let gap = Some(search.objective() - bound).filter(|gap| gap.is_finite());
        let gap = gap.map_or(1e3 * least_gap, |gap| gap.max(least_gap));

        let singles = outside.iter().enumerate().filter_map(|(product, single)| {
            let single = single.filter(|single| single.has_work)?;
            let room = (single.potential - single.bound).min(1e3 * gap);
            let offer = Offer {
                choice: Choice::Single(product),
                slack: 0.5 * room,
                merit: 0.5 * room / (single.work as f64 + 1e7),
            };
            Some((0, offer))
        });
        let gap_of_a_block = gap / blocks.len() as f64;
        let shared = blocks
            .iter()
            .enumerate()
            .filter(|_| bound.is_finite())
            .flat_map(|(position, block)| {
                let offers = offers(search, block, &self.singles, gap_of_a_block, tolerance);
                offers.into_iter().map(move |offer| (position, offer))
            });
        let best = singles
            .chain(shared)
            .filter(|offer| offer.1.merit > 0.0)
            .reduce(|best, other| {
                if other.1.merit > best.1.merit {
                    other
                } else {
                    best
                }
            });

        if let Some(first) = blocks
            .first()
            .filter(|first| lock(&self.hinted).insert(first.weakest.sets.clone()))
        {
            first
                .recipe(search, &self.products, &self.prices)
                .into_iter()
                .for_each(|recipe| hints.add(recipe));
        }
        (bound, best)
    }

    pub fn proven(&self) -> Proven {
        let block = |block: &mut Sharing| {
            block.update(&self.singles);
            ProvenBlock {
                products: block.sharers.iter().map(|sharer| sharer.product).collect(),
                pools: block.pools,
                set_bounds: block.weakest.set_bounds.clone(),
                made: block.weakest.made.clone(),
            }
        };
        Proven {
            prices: self.prices.clone(),
            singles: self.singles.iter().map(Priced::bound).collect(),
            blocks: lock(&self.blocks).iter_mut().map(block).collect(),
        }
    }

    /// The partition with the least bound in the first block, with bit j for product j. Empty until the sharing of
    /// pools is counted.
    pub fn weakest_split(&self) -> Vec<Set> {
        let blocks = lock(&self.blocks);
        let sets = blocks.first().into_iter().flat_map(|block| {
            block
                .weakest
                .sets
                .iter()
                .map(move |&set| block.products(set))
        });
        sets.map(|products| products.map(|product| 1 << product).sum())
            .collect()
    }
}
