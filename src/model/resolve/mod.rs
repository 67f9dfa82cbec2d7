//! The first pass: from the syntax tree and the tables to statements over symbols.
//!
//! Every name is looked up here, once. Later passes see neither the syntax tree nor the text of a
//! name. A statement with an error is left out, and the rest of the model is still resolved.

mod declare;
mod definitions;
mod expressions;
mod lists;
mod names;
mod place;
mod references;
mod resolved;
mod routes;
mod settings;
mod statements;
mod table_hints;
mod tables;
mod unknown;

pub use resolved::{
    AttributeSource, CodingSettings, Property, Resolved, Statement, StatementKind, scopes,
};

use super::budget::Budget;
use super::findings::Findings;
use super::imports::Imports;
use super::symbols::Symbols;
use crate::syntax::Tree;
use names::{Namespace, Notes};

/// The statements are absent if the model is too large, or has too many errors, to go on.
pub fn resolve<'a>(
    source: &'a str,
    tree: &Tree<'a>,
    imports: &'a Imports,
    budget: &Budget,
    findings: &mut Findings,
) -> (Symbols, Option<Resolved<'a>>) {
    let (mut symbols, attributes) = declare::declare(source, tree, imports, budget, findings);
    if findings.is_full() || findings.ok(declare::check_size(&symbols)).is_none() {
        return (symbols, None);
    }
    let mut notes = Notes::default();
    let mut names = Namespace::new(source, &symbols, imports, budget);
    lists::define_groups(&mut names, tree, &mut notes, findings);
    names.network = routes::network(&names, tree, &mut notes, findings);
    let resolved = statements::resolve(names, tree, attributes, &mut notes, findings);
    symbols.uses = notes.finish(&symbols, imports, findings);
    (symbols, Some(resolved))
}
