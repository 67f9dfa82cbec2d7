//! Lists of materials or pools, with `all`, `but` and groups.

use super::names::{Lookup, Namespace, Notes};
use super::place::{Wanted, shadowed_word};
use super::resolved::AllBut;
use crate::model::findings::Findings;
use crate::model::order::dependency_order;
use crate::model::symbols::{Kind, Symbol, Symbols};
use crate::syntax::{Item, List, Name, Route, Statement, Tree};

/// The position of what `name` declares, unless an earlier declaration has taken the name.
pub fn declared_by(symbols: &Symbols, name: Name, kind: Kind) -> Option<usize> {
    (symbols.id(name.text, kind)).filter(|&id| symbols.names(kind)[id].span == name.span)
}

pub fn define_groups<'a>(
    names: &mut Namespace<'a, '_>,
    tree: &Tree<'a>,
    notes: &mut Notes<'a>,
    findings: &mut Findings,
) {
    let symbols = names.symbols;
    let (mut lists, mut uses) = (
        vec![None; names.groups.len()],
        vec![Vec::new(); names.groups.len()],
    );
    for statement in &tree.statements {
        if let Statement::Group(name, list) = statement
            && let Some(id) = declared_by(symbols, *name, Kind::Group)
        {
            let listed = list.names.iter().chain(&list.but);
            uses[id].extend(listed.filter_map(|name| symbols.id(name.text, Kind::Group)));
            lists[id] = Some(list);
        }
    }
    for id in dependency_order(symbols, Kind::Group, &uses, findings) {
        let Some(list) = lists[id] else { continue };
        // A group is of pools if its first name is.
        let kind = match symbols.get(list.names[0].text) {
            Some(Symbol {
                kind: Kind::Pool, ..
            }) => Kind::Pool,
            Some(Symbol {
                kind: Kind::Group,
                id,
            }) => names.groups[id]
                .as_ref()
                .map_or(Kind::Material, |group| group.0),
            _ => Kind::Material,
        };
        names.groups[id] = names.lookup(notes).list(list, kind).map(|ids| (kind, ids));
    }
}

/// Whether the name is the word `all`, in a list of this kind. A declared name that fits wins.
fn is_all(symbols: &Symbols, name: Name, list: &List, kind: Kind) -> bool {
    let is_before_but =
        list.names.len() == 1 && !list.but.is_empty() && name.span == list.names[0].span;
    let wins = |found: Symbol| found.kind == Kind::Group || (found.kind == kind && !is_before_but);
    name.is_word("all") && !symbols.get("all").is_some_and(wins)
}

/// The list of routes or of a group that starts with `all`, and leaves out the fewest materials.
pub fn all_materials<'a>(symbols: &Symbols, tree: &Tree<'a>) -> Option<AllBut<'a>> {
    let (mut routes, mut groups) = (Vec::new(), Vec::new());
    for statement in &tree.statements {
        match statement {
            Statement::Block(block) => {
                routes.extend(block.items.iter().filter_map(|(item, _)| match item {
                    Item::Route(Route::Inputs | Route::Direct, list) => Some(list),
                    _ => None,
                }))
            }
            Statement::Group(_, list) => groups.push(list),
            _ => {}
        }
    }
    let lists = routes.into_iter().chain(groups);
    let lists = lists.filter(|list| is_all(symbols, list.names[0], list, Kind::Material));
    lists.min_by_key(|list| list.but.len()).map(|list| AllBut {
        span: list.names[0].span,
        but: list.but.iter().map(|name| name.text).collect(),
    })
}

impl<'a> Lookup<'a, '_> {
    /// The materials or pools of a list, in ascending order.
    pub fn list(&mut self, list: &List<'a>, kind: Kind) -> Option<Vec<usize>> {
        if let [only] = list.names[..]
            && only.is_word("all")
            && !is_all(self.names.symbols, only, list, kind)
        {
            let hint = "rename it to use the word, or write `\"all\"` to say that it is meant";
            self.notes
                .diagnostics
                .push(shadowed_word(only, "not every one").hint(hint));
        }
        let mut but = list.but.clone();
        but.retain(|name| !self.names.imports.is_unpriced(name.text));
        let (listed, but) = (
            self.union(&list.names, list, kind),
            self.union(&but, list, kind),
        );
        let (mut listed, but) = (listed?, but?);
        listed.retain(|id| but.binary_search(id).is_err());
        if kind == Kind::Material {
            self.notes.left_out.extend(but);
        }
        Some(listed)
    }

    fn union(&mut self, listed: &[Name<'a>], list: &List, kind: Kind) -> Option<Vec<usize>> {
        let (names, mut ids, mut is_valid) = (self.names, Vec::new(), true);
        let kinds = if kind == Kind::Pool {
            &[Kind::Pool]
        } else {
            &[Kind::Material]
        };
        for &name in listed {
            let before = ids.len();
            match (names.symbols.id(name.text, Kind::Group)).map(|id| &names.groups[id]) {
                _ if is_all(names.symbols, name, list, kind) => {
                    ids.extend(0..names.symbols.count(kind))
                }
                Some(None) => is_valid = false,
                Some(Some((of, members))) if *of == kind => {
                    self.symbol(name, Wanted { kinds, words: &[] });
                    ids.extend(members);
                }
                _ => {
                    let symbol = self.expect(name, kinds);
                    is_valid &= symbol.is_some();
                    ids.extend(symbol.map(|symbol| symbol.id));
                }
            }
            self.spend((ids.len() - before).saturating_sub(1), name.span)?;
        }
        ids.sort_unstable();
        ids.dedup();
        is_valid.then_some(ids)
    }
}
