//! Each pool's and product's composition as a stacked bar.

use super::markup::legend;
use super::palette::Group;
use crate::model::Quantity;
use crate::report::evaluated::{EvaluatedRecipe, visible};
use crate::report::number::fraction;
use maud::{Markup, html};

/// A narrower segment has no room for its figure.
const LABELLED: f64 = 0.055;

pub fn bars(evaluated: &EvaluatedRecipe, groups: &[Group]) -> Markup {
    let names = groups.iter().map(|group| (group.colour, &*group.name));
    html! {
        div.stacks {
            @for blend in evaluated.in_use(evaluated.model.network.blends()) {
                div { (evaluated.model.blend_name(blend)) }
                div.stack {
                    @for group in groups {
                        (segment(group, group.total(|id| evaluated.value(Quantity::Fraction(blend, id)))))
                    }
                }
                "\n"
            }
        }
        (legend(names))
    }
}

fn segment(group: &Group, share: f64) -> Markup {
    html! {
        @if visible(share).is_some() {
            span style=(format!("width:{:.3}%;background:{}", 100.0 * share, group.colour))
                title={ (group.name) ": " (fraction(share)) } {
                @if share >= LABELLED { (fraction(share)) }
            }
        }
    }
}
