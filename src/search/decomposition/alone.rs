//! One product as a subproblem of the decomposition, with its `KeptTree`s and every feasible point found for it.
//!
//! All objectives that the decomposition gives it are weighted sums of the same features: its part of the objective,
//! its part of each shared limit, and the fraction of each material in its pool. So the trees and the points are
//! reused for all prices, and for all groups that contain the product.

use super::composition::Composition;
use super::programs::{local_optimum, point_on_any_pool, programs};
use crate::algebra::{Monomial, Polynomial};
use crate::network::{PoolId, ProductId, Recipe};
use crate::program::Program;
use crate::search::state::{Search, lock};
use crate::search::tree::KeptTree;
use crate::search::worker::Worker;
use std::sync::{Arc, Mutex, OnceLock};

/// A feasible point.
pub struct Known {
    pub point: Vec<f64>,
    /// The product's part of the objective, then of each link, then `Composition::features`.
    pub features: Vec<f64>,
}

impl Known {
    /// `weights` may be for the first few features only.
    pub fn value(&self, weights: &[f64]) -> f64 {
        let pairs = self.features.iter().zip(weights);
        pairs.map(|(feature, weight)| feature * weight).sum()
    }
}

/// The Lagrange multipliers that apply to a product: a price for each link (a limit that products share), and either
/// one multiplier for each input of its pool or none.
#[derive(Clone, Copy)]
pub struct Tariff<'a> {
    pub prices: &'a [f64],
    pub multipliers: &'a [f64],
}

impl<'a> Tariff<'a> {
    pub fn of_links(prices: &'a [f64]) -> Self {
        Self {
            prices,
            multipliers: &[],
        }
    }

    /// The weight of each feature, for one of `Composition::scales`.
    pub fn weights(self, scale: f64) -> Vec<f64> {
        let multipliers = self.multipliers.iter().map(|multiplier| scale * multiplier);
        let prices = self.prices.iter().copied();
        [1.0].into_iter().chain(prices).chain(multipliers).collect()
    }
}

/// The product with one range of its volume, on one kind of pool.
pub struct Variant {
    pub program: Program,
    /// The composition of the pool, if the product may share that pool with others.
    pub composition: Option<Composition>,
    features: Vec<Polynomial>,
    tree: OnceLock<Arc<KeptTree>>,
    known: Mutex<Vec<Arc<Known>>>,
}

impl Variant {
    fn new(search: &Search, program: Program, composition: Option<Composition>) -> Self {
        let mut features = vec![Polynomial::default(); 1 + search.structure.links.len()];
        features[0] = program.objective.clone();
        for (link, part) in &program.link_parts {
            features[1 + link] = features[1 + link].plus(1.0, part);
        }
        features.extend(
            composition
                .iter()
                .flat_map(|composition| composition.features.clone()),
        );
        Self {
            program,
            composition,
            features,
            tree: OnceLock::new(),
            known: Mutex::default(),
        }
    }

    /// Whether this is the case in which the product is not made.
    pub fn is_unmade(&self) -> bool {
        self.program.roles.is_empty()
    }

    /// The product's value under a tariff is the least over these scales of its composition.
    pub fn scales(&self, tariff: Tariff) -> &[f64] {
        match &self.composition {
            Some(composition) if !tariff.multipliers.is_empty() => &composition.scales,
            _ => &[1.0],
        }
    }

    pub fn tree(&self, search: &Search) -> Arc<KeptTree> {
        let most_bytes = search.settings.tree.warm_start_bytes / search.structure.products.len();
        let new = || {
            Arc::new(KeptTree::new(
                search.settings,
                &self.program,
                &self.features,
                most_bytes,
            ))
        };
        Arc::clone(self.tree.get_or_init(new))
    }

    pub fn add(&self, point: Vec<f64>) {
        let features = self.features.iter().map(|feature| feature.value(&point));
        lock(&self.known).push(Arc::new(Known {
            features: features.collect(),
            point,
        }));
    }

    pub fn known(&self) -> Vec<Arc<Known>> {
        lock(&self.known).clone()
    }

    /// The best of the points from position `first` on, and the position after the last.
    pub fn best_from(&self, first: usize, weights: &[f64]) -> (Option<(f64, Arc<Known>)>, usize) {
        let known = lock(&self.known);
        let valued = known[first..]
            .iter()
            .map(|known| (known.value(weights), known));
        let best = valued.min_by(|a, b| a.0.total_cmp(&b.0));
        (best.map(|best| (best.0, Arc::clone(best.1))), known.len())
    }

    pub fn random_start(&self, worker: &mut Worker) -> Vec<f64> {
        let random = &mut worker.sub_nlp.random;
        self.program.sample(|| 0.02 + 0.96 * random.f64())
    }

    /// Runs a local solve from `start`, and keeps the result if its value is below `cutoff`.
    pub fn explore(
        &self,
        search: &Search,
        worker: &mut Worker,
        weights: &[f64],
        start: &[f64],
        cutoff: f64,
    ) {
        let weighted = self.features.iter().zip(weights);
        let terms = weighted.flat_map(|(feature, &weight)| feature.scaled_terms(weight));
        let program = Program {
            objective: terms
                .collect::<Vec<(Monomial, f64)>>()
                .into_iter()
                .collect(),
            link_parts: Vec::new(),
            ..self.program.clone()
        };
        let found = local_optimum(search, worker, &program, start, cutoff);
        if let Some(found) = found.filter(|found| found.objective < cutoff) {
            self.add(found.point);
        }
    }
}

/// A product as the disjunction of some of its variants. Its value is the minimum over them.
#[derive(Clone)]
pub struct Alone {
    pub product: ProductId,
    pub variants: Vec<Arc<Variant>>,
}

/// The best known point under some weights.
pub struct Best<'a> {
    pub value: f64,
    pub variant: &'a Variant,
    pub known: Arc<Known>,
    /// One of `Variant::scales`.
    pub scale: f64,
}

impl Best<'_> {
    /// The point as a recipe in which only this product and its pool are filled in.
    pub fn recipe(&self) -> Recipe {
        self.variant.program.recipe(&self.known.point)
    }
}

impl Alone {
    /// All variants. Only those of a product that may share a pool have the pool's composition.
    pub fn new(search: &Search, product: ProductId, is_sharer: bool) -> Self {
        let variant =
            |program: Program, composition| Arc::new(Variant::new(search, program, composition));
        let is_diluted = is_sharer && Composition::can_be_diluted(search, product);
        let variants = programs(search, product, !is_sharer || is_diluted)
            .into_iter()
            .map(|program| {
                let composition = Composition::of(&program, is_diluted).filter(|_| is_sharer);
                variant(program, composition)
            });
        let alone = Self {
            product,
            variants: variants.collect(),
        };
        let unmade = alone.variants.iter().filter(|variant| variant.is_unmade());
        unmade.for_each(|variant| variant.add(Vec::new()));
        search.recipe().inspect(|recipe| alone.learn(recipe));
        alone
    }

    /// Adds the product's part of a recipe to the known points of each variant for which it is feasible.
    pub fn learn(&self, recipe: &Recipe) {
        for variant in self.variants.iter().filter(|variant| !variant.is_unmade()) {
            if let Some(point) = point_on_any_pool(&variant.program, self.product, recipe.clone()) {
                variant.add(point);
            }
        }
    }

    /// The variants in which the product is made from this pool.
    pub fn on_pool(&self, pool: PoolId) -> Self {
        let variants = self.variants.iter().filter(|variant| {
            variant
                .composition
                .as_ref()
                .is_some_and(|composition| composition.pool == pool)
        });
        Self {
            product: self.product,
            variants: variants.cloned().collect(),
        }
    }

    /// Each variant with each of its scales.
    pub fn cases(&self, tariff: Tariff) -> impl Iterator<Item = (&Arc<Variant>, f64)> {
        (self.variants.iter()).flat_map(move |variant| {
            variant
                .scales(tariff)
                .iter()
                .map(move |&scale| (variant, scale))
        })
    }

    pub fn best(&self, tariff: Tariff) -> Option<Best<'_>> {
        let bests = self.cases(tariff).filter_map(|(variant, scale)| {
            let (value, known) = variant.best_from(0, &tariff.weights(scale)).0?;
            Some(Best {
                value,
                variant,
                known,
                scale,
            })
        });
        bests.min_by(|a, b| a.value.total_cmp(&b.value))
    }

    /// Looks for better points in each case by local solves: from its best point, and if `widely` from a random start
    /// too.
    pub fn explore(&self, search: &Search, worker: &mut Worker, tariff: Tariff, widely: bool) {
        for (variant, scale) in self.cases(tariff).filter(|case| !case.0.is_unmade()) {
            let weights = tariff.weights(scale);
            let best = variant.best_from(0, &weights).0;
            let cutoff = best.as_ref().map_or(f64::INFINITY, |best| best.0);
            if let Some((_, known)) = &best {
                variant.explore(search, worker, &weights, &known.point, cutoff);
            }
            if widely || best.is_none() {
                let start = variant.random_start(worker);
                variant.explore(search, worker, &weights, &start, cutoff);
            }
        }
    }
}
