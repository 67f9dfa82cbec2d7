//! From a syntax tree to a checked model: names are resolved and expressions expanded.

mod blocks;
mod checker;
mod completeness;
mod compose;
mod declare;
mod definitions;
mod expand;
mod expansion;
mod findings;
mod fits;
mod formulas;
mod gaps;
mod known;
mod lapses;
mod limits;
mod link;
mod lists;
mod offsets;
mod order;
mod place;
mod reach;
mod resolve;
mod routes;
mod rules;
mod sheets;
mod slips;
mod statements;
mod symbols;
mod tables;
mod variables;
mod within;
mod written;

use super::Model;
use super::imports::Imports;
use crate::diagnostic::Diagnostic;
use crate::syntax::Tree;
use checker::Checker;
use findings::Findings;
pub use findings::as_typed;
use known::Known;

/// The model, unless there is an error, and all diagnostics in the order of the text.
pub fn check<'a>(
    name: &str,
    source: &'a str,
    tree: &Tree<'a>,
    imports: &'a Imports,
    overrides: &[(String, f64)],
) -> (Option<Model>, Vec<Diagnostic>) {
    let mut findings = Findings::after_parsing(tree);
    for diagnostic in &imports.diagnostics {
        findings.push(diagnostic.clone());
    }
    let known = Known::new(
        source,
        declare::declare(source, tree, imports, &mut findings),
    );
    let mut checker = Checker::new(name, overrides, known, imports, findings);
    if !checker.findings.is_full() && checker.check_size() {
        checker.list_declared();
        checker.define_groups(tree);
        checker.add_routes(tree);
        checker.define_params(tree, overrides);
        checker.declare_variables(tree);
        checker.describe_blocks(tree);
        checker.define_table_attributes(tree);
        checker.define_linear_attributes();
        checker.define_attributes(tree);
        checker.add_limits(tree);
        checker.warn_of_percent_in_limits(tree);
        checker.add_objective(tree);
        checker.check_completeness();
    }
    if !checker.findings.has_errors() {
        checker.warn_of_lapsed_totals();
        checker.warn_of_unused();
        checker.warn_of_unused_in_tables();
        checker.move_definitions_to_model();
    }
    let model = (!checker.findings.has_errors()).then_some(checker.model);
    let mut diagnostics = checker.findings.into_diagnostics(&checker.known.symbols);
    for diagnostic in &mut diagnostics {
        sheets::improve_hint(diagnostic, source, imports);
    }
    (model, diagnostics)
}
