//! The costs in tables. A row's faults count only if its material has a route.

use crate::diagnostic::{Diagnostic, closest, shorten};
use crate::model::check::checker::{Checker, Stated};
use crate::model::check::findings::as_typed;
use crate::model::check::symbols::Kind;
use crate::syntax::List;
use crate::table::advice::{self, listed};
use crate::table::{MaterialRow, MaterialTable};

impl Checker<'_> {
    /// For each material, whether a pool or product lists it.
    pub(in crate::model::check) fn routed_materials(&self) -> Vec<bool> {
        let network = &self.model.network;
        let mut routed = vec![false; network.materials];
        for routes in network.pools.iter().chain(&network.products) {
            routes
                .direct
                .iter()
                .for_each(|&material| routed[material] = true);
        }
        routed
    }

    /// Comes after the blocks' costs and the routes. `all` is a list that takes in every material.
    pub(in crate::model::check) fn add_table_costs(
        &mut self,
        costs: &mut [Stated<f64>],
        all: Option<&List>,
    ) {
        let (imports, routed) = (self.imports, self.routed_materials());
        let mut unpriced = Vec::new();
        for table in imports.material_tables() {
            for row in &table.rows {
                let Some(material) = self.id_of(&row.name, Kind::Material) else {
                    continue;
                };
                if routed[material] {
                    row.faults
                        .iter()
                        .for_each(|fault| self.findings.push(fault.clone()));
                }
                match row.cost {
                    Some(Ok((cost, span))) if routed[material] && row.faults.is_empty() => {
                        self.state(&mut costs[material], cost, span, "cost")
                    }
                    Some(Ok(cost)) => costs[material] = costs[material].or(Some(cost)),
                    _ => unpriced.push((material, table, row)),
                }
            }
        }
        // A cell that should have the cost says more than a table that has none.
        unpriced.sort_by_key(|(.., row)| row.cost.is_none());
        let any_costs = costs.iter().any(Option::is_some);
        let mut taken_in = Vec::new();
        for (material, table, row) in unpriced {
            if costs[material].is_some() {
                continue;
            }
            if routed[material] && !self.findings.table_lost {
                let mut error = no_cost(table, row, any_costs);
                // Two tables may spell a name differently.
                let priced = imports
                    .material_tables()
                    .flat_map(|table| &table.rows)
                    .filter(|other| matches!(other.cost, Some(Ok(_))));
                if error.code == "missing-cost"
                    && taken_in.is_empty()
                    && !self.findings.is_full()
                    && let Some(near) =
                        closest(&row.name.text, priced.map(|other| other.name.text.as_str()))
                {
                    error.message += &format!(", though `{}` has one", shorten(near));
                }
                // A cost that a setting would make readable is not missing.
                let has_own_hint = matches!(&row.cost, Some(Err(fault)) if fault.hint.is_some());
                if all.is_some() && error.code != "table-header" && !has_own_hint {
                    taken_in.push((row.name.text.as_str(), error));
                } else {
                    self.findings.push(error);
                }
            }
            costs[material] = Some((0.0, row.name.span));
        }
        if let (Some(all), Some((_, first))) = (all, taken_in.first()) {
            let names = all
                .but
                .iter()
                .map(|name| name.text)
                .chain(taken_in.iter().map(|row| row.0));
            let line = names.map(as_typed).collect::<Vec<_>>().join(", ");
            let hint = match taken_in.len() {
                1 => "give it a cost, or leave it out".to_owned(),
                count => {
                    format!("{count} materials have no cost; give them one, or leave them out")
                }
            };
            let error = first.clone().at(all.names[0].span, "this takes it in");
            self.findings
                .push(error.hint(format!("{hint}, with this list:\nall but {line}")));
        }
    }

    /// One warning for each table, since most have more rows than a model wants.
    pub(in crate::model::check) fn warn_of_unused_in_tables(&mut self) {
        let routed = self.routed_materials();
        for table in self.imports.material_tables() {
            let is_unused = |row: &&MaterialRow| {
                matches!(row.cost, Some(Ok(_)))
                    && !row.is_listed
                    && self
                        .id_of(&row.name, Kind::Material)
                        .is_some_and(|id| !routed[id] && !self.left_out.contains(&id))
            };
            let unused: Vec<&MaterialRow> = table.rows.iter().filter(is_unused).collect();
            if let Some(first) = unused.first() {
                let names = listed(unused.iter().map(|row| row.name.text.as_str()));
                let message = format!("no pool or product uses {names} of `{}`", table.advice.file);
                let hint = "list them after `inputs` or `direct`, or write `direct all`";
                self.findings.push(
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
                if self
                    .id_of(&quality.name, Kind::Attribute)
                    .is_some_and(|id| !self.known.attributes[id].used)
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
                    self.findings.push(
                        Diagnostic::warning("unused-attribute", message)
                            .at(quality.name.span, "only reported")
                            .hint(hint),
                    );
                }
            }
        }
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
