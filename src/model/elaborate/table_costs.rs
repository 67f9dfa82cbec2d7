//! The costs in tables. A row's faults count only if its material has a route.

use super::stated::Stated;
use crate::diagnostic::{Diagnostic, closest, shorten};
use crate::model::findings::{Findings, as_typed};
use crate::model::imports::Imports;
use crate::model::resolve::Resolved;
use crate::model::symbols::{Kind, Symbols};
use crate::table::{MaterialRow, MaterialTable, advice};

/// `costs` holds those that blocks state.
pub fn add(
    costs: &mut [Stated],
    symbols: &Symbols,
    resolved: &Resolved,
    imports: &Imports,
    findings: &mut Findings,
) {
    let (routed, all) = (&resolved.routed, resolved.all_materials.as_ref());
    let mut unpriced = Vec::new();
    for table in imports.material_tables() {
        for row in &table.rows {
            let Some(material) = symbols.id(&row.name.text, Kind::Material) else {
                continue;
            };
            if routed[material] {
                row.faults
                    .iter()
                    .for_each(|fault| findings.push(fault.clone()));
            }
            match row.cost {
                Some(Ok((cost, span))) if routed[material] && row.faults.is_empty() => {
                    costs[material].state(cost, span, "cost", findings)
                }
                Some(Ok((cost, span))) if costs[material].value().is_none() => {
                    costs[material] = Stated::At(cost, span)
                }
                Some(Ok(_)) => {}
                _ => unpriced.push((material, table, row)),
            }
        }
    }
    // Rows with a faulty cost cell come first: their error says more than that of a table without costs.
    unpriced.sort_by_key(|(.., row)| row.cost.is_none());
    let any_costs = costs.iter().any(|cost| cost.value().is_some());
    let mut taken_in = Vec::new();
    for (material, table, row) in unpriced {
        if costs[material].value().is_some() {
            continue;
        }
        if routed[material] && !findings.table_lost {
            let mut error = no_cost(table, row, any_costs);
            // Two tables may spell a name differently.
            let priced = imports
                .material_tables()
                .flat_map(|table| &table.rows)
                .filter(|other| matches!(other.cost, Some(Ok(_))));
            if error.code == "missing-cost"
                && taken_in.is_empty()
                && !findings.is_full()
                && let Some(near) =
                    closest(&row.name.text, priced.map(|other| other.name.text.as_str()))
            {
                error.message += &format!(", though `{}` has one", shorten(near));
            }
            // A cost that a setting would make readable is not missing.
            let has_hint = matches!(&row.cost, Some(Err(fault)) if fault.hint.is_some());
            if all.is_some() && error.code != "table-header" && !has_hint {
                taken_in.push((row.name.text.as_str(), error));
            } else {
                findings.push(error);
            }
        }
        costs[material] = Stated::At(0.0, row.name.span);
    }
    if let (Some(all), Some((_, first))) = (all, taken_in.first()) {
        let names = all
            .but
            .iter()
            .copied()
            .chain(taken_in.iter().map(|row| row.0));
        let line = names.map(as_typed).collect::<Vec<_>>().join(", ");
        let hint = match taken_in.len() {
            1 => "give it a cost, or leave it out".to_owned(),
            count => {
                format!("{count} materials have no cost; give them one, or leave them out")
            }
        };
        let error = first.clone().at(all.span, "this takes it in");
        findings.push(error.hint(format!("{hint}, with this list:\nall but {line}")));
    }
}

fn no_cost(table: &MaterialTable, row: &MaterialRow, any_costs: bool) -> Diagnostic {
    let name = advice::written(&row.name.text);
    let in_block = format!("material {name} {{ cost = … }}");
    match &row.cost {
        Some(Err(fault)) if fault.hint.is_some() => (**fault).clone(),
        Some(Err(fault)) => (**fault).clone().hint(format!("give `{name}` a cost there, 0 if it is free, or in the model:\n{in_block}")),
        _ if any_costs && !table.speaks_of_money => Diagnostic::error("missing-cost", format!("the material `{name}` has no cost"))
            .at(row.name.span, "declared here")
            .hint(format!("give it a row of the same name in a table of costs, or state it in the model:\n{in_block}")),
        _ => {
            let lines = &table.cost_settings;
            let elsewhere = "give the costs in a second table with the same names, or in `material` blocks";
            let message = format!("`{}` does not say which column has the costs", table.advice.file);
            Diagnostic::error("table-header", message).at(table.header, "the header").hint(match lines.is_empty() {
                true => elsewhere.to_owned(),
                false => table.advice.paste(&format!("{elsewhere}; or, if one has"), lines),
            })
        }
    }
}
