//! A set-partitioning heuristic: recipes assembled from groups of products, each solved alone on a separate pool.
//!
//! With the shared limits at the decomposition's prices, a recipe's value is the sum of its groups' values. So a
//! catalogue of the best known solution of each group shows which partition is worth a local solve of the full model,
//! and each group's local optima are searched independently of the other groups'.

use super::lagrangian::Lagrangian;
use super::partitions::{Set, bounds_of_sets, least_split, members};
use super::programs::{local_optimum, priced, program_of};
use crate::network::{PoolId, ProductId, Recipe};
use crate::search::local::random_recipe;
use crate::search::state::{Search, lock};
use crate::search::statistics::technique::REGROUPING;
use crate::search::worker::Worker;
use fastrand::Rng;
use indexmap::{IndexMap, IndexSet};
use std::sync::Mutex;

/// A solution for a group of products, which all draw on the first pool.
struct Solution {
    recipe: Recipe,
    objective: f64,
    /// Its part of each shared limit.
    uses: Vec<(usize, f64)>,
    serial: usize,
}

#[derive(Default)]
struct Entry {
    solutions: Vec<Solution>,
    tries: u32,
    /// How often the group has been in a partition that gave no new recipe.
    repeats: u32,
}

#[derive(Default)]
struct Catalogue {
    entries: IndexMap<Set, Entry>,
    prices: Vec<f64>,
    /// The objective of the last incumbent whose groups were added to the catalogue.
    followed: Option<f64>,
    serials: usize,
    /// The partitions that have been assembled, each as the serial numbers of its groups' solutions.
    assembled: IndexSet<Vec<usize>>,
}

impl Catalogue {
    fn value(&self, solution: &Solution) -> f64 {
        let payments = solution
            .uses
            .iter()
            .map(|&(limit, used)| self.prices[limit] * used);
        solution.objective + payments.sum::<f64>()
    }

    fn best(&self, set: Set) -> Option<(f64, &Solution)> {
        let solutions = self.entries.get(&set)?.solutions.iter();
        solutions
            .map(|solution| (self.value(solution), solution))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn tries(&self, set: Set) -> u32 {
        self.entries.get(&set).map_or(0, |entry| entry.tries)
    }

    /// A promising partition of the products. The value of an untried group is estimated from its subsets.
    fn split(&self, search: &Search, random: &mut Rng) -> Option<Vec<Set>> {
        let (products, pools, size) = (
            search.structure.products.len(),
            search.structure.pools.len(),
            search.objective_size(),
        );
        let value = |set| self.best(set).map(|best| best.0);
        let singles: Vec<f64> = (0..products)
            .map(|product| value(1 << product))
            .collect::<Option<_>>()?;
        let groups = self.entries.keys().filter(|set| set.count_ones() > 1);
        let known: Vec<(Set, f64)> = groups.filter_map(|&set| Some((set, value(set)?))).collect();
        let mut values = bounds_of_sets(&singles, &known);
        known.iter().for_each(|&(set, value)| values[set] = value);
        let blur = search.settings.regrouping.blur * random.f64();
        for (set, value) in values.iter_mut().enumerate() {
            let alone: f64 = members(set).map(|product| singles[product]).sum();
            let tries = self.tries(set);
            // Random optimism, for exploration. It shrinks as the group is tried more often.
            let luck = blur * (1.0 + 2.0 / f64::from(1 + tries)) * random.f64();
            *value -= luck.min(1.0) * (*value - alone).max(0.0);
            *value += search.settings.regrouping.tiring
                * size
                * self
                    .entries
                    .get(&set)
                    .map_or(0.0, |entry| f64::from(entry.repeats).powf(0.7));
            if tries > 0 && self.best(set).is_none() && random.u32(0..=2 * tries) > 0 {
                *value = f64::INFINITY;
            }
        }
        Some(least_split(&values, pools).0)
    }

    /// A start for a group's local solve. It has the pool of a related group, and each product's recipe from that
    /// group, from the product's solution alone, or at random.
    fn start(&self, set: Set, mut fresh: Recipe, random: &mut Rng) -> Recipe {
        let related = self.entries.keys().filter(|&&other| other & set != 0);
        let distance = |other: Set| f64::from((other ^ set).count_ones());
        let nearness = related.map(|&other| (distance(other) + 3.0 * random.f64(), other));
        let source = nearness
            .filter(|near| self.best(near.1).is_some())
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let is_new = self.tries(set) == 0;
        if let Some((_, other)) = source.filter(|_| is_new || random.u8(0..4) > 0) {
            let keep = if is_new { 1.0 } else { random.f64().sqrt() };
            for product in members(set) {
                let source_set = if other >> product & 1 == 1 {
                    other
                } else {
                    1 << product
                };
                if let Some((_, solution)) = self.best(source_set).filter(|_| random.f64() < keep) {
                    fresh.products[product] = solution.recipe.products[product].clone();
                }
            }
            if let Some((_, best)) = self.best(other) {
                let held = fresh.pools[0]
                    .additions()
                    .chain(best.recipe.pools[0].additions());
                let materials: std::collections::BTreeSet<usize> =
                    held.map(|entry| entry.0).collect();
                for material in materials {
                    if random.f64() < keep {
                        fresh.pools[0].direct[material] = best.recipe.pools[0].direct[material];
                    }
                }
            }
        }
        members(set).for_each(|product| fresh.products[product].mix.draw_only_on(0));
        fresh
    }

    fn add(&mut self, search: &Search, set: Set, mut solution: Solution) {
        let resolution = 2e-5 * search.objective_size();
        let value = self.value(&solution);
        if self
            .best(set)
            .is_none_or(|best| value < best.0 - resolution)
        {
            (solution.serial, self.serials) = (self.serials, self.serials + 1);
            let solutions = &mut self.entries.entry(set).or_default().solutions;
            solutions.truncate(search.settings.regrouping.most_solutions - 1);
            solutions.insert(0, solution);
            self.entries[&set].repeats = 0;
        }
    }

    /// The recipe made of the best solutions of a partition's groups; `None` if it has been assembled before, or a
    /// group has no solution.
    fn assemble(&mut self, split: &[Set], mut recipe: Recipe) -> Option<Recipe> {
        let mut serials = Vec::new();
        for (pool, &set) in split.iter().enumerate() {
            let solution = self.best(set)?.1;
            recipe.pools[pool].clone_from(&solution.recipe.pools[0]);
            for product in members(set) {
                recipe.products[product] = solution.recipe.products[product].clone();
                recipe.products[product].mix.draw_only_on(pool);
            }
            serials.push(solution.serial);
        }
        let is_new = self.assembled.insert(serials);
        for set in split.iter().filter(|_| !is_new) {
            self.entries[set].repeats += 1;
        }
        is_new.then_some(recipe)
    }
}

#[derive(Default)]
pub struct Regrouping(Mutex<Catalogue>);

impl Regrouping {
    /// Whether the heuristic applies: there are a few products, and each chooses one of several interchangeable pools.
    pub fn applies(search: &Search) -> bool {
        let (structure, pools) = (search.structure, search.structure.pools.len());
        (pools + 1..=search.settings.decomposition.most_sharers).contains(&structure.products.len())
            && pools > 1
            && (structure.network.products.iter())
                .all(|routes| routes.single_pool && routes.pools.len() == pools)
            && structure.pools.iter().all(|pool| pool.class == 0)
            && structure.network.variables == 0
            && search.settings.uses(REGROUPING)
    }

    /// Solves one or a few groups. Returns a start for the full model, if they complete a new partition.
    pub fn step(
        &self,
        search: &Search,
        worker: &mut Worker,
        lagrangian: &Lagrangian,
    ) -> Option<Recipe> {
        let products = search.structure.products.len();
        lock(&self.0).prices.clone_from(&lagrangian.prices);
        self.follow_best_recipe(search, worker);
        worker.sub_nlp.charge(300 << products);
        let catalogue = lock(&self.0);
        let mut singles = (0..products).map(|product| 1 << product);
        let unsettled = singles
            .clone()
            .find(|&set| catalogue.tries(set) < search.settings.regrouping.single_tries);
        let split = catalogue.split(search, &mut worker.sub_nlp.random);
        // Poor solutions of a few groups can hide a good partition. So the partition with the least proven bound,
        // which does not depend on those solutions, is sometimes tried instead.
        let random = &mut worker.sub_nlp.random;
        let by_bounds = Some(lagrangian.weakest_split()).filter(|split| {
            let tries = split.iter().map(|&set| catalogue.tries(set)).min();
            split.iter().sum::<Set>() == (1 << products) - 1
                && tries.is_some_and(|tries| random.u32(..=3 + tries / 2) < 2)
        });
        let split = by_bounds.or(split);
        let unsolved = || singles.find(|&set| catalogue.best(set).is_none());
        // A pair is cheap to solve, and improves the estimate of every group that contains it.
        let pairs = |set: Set| {
            members(set).flat_map(move |a| {
                members(set)
                    .filter(move |&b| b < a)
                    .map(move |b| 1 << a | 1 << b)
            })
        };
        let mut parts = split
            .iter()
            .flatten()
            .flat_map(|&set| pairs(set).chain([set]));
        let urgent = unsettled
            .or_else(unsolved)
            .or_else(|| parts.find(|&set| catalogue.tries(set) == 0));
        drop(catalogue);
        if let Some(set) = urgent {
            self.solve(search, worker, set, None);
            return None;
        }
        let split = split?;
        split
            .iter()
            .for_each(|&set| self.solve(search, worker, set, None));
        lock(&self.0).assemble(&split, random_recipe(search, &mut worker.sub_nlp.random))
    }

    /// Adds the groups of a new incumbent to the catalogue.
    fn follow_best_recipe(&self, search: &Search, worker: &mut Worker) {
        let (objective, mut catalogue) = (search.objective(), lock(&self.0));
        let is_new = catalogue
            .followed
            .is_none_or(|earlier| objective < earlier - 1e-4 * earlier.abs());
        let Some(recipe) = search.recipe().filter(|_| is_new) else {
            return;
        };
        catalogue.followed = Some(objective);
        drop(catalogue);
        for pool in 0..recipe.pools.len() {
            let users = (0..recipe.products.len())
                .filter(|&j| recipe.products[j].mix.main_pool() == Some(pool));
            let start = on_first_pool((*recipe).clone(), pool);
            match users.map(|product| 1 << product).sum() {
                0 => {}
                set => self.solve(search, worker, set, Some(start)),
            }
        }
    }

    fn solve(&self, search: &Search, worker: &mut Worker, set: Set, start: Option<Recipe>) {
        let random = &mut worker.sub_nlp.random;
        let products: Vec<ProductId> = members(set).collect();
        let assignment =
            (0..search.structure.products.len()).map(|j| products.contains(&j).then_some(0));
        let program = program_of(
            search,
            &products,
            assignment.collect(),
            search.program.volumes.clone(),
            false,
        );
        let mut catalogue = lock(&self.0);
        let start =
            start.unwrap_or_else(|| catalogue.start(set, random_recipe(search, random), random));
        let cutoff = catalogue.best(set).map_or(f64::INFINITY, |best| best.0);
        let at_prices = priced(&program, &catalogue.prices);
        catalogue.entries.entry(set).or_default().tries += 1;
        drop(catalogue);
        worker.sub_nlp.charge(100 * program.term_count() as u64);
        if let Some(found) =
            local_optimum(search, worker, &at_prices, &program.point(&start), cutoff)
        {
            let shared = program.link_parts.iter();
            let solution = Solution {
                recipe: program.recipe(&found.point),
                objective: program.objective.value(&found.point),
                uses: shared
                    .map(|(limit, part)| (*limit, part.value(&found.point)))
                    .collect(),
                serial: 0,
            };
            lock(&self.0).add(search, set, solution);
        }
    }
}

fn on_first_pool(mut recipe: Recipe, pool: PoolId) -> Recipe {
    recipe.pools.swap(0, pool);
    for product in &mut recipe.products {
        product.mix.draw_only_on(0);
    }
    recipe
}
