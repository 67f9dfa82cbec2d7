//! Limits that are well formed, but whose number is unlikely to be in the unit that was meant.

use crate::diagnostic::{Diagnostic, Span};
use crate::model::definition::Model;
use crate::model::findings::Findings;
use crate::model::quantity::Quantity;
use crate::model::violation::TOLERANCE;
use crate::network::RuleKind;

pub fn warn(model: &Model, source: &str, findings: &mut Findings) {
    // A statement gives each of its owners a limit with the same constant, so only the first is checked.
    for limits in model.limits.chunk_by(|a, b| a.span == b.span) {
        let limit = &limits[0];
        let alone = limit
            .expression
            .as_variable()
            .filter(|_| !limit.is_restated());
        let alone = alone.map(|var| (model.quantities[var as usize], limit.bound));
        if !limit.written.is_domain {
            let number = limit.written.constant_side.map_or(0.0, |side| side.0);
            findings.extend(doubt(number, alone, limit.span, source));
        }
    }
    for rule in &model.rules {
        if let RuleKind::MinimumLot { ref amounts, least } = rule.kind {
            findings.extend(doubt(
                least,
                Some((amounts[0].into(), least)),
                rule.span,
                source,
            ));
        }
    }
}

/// `number` is the constant side. `alone` is the quantity and its bound, if the limit is on just one.
fn doubt(
    number: f64,
    alone: Option<(Quantity, f64)>,
    span: Span,
    source: &str,
) -> Option<Diagnostic> {
    if number != 0.0 && number.abs() < 9.0 * TOLERANCE {
        let message = format!(
            "a limit may be missed by {TOLERANCE:e}, which is large compared with {number:e}"
        );
        let warning =
            Diagnostic::warning("limit-near-tolerance", message).at(span, "checked only loosely");
        return Some(
            warning.hint("multiply both sides, as in `1e6*selenium <= 0.5` for parts per million"),
        );
    }
    let is_a_percentage = || {
        let text = source
            .get(span.start as usize..span.end as usize)
            .filter(|_| span.file == 0);
        text.is_some_and(|text| text.contains('%') && !text.contains(['*', '×', '·', '/']))
    };
    match alone? {
        (Quantity::Fraction(..) | Quantity::Draw(..) | Quantity::Pooled(_), bound)
            if bound > 1.0 =>
        {
            Some(
                Diagnostic::warning("fraction-above-one", "a fraction is never more than 1")
                    .at(span, format!("compared with {bound}"))
                    .hint("for a percentage, write `%` after the number"),
            )
        }
        (Quantity::Usage(_) | Quantity::Volume(_), bound) if is_a_percentage() => Some(
            Diagnostic::warning(
                "amount-in-percent",
                "this is an amount, and not a share of anything",
            )
            .at(span, format!("compared with {bound} units"))
            .hint("a material's share of each product is its `fraction`"),
        ),
        _ => None,
    }
}
