//! The recipe JSON. Numbers are written in full, so that the file verifies when it is read back.

use super::evaluated::EvaluatedRecipe;
use super::findings::Findings;
use super::wording::{Subject, symbol};
use crate::analysis::{Conflict, Prices};
use crate::diagnostic::Span;
use crate::model::{Blend, LimitId, Model, PoolId, ProductId, Recipe, RuleId, Variable};
use crate::network::SparseVector;
use crate::search::{Outcome, Progress, Status};
use serde_json::{Value, json};

/// The version of every JSON document and of the CSV files.
pub(super) const FORMAT: u32 = 1;

/// Indented, with a final line break.
pub fn json_text(document: &Value) -> String {
    format!("{document:#}\n")
}

/// The document for a point that does not come from a search. If it passes the exact check, it is
/// `feasible` and has an objective; else it is `unknown` and has none.
pub fn point_json(model: &Model, point: &Recipe) -> Value {
    let evaluated = EvaluatedRecipe::new(model, point);
    let feasible = evaluated.evaluation.is_feasible();
    let result = Progress {
        seconds: 0.0,
        objective: feasible.then_some(evaluated.evaluation.objective),
        bound: None,
    };
    let status = if feasible {
        Status::Feasible
    } else {
        Status::Unknown
    };
    recipe_json(model, status, result, Some(&evaluated))
}

pub fn outcome_json(model: &Model, outcome: &Outcome) -> Value {
    let evaluated = outcome
        .recipe
        .as_ref()
        .map(|recipe| EvaluatedRecipe::new(model, recipe));
    recipe_json(model, outcome.status, outcome.result, evaluated.as_ref())
}

/// The fields that every recipe document has.
pub(super) fn recipe_json(
    model: &Model,
    status: Status,
    result: Progress,
    evaluated: Option<&EvaluatedRecipe>,
) -> Value {
    let document = json!({
        "format": FORMAT,
        "status": status,
        "sense": model.objective.sense,
        // Adding 0 turns -0 into 0.
        "objective": result.objective.map(|value| value + 0.0),
        "bound": result.bound.map(|value| value + 0.0),
        "gap": result.gap(),
    });
    with_recipe(document, model, evaluated)
}

/// Adds the pools, the products and the portfolio's variables, each by name.
pub(super) fn with_recipe(
    mut document: Value,
    model: &Model,
    evaluated: Option<&EvaluatedRecipe>,
) -> Value {
    document["pools"] = json!({});
    document["products"] = json!({});
    if model.variables.iter().any(|v| v.product.is_none()) {
        document["variables"] = evaluated.map_or(json!({}), |a| variables_json(a, None));
    }
    if let Some(evaluated) = evaluated {
        for (id, pool) in model.pools.iter().enumerate() {
            document["pools"][&pool.name] = pool_json(evaluated, id);
        }
        for (id, product) in model.products.iter().enumerate() {
            document["products"][&product.name] = product_json(evaluated, id);
        }
    }
    document
}

fn pool_json(evaluated: &EvaluatedRecipe, pool: PoolId) -> Value {
    let (model, mix) = (evaluated.model, &evaluated.recipe.pools[pool]);
    let mut entry = json!({ "volume": evaluated.volume(Blend::Pool(pool)) + 0.0 });
    if model.network.pools[pool].pools.is_empty() {
        entry["composition"] = by_material(model, &mix.direct);
    } else {
        entry["pools"] = by_pool(model, &mix.pools);
        entry["inputs"] = by_material(model, &mix.direct);
        entry["composition"] = by_material(model, &evaluated.evaluation.pools[pool].composition);
    }
    evaluated.add_predictions(Blend::Pool(pool), &mut entry);
    entry
}

fn product_json(evaluated: &EvaluatedRecipe, product: ProductId) -> Value {
    let (model, mix) = (evaluated.model, &evaluated.recipe.products[product].mix);
    let values = &evaluated.evaluation.products[product];
    let mut entry = json!({
        "volume": values.volume + 0.0,
        "pools": by_pool(model, &mix.pools),
        "direct": by_material(model, &mix.direct),
    });
    // A variable that a limit ties to the volume has a value even if none is made.
    let has_value =
        |v: &Variable| v.product == Some(product) && (values.volume > 0.0 || v.when_made.is_none());
    if model.variables.iter().any(has_value) {
        entry["variables"] = variables_json(evaluated, Some(product));
    }
    if values.volume > 0.0 {
        entry["composition"] = by_material(model, &values.composition);
        // What is not finite becomes `null`.
        let names = model.attributes.iter().map(|attribute| &attribute.name);
        entry["attributes"] = names.zip(values.attributes.iter().copied()).collect();
        entry["cost"] = json!(values.unit_cost);
        evaluated.add_predictions(Blend::Product(product), &mut entry);
    }
    entry
}

fn variables_json(evaluated: &EvaluatedRecipe, owner: Option<ProductId>) -> Value {
    let variables = evaluated
        .model
        .variables
        .iter()
        .zip(&evaluated.recipe.variables);
    (variables.filter(|(variable, _)| variable.product == owner))
        .map(|(variable, value)| (&variable.name, value + 0.0))
        .collect()
}

fn by_material(model: &Model, shares: &SparseVector) -> Value {
    let named = |(material, share): (usize, f64)| (&model.materials[material].name, share);
    shares.nonzeros().map(named).collect()
}

fn by_pool(model: &Model, shares: &SparseVector) -> Value {
    let named = |(pool, share): (usize, f64)| (&model.pools[pool].name, share);
    shares.nonzeros().map(named).collect()
}

impl Findings<'_> {
    pub fn json(&self) -> Value {
        let (subject, outcome) = (self.subject, self.outcome);
        let mut document = outcome_json(subject.model, outcome);
        document["seconds"] = json!(self.seconds);
        document["interrupted"] = json!(self.interrupted);
        document["solver_bound"] = json!(outcome.solver_bound);
        document["steps"] = json!(outcome.steps);
        document["prices"] = json!(self.prices.map(|prices| prices_json(subject, prices)));
        document["conflict"] = json!(self.conflict.map(|found| conflict_json(subject, found)));
        document["contributions"] = json!(self.evaluated().map(|it| it.contributions_json()));
        if self.with_statistics {
            document["statistics"] = json!(outcome.statistics);
        }
        document
    }
}

fn prices_json(subject: Subject, prices: &Prices) -> Value {
    let limits = prices.limits.iter().map(|&(id, price)| {
        let mut entry = limit_json(subject, id);
        entry["price"] = json!(price);
        entry
    });
    let rules = prices.rules.iter().map(|&(id, price)| {
        let mut entry = rule_json(subject, id);
        entry["price"] = json!(price);
        entry
    });
    let materials = &subject.model.materials;
    let entry_costs = prices
        .entry_costs
        .iter()
        .map(|&(id, cost)| (&materials[id].name, cost));
    let ranges = prices.cost_ranges.ranges.iter().map(|&(id, range)| {
        // An infinite end becomes `null`.
        let entry = json!({ "lower": range.lower, "upper": range.upper, "exact": prices.cost_ranges.is_exact });
        (&materials[id].name, entry)
    });
    json!({
        "limits": limits.collect::<Value>(),
        "entry_costs": entry_costs.collect::<Value>(),
        "rules": rules.collect::<Value>(),
        "cost_ranges": ranges.collect::<Value>(),
    })
}

fn conflict_json(subject: Subject, conflict: &Conflict) -> Value {
    let limits = conflict.limits.iter().map(|&id| {
        let mut entry = limit_json(subject, id);
        let moved = conflict.moves.iter().find(|entry| entry.0 == id);
        entry["move_to"] = json!(moved.map(|entry| entry.1));
        entry
    });
    let rules = conflict.rules.iter().map(|&id| rule_json(subject, id));
    json!({
        "minimal": conflict.minimal,
        "limits": limits.collect::<Value>(),
        "rules": rules.collect::<Value>(),
    })
}

pub(super) fn limit_json(subject: Subject, id: LimitId) -> Value {
    let limit = &subject.model.limits[id];
    let mut entry = placed_json(subject, subject.limit(limit), limit.span);
    entry["relation"] = json!(symbol(limit.written_relation()));
    entry["limit"] = json!(limit.written_bound() + 0.0);
    entry
}

pub(super) fn rule_json(subject: Subject, id: RuleId) -> Value {
    let rule = &subject.model.rules[id];
    placed_json(subject, subject.rule(rule), rule.span)
}

pub(super) fn placed_json(subject: Subject, text: String, span: Span) -> Value {
    let file = subject.sources.files[span.file as usize]
        .path
        .to_string_lossy();
    json!({ "text": text, "file": file, "line": subject.sources.line(span) })
}
