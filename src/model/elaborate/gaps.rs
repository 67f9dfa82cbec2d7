//! The materials for which an attribute, or a mean, has no value.

use crate::diagnostic::Span;
use crate::model::lower::UndefinedMean;
use crate::model::quantity::AttributeId;
use crate::network::{Blend, MaterialId};

pub struct Gap {
    pub cause: Cause,
    /// In ascending order.
    pub materials: Vec<MaterialId>,
}

#[derive(Clone, Copy)]
pub enum Cause {
    /// The attribute's values stand in materials' blocks.
    NotStated(AttributeId),
    /// It is a table's column, where a missing value counts as 0.
    NotInTable(AttributeId),
    /// The argument of this mean is undefined.
    Mean(Span),
}

#[derive(Default)]
pub struct Gaps {
    pub all: Vec<Gap>,
    /// For each attribute, the positions of its gaps and of those of all that it uses.
    pub of_attribute: Vec<Vec<usize>>,
    /// Those of the means that stand in limits or the objective, each with its blend and place.
    pub in_limits: Vec<(Blend, usize, Span)>,
}

impl Gaps {
    /// Returns its position.
    pub fn add(&mut self, cause: Cause, materials: Vec<MaterialId>) -> usize {
        self.all.push(Gap { cause, materials });
        self.all.len() - 1
    }

    pub fn add_mean(&mut self, mean: UndefinedMean) -> usize {
        self.add(Cause::Mean(mean.span), mean.materials)
    }
}
