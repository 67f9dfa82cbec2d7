//! Conditions on a plant that are no comparison of two expressions.

use super::hull::Hull;
use super::topology::{Amount, Blend, MaterialId};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum RuleKind {
    /// At most `count` of `materials` are present.
    AtMost {
        blend: Blend,
        count: usize,
        materials: Vec<MaterialId>,
    },
    /// All of `materials` are absent, or their fractions sum to at least `dose`.
    MinimumDose {
        blend: Blend,
        materials: Vec<MaterialId>,
        dose: f64,
    },
    /// None of `amounts` is used, or they sum to at least `least`. An upper end is a separate limit.
    MinimumLot { amounts: Vec<Amount>, least: f64 },
    /// The blend's fractions of the hull's materials lie in the hull.
    Within { blend: Blend, hull: Arc<Hull> },
}

impl RuleKind {
    /// The blend whose composition it speaks of.
    pub fn blend(&self) -> Option<Blend> {
        match *self {
            Self::AtMost { blend, .. }
            | Self::MinimumDose { blend, .. }
            | Self::Within { blend, .. } => Some(blend),
            Self::MinimumLot { .. } => None,
        }
    }
}
