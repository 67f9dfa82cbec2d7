//! Each attribute against its limits, as a small gauge for each product.

use super::markup::{class, escaped, note};
use crate::algebra::Interval;
use crate::model::{AttributeId, Blend, Quantity};
use crate::report::assessed::Assessed;
use crate::report::number::significant;
use crate::report::table::Tone;
use crate::report::wording::range;

const MOST_COLUMNS: usize = 10;

pub fn grid(assessed: &Assessed) -> String {
    let (model, blends) = (assessed.model, assessed.blends_with_attributes());
    if model.attributes.is_empty() || blends.is_empty() {
        return String::new();
    }
    let width = (760.0 / blends.len() as f64).clamp(76.0, 200.0).round();
    let scales: Vec<Interval> = (0..model.attributes.len())
        .map(|id| scale(assessed, &blends, id))
        .collect();
    // What holds the recipe back comes first, and what has no limit last.
    let mut order: Vec<AttributeId> = (0..model.attributes.len()).collect();
    order.sort_by_cached_key(|&id| {
        let is_slack =
            |&blend: &Blend| assessed.tone(Quantity::Attribute(blend, id)) == Tone::Plain;
        (
            blends.iter().all(is_slack),
            !assessed.is_limited(&blends, id),
        )
    });
    let mut html = String::new();
    for band in blends.chunks(MOST_COLUMNS) {
        html += "<div class=\"scroll gauges\"><table>\n<tr><th></th>";
        for &blend in band {
            html += &format!(
                "<th class=\"gauge\">{}</th>",
                escaped(model.blend_name(blend))
            );
        }
        html += "</tr>\n";
        for &id in &order {
            html += &format!(
                "<tr><td class=\"text\">{}</td>",
                escaped(&model.attributes[id].name)
            );
            for &blend in band {
                html += &gauge(assessed, Quantity::Attribute(blend, id), scales[id], width);
            }
            html += "</tr>\n";
        }
        html += "</table></div>\n";
    }
    html + &note(
        "The dot is the value and the green band is what the limits allow, on one scale for each \
         attribute. A shaded cell sits on a limit.",
    )
}

/// A range that holds an attribute's values and limits, with a margin.
fn scale(assessed: &Assessed, blends: &[Blend], id: AttributeId) -> Interval {
    let marks = blends.iter().flat_map(|&blend| {
        let quantity = Quantity::Attribute(blend, id);
        let allowed = assessed.range(quantity);
        [assessed.value(quantity), allowed.lower, allowed.upper]
    });
    let (low, high) = marks
        .filter(|mark| mark.is_finite())
        .fold((f64::MAX, f64::MIN), |(low, high), mark| {
            (low.min(mark), high.max(mark))
        });
    let margin = (0.2 * (high - low)).max(0.01 * high.abs()).max(1e-12);
    Interval::new(low - margin, high + margin)
}

fn gauge(assessed: &Assessed, quantity: Quantity, scale: Interval, width: f64) -> String {
    let (value, allowed) = (assessed.value(quantity), assessed.range(quantity));
    let x = |value| width * (scale.clamp(value) - scale.lower) / scale.width();
    let band = if allowed == Interval::REALS {
        String::new()
    } else {
        let (left, length) = (x(allowed.lower), x(allowed.upper) - x(allowed.lower));
        let length = length.max(1.0);
        format!(
            "<rect class=\"allowed\" x=\"{left:.1}\" y=\"2\" width=\"{length:.1}\" height=\"5\"/>"
        )
    };
    let limits = range(allowed).replace(">=", "≥").replace("<=", "≤");
    format!(
        "<td class=\"gauge {}\">{}<svg width=\"{width}\" height=\"9\"><rect class=\"track\" \
         y=\"2\" width=\"{width}\" height=\"5\"/>{band}<circle cx=\"{:.1}\" cy=\"4.5\" r=\"3.5\"/>\
         </svg><small>{limits}</small></td>",
        class(assessed.tone(quantity)),
        significant(value, 5),
        x(value)
    )
}
