//! From the graph to the model, which gets only the nodes that something depends on.

use super::graph::{Graph, Node, Whose};
use super::substitute::renamed;
use crate::algebra::{Polynomial, Var};
use crate::model::{Blend, Formula, FormulaId, Model, ProductId, Quantity};
use rustc_hash::{FxHashMap, FxHashSet};

/// A node, and the product with which it lapses. A formula need be defined only where it counts.
type Lapsing = (Var, Option<ProductId>);

/// Adds to `Model::quantities` and `Model::formulas`, each thing once.
#[derive(Default)]
pub struct Emitter {
    positions: FxHashMap<Quantity, Var>,
    formulas: FxHashMap<Lapsing, FormulaId>,
}

impl Emitter {
    pub fn position(&mut self, model: &mut Model, quantity: Quantity) -> Var {
        *self.positions.entry(quantity).or_insert_with(|| {
            model.quantities.push(quantity);
            (model.quantities.len() - 1) as Var
        })
    }

    /// The polynomial over the model's quantities, for a limit that applies `when_made`.
    pub fn emit(
        &mut self,
        graph: &Graph,
        model: &mut Model,
        polynomial: &Polynomial,
        when_made: Option<ProductId>,
    ) -> Polynomial {
        let mut open: Vec<Lapsing> = polynomial.variables().map(|var| (var, when_made)).collect();
        let mut missing = FxHashSet::default();
        while let Some((var, around)) = open.pop() {
            match *graph.node(var) {
                Node::Total(blend, operand) => open.push((operand, product_of(blend))),
                Node::Formula(_, ref operand)
                    if !self.formulas.contains_key(&lapsing(graph, var, around))
                        && missing.insert((var, around)) =>
                {
                    open.extend(operand.variables().map(|inner| (inner, around)))
                }
                _ => {}
            }
        }
        let mut missing: Vec<Lapsing> = missing.into_iter().collect();
        missing.sort_unstable();
        for (var, around) in missing {
            let key = lapsing(graph, var, around);
            if let Node::Formula(function, ref operand) = *graph.node(var)
                && !self.formulas.contains_key(&key)
            {
                let operand = self.over_quantities(graph, model, operand, around);
                self.formulas.insert(key, model.formulas.len());
                model.formulas.push(Formula {
                    function,
                    operand,
                    when_made: key.1,
                    span: graph.span(var),
                });
            }
        }
        self.over_quantities(graph, model, polynomial, when_made)
    }

    /// All formulas below it are in the model.
    fn over_quantities(
        &mut self,
        graph: &Graph,
        model: &mut Model,
        polynomial: &Polynomial,
        around: Option<ProductId>,
    ) -> Polynomial {
        renamed(polynomial, |var| {
            let quantity = match *graph.node(var) {
                Node::Leaf(quantity) => quantity,
                Node::Variable(variable, _) => Quantity::Variable(variable),
                Node::Formula(..) => Quantity::Formula(self.formulas[&lapsing(graph, var, around)]),
                Node::Total(blend, operand) => Quantity::Total(
                    blend,
                    self.formulas[&lapsing(graph, operand, product_of(blend))],
                ),
                Node::OwnVariable(_) => unreachable!("a template is placed before it is emitted"),
            };
            self.position(model, quantity)
        })
    }
}

fn product_of(blend: Blend) -> Option<ProductId> {
    match blend {
        Blend::Product(product) => Some(product),
        Blend::Pool(_) => None,
    }
}

/// A formula lapses with the limit or total `around` it, or else with the product whose names it holds.
fn lapsing(graph: &Graph, var: Var, around: Option<ProductId>) -> Lapsing {
    let scope = graph.scope_of(var);
    let own = match scope.per_unit {
        Whose::One(blend) if scope.per_unit.and(scope.amounts) == scope.per_unit => {
            product_of(blend)
        }
        _ => None,
    };
    (var, around.or(own))
}
