//! `15%` is 0.15 and `15` is 15, so a limit must be written as its column's cells are.

use crate::algebra::Monomial;
use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::model::definition::Model;
use crate::model::expression::{Expression, Member, Reference};
use crate::model::findings::Findings;
use crate::model::imports::Imports;
use crate::model::quantity::Quantity;
use crate::model::resolve::{Resolved, StatementKind};
use crate::table::{Percent, Value};

/// A number that a limit compares an attribute with.
#[derive(Clone, Copy)]
struct Number {
    value: f64,
    has_percent_sign: bool,
    span: Span,
}

pub fn warn(
    model: &Model,
    resolved: &Resolved,
    imports: &Imports,
    source: &str,
    findings: &mut Findings,
) {
    if imports.material_tables().next().is_none() {
        return;
    }
    let is_overridden = |param: usize| {
        model
            .overrides
            .iter()
            .any(|set| set.0 == model.params[param].name)
    };
    let number_in = |side: &Expression| match side.as_name() {
        Some(&Reference::Param(param)) if !is_overridden(param) => {
            number(resolved.params[param].as_ref()?, source)
        }
        _ => number(side, source),
    };
    for statement in &resolved.statements {
        let StatementKind::Limit(link) = &statement.kind else {
            continue;
        };
        for (subject, bound) in [
            (&link.sides[0], &link.sides[1]),
            (&link.sides[1], &link.sides[0]),
        ] {
            // In a sum such as `met + cys`, each attribute has the unit of the limit.
            let is_name = |term: &(Monomial, f64)| term.0.as_var().is_some() && term.1.abs() == 1.0;
            let is_sum_of_names =
                subject.sum.products.is_empty() && subject.sum.monomials.iter().all(is_name);
            let Some(number) = number_in(bound).filter(|_| is_sum_of_names) else {
                continue;
            };
            for (name, _) in &subject.names {
                if let Reference::Member(Member::Attribute(id))
                | Reference::Quantity(Quantity::Attribute(_, id)) = *name
                {
                    compare(&model.attributes[id].name, number, imports, findings);
                }
            }
        }
    }
    for table in imports.product_tables() {
        for limit in table.rows.iter().flat_map(|row| &row.limits) {
            let number = Number {
                value: limit.value,
                has_percent_sign: limit.has_percent_sign,
                span: limit.span,
            };
            compare(
                &table.subjects[limit.subject].name.text,
                number,
                imports,
                findings,
            );
        }
    }
}

/// If the expression is one number in the model's text, without a sign.
fn number(expression: &Expression, source: &str) -> Option<Number> {
    let (sum, span) = (&expression.sum, expression.sum.span);
    let text = source
        .get(span.start as usize..span.end as usize)
        .filter(|_| span.file == 0)?;
    let is_number =
        text.trim_end_matches(['%', ' ']).parse::<f64>().is_ok() && !text.starts_with('-');
    let &[(_, value)] = &sum.monomials[..] else {
        return None;
    };
    (is_number && expression.names.is_empty()).then(|| Number {
        value,
        has_percent_sign: text.ends_with('%'),
        span,
    })
}

fn compare(attribute: &str, number: Number, imports: &Imports, findings: &mut Findings) {
    let Number {
        value,
        has_percent_sign,
        span,
    } = number;
    let mut qualities = imports
        .material_tables()
        .flat_map(|table| &table.attributes);
    let Some(quality) = qualities.find(|quality| quality.name.text == attribute) else {
        return;
    };
    let largest = quality
        .values
        .iter()
        .filter_map(Value::number)
        .fold(0.0, f64::max);
    let rounded = |value: f64| (value * 1e10).round() / 1e10;
    let per_total = quality.measure.of_the_whole().unwrap_or(1.0);
    let (cells, instead) = match quality.percent {
        Percent::InHeading if has_percent_sign && value != 0.0 => {
            ("plain numbers", rounded(100.0 * value).to_string())
        }
        Percent::Nowhere
            if has_percent_sign && value != 0.0 && largest > 1.0 && quality.measure.is_empty() =>
        {
            ("plain numbers", rounded(100.0 * value).to_string())
        }
        Percent::Nowhere if has_percent_sign && value != 0.0 && per_total > 1.0 => {
            ("in another unit", rounded(per_total * value).to_string())
        }
        Percent::InCells if !has_percent_sign && value > largest => {
            ("percentages", format!("{value}%"))
        }
        _ => return,
    };
    let message = format!(
        "this limit is {value}, but the cells of `{}` are {cells}, which reach {}",
        shorten(&quality.title),
        rounded(largest)
    );
    let warning =
        Diagnostic::warning("table-percent-limit", message).at(span, format!("read as {value}"));
    findings.push(
        warning
            .at(quality.name.span, "the column")
            .hint(format!("write `{instead}` in its place")),
    );
}
