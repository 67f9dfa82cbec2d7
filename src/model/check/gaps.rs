//! Materials that can reach a limit or the objective, and lack a value that it needs.

use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::model::budget::Budget;
use crate::model::elaborate::{Cause, Elaborated, Gap};
use crate::model::findings::{Findings, as_written, some_of};
use crate::model::imports::Imports;
use crate::model::quantity::{AttributeId, Quantity};
use crate::model::resolve::Resolved;
use crate::model::symbols::{Kind, Symbols};
use crate::network::{Blend, MaterialId};
use crate::table::Value;
use crate::table::advice::{listed, written};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

pub fn check(
    elaborated: &Elaborated,
    resolved: &Resolved,
    imports: &Imports,
    budget: &Budget,
    findings: &mut Findings,
) {
    let Elaborated { model, gaps, .. } = elaborated;
    // Each `Gap`, a set of materials without a value, is checked against each blend once.
    let mut checked = FxHashSet::default();
    let mut check_once = |blend, gap: usize, span| {
        if !findings.is_full()
            && findings.ok(budget.spend(1, span)).is_some()
            && checked.insert((blend, gap))
        {
            check_gap(elaborated, &gaps.all[gap], blend, span, imports, findings);
        }
    };
    for statement in resolved.statements.iter().filter(|_| !gaps.all.is_empty()) {
        statement.visit_quantities(&model.symbols, |quantity, span| {
            if let Quantity::Attribute(blend, id) = quantity {
                gaps.of_attribute[id]
                    .iter()
                    .for_each(|&gap| check_once(blend, gap, span));
            }
        });
    }
    gaps.in_limits
        .iter()
        .for_each(|&(blend, gap, span)| check_once(blend, gap, span));
}

fn check_gap(
    elaborated: &Elaborated,
    gap: &Gap,
    blend: Blend,
    span: Span,
    imports: &Imports,
    findings: &mut Findings,
) {
    let Elaborated { model, reach, .. } = elaborated;
    let name = |material: MaterialId| &*model.materials[material].name;
    let mut lacking = gap.materials.clone();
    lacking.retain(|&material| reach.has(blend, material) && !findings.is_doubtful(name(material)));
    let Some(&first) = lacking.first() else {
        return;
    };
    let names = some_of(lacking.iter().map(|&material| name(material)));
    let blend = as_written(model.blend_name(blend));
    match gap.cause {
        Cause::NotInTable(attribute) => {
            report_table_gap(attribute, &lacking, span, &model.symbols, imports, findings)
        }
        Cause::NotStated(attribute) => {
            let attribute = as_written(&model.attributes[attribute].name);
            findings.push(
                Diagnostic::error("missing-value", format!("`{attribute}` has no value for {names}, which can reach `{blend}`"))
                    .at(span, "needed here")
                    .at(model.materials[first].span, format!("no `{attribute}`"))
                    .hint(format!("add `{attribute} = …` to the material's block; write `{attribute} = 0` if it has none")),
            );
        }
        // A missing value counts as 0 in a mean, so this would only follow from an error that has been reported.
        Cause::Mean(_) if findings.has_errors() => {}
        Cause::Mean(mean) => {
            let error = Diagnostic::error(
                "undefined-value",
                format!("this mean is undefined for {names}, which can reach `{blend}`"),
            )
            .at(mean, "taken of each material alone")
            .hint("a divisor is 0 for that material, or a root or logarithm has no value");
            findings.push(if mean == span {
                error
            } else {
                error.at(span, "needed here")
            });
        }
    }
}

/// A cell that is empty or not a number is an error. A material that is in none of the attribute's tables counts as 0.
fn report_table_gap(
    attribute: AttributeId,
    materials: &[MaterialId],
    limit: Span,
    symbols: &Symbols,
    imports: &Imports,
    findings: &mut Findings,
) {
    let name = &symbols.names(Kind::Attribute)[attribute];
    let wanted: IndexSet<&str> = materials
        .iter()
        .map(|&id| symbols.names(Kind::Material)[id].text.as_str())
        .collect();
    let mut absent = wanted.clone();
    let in_block = |material: &str| {
        format!(
            "material {} {{ {} = 0 }}",
            written(material),
            written(&name.text)
        )
    };
    for table in imports.material_tables() {
        let Some(quality) = table
            .attributes
            .iter()
            .find(|quality| quality.name.text == name.text)
        else {
            continue;
        };
        let mut empty = Vec::new();
        for (row, value) in table
            .rows
            .iter()
            .zip(&quality.values)
            .filter(|(row, _)| wanted.contains(row.name.text.as_str()))
        {
            absent.swap_remove(row.name.text.as_str());
            match value {
                Value::Unread(fault) => findings.push((**fault).clone()),
                Value::Empty => empty.push(&row.name),
                Value::Number(_) => {}
            }
        }
        if let Some(first) = empty.first() {
            let names = listed(empty.iter().map(|name| name.text.as_str()));
            let message = format!(
                "`{}` has no `{}` for {names}",
                table.advice.file,
                shorten(&quality.title)
            );
            let purpose =
                "fill in the cells, or leave those materials out; if empty cells mean none";
            let error =
                Diagnostic::error("table-empty-cell", message).at(quality.name.span, "this column");
            let error = error
                .at(first.span, "is empty for this material")
                .at(limit, "and this needs it");
            findings.push(error.hint(table.advice.paste(purpose, &["empty as 0".to_owned()])));
        }
    }
    let absent: Vec<&str> = wanted
        .into_iter()
        .filter(|material| absent.contains(material))
        .collect();
    if let Some(first) = absent.first() {
        let message = format!(
            "no table gives `{}` for {}, so it counts as 0",
            shorten(&name.text),
            listed(absent.iter().copied())
        );
        let warning = Diagnostic::warning("table-missing-value", message)
            .at(name.span, "this column")
            .at(limit, "limited here");
        findings.push(warning.hint(format!(
            "add the column to their table, or state each value, as in:\n{}",
            in_block(first)
        )));
    }
}
