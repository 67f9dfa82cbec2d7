//! Goes through the statements that limit something, and the objective.

use super::checker::Checker;
use super::findings::shadowed_word;
use super::link::Link;
use super::place::Place;
use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::model::{Objective, Sense};
use crate::syntax::{Block, BlockKind, Goal, Item, Statement, Tree};

impl<'a> Checker<'a> {
    pub(super) fn add_limits(&mut self, tree: &Tree<'a>) {
        for statement in &tree.statements {
            match statement {
                Statement::Block(block) => self.add_block_limits(block),
                Statement::Require(chain) => {
                    for link in self.links(chain, Place::Portfolio).into_iter().flatten() {
                        self.add_requirement(&link);
                    }
                }
                Statement::RequireOrNone(chain, span) => {
                    self.add_or_none(chain, None, *span);
                }
                _ => {
                    if let Some(table) = self.imports.products(statement) {
                        self.add_specifications(table);
                    } else if let Some(table) = self.imports.materials(statement) {
                        self.add_table_limits(table);
                    }
                }
            }
        }
    }

    fn add_block_limits(&mut self, block: &Block<'a>) {
        let owners = self.known.symbols.owners(block);
        for (item, span) in &block.items {
            match item {
                _ if self.findings.is_full() => return,
                Item::Route(..) | Item::Variable(_) => {}
                Item::Limit(_) if self.property(block.kind, item).is_some() => {}
                Item::Limit(chain) => {
                    for link in self
                        .links(chain, Place::of_block(block.kind))
                        .into_iter()
                        .flatten()
                    {
                        if block.kind != BlockKind::Material {
                            self.warn_of_charge(item, &link);
                        }
                        self.add_link(&link, block.kind, &owners);
                    }
                }
                Item::LimitOrNone(chain) => {
                    self.add_or_none(chain, Some((block.kind, &owners)), *span);
                }
                Item::Within(import) => self.add_within(import, block.kind, &owners, *span),
                Item::AtMost(count, among) => {
                    self.add_count(count, among.as_ref(), block.kind, &owners, *span)
                }
            }
        }
    }

    /// A limit of a pool or product that reads like a charge for each unit.
    fn warn_of_charge(&mut self, item: &Item, link: &Link) {
        let (Some((name, value)), Some(_)) =
            (item.as_assignment(self.known.source), link.constant_side)
        else {
            return;
        };
        let value = shorten(&self.known.source[value.span.start as usize..value.span.end as usize]);
        if name.is_word("cost") {
            self.findings.push(
                Diagnostic::warning("cost-is-a-limit", "this fixes what a unit's materials cost, and adds no charge")
                    .at(link.span, "a limit")
                    .hint(format!("for a charge on each unit, write `fee = {value}`; if the limit is meant, write `{value} = cost`")),
            );
        } else if name.is_word("fee") {
            let hint = "rename it to charge for each unit, or write `\"fee\"` to say that the limit is meant";
            self.findings
                .push(shadowed_word(name, "a limit, and no charge").hint(hint));
        }
    }

    pub(super) fn add_objective(&mut self, tree: &Tree<'a>) {
        let mut first: Option<Span> = None;
        for statement in &tree.statements {
            let Statement::Objective(goal) = statement else {
                continue;
            };
            if let Some(first) = first {
                self.findings.push(
                    Diagnostic::error("duplicate-objective", "a model has only one objective")
                        .at(goal.span, "a second objective")
                        .at(first, "the first")
                        .hint("add them up with weights, or turn one into a `require`"),
                );
            }
            first.get_or_insert(goal.span);
            self.set_objective(goal);
        }
        if first.is_none() && tree.errors.is_empty() && !self.model.products.is_empty() {
            self.findings.push(
                Diagnostic::error("missing-objective", "the model has no objective")
                    .hint("add one, such as `minimize cost` or `maximize profit`"),
            );
        }
    }

    fn set_objective(&mut self, goal: &Goal) -> Option<()> {
        let expanded = self.expanded(Place::Portfolio, std::slice::from_ref(&goal.expression))?;
        self.mark_used(&expanded.uses);
        let mut expression = self.placed(
            &expanded.sides[0],
            &expanded.context,
            |quantity| quantity,
            goal.span,
        )?;
        if expanded.context.is_formula {
            expression = self.emitted(&expression, None);
        }
        let sense = if goal.maximize {
            Sense::Maximize
        } else {
            Sense::Minimize
        };
        self.model.objective = Objective {
            sense,
            expression,
            written: self
                .written(Place::Portfolio, &goal.expression)
                .map(Into::into),
            span: goal.span,
        };
        Some(())
    }
}
