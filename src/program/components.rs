//! The parts into which a program falls once some of its rows are left out.

use super::definition::Program;
use crate::algebra::{Interval, Var};

/// Union-find. Fixed variables join nothing.
struct Forest<'a> {
    parents: Vec<Var>,
    bounds: &'a [Interval],
}

impl Forest<'_> {
    fn root(&mut self, mut var: Var) -> Var {
        while self.parents[var as usize] != var {
            let parent = self.parents[var as usize];
            self.parents[var as usize] = self.parents[parent as usize];
            var = parent;
        }
        var
    }

    fn join(&mut self, variables: impl IntoIterator<Item = Var>) {
        let (bounds, mut first) = (self.bounds, None);
        let is_free = |&var: &Var| !bounds[var as usize].is_point();
        for var in variables.into_iter().filter(is_free) {
            let root = self.root(var);
            self.parents[root as usize] = *first.get_or_insert(root);
        }
    }
}

impl Program {
    /// The free variables, in the sets that the objective's terms, the functions and the rows that
    /// `joins` marks hold together.
    pub fn components(&self, joins: &[bool]) -> Vec<Vec<Var>> {
        let mut forest = Forest {
            parents: (0..self.roles.len() as Var).collect(),
            bounds: &self.bounds,
        };
        for (row, _) in self.rows.iter().zip(joins).filter(|(_, joins)| **joins) {
            forest.join(row.polynomial.variables());
        }
        for (monomial, _) in self.objective.terms() {
            forest.join(monomial.factors().iter().copied());
        }
        for applied in &self.applications {
            forest.join([applied.operand, applied.value]);
        }
        let mut sets = indexmap::IndexMap::<Var, Vec<Var>>::new();
        for (var, _) in (0..)
            .zip(&self.bounds)
            .filter(|(_, range)| !range.is_point())
        {
            sets.entry(forest.root(var)).or_default().push(var);
        }
        sets.into_values().collect()
    }

    /// One of the `components`, with the rows that lie within it. The variables keep their numbers.
    /// The objective has the terms that they move, so a term that none moves is in no component.
    pub fn component(&self, variables: &[Var]) -> Self {
        let is_inside = |var: Var| variables.binary_search(&var).is_ok();
        let is_outside = |var: Var| !is_inside(var) && !self.bounds[var as usize].is_point();
        let range = |(var, &range): (Var, &Interval)| match is_inside(var) {
            true => range,
            false => Interval::point(range.lower),
        };
        let rows = self.rows.iter().filter(|row| {
            row.polynomial.variables().any(is_inside) && !row.polynomial.variables().any(is_outside)
        });
        let terms = self.objective.terms().iter().copied();
        Self {
            roles: self.roles.clone(),
            bounds: (0..).zip(&self.bounds).map(range).collect(),
            rows: rows.cloned().collect(),
            applications: (self.applications.iter().copied())
                .filter(|applied| is_inside(applied.operand) || is_inside(applied.value))
                .collect(),
            objective: terms
                .filter(|term| term.0.factors().iter().copied().any(is_inside))
                .collect(),
            decisions: self.decisions.clone(),
            ..Self::new(self.structure.clone(), self.volumes.clone())
        }
    }
}
