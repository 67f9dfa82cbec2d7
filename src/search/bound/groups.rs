//! The trees of one set of prices: one for each product, and one for each group of products whose
//! sharing of a pool stands in the way of a better bound.

use super::cases::{Assignment, pool_classes};
use super::part::{Part, programs};
use super::pricing::Pricing;
use super::sharing::{Set, bounds_of_sets, least_split, members, subsets};
use crate::model::{PoolId, ProductId, Recipe};
use crate::search::board::{Board, lock};
use crate::search::recipes::Hints;
use crate::search::tools::Tools;
use indexmap::{IndexMap, IndexSet};
use std::sync::{Arc, Mutex};

/// The splits of this many products can be searched after every box.
const MOST_SHARERS: usize = 12;
const LARGEST_GROUP: u32 = 4;
/// The work that a tree is expected to need before it gains anything, by its number of products.
const FIRST_WORK: [f64; LARGEST_GROUP as usize] = [1e7, 5e7, 5e8, 5e9];

#[derive(Default)]
struct Sharing {
    /// The products that the sets are made of. Chosen once the single trees show which weigh most.
    products: Vec<ProductId>,
    pools: usize,
    parts: IndexMap<Set, Arc<Part>>,
    hinted: IndexSet<Vec<Set>>,
}

pub struct Groups {
    pub prices: Vec<f64>,
    constant: f64,
    pub singles: Vec<Arc<Part>>,
    sharing: Mutex<Sharing>,
}

/// What the bound is now, and where work would raise it most.
pub struct Outlook {
    pub bound: f64,
    next: Option<Arc<Part>>,
}

/// What a tree could add to the bound for each unit of work. `now` is what stands in its place.
fn merit(part: &Part, size: usize, now: f64, unknown_gain: f64) -> f64 {
    let (reached, bound) = (part.reached(), part.tree.bound());
    let gain = (reached - now)
        .min(unknown_gain.max(f64::MIN_POSITIVE) * if size == 1 { 1e3 } else { 1.0 });
    // Only the last stretch of its way there counts.
    let useful = gain / (gain + (now - bound).max(0.0));
    if part.tree.has_open_box() && gain > 0.0 {
        gain * useful.powf(crate::tune("useful", 1.0)) / (FIRST_WORK[size - 1] + part.work() as f64)
    } else {
        0.0
    }
}

impl Groups {
    pub fn new(board: &Board, pricing: &Pricing) -> Self {
        let prices = pricing.prices.clone();
        let single = |(product, programs): (usize, &Vec<_>)| {
            Arc::new(Part::new(programs, &prices, pricing.best(product, &prices)))
        };
        let singles = pricing.programs.iter().enumerate().map(single).collect();
        Self {
            constant: pricing.constant(board, &prices),
            prices,
            singles,
            sharing: Mutex::default(),
        }
    }

    /// How much the single trees could still gain.
    pub fn singles_gap(&self) -> f64 {
        self.singles
            .iter()
            .filter(|part| !part.tree.is_finished())
            .map(|part| part.reached() - part.tree.bound())
            .sum()
    }

    /// From now on, the sharing of pools is counted too, for the products with most at stake.
    pub fn start_sharing(&self, board: &Board, pricing: &Pricing) {
        let model = board.stated;
        let stake = |product: ProductId| {
            let widths = pricing.programs[product]
                .iter()
                .map(|program| program.objective.range(&program.bounds).width());
            widths.fold(0.0, f64::max)
        };
        let draws_on_one = |&j: &ProductId| {
            model.products[j].pools.len() == 1
                || (model.products[j].single_pool && !model.products[j].pools.is_empty())
        };
        let mut products: Vec<ProductId> = (0..model.products.len()).filter(draws_on_one).collect();
        products.sort_by(|&a, &b| stake(b).total_cmp(&stake(a)));
        products.truncate(MOST_SHARERS);
        let pools: IndexSet<PoolId> = products
            .iter()
            .flat_map(|&j| model.products[j].pools.iter().copied())
            .collect();
        if products.len() > pools.len() {
            *lock(&self.sharing) = Sharing {
                products,
                pools: pools.len(),
                ..Sharing::default()
            };
        }
    }

    /// Works on one box. Returns the bound, and whether there was any box to work on.
    pub fn step(
        &self,
        board: &Board,
        tools: &mut Tools,
        hints: &Hints,
        tolerance: f64,
    ) -> (f64, bool) {
        let outlook = self.outlook(board, hints, tolerance);
        let Some(part) = outlook.next else {
            return (outlook.bound, false);
        };
        // A few boxes of a single product cost as much as the outlook.
        let before = tools.work();
        while part.tree.has_open_box() && tools.work() - before < 2_000_000 && !board.should_stop()
        {
            part.step(board, tools, tolerance / self.singles.len() as f64);
        }
        (outlook.bound, true)
    }

    pub fn outlook(&self, board: &Board, hints: &Hints, tolerance: f64) -> Outlook {
        let mut sharing = lock(&self.sharing);
        let alone: Vec<f64> = self.singles.iter().map(|part| part.tree.bound()).collect();
        let mut bound = self.constant
            + alone
                .iter()
                .enumerate()
                .filter(|(j, _)| !sharing.products.contains(j))
                .map(|single| single.1)
                .sum::<f64>();
        let (mut split, mut bounds) = (Vec::new(), Vec::new());
        if !sharing.products.is_empty() {
            let singles: Vec<f64> = sharing.products.iter().map(|&j| alone[j]).collect();
            let known: Vec<(Set, f64)> = sharing
                .parts
                .iter()
                .map(|(&set, part)| (set, part.tree.bound()))
                .collect();
            bounds = bounds_of_sets(&singles, &known);
            let sum;
            (split, sum) = least_split(&bounds, sharing.pools);
            bound += sum;
        }
        let gap = if board.objective().is_finite() {
            board.objective() - bound
        } else {
            1e3 * tolerance
        };
        let mut best: (f64, Option<Result<Arc<Part>, Set>>) = (0.0, None);
        let mut weigh = |merit: f64, choice: Result<&Arc<Part>, Set>| {
            if merit > best.0 {
                best = (merit, Some(choice.cloned()));
            }
        };
        for (part, &now) in self.singles.iter().zip(&alone) {
            weigh(merit(part, 1, now, gap), Ok(part));
        }
        for &group in split.iter().filter(|_| bound.is_finite()) {
            for set in subsets(group).filter(|set| (2..=LARGEST_GROUP).contains(&set.count_ones()))
            {
                let (size, now) = (
                    set.count_ones() as usize,
                    bounds[group] - bounds[group ^ set],
                );
                match sharing.parts.get(&set) {
                    Some(part) => weigh(merit(part, size, now, gap), Ok(part)),
                    None => weigh(
                        crate::tune("new", 0.1) * gap / FIRST_WORK[size - 1],
                        Err(set),
                    ),
                }
            }
        }
        if !split.is_empty() && sharing.hinted.insert(split.clone()) {
            self.recipe_of(board, &sharing, &split)
                .into_iter()
                .for_each(|recipe| hints.add(recipe));
        }
        let next = best
            .1
            .map(|choice| choice.unwrap_or_else(|set| self.add_group(board, &mut sharing, set)));
        Outlook { bound, next }
    }

    fn add_group(&self, board: &Board, sharing: &mut Sharing, set: Set) -> Arc<Part> {
        let (model, classes) = (board.stated, pool_classes(board.stated));
        let mut products: Vec<ProductId> = members(set)
            .map(|member| sharing.products[member])
            .collect();
        products.sort_unstable();
        let serves_all = |&pool: &PoolId| {
            classes[pool] == pool
                && products
                    .iter()
                    .all(|&j| model.products[j].pools.contains(&pool))
        };
        let sharing_it = |pool| -> Assignment {
            (0..model.products.len())
                .map(|j| products.contains(&j).then_some(pool))
                .collect()
        };
        let assignments = (0..model.pools.len())
            .filter(serves_all)
            .map(sharing_it)
            .collect();
        let part = Arc::new(Part::new(
            &programs(board, &products, assignments),
            &self.prices,
            None,
        ));
        sharing.parts.insert(set, Arc::clone(&part));
        part
    }

    /// A start for the recipe search: each group on a pool of its own, as its largest solved subset has it.
    fn recipe_of(&self, board: &Board, sharing: &Sharing, split: &[Set]) -> Option<Recipe> {
        let model = board.stated;
        let mut recipe = (*board.recipe()?).clone();
        let mut taken = Vec::new();
        for &group in split {
            let products = || members(group).map(|member| sharing.products[member]);
            let pool = (0..model.pools.len()).find(|pool| {
                !taken.contains(pool) && products().all(|j| model.products[j].pools.contains(pool))
            })?;
            taken.push(pool);
            let solved = sharing
                .parts
                .iter()
                .filter(|&(&set, part)| set & !group == 0 && part.reached().is_finite());
            let core = solved.min_by_key(|&(&set, _)| {
                (
                    std::cmp::Reverse(set.count_ones()),
                    set.trailing_zeros(),
                    set,
                )
            });
            let leader = products().next()?;
            let core = core
                .map_or(&self.singles[leader], |core| core.1)
                .recipe(board)?;
            if let Some(composition) = core
                .pools
                .iter()
                .find(|composition| composition.iter().any(|&part| part > 0.0))
            {
                recipe.pools[pool].clone_from(composition);
            }
            for j in products() {
                recipe.products[j] = if core.products[j].is_made() {
                    core.products[j].clone()
                } else {
                    self.singles[j].recipe(board)?.products.swap_remove(j)
                };
                recipe.products[j].draw_only_on(pool);
            }
        }
        Some(recipe)
    }

    pub fn dump(&self) {
        let sharing = lock(&self.sharing);
        for part in &self.singles {
            eprintln!(
                "best {:.4} bound {:.4} visits {} work {}",
                part.reached(),
                part.tree.bound(),
                part.tree.visits(),
                part.work() / 1000000
            );
        }
        for (set, part) in &sharing.parts {
            let s: f64 = members(*set)
                .map(|m| self.singles[sharing.products[m]].reached())
                .sum();
            eprintln!(
                "group {:?} loss {:.3} proven {:.3} visits {} work {}",
                members(*set).collect::<Vec<_>>(),
                part.reached() - s,
                part.tree.bound() - s,
                part.tree.visits(),
                part.work() / 1000000
            );
        }
        eprintln!(
            "limit {:.3} groups {}",
            self.constant + self.singles.iter().map(|part| part.reached()).sum::<f64>(),
            sharing.parts.len()
        );
    }
}
