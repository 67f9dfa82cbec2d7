//! The shadow price of each limit at a recipe, from the multipliers of the LP that linearises it there.
//!
//! The prices are local: they hold for small changes, with the same pools and materials in use.

use super::cost_ranges::{CostRanges, cost_ranges};
use super::pricing_program::{add_probe, lp_for_prices, pricing_program, wide_bounds};
use crate::algebra::{Interval, Polynomial, Var};
use crate::formulation::Formulation;
use crate::model::{LimitId, Model, Quantity, RuleId, Values};
use crate::network::{Blend, MaterialId, Recipe, RuleKind};
use crate::program::{Origin, Program};
use crate::search::Slp;

/// The amount of an unused material that is forced in to price it, as a share of the most that could be used.
const TRACE: f64 = 1e-6;
const SECANT_STEPS: usize = 4;

/// Local prices at a recipe.
#[derive(Clone, Debug, Default)]
pub struct Prices {
    /// Binding limits, with the change of the objective for each unit that the written bound rises.
    pub limits: Vec<(LimitId, f64)>,
    /// Binding hulls, with the change of the objective for each unit that a fraction may lie outside.
    pub rules: Vec<(RuleId, f64)>,
    /// Unused materials, with the cost below which they would enter; `None` if no small change lets one in.
    pub entry_costs: Vec<(MaterialId, Option<f64>)>,
    pub cost_ranges: CostRanges,
}

/// `multipliers` are those of `Outcome`. `None` if the limits could not be priced before `stop` was
/// true; materials not reached by then are left out.
pub fn prices(
    model: &Model,
    program: &Program,
    recipe: &Recipe,
    multipliers: Option<&[f64]>,
    stop: &dyn Fn() -> bool,
) -> Option<Prices> {
    let mut pricer = Pricer {
        problem: Formulation::new(model, program),
        recipe,
        values: Values::of(model, recipe),
        solver: Slp::default(),
        stop,
    };
    let is_unused = |&material: &MaterialId| {
        pricer
            .values
            .products
            .iter()
            .all(|product| product.composition[material] <= 1e-12)
    };
    let (unused, used): (Vec<MaterialId>, _) = (0..model.materials.len()).partition(is_unused);
    if let Some(multipliers) = multipliers {
        let lp = lp_for_prices(model, &pricer.problem).0;
        let entry_costs = if unused.is_empty() {
            Vec::new()
        } else {
            pricer.entry_costs_of_lp(model, &lp, multipliers)
        };
        let entry_costs = unused
            .into_iter()
            .map(|material| (material, entry_costs[material]))
            .collect();
        return Some(Prices {
            entry_costs,
            cost_ranges: cost_ranges(model, &pricer.problem, recipe, used, stop),
            ..pricer.of_rows(model, &lp, &lp.point(recipe), multipliers)
        });
    }
    let (program, point) = Some(pricing_program(
        &pricer.problem,
        model,
        recipe,
        &pricer.values,
    ))
    .filter(|_| !stop())?;
    let multipliers = pricer.solver.multipliers(&program, &point, stop)?;
    let mut prices = pricer.of_rows(model, &program, &point, &multipliers);
    for material in unused {
        let cost = pricer.entry_cost(model, material);
        if stop() {
            break;
        }
        prices.entry_costs.push((material, cost));
    }
    prices.cost_ranges = cost_ranges(model, &pricer.problem, recipe, used, stop);
    Some(prices)
}

struct Pricer<'a> {
    problem: Formulation<'a>,
    recipe: &'a Recipe,
    values: Values,
    solver: Slp,
    stop: &'a dyn Fn() -> bool,
}

impl Pricer<'_> {
    /// The prices of the limits and of the hulls.
    fn of_rows(
        &self,
        model: &Model,
        program: &Program,
        point: &[f64],
        multipliers: &[f64],
    ) -> Prices {
        let (sign, noise) = (
            model.objective.sense.sign(),
            1e-7 * program.objective.value(point).abs(),
        );
        let mut prices = Prices::default();
        let mut of_hulls = vec![Vec::new(); model.rules.len()];
        let wide = wide_bounds(model, program);
        for (row, &multiplier) in program.rows.iter().zip(multipliers) {
            match row.origin {
                Origin::Rule(id) => of_hulls[id].push(multiplier),
                Origin::Limit(id) if multiplier != 0.0 => {
                    let limit = &model.limits[id];
                    // If the product is formulated in amounts, the row has the limit's bound times the volume.
                    let total = limit.when_made.map_or(1.0, |product| {
                        program.whole_at(Blend::Product(product), self.recipe)
                    });
                    let value = row.polynomial.value(point);
                    let binds = (value - row.allowed.lower).min(row.allowed.upper - value)
                        <= limit.tolerance * total;
                    let matters = (multiplier * row.polynomial.range(&wide).width()).abs() > noise;
                    let price = sign * multiplier * total * limit.bound_slope(&self.values);
                    if binds && matters && total > 0.0 && price.is_finite() {
                        prices.limits.push((id, price));
                    }
                }
                _ => {}
            }
        }
        for (id, mut duals) in of_hulls
            .into_iter()
            .enumerate()
            .filter(|entry| !entry.1.is_empty())
        {
            let RuleKind::Within { blend, ref hull } = model.rules[id].kind else {
                continue;
            };
            // If the fractions sum to 1 anyway, any number may be added to all multipliers.
            duals.sort_by(f64::total_cmp);
            let is_all = (program.structure.connectivity.materials(blend))
                .all(|material| hull.materials.contains(&material));
            let level = if is_all { duals[duals.len() / 2] } else { 0.0 };
            let worth = duals
                .iter()
                .map(|multiplier| (multiplier - level).abs())
                .sum::<f64>()
                * program.whole_at(blend, self.recipe);
            prices
                .rules
                .extend((worth > noise).then_some((id, -sign * worth)));
        }
        prices
    }

    /// For each material, the highest cost at which one of its amounts has a reduced cost of 0. Each
    /// amount is of one material, so raising all costs by 1 shows every slope at once.
    fn entry_costs_of_lp(
        &self,
        model: &Model,
        lp: &Program,
        multipliers: &[f64],
    ) -> Vec<Option<f64>> {
        let reduced_costs = |program: &Program| {
            let mut reduced = vec![0.0; program.roles.len()];
            let rows = program
                .rows
                .iter()
                .zip(multipliers)
                .filter(|row| *row.1 != 0.0);
            let terms = rows.flat_map(|(row, multiplier)| row.polynomial.scaled_terms(-multiplier));
            for (monomial, c) in program.objective.scaled_terms(1.0).chain(terms) {
                monomial
                    .as_var()
                    .into_iter()
                    .for_each(|var| reduced[var as usize] += c);
            }
            reduced
        };
        let mut dearer = model.clone();
        dearer
            .materials
            .iter_mut()
            .for_each(|material| material.cost += 1.0);
        let (now, then) = (
            reduced_costs(lp),
            reduced_costs(&lp_for_prices(&dearer, &self.problem).0),
        );
        let mut costs = vec![None::<f64>; model.materials.len()];
        for (var, role) in lp
            .roles
            .iter()
            .enumerate()
            .filter(|&(var, _)| lp.bounds[var].upper > 0.0 && then[var] > now[var])
        {
            if let Some(material) = role.material() {
                let cost =
                    model.materials[material].cost - now[var].max(0.0) / (then[var] - now[var]);
                costs[material] = Some(costs[material].map_or(cost, |other| other.max(cost)));
            }
        }
        costs
    }

    /// The cost at which the reduced cost of a small forced usage of the material is 0, by the secant method.
    fn entry_cost(&mut self, model: &Model, material: MaterialId) -> Option<f64> {
        let mut forced = model.clone();
        forced.quantities.push(Quantity::Usage(material));
        let expression = Polynomial::variable(model.quantities.len() as Var);
        add_probe(&mut forced, expression);
        let mut reduced_cost = |cost: f64| {
            forced.materials[material].cost = cost;
            let (mut program, point) =
                pricing_program(&self.problem, &forced, self.recipe, &self.values);
            let row = program
                .rows
                .iter()
                .position(|row| row.origin == Origin::Limit(model.limits.len()))?;
            let terms = program.rows[row].polynomial.terms().iter();
            let trace = TRACE
                * terms
                    .map(|(monomial, c)| c * monomial.range(&program.bounds).upper)
                    .fold(0.0, f64::max);
            program.rows[row].allowed = Interval::point(trace);
            Some(self.solver.multipliers(&program, &point, self.stop)?[row])
        };
        let stated_cost = model.materials[material].cost;
        let typical = model
            .materials
            .iter()
            .map(|material| material.cost.abs())
            .sum::<f64>()
            / model.materials.len() as f64;
        let step = 0.05
            * [stated_cost.abs(), typical, 1.0]
                .into_iter()
                .find(|&size| size > 0.0)?;
        let (mut before, mut cost) = (
            (stated_cost, reduced_cost(stated_cost)?),
            stated_cost - step,
        );
        for _ in 0..SECANT_STEPS {
            let Some(now) = reduced_cost(cost) else { break };
            let slope = (now - before.1) / (cost - before.0);
            if slope * step <= 1e-5 * now.abs() {
                return None;
            }
            (before, cost) = ((cost, now), cost - now / slope);
            if (cost - before.0).abs() < 1e-4 * step {
                break;
            }
        }
        Some(cost.min(stated_cost))
    }
}
