//! Cost ranging: for each material in use, the costs over which the recipe stays optimal while all other
//! figures stay as they are.

use super::cone::Cone;
use super::pricing_program::{add_probe, pricing_program};
use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::formulation::Formulation;
use crate::model::{Limit, MaterialId, Model, Quantity, Recipe, Values};
use crate::program::{Origin, Problem};

/// In the units of `Simplex::work`: about half a second. Materials that it does not reach get no range.
const MOST_WORK: u64 = 400_000_000;
/// In a larger program, that work would give hardly any range.
const MOST_TERMS: usize = 500_000;

#[derive(Clone, Debug, Default)]
pub struct CostRanges {
    /// In the order of the materials. An end may be infinite.
    pub ranges: Vec<(MaterialId, Interval)>,
    /// If not, they are local: no small change of the recipe pays within a range, but a large one may.
    pub is_exact: bool,
    /// The number of materials in use that have no range.
    pub left_out: usize,
}

pub(super) fn cost_ranges(
    model: &Model,
    problem: &Formulation,
    recipe: &Recipe,
    mut materials: Vec<MaterialId>,
    stop: &dyn Fn() -> bool,
) -> CostRanges {
    let mut found = CostRanges {
        left_out: materials.len(),
        ..CostRanges::default()
    };
    let (values, uses_costs) = (Values::of(model, recipe), uses_costs(model));
    let is_opaque = |var: Var| {
        uses_costs[var as usize]
            && !matches!(
                model.quantities[var as usize],
                Quantity::Cost | Quantity::UnitCost(_)
            )
    };
    let is_too_large = problem.program().term_count() > MOST_TERMS;
    if stop() || is_too_large || model.objective.expression.variables().any(is_opaque) {
        return found;
    }
    let spend = |&id: &MaterialId| {
        (model.materials[id].cost * values.quantity(recipe, Quantity::Usage(id))).abs()
    };
    materials.sort_by(|a, b| spend(b).total_cmp(&spend(a)));

    let mut probed = model.clone();
    for &material in &materials {
        let slope = objective_slope(&mut probed, material);
        add_probe(&mut probed, slope);
    }
    let (program, point) = pricing_program(problem, &probed, recipe, &values);
    let mut slopes = vec![Polynomial::default(); materials.len()];
    let mut rows = Vec::new();
    for row in &program.rows {
        match row.origin {
            Origin::Limit(id) if id >= model.limits.len() => {
                slopes[id - model.limits.len()] = row.polynomial.clone()
            }
            _ => rows.push(row),
        }
    }
    let Some(mut cone) = Cone::new(&program, rows.into_iter(), &point, (stop, MOST_WORK)) else {
        return found;
    };
    let solved = problem.program();
    found.is_exact = cone.is_stationary
        && solved.is_linear()
        && !solved.roles.iter().any(|role| role.is_whole());

    let mut limits = CostLimits::new(model, recipe, &values, &uses_costs);
    let costs = materials.iter().map(|&id| model.materials[id].cost.abs());
    let typical = Some(costs.sum::<f64>() / materials.len() as f64)
        .filter(|&it| it > 0.0)
        .unwrap_or(1.0);
    for (&material, slope) in materials.iter().zip(&slopes) {
        let cost = model.materials[material].cost;
        let scale = if cost == 0.0 { typical } else { cost.abs() };
        let mut step = |sign: f64| cone.largest_step(&cone.gradient(&slope.scaled(sign)), scale);
        let changes = match limits.allowed_changes(material, scale) {
            Some(allowed) => step(-1.0)
                .zip(step(1.0))
                .map(|(fall, rise)| Interval::new(-fall, rise).intersect(allowed)),
            None => {
                found.is_exact = false;
                Some(Interval::point(0.0))
            }
        };
        found
            .ranges
            .extend(changes.map(|changes| (material, changes.shifted(cost))));
    }
    found.ranges.sort_by_key(|entry| entry.0);
    found.left_out -= found.ranges.len();
    found
}

/// For each quantity, whether it depends on the costs of materials.
fn uses_costs(model: &Model) -> Vec<bool> {
    let mut uses: Vec<bool> = Vec::with_capacity(model.quantities.len());
    for &quantity in &model.quantities {
        uses.push(match quantity {
            Quantity::Cost | Quantity::UnitCost(_) => true,
            Quantity::Formula(id) | Quantity::Total(_, id) => model.formulas[id]
                .operand
                .variables()
                .any(|var| uses[var as usize]),
            _ => false,
        });
    }
    uses
}

/// The derivative of the minimised objective by a material's cost. It adds the quantities that it needs.
fn objective_slope(model: &mut Model, material: MaterialId) -> Polynomial {
    let mut terms = Vec::new();
    for (monomial, coefficient) in model
        .objective
        .expression
        .scaled_terms(model.objective.sense.sign())
    {
        for (position, &var) in monomial.factors().iter().enumerate() {
            let derivative = match model.quantities[var as usize] {
                Quantity::Cost => Quantity::Usage(material),
                Quantity::UnitCost(blend) => Quantity::Fraction(blend, material),
                _ => continue,
            };
            let factor = Monomial::of(model.quantities.len() as Var);
            model.quantities.push(derivative);
            terms.extend(
                monomial
                    .without(position)
                    .times(factor)
                    .map(|it| (it, coefficient)),
            );
        }
    }
    Polynomial::new(terms)
}

/// The limits that depend on costs, such as a budget. A change of cost moves them.
struct CostLimits<'a> {
    /// With their values at the recipe.
    limits: Vec<(&'a Limit, f64)>,
    changed: Model,
    recipe: &'a Recipe,
}

impl<'a> CostLimits<'a> {
    fn new(model: &'a Model, recipe: &'a Recipe, values: &Values, uses_costs: &[bool]) -> Self {
        let limits = (model.limits.iter())
            .filter(|limit| {
                limit
                    .when_made
                    .is_none_or(|product| recipe.products[product].is_made())
            })
            .filter(|limit| {
                limit
                    .expression
                    .variables()
                    .any(|var| uses_costs[var as usize])
            })
            .map(|limit| (limit, limit.expression.value(&values.point)));
        Self {
            limits: limits.collect(),
            changed: model.clone(),
            recipe,
        }
    }

    /// The changes of a material's cost with which the recipe still meets them. `None` if it moves one
    /// that binds, so that the recipe has to follow.
    fn allowed_changes(&mut self, material: MaterialId, scale: f64) -> Option<Interval> {
        let mut allowed = Interval::REALS;
        if self.limits.is_empty() {
            return Some(allowed);
        }
        let (cost, step) = (self.changed.materials[material].cost, 1e-3 * scale);
        self.changed.materials[material].cost = cost + step;
        let values = Values::of(&self.changed, self.recipe);
        self.changed.materials[material].cost = cost;
        for &(limit, value) in &self.limits {
            let slope = (limit.expression.value(&values.point) - value) / step;
            if slope != 0.0 {
                let room = limit.allowed().shifted(-value);
                if room.upper.min(-room.lower) <= limit.tolerance || !slope.is_finite() {
                    return None;
                }
                allowed = allowed.intersect(room.scaled(1.0 / slope));
            }
        }
        Some(allowed)
    }
}
