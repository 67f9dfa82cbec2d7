//! The integer program for rounding some blends, while those upstream of them stay as they are.

use super::graph::Graph;
use super::plant::Ingredient;
use super::requirements::Requirement;
use crate::algebra::{Interval, Var};
use crate::model::{Blend, Part};
use crate::network::Hull;
use std::ops::Range;
use std::sync::Arc;

/// What a blend's rounding may resort to. Each level is tried only if the one before finds no batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Latitude {
    /// The recipe's own ingredients, and the limits as written.
    Strict,
    /// A limit may also be missed within its tolerance.
    Tolerant,
    /// Materials that have a route into the blend may also be added.
    AnyMaterial,
}

impl Latitude {
    /// The share of the tolerance of `verify` that may be used.
    pub fn tolerance_share(self) -> f64 {
        if self == Self::Strict { 1e-3 } else { 0.999 }
    }
}

/// Which blends a problem decides, and what it demands of them.
#[derive(Clone)]
pub struct Scope {
    /// With every pool upstream that has not been rounded yet.
    pub blends: Vec<(Blend, Latitude)>,
    /// The ingredients that must be whole numbers of steps. The others are continuous.
    pub integers: Vec<(Blend, Part)>,
    pub requirements: Vec<(Blend, Requirement)>,
}

/// A number of steps of an ingredient, or the weight of a run in a hull.
pub struct Unknown {
    /// The fraction of the batch that one step is.
    pub unit: f64,
    /// The value that it has in the recipe.
    pub target: f64,
    /// The objective's cost for each unit of distance from the target.
    pub weight: f64,
    pub is_integer: bool,
    /// The step, by `Scale::ticks`.
    pub ticks: Option<u64>,
}

/// On nodes of the graph.
pub enum Constraint {
    Range(Var, Interval),
    /// The fraction is 0, or at least the dose.
    MinimumDose(Var, f64),
    /// At most this many of the fractions are above 0.
    AtMost(Vec<Var>, usize),
    /// The fractions of the hull's materials lie within this distance of it. Only for the exact check:
    /// the LP has ranges on the weights of the runs instead.
    Within(Vec<Var>, Arc<Hull>, f64),
}

#[derive(Default)]
pub struct Problem {
    pub graph: Graph,
    pub unknowns: Vec<Unknown>,
    /// What the first unknowns stand for.
    pub ingredients: Vec<(Blend, Ingredient)>,
    /// Each with whether it depends on integers alone, so that a candidate can be checked against it exactly.
    pub constraints: Vec<(Constraint, bool)>,
    /// The unknowns of each blend.
    pub blends: Vec<Range<usize>>,
    /// The batch size, by `Scale::ticks`.
    pub size_ticks: Option<u64>,
}

impl Problem {
    /// The objective at a point.
    pub fn movement(&self, point: &[f64]) -> f64 {
        let terms = self.unknowns.iter().zip(point);
        terms
            .map(|(unknown, value)| unknown.weight * (value - unknown.target).abs())
            .sum()
    }
}
