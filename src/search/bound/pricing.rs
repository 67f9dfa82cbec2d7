//! Prices for the limits that products share, by column generation.
//!
//! A master LP mixes the known recipes of each product alone so as to meet the shared limits. Its
//! multipliers are the next prices, at which local solves find more recipes. Any prices of the
//! right sign give a valid bound; these make it nearly the best that prices can.

use super::member::point_on_own_pool;
use super::part::{Spot, local_optimum, priced};
use crate::algebra::Interval;
use crate::model::LimitId;
use crate::program::{Program, Reach, reach};
use crate::search::board::Board;
use crate::search::tools::Tools;
use crate::simplex::{Effort, Place, Simplex};

/// What missing a shared limit by its whole size costs, in multiples of the objective's size.
const PENALTY: f64 = 20.0;
/// Rounds that also try a random start for each product.
const EXPLORING_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 60;

struct Column {
    /// Its objective is without prices.
    spot: Spot,
    /// Its part of each shared limit.
    uses: Vec<f64>,
}

pub struct Pricing {
    /// For each product, its programs alone.
    pub programs: Vec<Vec<Program>>,
    columns: Vec<Vec<Column>>,
    shared: Vec<LimitId>,
    /// The best prices so far, for every limit of the model.
    pub prices: Vec<f64>,
    rounds: usize,
}

impl Pricing {
    pub fn new(board: &Board, programs: Vec<Vec<Program>>) -> Self {
        let model = board.stated;
        let shared = (0..model.limits.len())
            .filter(|&id| reach(model, &model.limits[id].expression) == Reach::Separable)
            .collect();
        let columns = programs.iter().map(|_| Vec::new()).collect();
        let mut pricing = Self {
            programs,
            columns,
            shared,
            prices: vec![0.0; model.limits.len()],
            rounds: 0,
        };
        if let Some(recipe) = board.recipe() {
            for product in 0..pricing.programs.len() {
                let fits = |program| point_on_own_pool(board, program, product, (*recipe).clone());
                let found = pricing.programs[product]
                    .iter()
                    .map(fits)
                    .enumerate()
                    .find_map(|(case, point)| Some((case, point?)));
                found
                    .into_iter()
                    .for_each(|(case, point)| pricing.add(product, case, point));
            }
        }
        pricing
    }

    pub fn add(&mut self, product: usize, case: usize, point: Vec<f64>) {
        let program = &self.programs[product][case];
        let part = |limit: &LimitId| {
            program
                .shared_limits
                .iter()
                .find(|own| own.0 == *limit)
                .map_or(0.0, |own| own.1.value(&point))
        };
        let uses = self.shared.iter().map(part).collect();
        self.columns[product].push(Column {
            spot: Spot {
                case,
                objective: program.objective.value(&point),
                point,
            },
            uses,
        });
    }

    /// What the objective and the prices add that belongs to no product.
    pub fn constant(&self, board: &Board, prices: &[f64]) -> f64 {
        let (model, objective) = (board.stated, &board.stated.objective);
        objective.sense.sign() * objective.expression.constant_term()
            - self
                .shared
                .iter()
                .map(|&id| prices[id] * model.limits[id].bound)
                .sum::<f64>()
    }

    /// A product's known points from best to worst, with their objectives at these prices.
    fn ranked(&self, product: usize, prices: &[f64]) -> Vec<(f64, &Spot)> {
        let value = |column: &Column| {
            column.spot.objective
                + self
                    .shared
                    .iter()
                    .zip(&column.uses)
                    .map(|(&id, used)| prices[id] * used)
                    .sum::<f64>()
        };
        let mut ranked: Vec<(f64, &Spot)> = self.columns[product]
            .iter()
            .map(|column| (value(column), &column.spot))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
    }

    pub fn best(&self, product: usize, prices: &[f64]) -> Option<Spot> {
        self.ranked(product, prices)
            .first()
            .map(|&(objective, spot)| Spot {
                objective,
                ..spot.clone()
            })
    }

    /// The bound that prices would give if the known points were the best.
    pub fn estimate(&self, board: &Board, prices: &[f64]) -> f64 {
        let parts = (0..self.columns.len())
            .filter_map(|product| self.ranked(product, prices).first().map(|best| best.0));
        self.constant(board, prices) + parts.sum::<f64>()
    }

    /// Improves the prices. Returns false once no prices promise to gain more than `tolerance`.
    pub fn round(&mut self, board: &Board, tools: &mut Tools, tolerance: f64) -> bool {
        let proposed = self.master(board);
        let promise = self.estimate(board, &proposed) - self.estimate(board, &self.prices);
        if self.shared.is_empty()
            || self.rounds >= MOST_ROUNDS
            || (self.rounds >= EXPLORING_ROUNDS && promise <= tolerance)
        {
            return false;
        }
        // Half way, since the master knows nothing of the points that its prices would call forth.
        let trial: Vec<f64> = self
            .prices
            .iter()
            .zip(proposed)
            .map(|(old, new)| 0.5 * (old + new))
            .collect();
        for product in 0..self.programs.len() {
            let ranked = self.ranked(product, &trial);
            let cutoff = ranked.first().map_or(f64::INFINITY, |best| best.0);
            let random = &mut tools.descent.random;
            let another = random
                .choice(&ranked)
                .map(|known| (known.1.case, known.1.point.clone()));
            let fresh = random.choice(0..self.programs[product].len()).map(|case| {
                (
                    case,
                    self.programs[product][case].sample(|| 0.02 + 0.96 * random.f64()),
                )
            });
            let best = ranked
                .first()
                .map(|best| (best.1.case, best.1.point.clone()));
            for (case, start) in best.into_iter().chain(
                if self.rounds < EXPLORING_ROUNDS || self.rounds.is_multiple_of(2) {
                    fresh
                } else {
                    another
                },
            ) {
                let priced = priced(&self.programs[product][case], &trial);
                if let Some(solution) = local_optimum(board, tools, &priced, &start, cutoff) {
                    self.add(product, case, solution.point);
                }
            }
        }
        if self.estimate(board, &trial) > self.estimate(board, &self.prices) {
            self.prices = trial;
        }
        self.rounds += 1;
        true
    }

    fn master(&self, board: &Board) -> Vec<f64> {
        let largest = |value: &dyn Fn(&Column) -> f64| -> f64 {
            let of_product = |columns: &Vec<Column>| {
                columns
                    .iter()
                    .fold(0.0, |largest: f64, column| largest.max(value(column).abs()))
            };
            Some(self.columns.iter().map(of_product).sum())
                .filter(|&size: &f64| size > 0.0)
                .unwrap_or(1.0)
        };
        let (mut simplex, size) = (Simplex::default(), largest(&|column| column.spot.objective));
        let mut add_column = |column: &Column| {
            simplex.add_column(column.spot.objective, Interval::new(0.0, 2.0), Place::Lower)
        };
        let ids: Vec<Vec<u32>> = self
            .columns
            .iter()
            .map(|columns| columns.iter().map(&mut add_column).collect())
            .collect();
        let misses: Vec<[u32; 2]> = self
            .shared
            .iter()
            .map(|_| {
                [(); 2].map(|()| {
                    simplex.add_column(size, Interval::new(0.0, 3.0 * PENALTY), Place::Lower)
                })
            })
            .collect();
        for (position, (&id, miss)) in self.shared.iter().zip(misses).enumerate() {
            let limit = &board.stated.limits[id];
            let unit = largest(&|column| column.uses[position]).max(limit.bound.abs()) / PENALTY;
            let uses = ids
                .iter()
                .flatten()
                .zip(self.columns.iter().flatten())
                .map(|(&id, column)| (id, column.uses[position]));
            simplex.add_row(
                &uses
                    .chain([(miss[0], unit), (miss[1], -unit)])
                    .collect::<Vec<_>>(),
                limit.allowed(),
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
        let mut prices = vec![0.0; self.prices.len()];
        for (row, &id) in self.shared.iter().enumerate() {
            // A price may only punish the side on which a limit is broken.
            let (price, allowed) = (-simplex.dual(row), board.stated.limits[id].allowed());
            prices[id] = if price.is_finite()
                && if price > 0.0 {
                    allowed.upper
                } else {
                    allowed.lower
                }
                .is_finite()
            {
                price
            } else {
                0.0
            };
        }
        prices
    }
}
