//! A product's priced value, in the variables of the full program.
//!
//! The priced value is the product's part of the objective, plus its part of each shared limit times
//! that limit's price. Only the program of the product alone has these parts, so its variables are
//! identified with those of the full program.

use crate::algebra::{Interval, Polynomial, Var};
use crate::network::{Blend, ProductId};
use crate::program::{Definition, Plan, Problem, Program, Role};
use rustc_hash::FxHashMap;

pub struct PricedValues<'a> {
    problem: &'a dyn Problem,
    /// One for each of `Structure::links`.
    prices: &'a [f64],
    by_role: FxHashMap<Role, Vec<Var>>,
    definitions: FxHashMap<Var, Definition>,
}

/// Whether variables of this role have the same value in a product's program and in the full one. The
/// amounts of a pool do not, since the first counts only what flows to that product.
fn is_identified_by_role(role: Role) -> bool {
    match role {
        Role::Auxiliary(_) | Role::Value(_) | Role::Operand { .. } | Role::Total { .. } => false,
        Role::PoolFraction(..) | Role::Share(..) | Role::Fees(_) | Role::Variable { .. } => true,
        _ => matches!(role.blend(), Some(Blend::Product(_))),
    }
}

/// `None` if one of its variables has no image.
fn mapped(polynomial: &Polynomial, images: &[Option<Var>]) -> Option<Polynomial> {
    let has_image = |var: Var| images[var as usize].is_some();
    polynomial.variables().all(has_image).then(|| {
        let image = |var: Var| images[var as usize].unwrap_or(var);
        let terms = polynomial.terms().iter();
        terms.map(|term| (term.0.renamed(image), term.1)).collect()
    })
}

/// What the row at this position equates the variable to.
fn defining_polynomial(program: &Program, var: Var, row: usize) -> Polynomial {
    let Interval { lower: side, .. } = program.rows[row].allowed;
    let rest = (program.rows[row].polynomial).plus(1.0, &Polynomial::variable(var));
    rest.plus(-side, &Polynomial::constant(1.0))
}

impl<'a> PricedValues<'a> {
    pub fn new(problem: &'a dyn Problem, prices: &'a [f64]) -> Self {
        let mut by_role: FxHashMap<Role, Vec<Var>> = FxHashMap::default();
        for (var, role) in problem.program().variables() {
            by_role.entry(role).or_default().push(var);
        }
        Self {
            problem,
            prices,
            by_role,
            definitions: problem.program().definitions().into_iter().collect(),
        }
    }

    /// `None` if it needs a variable that the full program lacks.
    pub fn of(&self, product: ProductId) -> Option<Polynomial> {
        let part = self.problem.formulate(&Plan {
            only: Some(vec![product]),
            ..Plan::full(self.problem.program().volumes.clone())
        });
        let payments =
            (part.link_parts.iter()).flat_map(|(link, used)| used.scaled_terms(self.prices[*link]));
        let value = part.objective.scaled_terms(1.0).chain(payments).collect();
        mapped(&value, &self.images(&part))
    }

    /// For each variable of the part, the variable of the full program that has its value, if any.
    fn images(&self, part: &Program) -> Vec<Option<Var>> {
        let definitions: FxHashMap<Var, Definition> = part.definitions().into_iter().collect();
        let mut images = vec![None; part.roles.len()];
        // A definition has only earlier variables.
        for (var, role) in part.variables() {
            let candidates = self.by_role.get(&role).map_or(&[][..], Vec::as_slice);
            images[var as usize] = match (candidates, definitions.get(&var)) {
                (&[only], _) if is_identified_by_role(role) => Some(only),
                (_, Some(&definition)) => (candidates.iter().copied())
                    .find(|&other| self.defines(other, (part, var, definition), &images)),
                _ => None,
            };
        }
        images
    }

    /// Whether the full program defines `other` as the part defines its variable.
    fn defines(
        &self,
        other: Var,
        (part, var, definition): (&Program, Var, Definition),
        images: &[Option<Var>],
    ) -> bool {
        match (definition, self.definitions.get(&other)) {
            (Definition::Row(row), Some(&Definition::Row(other_row))) => {
                let full = defining_polynomial(self.problem.program(), other, other_row);
                mapped(&defining_polynomial(part, var, row), images)
                    .is_some_and(|image| image.terms() == full.terms())
            }
            (Definition::Function(applied), Some(Definition::Function(full))) => {
                applied.function == full.function
                    && images[applied.operand as usize] == Some(full.operand)
            }
            _ => false,
        }
    }
}
