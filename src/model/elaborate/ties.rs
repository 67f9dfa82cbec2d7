//! Which limits of a product hold even if it is not made: those on its volume and totals.
//!
//! Such a limit may also name the product's variables, as `volume = 3*batches` does. It ties them to
//! the amounts, so that they too have a value whether or not the product is made.

use crate::algebra::Var;
use crate::model::expression::{Atom, Factor, Member, Reference, Sum};
use crate::model::limit::Comparison;
use crate::model::resolve::{Statement, StatementKind};
use crate::model::symbols::Symbols;
use crate::network::VariableId;
use crate::syntax::Callee;

/// If the limit has `volume` or a total, and outside its totals no per-unit name but the product's
/// variables: the names of those variables.
pub fn on_amounts(link: &Comparison) -> Option<Vec<usize>> {
    let (mut variables, mut has_amount) = (Vec::new(), false);
    for side in &link.sides {
        let mut outside = Vec::new();
        has_amount |= names_outside_totals(&side.sum, &mut outside);
        for name in outside {
            match side.names[name as usize].0 {
                Reference::Member(Member::Volume) => has_amount = true,
                Reference::Member(Member::Variable(name)) => variables.push(name),
                Reference::Member(_) | Reference::Group(_) => return None,
                Reference::Param(_) | Reference::Quantity(_) | Reference::Profit => {}
            }
        }
    }
    has_amount.then_some(variables)
}

pub fn tied_variables(statement: &Statement, symbols: &Symbols) -> Vec<VariableId> {
    let StatementKind::Limit(link) = &statement.kind else {
        return Vec::new();
    };
    let of_owners = |name| {
        (statement.owners.iter())
            .filter_map(move |owner| symbols.variable(name, Some(owner.blend()?)))
    };
    on_amounts(link)
        .into_iter()
        .flatten()
        .flat_map(of_owners)
        .collect()
}

/// Returns whether there is a total.
fn names_outside_totals(sum: &Sum, names: &mut Vec<Var>) -> bool {
    fn visit(factor: &Factor, names: &mut Vec<Var>) -> bool {
        match &factor.atom {
            Atom::Number(_) => false,
            Atom::Name(name) => {
                names.push(*name);
                false
            }
            Atom::Sum(sum) => names_outside_totals(sum, names),
            Atom::Power(parts) => visit(&parts[0], names) | visit(&parts[1], names),
            Atom::Call(call) if call.callee == Callee::Total => true,
            Atom::Call(call) => (call.arguments.iter())
                .fold(false, |found, sum| found | names_outside_totals(sum, names)),
        }
    }
    names.extend(sum.monomials.iter().flat_map(|term| term.0.factors()));
    (sum.products.iter().flatten()).fold(false, |found, factor| found | visit(factor, names))
}
