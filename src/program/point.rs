//! Between recipes and points of a program.

use super::definition::{Definition, Program};
use super::role::Role;
use crate::algebra::{Interval, Var};
use crate::network::{Amount, Blend, Flows, PRESENCE, Part, PoolId, Recipe, RuleKind};
use rustc_hash::FxHashMap;

impl Program {
    pub fn recipe(&self, point: &[f64]) -> Recipe {
        let value = |var: Var| match point[var as usize] {
            value if self.roles[var as usize].is_whole() => value.round(),
            value => value,
        };
        let values = self
            .decisions
            .iter()
            .map(|&(decision, var)| (decision, value(var)));
        Recipe::from_decisions(&self.structure.network, values)
    }

    /// The point of a recipe, which need not be feasible. A pool that it leaves empty is given a
    /// composition within the bounds.
    pub fn point(&self, recipe: &Recipe) -> Vec<f64> {
        let structure = &*self.structure;
        let mut recipe = recipe.clone();
        self.fill_idle_pools(&mut recipe);
        if structure.network.has_pool_arcs() {
            recipe.ground_pools(&structure.network);
        }
        let flows = Flows::of(&recipe);
        let mut fees: Vec<f64> = structure.pools.iter().map(|pool| pool.fee).collect();
        recipe.carry_downstream(&mut fees);
        let amount = |amount| flows.amount(&recipe, amount);
        let (mut leaders, mut has_made) = (
            vec![None; recipe.pools.len()],
            vec![false; recipe.products.len()],
        );
        for &role in &self.roles {
            if let Some((product, pool)) = role.draw() {
                leaders[pool].get_or_insert(product);
            } else if let Role::Made(product) = role {
                has_made[product] = true;
            }
        }
        let leading_draw =
            |pool: PoolId| leaders[pool].map_or(0.0, |j| recipe.products[j].mix.pools[pool]);
        // A product that is not made may keep its shares, as a start for making it.
        let fraction = |j: usize, material: usize| {
            let mix = &recipe.products[j].mix;
            let through =
                |(pool, share): (PoolId, f64)| share * flows.fraction(Blend::Pool(pool), material);
            mix.direct[material] + mix.draws().map(through).sum::<f64>()
        };
        let mut weights = FxHashMap::default();
        let value_of = |(var, role): (Var, Role)| match role {
            Role::PoolFraction(pool, material) => flows.fraction(Blend::Pool(pool), material),
            Role::PoolPart(pool, material) => {
                flows.fraction(Blend::Pool(pool), material) * leading_draw(pool)
            }
            Role::Ratio(j, pool) => {
                recipe.products[j].mix.pools[pool] / leading_draw(pool).max(f64::MIN_POSITIVE)
            }
            Role::Volume(j) => recipe.products[j].volume,
            Role::Draw(j, pool) => recipe.products[j].mix.pools[pool],
            Role::Direct(j, material) => recipe.products[j].mix.direct[material],
            Role::Fraction(j, material) => fraction(j, material),
            Role::DrawAmount(j, pool) => amount(Amount::Flow(Part::Pool(pool), Blend::Product(j))),
            Role::DirectAmount(j, material) => {
                amount(Amount::Flow(Part::Material(material), Blend::Product(j)))
            }
            Role::Amount(j, material) => recipe.products[j].volume * fraction(j, material),
            Role::Share(part, pool) => recipe.pools[pool].share(part),
            Role::Inflow(part, pool) => amount(Amount::Flow(part, Blend::Pool(pool))),
            Role::Fees(pool) => fees[pool],
            Role::Variable { id, product, .. } => {
                match product.is_none_or(|j| recipe.products[j].is_made()) {
                    true => recipe.variables[id],
                    false => self.bounds[var as usize].clamp(recipe.variables[id].round()),
                }
            }
            Role::Weight { blend, rule, run } => {
                let nearest = || match &structure.rules[rule] {
                    RuleKind::Within { hull, .. } => hull.nearest(flows.composition(blend)).0,
                    _ => Vec::new(),
                };
                weights.entry(rule).or_insert_with(nearest)[run] * self.whole_at(blend, &recipe)
            }
            Role::Used(used) => f64::from(amount(used) > PRESENCE),
            Role::Made(j) => f64::from(recipe.products[j].is_made()),
            Role::Choice(blend, pool) => {
                let (mix, pools) = (recipe.mix(blend), &structure.network.routes(blend).pools);
                let largest = pools
                    .iter()
                    .max_by(|&&a, &&b| mix.pools[a].total_cmp(&mix.pools[b]));
                // In fractions, a product that is not made chooses no pool.
                let lapses = matches!(blend, Blend::Product(j) if !recipe.products[j].is_made() && has_made[j]);
                f64::from(largest == Some(&pool) && !lapses)
            }
            Role::Present(Blend::Product(j), material) => {
                f64::from(fraction(j, material) > PRESENCE)
            }
            Role::Present(blend, material) => f64::from(flows.fraction(blend, material) > PRESENCE),
            Role::PoolVolume(_)
            | Role::Operand { .. }
            | Role::Value(_)
            | Role::Auxiliary(_)
            | Role::Total { .. } => self.bounds[var as usize].lower,
        };
        let mut point: Vec<f64> = self.variables().map(value_of).collect();
        self.complete(&self.definitions(), &mut point);
        point
    }

    /// What a blend's variables sum to at a recipe: 1, 0 if it is not made, or in amounts its volume.
    pub fn whole_at(&self, blend: Blend, recipe: &Recipe) -> f64 {
        match blend {
            Blend::Pool(_) => 1.0,
            Blend::Product(j) if self.structure.in_amounts(j, self.volumes[j]) => {
                recipe.products[j].volume
            }
            Blend::Product(j) => f64::from(recipe.products[j].is_made()),
        }
    }

    /// A point within the bounds whose compositions sum to 1, though it may meet no other row.
    /// `share` gives numbers in (0, 1] that place each variable within its range.
    pub fn sample(&self, mut share: impl FnMut() -> f64) -> Vec<f64> {
        let shares: Vec<f64> = self.roles.iter().map(|_| share()).collect();
        let mut point: Vec<f64> = self
            .bounds
            .iter()
            .zip(&shares)
            .map(|(bounds, &share)| bounds.at(share))
            .collect();
        let mut compositions: indexmap::IndexMap<Option<Blend>, Vec<usize>> =
            indexmap::IndexMap::new();
        for (var, role) in self.roles.iter().enumerate() {
            if matches!(role, Role::PoolFraction(..) | Role::Fraction(..)) {
                compositions.entry(role.blend()).or_default().push(var);
            }
        }
        for parts in compositions.values() {
            // Raising all shares to one power moves the sum steadily between its two extremes.
            let mut exponents = Interval::new(-20.0, 20.0);
            for _ in 0..50 {
                let middle = exponents.at(0.5);
                parts.iter().for_each(|&var| {
                    point[var] = self.bounds[var].at(shares[var].powf(middle.exp2()))
                });
                let too_much = parts.iter().map(|&var| point[var]).sum::<f64>() > 1.0;
                *if too_much {
                    &mut exponents.lower
                } else {
                    &mut exponents.upper
                } = middle;
            }
        }
        point
    }

    /// Computes the defined variables from the others. `definitions` are those of `Program::definitions`.
    pub fn complete(&self, definitions: &[(Var, Definition)], point: &mut [f64]) {
        for &(var, definition) in definitions {
            point[var as usize] = 0.0;
            point[var as usize] = match definition {
                Definition::Row(row) => {
                    self.rows[row].polynomial.value(point) - self.rows[row].allowed.lower
                }
                Definition::Function(applied) => applied.tangent(point[applied.operand as usize]).0,
            };
        }
    }

    /// Gives a composition within the bounds to each pool that is empty, or that is idle and has
    /// one outside the bounds. Pools that draw on pools are left alone.
    fn fill_idle_pools(&self, recipe: &mut Recipe) {
        let network = &self.structure.network;
        let mut is_idle = vec![true; recipe.pools.len()];
        for blend in network.blends() {
            (recipe.mix(blend).draws()).for_each(|(pool, _)| is_idle[pool] = false);
        }
        for (pool, variables) in self.pool_variables().into_iter().enumerate() {
            if !network.pools[pool].pools.is_empty() {
                continue;
            }
            let ranges = (variables.fractions.iter())
                .map(|&(material, var)| (material, self.bounds[var as usize]));
            let composition = &mut recipe.pools[pool].direct;
            let is_outside = (ranges.clone())
                .any(|(material, range)| range.distance(composition[material]) > 1e-6);
            if composition.is_zero() || (is_idle[pool] && is_outside) {
                let least: f64 = ranges.clone().map(|(_, range)| range.lower).sum();
                let room: f64 = ranges.clone().map(|(_, range)| range.width()).sum();
                let share = if room > 0.0 {
                    ((1.0 - least) / room).clamp(0.0, 1.0)
                } else {
                    0.0
                };
                ranges.for_each(|(material, range)| composition[material] = range.at(share));
            }
        }
    }
}
