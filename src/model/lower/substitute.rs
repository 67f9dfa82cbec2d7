//! An expression with something else in place of its leaves: one blend's, or one material's values.

use super::arithmetic::Builder;
use super::fault::{Built, Fault};
use super::graph::{Blends, Host, Node};
use crate::algebra::{Monomial, Polynomial, Var};
use crate::diagnostic::Span;
use crate::model::quantity::Quantity;
use crate::network::{Blend, MaterialId};
use rustc_hash::FxHashMap;

impl Builder<'_> {
    /// The formula of an attribute, with `blend` in place of `Host::Any`.
    pub fn in_blend(&mut self, formula: &Polynomial, blend: Blend) -> Built {
        let (host, mut copies) = (Host::Blend(blend), FxHashMap::default());
        let is_generic = |var| self.graph.dependence_of(var).per_unit == Blends::One(Host::Any);
        for var in self.graph.below(formula, is_generic) {
            let node = match *self.graph.node(var) {
                Node::Fraction(_, material) => Node::Fraction(host, material),
                Node::Attribute(_, attribute) => Node::Attribute(host, attribute),
                Node::AnyVariable(name) => {
                    let id = self
                        .env
                        .symbols
                        .variable(name, Some(blend))
                        .ok_or(Fault::NoVariable(blend, name))?;
                    Node::Variable(id, self.env.variables[id].when_made)
                }
                Node::Formula(function, ref operand) => Node::Formula(
                    function,
                    operand.renamed(|var| *copies.get(&var).unwrap_or(&var)),
                ),
                Node::Variable(..) | Node::Quantity(_) | Node::Total(..) => continue,
            };
            copies.insert(var, self.add(node, self.graph.span(var))?);
        }
        self.spend(formula.terms().len())?;
        Ok(formula.renamed(|var| *copies.get(&var).unwrap_or(&var)))
    }

    /// Σ fraction × the value for that material alone, and the materials that have no such value.
    pub fn mean(
        &mut self,
        host: Host,
        argument: &Polynomial,
        span: Span,
    ) -> Built<(Polynomial, Vec<MaterialId>)> {
        let nodes = self.graph.below(argument, |var| {
            self.graph.dependence_of(var).per_unit != Blends::None
        });
        let (mut terms, mut undefined) = (Vec::new(), Vec::new());
        for material in 0..self.env.materials.len() {
            match self.for_pure_material(material, argument, &nodes, span) {
                Ok(value) => {
                    let fraction =
                        Polynomial::variable(self.add(Node::Fraction(host, material), span)?);
                    terms.extend(
                        self.product(vec![(fraction, span), (value, span)], span)?
                            .terms(),
                    );
                }
                Err(Fault::Undefined(..) | Fault::DivisionByZero | Fault::Overflow) => {
                    undefined.push(material)
                }
                Err(fault) => return Err(fault),
            }
        }
        Ok((self.sum(terms)?, undefined))
    }

    /// `nodes` are those below `argument` that depend on the blend.
    fn for_pure_material(
        &mut self,
        material: MaterialId,
        argument: &Polynomial,
        nodes: &[Var],
        span: Span,
    ) -> Built {
        self.spend(nodes.len())?;
        let mut values = FxHashMap::default();
        for &var in nodes {
            let value = match self.graph.node(var).clone() {
                Node::Fraction(_, other) => Polynomial::constant(f64::from(other == material)),
                Node::Attribute(_, id) => {
                    Polynomial::constant(self.env.cubic(id).at_unit_vector(material as Var))
                }
                Node::Quantity(Quantity::UnitCost(_)) => {
                    Polynomial::constant(self.env.materials[material].cost)
                }
                Node::Quantity(_) | Node::Total(..) => return Err(Fault::NotOfMaterial),
                Node::Variable(..) | Node::AnyVariable(_) => continue,
                Node::Formula(function, operand) => {
                    let span = self.graph.span(var);
                    let operand = self.with_values(&operand, &values, span)?;
                    match function {
                        Some(function) => self.apply(function, operand, span)?,
                        None => operand,
                    }
                }
            };
            values.insert(var, value);
        }
        self.with_values(argument, &values, span)
    }

    fn with_values(
        &mut self,
        polynomial: &Polynomial,
        values: &FxHashMap<Var, Polynomial>,
        span: Span,
    ) -> Built {
        let mut terms: Vec<(Monomial, f64)> = Vec::new();
        for &(monomial, c) in polynomial.terms() {
            let value = |var: &Var| {
                values
                    .get(var)
                    .cloned()
                    .unwrap_or_else(|| Polynomial::variable(*var))
            };
            let factors = monomial.factors().iter().map(|var| (value(var), span));
            terms.extend(self.product(factors.collect(), span)?.scaled_terms(c));
        }
        self.sum(terms)
    }
}
