//! An expression graph over the unknowns of a rounding problem.

use crate::algebra::{Function, Polynomial, Var};

/// Each node refers only to earlier nodes.
pub enum Node {
    /// The unknown at this position.
    Unknown(usize),
    Polynomial(Polynomial),
    Function(Function, Var),
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
}

impl Graph {
    pub fn push(&mut self, node: Node) -> Var {
        self.nodes.push(node);
        (self.nodes.len() - 1) as Var
    }

    /// A node with the value of a polynomial in other nodes.
    pub fn node(&mut self, polynomial: Polynomial) -> Var {
        match polynomial.terms() {
            &[(monomial, 1.0)] if monomial.degree() == 1 => monomial.factors()[0],
            _ => self.push(Node::Polynomial(polynomial)),
        }
    }

    /// The same value as a constant, or as a multiple of one node, so that products stay short.
    pub fn factor(&mut self, polynomial: Polynomial) -> Polynomial {
        if polynomial.terms().len() <= 1 && polynomial.degree() <= 1 {
            polynomial
        } else {
            Polynomial::variable(self.node(polynomial))
        }
    }

    pub fn apply(&mut self, function: Function, operand: Polynomial) -> Polynomial {
        let operand = self.node(operand);
        Polynomial::variable(self.push(Node::Function(function, operand)))
    }
}

/// The product of two results of `Graph::factor`.
pub fn product(a: &Polynomial, b: &Polynomial) -> Polynomial {
    a.times(b).expect("factors have degree 1 at most")
}

/// Replaces each variable of a polynomial by a result of `Graph::factor`.
pub fn substitute(
    polynomial: &Polynomial,
    mut factor: impl FnMut(Var) -> Polynomial,
) -> Polynomial {
    let mut terms = Vec::new();
    for (monomial, coefficient) in polynomial.terms() {
        let mut term = Polynomial::constant(*coefficient);
        for &var in monomial.factors() {
            if !term.is_zero() {
                term = product(&term, &factor(var));
            }
        }
        terms.extend(term.terms());
    }
    Polynomial::new(terms)
}
