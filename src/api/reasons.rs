//! The reasons behind an answer: shadow prices, and the conflict of an infeasible model.

use super::limit::Limit;
use crate::analysis;
use crate::report::Subject;

/// Shadow prices and reduced costs at a recipe. They are local: they hold for small changes, with the same pools and materials
/// in use.
#[derive(Clone, Debug, PartialEq)]
pub struct Prices {
    limits: Vec<(Limit, f64)>,
    entry_costs: Vec<(String, Option<f64>)>,
}

impl Prices {
    pub(super) fn new(subject: Subject, prices: &analysis::Prices) -> Self {
        let limits =
            (prices.limits.iter()).map(|&(id, price)| (Limit::of_limit(subject, id), price));
        let rules = (prices.rules.iter()).map(|&(id, price)| (Limit::of_rule(subject, id), price));
        let entry_costs = (prices.entry_costs.iter()).map(|&(id, cost)| {
            let name = subject.model.materials[id].name.clone();
            (name, cost.filter(|cost| cost.is_finite()))
        });
        Self {
            limits: (limits.chain(rules).filter(|(_, price)| price.is_finite())).collect(),
            entry_costs: entry_costs.collect(),
        }
    }

    /// Each binding limit, with the change of the objective for each unit that its number rises;
    /// for `within`, for each unit that a fraction may lie outside the runs.
    pub fn limits(&self) -> &[(Limit, f64)] {
        &self.limits
    }

    /// Each unused material, with the cost below which it would enter; `None` if no small change
    /// lets it in.
    pub fn entry_costs(&self) -> &[(String, Option<f64>)] {
        &self.entry_costs
    }
}

/// Limits and plant rules that are proven infeasible by themselves.
#[derive(Clone, Debug, PartialEq)]
pub struct Conflict {
    limits: Vec<(Limit, Option<f64>)>,
    minimal: bool,
}

impl Conflict {
    pub(super) fn new(subject: Subject, conflict: &analysis::Conflict) -> Self {
        let limits = conflict.limits.iter().map(|&id| {
            let moved = conflict.moves.iter().find(|(moved, _)| *moved == id);
            (Limit::of_limit(subject, id), moved.map(|&(_, to)| to))
        });
        let rules = (conflict.rules.iter()).map(|&id| (Limit::of_rule(subject, id), None));
        Self {
            limits: limits.chain(rules).collect(),
            minimal: conflict.minimal,
        }
    }

    /// Each member, with the number to which it alone would have to move to end this conflict, if one is known.
    pub fn limits(&self) -> &[(Limit, Option<f64>)] {
        &self.limits
    }

    /// Whether each member was shown to be needed, which makes it an irreducible infeasible subset.
    pub fn is_minimal(&self) -> bool {
        self.minimal
    }
}
