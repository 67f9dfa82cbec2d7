//! What a model declares and never uses.

use crate::diagnostic::{Diagnostic, closest};
use crate::model::definition::Model;
use crate::model::expression::{Member, Reference};
use crate::model::findings::{Findings, as_written};
use crate::model::imports::Imports;
use crate::model::quantity::Quantity;
use crate::model::resolve::{AttributeSource, Resolved};
use crate::model::symbols::{Kind, Symbol, Symbols};
use crate::network::MaterialId;
use crate::table::MaterialRow;
use crate::table::advice::{self, listed};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn warn(model: &Model, resolved: &Resolved, imports: &Imports, findings: &mut Findings) {
    let (symbols, used) = (&*model.symbols, used_symbols(model));
    let mut is_drawn = vec![false; model.pools.len()];
    let mut open: Vec<_> = model
        .network
        .products
        .iter()
        .flat_map(|routes| &routes.pools)
        .collect();
    while let Some(&pool) = open.pop() {
        if !std::mem::replace(&mut is_drawn[pool], true) {
            open.extend(&model.network.pools[pool].pools);
        }
    }
    for kind in [
        Kind::Material,
        Kind::Pool,
        Kind::Attribute,
        Kind::Param,
        Kind::Variable,
    ] {
        for (id, name) in symbols.names(kind).iter().enumerate() {
            let unused = |noun| format!("the {noun} `{}` is never used", as_written(&name.text));
            let warning = match kind {
                _ if imports.is_in_materials(name.span) => continue,
                Kind::Material if is_unlisted(resolved, id) => {
                    Diagnostic::warning("unused-material", unused("material"))
                        .hint("list it after `inputs` in a pool, or after `direct` in a product")
                }
                Kind::Pool if !is_drawn[id] => Diagnostic::warning("unused-pool", unused("pool"))
                    .hint("list it after `from` in a product; its limits apply all the same"),
                _ if used.contains(&kind.symbol(id)) => continue,
                Kind::Attribute => Diagnostic::warning("unused-attribute", unused("attribute"))
                    .hint(unused_attribute_hint(
                        &name.text,
                        matches!(resolved.attributes[id], AttributeSource::Values),
                    )),
                Kind::Param => Diagnostic::warning("unused-param", unused("param")),
                Kind::Variable => Diagnostic::warning("unused-variable", unused("variable"))
                    .hint("no limit or objective depends on it, so any value will do"),
                _ => continue,
            };
            findings.push(warning.at(name.span, "declared here"));
        }
    }
    warn_in_tables(symbols, &used, resolved, imports, findings);
}

fn is_unlisted(resolved: &Resolved, material: MaterialId) -> bool {
    !resolved.routed[material] && !resolved.left_out.contains(&material)
}

/// The symbols that a statement names, directly or through definitions. A param in any attribute counts as used, since
/// every attribute is reported.
fn used_symbols(model: &Model) -> FxHashSet<Symbol> {
    let (mut named_by, mut open): (FxHashMap<Symbol, Vec<Symbol>>, _) =
        (FxHashMap::default(), Vec::new());
    for named in &model.symbols.uses {
        match named.by {
            Some(by) if (by.kind, named.symbol.kind) != (Kind::Attribute, Kind::Param) => {
                named_by.entry(by).or_default().push(named.symbol)
            }
            _ => open.push(named.symbol),
        }
    }
    // The terms of a fit name variables too, but only elaboration reads them.
    for (id, attribute) in model.attributes.iter().enumerate() {
        let variables = (attribute
            .expression
            .iter()
            .flat_map(|expression| &expression.names))
        .filter_map(|name| match name.0 {
            Reference::Member(Member::Variable(name)) => Some(Kind::Variable.symbol(name)),
            Reference::Quantity(Quantity::Variable(id)) => {
                model.symbols.get(&model.variables[id].name)
            }
            _ => None,
        });
        named_by
            .entry(Kind::Attribute.symbol(id))
            .or_default()
            .extend(variables);
    }
    let mut used = FxHashSet::default();
    while let Some(symbol) = open.pop() {
        used.insert(symbol);
        open.extend(named_by.remove(&symbol).into_iter().flatten());
    }
    used
}

/// The hint for an unused attribute. A value in a material's block may be a mistyped cost or limit.
fn unused_attribute_hint(name: &str, is_value: bool) -> String {
    match (name, closest(name, ["cost", "usage", "fraction"])) {
        ("fee", _) if is_value => {
            "a fee belongs in a pool or product; in a material, add it to `cost`".to_owned()
        }
        ("min" | "max" | "available" | "stock" | "supply", _) if is_value => {
            "a limit on a material is written `usage <= …` or `fraction <= …`".to_owned()
        }
        (_, Some(word)) if is_value => format!("did you mean `{word}`?"),
        _ => "no limit or objective depends on it, so it is only reported".to_owned(),
    }
}

/// One warning for each table, since most have more rows than a model wants.
fn warn_in_tables(
    symbols: &Symbols,
    used: &FxHashSet<Symbol>,
    resolved: &Resolved,
    imports: &Imports,
    findings: &mut Findings,
) {
    for table in imports.material_tables() {
        let is_unused = |row: &&MaterialRow| {
            matches!(row.cost, Some(Ok(_)))
                && !row.is_listed
                && symbols
                    .id(&row.name.text, Kind::Material)
                    .is_some_and(|id| is_unlisted(resolved, id))
        };
        let unused: Vec<&MaterialRow> = table.rows.iter().filter(is_unused).collect();
        if let Some(first) = unused.first() {
            let names = listed(unused.iter().map(|row| row.name.text.as_str()));
            let message = format!("no pool or product uses {names} of `{}`", table.advice.file);
            let hint = "list them after `inputs` or `direct`, or write `direct all`";
            findings.push(
                Diagnostic::warning("unused-material", message)
                    .at(first.name.span, "declared here")
                    .hint(hint),
            );
        }
        for quality in table
            .attributes
            .iter()
            .filter(|quality| !quality.possible_limits.is_empty())
        {
            if symbols
                .id(&quality.name.text, Kind::Attribute)
                .is_some_and(|id| !used.contains(&Kind::Attribute.symbol(id)))
            {
                let message = format!(
                    "{}: this is read as an attribute, which nothing uses",
                    quality.name.place
                );
                let lines = quality.possible_limits.iter();
                let lines: Vec<String> = lines
                    .map(|limit| advice::alias(&quality.title, limit.words()))
                    .collect();
                let hint = table
                    .advice
                    .paste("if it is a limit on each material", &lines);
                findings.push(
                    Diagnostic::warning("unused-attribute", message)
                        .at(quality.name.span, "only reported")
                        .hint(hint),
                );
            }
        }
    }
}
