//! The decisions that are no flows.

use super::checker::{Checker, conflicting_values};
use super::findings::misplaced_statement;
use super::known::Need;
use super::symbols::Kind;
use crate::algebra::Interval;
use crate::diagnostic::Diagnostic;
use crate::model::{ProductId, Variable};
use crate::syntax::{self, BlockKind, Statement, Tree};
use rustc_hash::FxHashMap;

/// A variable takes about as much memory as this many terms.
const VARIABLE_COST: usize = 8;

impl<'a> Checker<'a> {
    pub(super) fn declare_variables(&mut self, tree: &Tree<'a>) {
        let mut declared = FxHashMap::default();
        for statement in &tree.statements {
            match statement {
                Statement::Variable(variable) => {
                    self.declare_variable(variable, &[None], &mut declared)
                }
                Statement::Block(block) if block.kind == BlockKind::Product => {
                    let owners: Vec<_> = self
                        .known
                        .symbols
                        .owners(block)
                        .into_iter()
                        .map(Some)
                        .collect();
                    block.variables().for_each(|variable| {
                        self.declare_variable(variable, &owners, &mut declared)
                    });
                }
                Statement::Block(block) => {
                    for variable in block.variables() {
                        let hint = "a variable is declared in a product, or at the top level";
                        self.findings
                            .push(misplaced_statement(variable.name.span).hint(hint));
                    }
                }
                _ => {}
            }
        }
        for (id, name) in self.known.variables.iter_mut().enumerate() {
            name.own.sort_unstable();
            name.slot
                .needs
                .extend(name.top.is_none().then_some(Need::Variable(id)));
        }
        self.model.product_variables = self
            .known
            .variables
            .iter()
            .map(|name| name.own.clone())
            .collect();
        self.model.network.variables = self.model.variables.len();
    }

    fn declare_variable(
        &mut self,
        written: &syntax::Variable,
        owners: &[Option<ProductId>],
        declared: &mut FxHashMap<(usize, Option<ProductId>), usize>,
    ) {
        let span = written.name.span.to(written.ends[1].span);
        let name = self.known.symbols.id(written.name.text, Kind::Variable);
        let (Some(range), Some(name)) = (self.range_of(written), name) else {
            return;
        };
        if !self.spend(VARIABLE_COST * owners.len(), span) {
            return;
        }
        for &product in owners {
            let variable = Variable {
                name: written.name.text.to_owned(),
                product,
                when_made: product,
                range,
                whole: written.whole,
                span,
            };
            let next = self.model.variables.len();
            let id = *declared.entry((name, product)).or_insert(next);
            if let Some(earlier) = self.model.variables.get(id) {
                let (later, first) = (described(&variable), described(earlier));
                if later != first {
                    self.findings.push(conflicting_values(
                        "variable's range",
                        (&later, span),
                        (&first, earlier.span),
                    ));
                }
                continue;
            }
            match product {
                Some(product) => self.known.variables[name].own.push((product, id)),
                None => self.known.variables[name].top = Some(id),
            }
            self.model.variables.push(variable);
        }
    }

    fn range_of(&mut self, written: &syntax::Variable) -> Option<Interval> {
        let [low, high] = written.ends.each_ref().map(|end| self.constant(end));
        let (low, high) = (low?, high?);
        // An end such as 0.1*30 is whole but for rounding.
        let slack = |end: f64| 4.0 * f64::EPSILON * end.abs().min(1e12);
        let range = match written.whole {
            true => Interval::new(
                (low - slack(low)).ceil() + 0.0,
                (high + slack(high)).floor() + 0.0,
            ),
            false => Interval::new(low, high),
        };
        if range.lower <= range.upper {
            return Some(range);
        }
        let hint = if low > high {
            "the least value comes first"
        } else {
            "no whole number lies between them"
        };
        self.findings.push(
            Diagnostic::error("empty-range", "this variable has no value to take")
                .at(
                    written.ends[0].span.to(written.ends[1].span),
                    format!("from {low} to {high}"),
                )
                .hint(hint),
        );
        None
    }
}

fn described(variable: &Variable) -> String {
    let whole = if variable.whole { ", whole" } else { "" };
    format!(
        "{} to {}{whole}",
        variable.range.lower, variable.range.upper
    )
}
