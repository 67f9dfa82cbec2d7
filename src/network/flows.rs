//! The volumes and compositions that a recipe's fractions imply.
//!
//! With s(k, l) the share of pool l that it draws on pool k, a unit of each pool holds
//! x(l) = direct(l) + Σ s(k, l)·x(k), and the volumes are V(k) = to sinks + Σ s(k, l)·V(l).
//! Off loops that is substitution in topological order. A loop is a small linear system.

use super::recipe::{Mix, Recipe};
use super::sparse::SparseVector;
use super::topology::{Amount, Blend, MaterialId, components};

#[derive(Clone, Debug)]
pub struct Flows {
    pool_volumes: Vec<f64>,
    /// For the pools and then the products, the fraction of each material. All are 0 for a product
    /// that is not made, and for a pool that does not lead back to materials.
    compositions: Vec<SparseVector>,
    /// The total amount of each material.
    pub usages: SparseVector,
}

impl Flows {
    pub fn of(recipe: &Recipe) -> Self {
        Self::into_sinks(recipe, recipe.sinks())
    }

    /// The flows that deliver these amounts. All that enters the network leaves it at a sink, so a
    /// material's usage is what the sinks take of it. A pool may be a sink too, for what stays in it.
    pub fn into_sinks(recipe: &Recipe, sinks: impl Iterator<Item = (Blend, f64)>) -> Self {
        let (arcs, pools) = (PoolArcs::of(recipe), recipe.pools.len());
        let mut compositions: Vec<SparseVector> =
            recipe.pools.iter().map(Mix::direct_part).collect();
        arcs.carry_downstream(&mut compositions);
        for product in &recipe.products {
            let mut composition = SparseVector::default();
            if product.is_made() {
                composition.clone_from(&product.mix.direct);
                for (pool, share) in product.mix.draws() {
                    composition.add_scaled(share, &compositions[pool]);
                }
            }
            compositions.push(composition);
        }
        let (mut pool_volumes, mut usages) = (vec![0.0; pools], Vec::new());
        for (blend, amount) in sinks {
            let composition = match blend {
                Blend::Pool(pool) => {
                    pool_volumes[pool] += amount;
                    &compositions[pool]
                }
                Blend::Product(product) => {
                    for (pool, share) in recipe.mix(blend).draws() {
                        pool_volumes[pool] += share * amount;
                    }
                    &compositions[pools + product]
                }
            };
            for (material, fraction) in composition.nonzeros() {
                usages.resize(usages.len().max(material + 1), 0.0);
                usages[material] += amount * fraction;
            }
        }
        solve(&transposed(&arcs.feeders), &mut pool_volumes);
        Self {
            pool_volumes,
            compositions,
            usages: usages.into_iter().collect(),
        }
    }

    pub fn composition(&self, blend: Blend) -> &SparseVector {
        match blend {
            Blend::Pool(pool) => &self.compositions[pool],
            Blend::Product(product) => &self.compositions[self.pool_volumes.len() + product],
        }
    }

    /// The fraction of a material in a blend, by all routes.
    pub fn fraction(&self, blend: Blend, material: MaterialId) -> f64 {
        self.composition(blend)[material]
    }

    /// `recipe` is the one that these flows are of.
    pub fn amount(&self, recipe: &Recipe, amount: Amount) -> f64 {
        let volume = |blend| match blend {
            Blend::Pool(pool) => self.pool_volumes[pool],
            Blend::Product(product) => recipe.products[product].volume.max(0.0),
        };
        match amount {
            Amount::Usage(material) => self.usages[material],
            Amount::Volume(blend) => volume(blend),
            Amount::Flow(part, blend) => volume(blend) * recipe.mix(blend).share(part),
        }
    }
}

impl Mix {
    /// What the shares of a pool are divided by: their sum, if it draws on pools. A loop would
    /// multiply the little by which they may miss 1.
    fn scale(&self) -> f64 {
        self.main_pool().map_or(1.0, |_| self.shares().sum())
    }

    fn direct_part(&self) -> SparseVector {
        let mut part = self.direct.clone();
        part.divide(self.scale());
        part
    }
}

impl Recipe {
    /// Turns what each pool adds to a unit, such as its fee, into what a unit of it holds.
    pub fn carry_downstream(&self, values: &mut [f64]) {
        PoolArcs::of(self).carry_downstream(values);
    }
}

/// For each row of a square matrix, its columns in ascending order, with their entries.
type Matrix = Vec<Vec<(usize, f64)>>;

/// The arcs between pools that carry flow.
struct PoolArcs {
    /// For each pool, the pools that it draws on, with their shares. Empty if no pool draws on a pool.
    feeders: Matrix,
}

impl PoolArcs {
    fn of(recipe: &Recipe) -> Self {
        if recipe.pools.iter().all(|mix| mix.pools.is_zero()) {
            return Self {
                feeders: Vec::new(),
            };
        }
        let feeders = |(mix, is_grounded): (&Mix, bool)| {
            let (draws, scale) = (mix.draws().filter(|_| is_grounded), mix.scale());
            let shares = draws.map(|(pool, share)| (pool, share.max(0.0) / scale));
            shares.filter(|&(_, share)| share > 0.0).collect()
        };
        Self {
            feeders: recipe
                .pools
                .iter()
                .zip(recipe.grounded())
                .map(feeders)
                .collect(),
        }
    }

    fn carry_downstream(&self, values: &mut [impl Carried]) {
        solve(&self.feeders, values);
    }
}

fn transposed(matrix: &Matrix) -> Matrix {
    let mut columns = vec![Vec::new(); matrix.len()];
    for (row, entries) in matrix.iter().enumerate() {
        for &(column, entry) in entries {
            columns[column].push((row, entry));
        }
    }
    columns
}

/// A number or a vector that mixes linearly.
trait Carried: Default {
    fn add_scaled(&mut self, factor: f64, other: &Self);
    fn divide(&mut self, divisor: f64);
}

impl Carried for f64 {
    fn add_scaled(&mut self, factor: f64, other: &Self) {
        *self += factor * other;
    }

    fn divide(&mut self, divisor: f64) {
        *self /= divisor;
    }
}

impl Carried for SparseVector {
    fn add_scaled(&mut self, factor: f64, other: &Self) {
        Self::add_scaled(self, factor, other);
    }

    fn divide(&mut self, divisor: f64) {
        self.values_mut().for_each(|value| *value /= divisor);
    }
}

/// Solves x = b + S·x in place, one strongly connected component of S after the other.
fn solve<T: Carried>(shares: &Matrix, values: &mut [T]) {
    let columns = |row: &Vec<(usize, f64)>| row.iter().map(|entry| entry.0).collect();
    let arcs: Vec<Vec<usize>> = shares.iter().map(columns).collect();
    // The position of each row within the current strongly connected component.
    let mut positions = vec![None; shares.len()];
    for members in components(&arcs) {
        (members.iter().enumerate()).for_each(|(position, &row)| positions[row] = Some(position));
        let (mut matrix, mut sides) = (Vec::new(), Vec::new());
        for (position, &row) in members.iter().enumerate() {
            let (mut entries, mut side) =
                (vec![0.0; members.len()], std::mem::take(&mut values[row]));
            entries[position] = 1.0;
            for &(column, share) in &shares[row] {
                match positions[column] {
                    Some(inside) => entries[inside] -= share,
                    None => side.add_scaled(share, &values[column]),
                }
            }
            matrix.push(entries);
            sides.push(side);
        }
        eliminate(matrix, &mut sides);
        for (&row, side) in members.iter().zip(sides) {
            (values[row], positions[row]) = (side, None);
        }
    }
}

/// Gauss-Jordan without pivoting, which is stable since I − S is diagonally dominant.
fn eliminate<T: Carried>(mut matrix: Vec<Vec<f64>>, sides: &mut [T]) {
    for pivot in 0..matrix.len() {
        let (mut row, mut side) = (
            std::mem::take(&mut matrix[pivot]),
            std::mem::take(&mut sides[pivot]),
        );
        let diagonal = row[pivot];
        row.iter_mut().for_each(|entry| *entry /= diagonal);
        side.divide(diagonal);
        for other in (0..matrix.len()).filter(|&other| other != pivot) {
            let factor = -matrix[other][pivot];
            if factor != 0.0 {
                for (entry, part) in matrix[other].iter_mut().zip(&row) {
                    *entry += factor * part;
                }
                sides[other].add_scaled(factor, &side);
            }
        }
        (matrix[pivot], sides[pivot]) = (row, side);
    }
}
