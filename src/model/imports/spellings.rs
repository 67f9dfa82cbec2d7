//! Collects the names in a model's text, before its tables are read.

use crate::syntax::{BlockKind, Item, List, Name, Statement, Tree};
use crate::table::{Declared, Spellings};
use rustc_hash::FxHashSet;

pub fn spellings<'a>(source: &'a str, tree: &Tree<'a>) -> Spellings<'a> {
    let mut spellings = Spellings::default();
    let mut lists: Vec<&List> = Vec::new();
    let mut expressions = tree.expressions();
    for statement in &tree.statements {
        match statement {
            Statement::Block(block) => {
                let names = block.names.iter().map(|name| name.text);
                let kind = match block.kind {
                    BlockKind::Material => Declared::Material,
                    BlockKind::Pool => Declared::Share,
                    BlockKind::Product => Declared::Other,
                };
                spellings
                    .declared
                    .extend(names.clone().map(|name| (name, kind)));
                spellings
                    .listed
                    .extend(names.filter(|_| kind == Declared::Material));
                spellings.describes_each_row |=
                    kind == Declared::Material && block.names.is_empty();
                for (item, _) in &block.items {
                    match item {
                        Item::Route(_, list) | Item::AtMost(_, Some(list)) => lists.push(list),
                        Item::Variable(variable) => {
                            spellings
                                .declared
                                .insert(variable.name.text, Declared::Other);
                        }
                        Item::LimitOrNone(chain) => expressions.extend(&chain.sides),
                        _ => {}
                    }
                }
            }
            Statement::Group(name, list) => {
                spellings.declared.insert(name.text, Declared::Share);
                lists.push(list);
            }
            Statement::Variable(variable) => {
                spellings
                    .declared
                    .insert(variable.name.text, Declared::Other);
            }
            Statement::Param(definition) | Statement::Attribute(definition) => {
                spellings
                    .declared
                    .insert(definition.name.text, Declared::Other);
            }
            _ => {}
        }
    }
    spellings.wanted = spellings.listed.clone();
    for list in lists {
        let texts = |names: &[Name<'a>]| -> FxHashSet<&str> {
            names.iter().map(|name| name.text).collect()
        };
        let (names, but) = (texts(&list.names), texts(&list.but));
        spellings.listed.extend(names.union(&but));
        spellings.wanted.extend(names);
        if list.names.iter().any(|name| name.is_word("all")) {
            spellings
                .all_but
                .get_or_insert(but.clone())
                .retain(|name| but.contains(name));
        }
    }
    for expression in expressions {
        expression.visit_names(&mut |span| {
            let name = Name::at(source, span);
            spellings.uses_prices |= name.is_word("revenue") || name.is_word("profit");
            if !name.is_built_in() && !name.is_word("price") {
                spellings.add(name.text);
            }
        });
    }
    spellings
}
