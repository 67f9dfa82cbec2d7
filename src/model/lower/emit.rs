//! From the graph to the model, which gets only the nodes that a limit or the objective depends on.

use super::graph::{Blends, Graph, Host, Node};
use crate::algebra::{Polynomial, Var};
use crate::model::definition::Formula;
use crate::model::quantity::{FormulaId, Quantity};
use crate::network::{Blend, ProductId};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// A node, and the product that must be made for it to count. It need be defined only where it counts.
type Conditional = (Var, Option<ProductId>);

/// Gathers `Model::quantities` and `Model::formulas`, each thing once.
#[derive(Default)]
pub struct Emitter {
    pub quantities: IndexSet<Quantity, FxBuildHasher>,
    pub formulas: Vec<Formula>,
    emitted: FxHashMap<Conditional, FormulaId>,
}

impl Emitter {
    /// The polynomial over the model's quantities, for a limit that applies `when_made`.
    pub fn emit(
        &mut self,
        graph: &Graph,
        polynomial: &Polynomial,
        when_made: Option<ProductId>,
    ) -> Polynomial {
        let formulas = polynomial
            .variables()
            .filter(|&var| matches!(graph.node(var), Node::Formula(..) | Node::Total(..)));
        let mut open: Vec<Conditional> = formulas.map(|var| (var, when_made)).collect();
        let mut missing = FxHashSet::default();
        while let Some((var, outer)) = open.pop() {
            match *graph.node(var) {
                Node::Total(blend, operand) => open.push((operand, product_of(blend))),
                Node::Formula(_, ref operand)
                    if !self.emitted.contains_key(&conditional(graph, var, outer))
                        && missing.insert((var, outer)) =>
                {
                    open.extend(operand.variables().map(|inner| (inner, outer)))
                }
                _ => {}
            }
        }
        let mut missing: Vec<Conditional> = missing.into_iter().collect();
        missing.sort_unstable();
        for (var, outer) in missing {
            let key = conditional(graph, var, outer);
            if let Node::Formula(function, ref operand) = *graph.node(var)
                && !self.emitted.contains_key(&key)
            {
                let operand = self.over_quantities(graph, operand, outer);
                self.emitted.insert(key, self.formulas.len());
                self.formulas.push(Formula {
                    function,
                    operand,
                    when_made: key.1,
                    span: graph.span(var),
                });
            }
        }
        self.over_quantities(graph, polynomial, when_made)
    }

    /// All formulas below it have been emitted.
    fn over_quantities(
        &mut self,
        graph: &Graph,
        polynomial: &Polynomial,
        outer: Option<ProductId>,
    ) -> Polynomial {
        polynomial.renamed(|var| {
            let quantity = match *graph.node(var) {
                Node::Variable(variable, _) => Quantity::Variable(variable),
                Node::Formula(..) => {
                    Quantity::Formula(self.emitted[&conditional(graph, var, outer)])
                }
                Node::Total(blend, operand) => Quantity::Total(
                    blend,
                    self.emitted[&conditional(graph, operand, product_of(blend))],
                ),
                ref leaf => leaf.as_quantity().expect("a limit's nodes have a blend"),
            };
            self.quantities.insert_full(quantity).0 as Var
        })
    }
}

fn product_of(blend: Blend) -> Option<ProductId> {
    match blend {
        Blend::Product(product) => Some(product),
        Blend::Pool(_) => None,
    }
}

/// The node with the product that must be made for it to apply: that of the limit or total around it, or else the one
/// product whose names it holds.
fn conditional(graph: &Graph, var: Var, outer: Option<ProductId>) -> Conditional {
    let dependence = graph.dependence_of(var);
    let inner = match dependence.per_unit {
        one @ Blends::One(Host::Blend(blend)) if one.union(dependence.amounts) == one => {
            product_of(blend)
        }
        _ => None,
    };
    (var, outer.or(inner))
}
