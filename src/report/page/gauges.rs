//! Each attribute against its limits, as a small gauge for each product.

use super::markup::{class, note};
use super::svg::px;
use crate::algebra::Interval;
use crate::model::{AttributeId, Blend, Quantity};
use crate::report::evaluated::EvaluatedRecipe;
use crate::report::number::significant;
use crate::report::recipe_tables::NO_VALUE;
use crate::report::table::Tone;
use crate::report::wording::range;
use maud::{Markup, html};

const MOST_COLUMNS: usize = 10;

pub fn grid(evaluated: &EvaluatedRecipe) -> Markup {
    let (model, blends) = (
        evaluated.model,
        evaluated.in_use(evaluated.blends_with_attributes()),
    );
    if model.attributes.is_empty() || blends.is_empty() {
        return Markup::default();
    }
    let width = (760.0 / blends.len() as f64).clamp(76.0, 200.0).round();
    let scales: Vec<Interval> = (0..model.attributes.len())
        .map(|id| scale(evaluated, &blends, id))
        .collect();
    // Attributes with a binding limit come first, and those without a limit last.
    let mut order: Vec<AttributeId> = (0..model.attributes.len()).collect();
    order.sort_by_cached_key(|&id| {
        let is_slack =
            |&blend: &Blend| evaluated.tone(Quantity::Attribute(blend, id)) == Tone::Plain;
        (
            blends.iter().all(is_slack),
            !evaluated.is_limited(&blends, id),
        )
    });
    let lacks_value = |&blend: &Blend| {
        evaluated
            .evaluation
            .blend(blend)
            .attributes
            .iter()
            .any(|value| value.is_nan())
    };
    html! {
        @for band in blends.chunks(MOST_COLUMNS) {
            div.scroll.gauges { table {
                tr { th {} @for &blend in band { th.gauge { (model.blend_name(blend)) } } }
                @for &id in &order {
                    tr {
                        td.text { (model.attributes[id].name) }
                        @for &blend in band {
                            (gauge(evaluated, Quantity::Attribute(blend, id), scales[id], width))
                        }
                    }
                    "\n"
                }
            } }
        }
        (note(
            "The dot is the value and the green band is what the limits allow, on one scale for \
             each attribute. A shaded cell sits on a limit.",
        ))
        @if blends.iter().any(lacks_value) { (note(NO_VALUE)) }
    }
}

/// A range that holds an attribute's values and limits, with a margin.
fn scale(evaluated: &EvaluatedRecipe, blends: &[Blend], id: AttributeId) -> Interval {
    let marks = blends.iter().flat_map(|&blend| {
        let quantity = Quantity::Attribute(blend, id);
        let allowed = evaluated.range(quantity);
        [evaluated.value(quantity), allowed.lower, allowed.upper]
    });
    let (low, high) = marks
        .filter(|mark| mark.is_finite())
        .map(|mark| (mark, mark))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or_default();
    let margin = (0.2 * (high - low)).max(0.01 * high.abs()).max(1e-12);
    Interval::new(low - margin, high + margin)
}

fn gauge(evaluated: &EvaluatedRecipe, quantity: Quantity, scale: Interval, width: f64) -> Markup {
    let (value, allowed) = (evaluated.value(quantity), evaluated.range(quantity));
    let x = |value| width * (scale.clamp(value) - scale.lower) / scale.width();
    html! {
        td class={ "gauge " (class(evaluated.tone(quantity))) } {
            (significant(value, 5))
            svg width=(width) height="9" {
                rect.track y="2" width=(width) height="5" {}
                @if allowed != Interval::REALS {
                    @let length = (x(allowed.upper) - x(allowed.lower)).max(1.0);
                    rect.allowed x=(px(x(allowed.lower))) y="2" width=(px(length)) height="5" {}
                }
                @if value.is_finite() { circle cx=(px(x(value))) cy="4.5" r="3.5" {} }
            }
            small { (range(allowed).replace(">=", "≥").replace("<=", "≤")) }
        }
    }
}
