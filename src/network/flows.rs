//! The volumes and compositions that a recipe's fractions imply.
//!
//! With s(k, l) the share of pool l that it draws on pool k, what a unit of each pool holds is
//! x(l) = own(l) + Σ s(k, l)·x(k), and the volumes are V(k) = drawn by products + Σ s(k, l)·V(l).
//! Off loops that is substitution in order. A loop is a small linear system.

use super::recipe::{Mix, Recipe};
use super::topology::{Amount, Blend, MaterialId, Part, components};

#[derive(Clone, Debug)]
pub struct Flows {
    pool_volumes: Vec<f64>,
    /// For the pools and then the products, the fraction of every material. All are 0 for a product
    /// that is not made, and for a pool that does not lead back to materials.
    compositions: Vec<Vec<f64>>,
    /// The total amount of each material.
    pub usages: Vec<f64>,
}

impl Flows {
    pub fn of(recipe: &Recipe) -> Self {
        let mut compositions: Vec<Vec<f64>> = recipe.pools.iter().map(Mix::own_part).collect();
        recipe.carry_downstream(&mut compositions);
        let mut volumes = vec![vec![0.0]; recipe.pools.len()];
        let mut usages = Vec::new();
        for product in &recipe.products {
            let mut composition = product.mix.direct.clone();
            if product.is_made() {
                for (pool, share) in product.mix.draws() {
                    add_scaled(&mut composition, share, &compositions[pool]);
                    volumes[pool][0] += share * product.volume;
                }
            } else {
                composition.fill(0.0);
            }
            usages.resize(composition.len(), 0.0);
            add_scaled(&mut usages, product.volume.max(0.0), &composition);
            compositions.push(composition);
        }
        recipe.balance(&mut volumes, true);
        Self {
            pool_volumes: volumes.into_iter().map(|volume| volume[0]).collect(),
            compositions,
            usages,
        }
    }

    pub fn composition(&self, blend: Blend) -> &[f64] {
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
    /// What the shares of a pool are divided by: their sum, if it draws on pools.
    fn scale(&self) -> f64 {
        self.main_pool().map_or(1.0, |_| self.shares().sum())
    }

    fn own_part(&self) -> Vec<f64> {
        let scale = self.scale();
        self.direct.iter().map(|share| share / scale).collect()
    }
}

impl Recipe {
    /// Turns what each pool adds to a unit by itself into what a unit of it holds.
    pub fn carry_downstream(&self, values: &mut [Vec<f64>]) {
        self.balance(values, false);
    }

    /// Solves x = own + S·x in place, or the same with S transposed.
    fn balance(&self, values: &mut [Vec<f64>], transposed: bool) {
        if self.pools.iter().all(|mix| mix.draws().next().is_none()) {
            return;
        }
        let grounded = self.grounded();
        // A loop would multiply the little by which a pool's shares may miss 1.
        let totals: Vec<f64> = self.pools.iter().map(Mix::scale).collect();
        let share = |row: usize, column: usize| {
            let (user, feeder) = if transposed {
                (column, row)
            } else {
                (row, column)
            };
            if grounded[user] {
                self.pools[user].share(Part::Pool(feeder)).max(0.0) / totals[user]
            } else {
                0.0
            }
        };
        let pools = 0..self.pools.len();
        let arcs: Vec<Vec<usize>> = (pools.clone())
            .map(|row| {
                pools
                    .clone()
                    .filter(|&column| share(row, column) > 0.0)
                    .collect()
            })
            .collect();
        for members in components(&arcs) {
            let mut sides = Vec::new();
            for &row in &members {
                let mut side = std::mem::take(&mut values[row]);
                for &column in arcs[row].iter().filter(|column| !members.contains(column)) {
                    add_scaled(&mut side, share(row, column), &values[column]);
                }
                sides.push(side);
            }
            let entries = |&row: &usize| {
                members
                    .iter()
                    .map(|&column| f64::from(row == column) - share(row, column))
                    .collect()
            };
            eliminate(members.iter().map(entries).collect(), &mut sides);
            for (&row, side) in members.iter().zip(sides) {
                values[row] = side;
            }
        }
    }
}

/// Gauss-Jordan without pivoting, which is stable since I − S is diagonally dominant.
fn eliminate(mut matrix: Vec<Vec<f64>>, sides: &mut [Vec<f64>]) {
    for pivot in 0..matrix.len() {
        let (mut row, mut side) = (
            std::mem::take(&mut matrix[pivot]),
            std::mem::take(&mut sides[pivot]),
        );
        let diagonal = row[pivot];
        row.iter_mut()
            .chain(&mut side)
            .for_each(|entry| *entry /= diagonal);
        for other in (0..matrix.len()).filter(|&other| other != pivot) {
            let factor = -matrix[other][pivot];
            add_scaled(&mut matrix[other], factor, &row);
            add_scaled(&mut sides[other], factor, &side);
        }
        (matrix[pivot], sides[pivot]) = (row, side);
    }
}

fn add_scaled(sum: &mut [f64], factor: f64, parts: &[f64]) {
    for (sum, part) in sum.iter_mut().zip(parts) {
        *sum += factor * part;
    }
}
