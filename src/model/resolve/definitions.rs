//! What a model defines exactly once: each param, each attribute, and the objective.

use super::lists::declared_by;
use super::names::{Lookup, Namespace, Notes};
use super::place::Place;
use crate::diagnostic::Diagnostic;
use crate::model::expression::Expression;
use crate::model::findings::Findings;
use crate::model::symbols::Kind;
use crate::syntax::{self, Tree};
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use std::sync::Arc;

/// Below this many factors in all, starting threads takes longer than resolving.
const PARALLEL_FACTORS: usize = 50_000;

/// The expression of each param, or of each attribute. These make up nearly all of a large model.
pub fn definitions<'a>(
    names: &Namespace<'a, '_>,
    tree: &Tree<'a>,
    kind: Kind,
    notes: &mut Notes<'a>,
) -> Vec<Option<Arc<Expression>>> {
    let place = if kind == Kind::Param {
        Place::Constant
    } else {
        Place::Attribute
    };
    let written = tree
        .statements
        .iter()
        .filter_map(|statement| match statement {
            syntax::Statement::Param(definition) | syntax::Statement::Attribute(definition) => {
                Some((
                    declared_by(names.symbols, definition.name, kind)?,
                    definition.value.as_ref()?,
                ))
            }
            _ => None,
        });
    let written: Vec<(usize, &syntax::Expression)> = written.collect();
    let resolve = |&(id, expression): &(usize, &syntax::Expression)| {
        let mut notes = Notes::default();
        let mut lookup = Lookup {
            by: Some(kind.symbol(id)),
            ..names.lookup(&mut notes)
        };
        (id, lookup.expression(expression, place), notes)
    };
    let size: usize = written
        .iter()
        .map(|(_, expression)| expression.factors.len())
        .sum();
    let results: Vec<_> = match size < PARALLEL_FACTORS {
        true => written.iter().map(resolve).collect(),
        false => written.par_iter().map(resolve).collect(),
    };
    let mut expressions = vec![None; names.symbols.count(kind)];
    for (id, expression, more) in results {
        expressions[id] = expression.map(Arc::new);
        notes.append(more);
    }
    expressions
}

pub fn check_objectives(tree: &Tree, products: usize, findings: &mut Findings) {
    let mut spans = tree
        .statements
        .iter()
        .filter_map(|statement| match statement {
            syntax::Statement::Objective(goal) => Some(goal.span),
            _ => None,
        });
    match spans.next() {
        Some(first) => findings.extend(spans.map(|span| {
            Diagnostic::error("duplicate-objective", "a model has only one objective")
                .at(span, "a second objective")
                .at(first, "the first")
                .hint("add them up with weights, or turn one into a `require`")
        })),
        None if tree.errors.is_empty() && products > 0 => findings.push(
            Diagnostic::error("missing-objective", "the model has no objective")
                .hint("add one, such as `minimize cost` or `maximize profit`"),
        ),
        None => {}
    }
}
