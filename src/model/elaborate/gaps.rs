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
    /// The attribute's values are given in materials' blocks, and these materials' blocks give none.
    NotStated(AttributeId),
    /// The attribute is a table's column, and these materials are not in that table. Their values count as 0.
    NotInTable(AttributeId),
    /// The argument of this mean is undefined.
    Mean(Span),
}

#[derive(Default)]
pub struct Gaps {
    pub all: Vec<Gap>,
    /// For each attribute, the positions of its gaps and of those of all that it uses.
    pub of_attribute: Vec<Vec<usize>>,
    /// The gaps of the means that occur in limits or the objective, each with its blend and span.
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
