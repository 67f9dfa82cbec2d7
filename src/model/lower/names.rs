//! The nodes that a name stands for.

use super::arithmetic::Builder;
use super::environment::Form;
use super::fault::{Built, Fault};
use super::graph::{Host, Node};
use crate::algebra::Polynomial;
use crate::diagnostic::Span;
use crate::model::expression::{Member, Reference, Scope};
use crate::model::quantity::Quantity;
use crate::network::Part;

impl Builder<'_> {
    pub(super) fn reference(&mut self, reference: &Reference, scope: Scope, span: Span) -> Built {
        let node = match *reference {
            Reference::Param(param) => {
                return self.env.params[param]
                    .map(Polynomial::constant)
                    .ok_or(Fault::Reported);
            }
            Reference::Profit => {
                let [revenue, cost] = [Quantity::Revenue, Quantity::Cost]
                    .map(|total| self.graph.add(Node::Quantity(total), span));
                return self.plus(
                    &Polynomial::variable(revenue),
                    -1.0,
                    &Polynomial::variable(cost),
                );
            }
            Reference::Group(ref members) => {
                let mut terms = Vec::new();
                for member in members {
                    terms.extend(self.reference(member, scope, span)?.terms());
                }
                return self.sum(terms);
            }
            Reference::Quantity(quantity) => self.node_of(quantity),
            Reference::Member(member) => match (
                member.in_scope(scope, self.env.symbols),
                member,
                scope.blend,
            ) {
                (Some(quantity), ..) => self.node_of(quantity),
                (_, Member::Variable(name), Some(blend)) => {
                    return Err(Fault::NoVariable(blend, name));
                }
                (_, Member::Variable(name), None) => Node::AnyVariable(name),
                (_, Member::Share(Part::Material(material)), _) => {
                    Node::Fraction(Host::Any, material)
                }
                (_, Member::Attribute(id), _) => Node::Attribute(Host::Any, id),
                _ => unreachable!("resolution allows no other member in a definition"),
            },
        };
        if let Node::Attribute(host, id) = node
            && let Form::Formula(formula) =
                self.env.attributes[id].as_ref().ok_or(Fault::Reported)?
        {
            return match host {
                Host::Any => self.sum(formula.terms().to_vec()),
                Host::Blend(blend) => self.in_blend(formula, blend),
            };
        }
        Ok(Polynomial::variable(self.graph.add(node, span)))
    }

    fn node_of(&self, quantity: Quantity) -> Node {
        match quantity {
            Quantity::Fraction(blend, material) => Node::Fraction(Host::Blend(blend), material),
            Quantity::Attribute(blend, id) => Node::Attribute(Host::Blend(blend), id),
            Quantity::Variable(id) => Node::Variable(id, self.env.variables[id].when_made),
            _ => Node::Quantity(quantity),
        }
    }
}
