//! The second pass: from resolved statements to the model.
//!
//! It computes the constants, applies each statement to each of its owners, and lowers the
//! expressions. Each step needs only those before it. An error leaves a placeholder in the model.

mod attributes;
mod constants;
mod fits;
mod gaps;
mod limits;
mod overrides;
mod properties;
mod rules;
mod stated;
mod table_costs;
mod ties;

pub use gaps::{Cause, Gap, Gaps};

use super::budget::Budget;
use super::definition::{Model, Objective, Param};
use super::findings::Findings;
use super::imports::Imports;
use super::lower::{Environment, Graph, Reach};
use super::resolve::{Resolved, StatementKind};
use super::symbols::{Kind, Symbols};
use crate::algebra::Sense;
use attributes::Attributes;
use limits::Limits;
use overrides::Overrides;
use std::sync::Arc;

/// The model, and what the checks need beside it.
pub struct Elaborated {
    pub model: Model,
    pub reach: Reach,
    pub gaps: Gaps,
}

/// `overrides` replace params, and the figures that `OWNER.FIELD` names.
pub fn elaborate(
    symbols: &Arc<Symbols>,
    resolved: &Resolved,
    imports: &Imports,
    overrides: &[(String, f64)],
    budget: &Budget,
    findings: &mut Findings,
) -> Elaborated {
    let replaced = Overrides::resolve(overrides, symbols, findings);
    let mut env = Environment::new(symbols, budget, Reach::of(&resolved.network));
    constants::define_params(&mut env, resolved, &replaced.params, findings);
    env.variables = constants::variables(&env, resolved, findings);
    let values = properties::define(&mut env, resolved, imports, &replaced.figures, findings);

    let mut graph = Graph::new(env.materials.len());
    let mut attributes = Attributes::new(resolved, &replaced.figures);
    attributes.define_by_values(&mut env, values, findings);
    let fitted = fits::define(&mut env, resolved, &mut attributes, findings);
    attributes.define_by_expressions(&mut env, &mut graph, findings);

    let mut limits = Limits::new(&env, graph, &mut attributes.gaps, findings);
    let mut objective = None;
    for statement in &resolved.statements {
        match &statement.kind {
            _ if limits.findings.is_full() => break,
            StatementKind::Limit(link) => limits.add_limits(statement, link),
            StatementKind::OrNone(links) => rules::add_minimum(&mut limits, statement, links),
            StatementKind::AtMost(count, materials) => {
                rules::add_count(&mut limits, statement, count, materials)
            }
            StatementKind::Within {
                runs,
                materials,
                coding,
            } => rules::add_hull(&mut limits, statement, runs, materials, coding),
            StatementKind::Objective(sense, written) => {
                objective = limits.objective(*sense, written, statement.span);
                continue;
            }
            StatementKind::Property(..)
            | StatementKind::Variable { .. }
            | StatementKind::Fits { .. } => continue,
        };
    }
    let Limits {
        emitter,
        limits,
        rules,
        ..
    } = limits;

    let params = symbols.texts(Kind::Param).zip(&env.params);
    let params = params
        .map(|(name, value)| Param {
            name: name.to_owned(),
            value: value.unwrap_or_default(),
        })
        .collect();
    let (attributes, gaps) = attributes.finish(&mut env, findings);
    let model = Model {
        name: String::new(),
        symbols: symbols.clone(),
        params,
        overrides: overrides.to_vec(),
        materials: env.materials,
        attributes,
        fitted,
        pools: env.pools,
        products: env.products,
        variables: env.variables,
        network: resolved.network.clone(),
        quantities: emitter.quantities.into_iter().collect(),
        formulas: emitter.formulas,
        limits,
        rules,
        objective: objective.unwrap_or(Objective {
            sense: Sense::Minimize,
            expression: Default::default(),
            written: None,
            span: Default::default(),
        }),
    };
    Elaborated {
        model,
        reach: env.reach,
        gaps,
    }
}
