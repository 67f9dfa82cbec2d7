//! Each pool's and product's composition as a stacked bar.

use super::markup::{escaped, legend};
use super::palette::Group;
use crate::model::Quantity;
use crate::report::assessed::Assessed;
use crate::report::number::fraction;

/// A narrower segment has no room for its figure.
const LABELLED: f64 = 0.055;

pub fn bars(assessed: &Assessed, groups: &[Group]) -> String {
    let mut html = String::new();
    for blend in assessed.made(assessed.pools().chain(assessed.products())) {
        let name = escaped(assessed.model.blend_name(blend));
        html += &format!("<div>{name}</div><div class=\"stack\">");
        for group in groups {
            let share = group.total(|id| assessed.value(Quantity::Fraction(blend, id)));
            if share > 0.0 {
                let figure = fraction(share);
                html += &format!(
                    "<span style=\"width:{:.3}%;background:{}\" title=\"{}: {figure}\">{}</span>",
                    100.0 * share,
                    group.colour,
                    escaped(&group.name),
                    if share >= LABELLED { &figure } else { "" }
                );
            }
        }
        html += "</div>\n";
    }
    let names = groups
        .iter()
        .map(|group| (group.colour, group.name.as_str()));
    format!("<div class=\"stacks\">\n{html}</div>\n{}", legend(names))
}
