//! Writes the limits and rules of some blends as constraints on the numbers of steps.

use super::graph::{Node, product, substitute};
use super::plant::Plant;
use super::problem::{Constraint, Latitude, Problem, Scope, Unknown};
use super::requirements::Requirement;
use crate::algebra::{Function, Interval, Monomial, Polynomial, Var};
use crate::model::{Blend, Limit, MaterialId, Part, Quantity, Recipe, RuleKind, TOLERANCE, Values};
use crate::network::Hull;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Of two roundings that move equally far, the one that moves the larger ingredients wins: the
/// movement of a fraction x counts 1 + TIE_BREAK × (1 − x) times.
const TIE_BREAK: f64 = 1e-4;
/// The fractions of a batch sum to 1 within this, which is far below the smallest step.
const SUM_TOLERANCE: f64 = 1e-12;

/// A property that mixes linearly, or, while a loop is being solved, the share of a pool on it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Material(MaterialId),
    UnitCost,
    Pool(Blend),
}

type Contents = BTreeMap<Content, Polynomial>;

struct Builder<'a> {
    plant: &'a Plant<'a>,
    recipe: &'a Recipe,
    values: Values,
    problem: Problem,
    shares: FxHashMap<Blend, Vec<(Part, Polynomial)>>,
    contents: FxHashMap<Blend, Contents>,
    quantities: FxHashMap<Var, Polynomial>,
}

impl Problem {
    /// `recipe` has the rounded fractions of the pools outside the scope.
    pub fn new(plant: &Plant, recipe: &Recipe, scope: &Scope) -> Self {
        let mut builder = Builder {
            plant,
            recipe,
            values: Values::of(plant.model, recipe),
            problem: Self {
                size_ticks: plant.scale.ticks(plant.scale.size),
                ..Self::default()
            },
            shares: FxHashMap::default(),
            contents: FxHashMap::default(),
            quantities: FxHashMap::default(),
        };
        let mut is_discrete = FxHashMap::default();
        for &(blend, latitude) in &scope.blends {
            is_discrete.insert(blend, builder.add_blend(blend, latitude, scope));
        }
        let blends: Vec<Blend> = scope.blends.iter().map(|entry| entry.0).collect();
        for members in plant.mixing_order(&blends) {
            builder.add_contents(&members);
            let feeders = members.iter().flat_map(|&blend| plant.feeders(blend));
            let all = (feeders.chain(members.iter().copied()))
                .all(|blend| is_discrete.get(&blend) != Some(&false));
            is_discrete.extend(members.iter().map(|&blend| (blend, all)));
        }
        let latitudes: FxHashMap<Blend, Latitude> = scope.blends.iter().copied().collect();
        for &(blend, requirement) in &scope.requirements {
            let share = latitudes[&blend].tolerance_share();
            let constraints = match requirement {
                Requirement::Limit(id) => builder.limit(&plant.model.limits[id], share),
                Requirement::Rule(id) => builder.rule(&plant.model.rules[id].kind, share),
            };
            let checked = constraints.into_iter().map(|it| (it, is_discrete[&blend]));
            builder.problem.constraints.extend(checked);
        }
        builder.problem
    }
}

impl Builder<'_> {
    fn add_unknown(&mut self, unknown: Unknown) -> Polynomial {
        let node = (self.problem.graph).push(Node::Unknown(self.problem.unknowns.len()));
        let share = Polynomial::variable(node).scaled(unknown.unit);
        self.problem.unknowns.push(unknown);
        share
    }

    fn add_range(&mut self, expression: Polynomial, allowed: Interval, is_checked: bool) {
        let range = Constraint::Range(self.problem.graph.node(expression), allowed);
        self.problem.constraints.push((range, is_checked));
    }

    /// Returns whether all of the blend's unknowns are integers.
    fn add_blend(&mut self, blend: Blend, latitude: Latitude, scope: &Scope) -> bool {
        let (scale, first) = (self.plant.scale, self.problem.unknowns.len());
        let mut shares = Vec::new();
        for &ingredient in &self.plant.ingredients[&blend] {
            if ingredient.target > 0.0 || latitude == Latitude::AnyMaterial {
                let unit = ingredient.step / scale.size;
                let share = self.add_unknown(Unknown {
                    unit,
                    target: ingredient.target / unit,
                    weight: unit * (1.0 + TIE_BREAK * (1.0 - ingredient.target)),
                    is_integer: scope.integers.contains(&(blend, ingredient.part)),
                    ticks: scale.ticks(ingredient.step),
                });
                shares.push((ingredient.part, share));
                self.problem.ingredients.push((blend, ingredient));
            }
        }
        let is_discrete = self.problem.unknowns[first..]
            .iter()
            .all(|it| it.is_integer);
        let total = shares.iter().flat_map(|share| share.1.scaled_terms(1.0));
        self.add_range(
            total.collect(),
            Interval::point(1.0).widened(SUM_TOLERANCE),
            is_discrete,
        );
        self.problem.blends.push(first..self.problem.unknowns.len());
        self.shares.insert(blend, shares);
        is_discrete
    }

    /// `members` are one blend, or the pools of one loop, whose balances x = own part + Σ share × x of
    /// each feeder are then solved by Gauss-Jordan elimination.
    fn add_contents(&mut self, members: &[Blend]) {
        let mut balances: Vec<Contents> =
            (members.iter().map(|&blend| self.balance(blend, members))).collect();
        let graph = &mut self.problem.graph;
        for (pivot, &blend) in members.iter().enumerate() {
            let mut balance = std::mem::take(&mut balances[pivot]);
            let multiplier = balance.remove(&Content::Pool(blend)).map(|returned| {
                graph.apply(
                    Function::RECIPROCAL,
                    Polynomial::constant(1.0).plus(-1.0, &returned),
                )
            });
            for value in balance.values_mut() {
                *value = graph.factor(std::mem::take(value));
                if let Some(multiplier) = &multiplier {
                    *value = graph.factor(product(value, multiplier));
                }
            }
            for other in &mut balances {
                if let Some(share) = other.remove(&Content::Pool(blend)) {
                    add_scaled(other, &graph.factor(share), &balance);
                }
            }
            balances[pivot] = balance;
        }
        for (&blend, mut contents) in members.iter().zip(balances) {
            (contents.values_mut()).for_each(|value| *value = graph.factor(std::mem::take(value)));
            self.contents.insert(blend, contents);
        }
    }

    fn balance(&self, blend: Blend, on_loop: &[Blend]) -> Contents {
        let (model, constant) = (self.plant.model, Polynomial::constant);
        let mut balance = Contents::from([(Content::UnitCost, constant(model.fee(blend)))]);
        for (part, share) in &self.shares[&blend] {
            let contents = match *part {
                Part::Material(material) => Contents::from([
                    (Content::Material(material), constant(1.0)),
                    (Content::UnitCost, constant(model.materials[material].cost)),
                ]),
                Part::Pool(pool) if on_loop.contains(&Blend::Pool(pool)) => {
                    Contents::from([(Content::Pool(Blend::Pool(pool)), constant(1.0))])
                }
                Part::Pool(pool) => self.pool_contents(Blend::Pool(pool)),
            };
            add_scaled(&mut balance, share, &contents);
        }
        balance
    }

    /// Those of a pool outside the scope are constants.
    fn pool_contents(&self, pool: Blend) -> Contents {
        self.contents.get(&pool).cloned().unwrap_or_else(|| {
            let values = self.values.blend(pool);
            let fractions = (values.composition.nonzeros())
                .map(|(material, fraction)| (Content::Material(material), fraction));
            (fractions.chain([(Content::UnitCost, values.unit_cost)]))
                .filter(|entry| entry.1 != 0.0)
                .map(|(content, value)| (content, Polynomial::constant(value)))
                .collect()
        })
    }

    fn content(&self, blend: Blend, content: Content) -> Polynomial {
        self.contents[&blend]
            .get(&content)
            .cloned()
            .unwrap_or_default()
    }

    fn fraction(&self, blend: Blend, material: MaterialId) -> Polynomial {
        self.content(blend, Content::Material(material))
    }

    fn total_share(&self, blend: Blend, counts: impl Fn(Part) -> bool) -> Polynomial {
        let shares = self.shares[&blend].iter().filter(|share| counts(share.0));
        shares.flat_map(|share| share.1.scaled_terms(1.0)).collect()
    }

    /// A polynomial in the model's quantities, as one in nodes. Formulas may be nested very deeply, so
    /// the quantities that it needs are found with a stack, and defined in ascending order.
    fn expression(&mut self, expression: &Polynomial) -> Polynomial {
        let model = self.plant.model;
        let (mut open, mut needed): (Vec<Var>, _) = (expression.variables().collect(), Vec::new());
        while let Some(var) = open.pop() {
            if self.quantities.contains_key(&var) {
                continue;
            }
            self.quantities.insert(var, Polynomial::default());
            needed.push(var);
            if let Quantity::Formula(id) | Quantity::Total(_, id) = model.quantities[var as usize] {
                open.extend(model.formulas[id].operand.variables());
            }
        }
        needed.sort_unstable();
        for var in needed {
            let value = self.quantity(model.quantities[var as usize]);
            self.quantities
                .insert(var, self.problem.graph.factor(value));
        }
        substitute(expression, |var| self.quantities[&var].clone())
    }

    fn quantity(&mut self, quantity: Quantity) -> Polynomial {
        let model = self.plant.model;
        let operand = |id: usize| {
            substitute(&model.formulas[id].operand, |var| {
                self.quantities[&var].clone()
            })
        };
        let volume = |blend| self.values.blend(blend).volume;
        match quantity {
            Quantity::Fraction(blend, material) => self.fraction(blend, material),
            Quantity::UnitCost(blend) => self.content(blend, Content::UnitCost),
            Quantity::Attribute(blend, id) => substitute(model.attribute_polynomial(id), |var| {
                self.fraction(blend, var as MaterialId)
            }),
            Quantity::Draw(blend, pool) => self.total_share(blend, |part| part == Part::Pool(pool)),
            Quantity::Pooled(blend) => {
                self.total_share(blend, |part| matches!(part, Part::Pool(_)))
            }
            Quantity::Flow(from, blend) => self
                .total_share(blend, |part| part == from)
                .scaled(volume(blend)),
            Quantity::Total(blend, id) => operand(id).scaled(volume(blend)),
            Quantity::Formula(id) => match (model.formulas[id].function, operand(id)) {
                (Some(function), operand) => self.problem.graph.apply(function, operand),
                (None, operand) => operand,
            },
            // These quantities are constants here: a single blend's limit can hold only those of them that rounding
            // does not change.
            Quantity::Volume(_)
            | Quantity::Variable(_)
            | Quantity::Usage(_)
            | Quantity::Cost
            | Quantity::Revenue
            | Quantity::Used(_) => {
                Polynomial::constant(self.values.quantity(self.recipe, quantity))
            }
        }
    }

    fn limit(&mut self, limit: &Limit, tolerance_share: f64) -> Vec<Constraint> {
        let slack = usable_share(limit.written_bound(), limit.written_tolerance());
        let sides = limit
            .widened(tolerance_share * slack)
            .into_iter()
            .map(|side| {
                let expression = self.expression(&side.expression);
                Constraint::Range(self.problem.graph.node(expression), side.allowed())
            });
        sides.collect()
    }

    fn fraction_nodes(&mut self, blend: Blend, materials: &[MaterialId]) -> Vec<Var> {
        let node = |&material: &MaterialId| {
            let fraction = self.fraction(blend, material);
            self.problem.graph.node(fraction)
        };
        materials.iter().map(node).collect()
    }

    fn rule(&mut self, rule: &RuleKind, tolerance_share: f64) -> Vec<Constraint> {
        let tolerance = tolerance_share * TOLERANCE;
        vec![match rule {
            RuleKind::AtMost {
                blend,
                count,
                materials,
            } => Constraint::AtMost(self.fraction_nodes(*blend, materials), *count),
            RuleKind::MinimumDose {
                blend,
                materials,
                dose,
            } => {
                let fractions = self.fraction_nodes(*blend, materials).into_iter();
                let total = fractions.map(|node| (Monomial::of(node), 1.0)).collect();
                let least = dose - tolerance * usable_share(*dose, TOLERANCE);
                Constraint::MinimumDose(self.problem.graph.node(total), least)
            }
            RuleKind::Within { blend, hull } => {
                self.add_hull_weights(*blend, hull, tolerance);
                let fractions = self.fraction_nodes(*blend, &hull.materials);
                Constraint::Within(fractions, hull.clone(), tolerance)
            }
            RuleKind::MinimumLot { .. } => return Vec::new(),
        }]
    }

    /// The blend's fractions are a convex combination of the runs.
    fn add_hull_weights(&mut self, blend: Blend, hull: &Hull, tolerance: f64) {
        let weight = |_| {
            self.add_unknown(Unknown {
                unit: 1.0,
                target: 0.0,
                weight: 0.0,
                is_integer: false,
                ticks: None,
            })
        };
        let weights: Vec<Polynomial> = hull.runs.iter().map(weight).collect();
        let total = weights.iter().flat_map(|weight| weight.scaled_terms(1.0));
        self.add_range(total.collect(), Interval::point(1.0), false);
        for (position, &material) in hull.materials.iter().enumerate() {
            let runs = weights.iter().zip(&hull.runs);
            let mean = runs
                .flat_map(|(weight, run)| weight.scaled_terms(run[position]))
                .collect();
            let difference = self.fraction(blend, material).plus(-1.0, &mean);
            self.add_range(difference, Interval::point(0.0).widened(tolerance), false);
        }
    }
}

/// The share of a tolerance that may be used, which is at most 0.1% of the bound. The full tolerance would let a dose
/// of one part per million be rounded away.
fn usable_share(bound: f64, tolerance: f64) -> f64 {
    if bound == 0.0 {
        1.0
    } else {
        (1e-3 * bound.abs() / tolerance).min(1.0)
    }
}

fn add_scaled(sum: &mut Contents, share: &Polynomial, contents: &Contents) {
    for (&content, value) in contents {
        let entry = sum.entry(content).or_default();
        *entry = entry.plus(1.0, &product(share, value));
    }
}
