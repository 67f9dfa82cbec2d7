//! The values of params, and the ranges of variables.

use super::ties::tied_variables;
use crate::algebra::Interval;
use crate::diagnostic::Diagnostic;
use crate::model::definition::Variable;
use crate::model::expression::{Expression, Reference};
use crate::model::findings::{Findings, conflicting_values};
use crate::model::lower::{Environment, constant};
use crate::model::order::dependency_order;
use crate::model::resolve::{Resolved, StatementKind};
use crate::model::symbols::{Declaration, Kind, Origin};

pub fn define_params(
    env: &mut Environment,
    resolved: &Resolved,
    overrides: &[Option<f64>],
    findings: &mut Findings,
) {
    let param = |name: &(Reference, _)| match name.0 {
        Reference::Param(id) => Some(id),
        _ => None,
    };
    let uses = (resolved.params.iter()).map(|definition| {
        definition
            .iter()
            .flat_map(|it| &it.names)
            .filter_map(param)
            .collect()
    });
    for id in dependency_order(
        env.symbols,
        Kind::Param,
        &uses.collect::<Vec<_>>(),
        findings,
    ) {
        let written = resolved.params[id]
            .as_ref()
            .and_then(|definition| constant(env, definition, findings));
        env.params[id] = overrides[id].or(written);
    }
}

pub fn variables(env: &Environment, resolved: &Resolved, findings: &mut Findings) -> Vec<Variable> {
    let unranged = |name: &Declaration| {
        let product = match name.origin {
            Origin::Instance { within, .. } => within.map(|product| product.id),
            Origin::Declared => None,
        };
        Variable {
            name: name.text.clone(),
            product,
            when_made: product,
            range: Interval::REALS,
            whole: false,
            span: name.span,
        }
    };
    let mut variables: Vec<Variable> = env
        .symbols
        .names(Kind::VariableInstance)
        .iter()
        .map(unranged)
        .collect();
    for statement in &resolved.statements {
        if let StatementKind::Variable {
            ids,
            ends,
            is_integer,
        } = &statement.kind
            && let Some(range) = range_of(env, ends, *is_integer, findings)
        {
            for &id in ids {
                let variable = &mut variables[id];
                if !variable.range.is_finite() {
                    (variable.range, variable.whole) = (range, *is_integer);
                } else if (variable.range, variable.whole) != (range, *is_integer) {
                    let (later, first) = (
                        described(range, *is_integer),
                        described(variable.range, variable.whole),
                    );
                    findings.push(conflicting_values(
                        "variable's range",
                        (&later, statement.span),
                        (&first, variable.span),
                    ));
                }
            }
        }
        for id in tied_variables(statement, env.symbols) {
            variables[id].when_made = None;
        }
    }
    variables
}

fn range_of(
    env: &Environment,
    ends: &[Expression; 2],
    is_integer: bool,
    findings: &mut Findings,
) -> Option<Interval> {
    let [low, high] = ends.each_ref().map(|end| constant(env, end, findings));
    let (low, high) = (low?, high?);
    // A bound such as 0.1*30 is an integer up to rounding error.
    let slack = |end: f64| 4.0 * f64::EPSILON * end.abs().min(1e12);
    let range = match is_integer {
        true => Interval::new(
            (low - slack(low)).ceil() + 0.0,
            (high + slack(high)).floor() + 0.0,
        ),
        false => Interval::new(low, high),
    };
    if range.lower <= range.upper {
        return Some(range);
    }
    let hint = if low > high {
        "the least value comes first"
    } else {
        "no whole number lies between them"
    };
    findings.refuse(
        Diagnostic::error("empty-range", "this variable has no value to take")
            .at(
                ends[0].sum.span.to(ends[1].sum.span),
                format!("from {low} to {high}"),
            )
            .hint(hint),
    )
}

fn described(range: Interval, is_integer: bool) -> String {
    format!(
        "{} to {}{}",
        range.lower,
        range.upper,
        if is_integer { ", whole" } else { "" }
    )
}
