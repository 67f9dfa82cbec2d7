//! Puts a first model together, of as many of the tables as can be read.

use super::attributes::Attributes;
use super::inventory::Inventory;
use super::product::{constraints, product};
use super::script::{Loader, Script};
use super::setup::{File, Setup};
use super::statements::{left_out, materials_statement, products_statement};
use super::survey::{Surveyed, Use, survey};
use crate::diagnostic::{Diagnostic, Source};

pub struct Starter {
    pub text: String,
    /// What the user should check in the model, a sentence each.
    pub notes: Vec<String>,
    /// The number of materials that the product may use.
    pub materials: usize,
    pub attributes: usize,
    /// Whether the model loads without an error.
    pub loads: bool,
}

/// An error points into the source that comes with it. If no choice of tables gives a model that
/// loads, the one for all of them is returned, so that the caller can show its errors.
pub fn starter(files: &[File], load: Loader) -> Result<Starter, Box<(Diagnostic, Source)>> {
    let (mut tables, attributes) = survey(files);
    if materials(&tables).is_empty() {
        return Err(no_materials(tables, files[0]));
    }
    let mut inventory = inventory(&tables);
    if inventory.usable().next().is_some() && inventory.volume().is_none() {
        let cause = "no blend can meet these limits, if they are limits";
        tables
            .iter_mut()
            .for_each(|table| table.setup.ignore_limits(cause));
        inventory = self::inventory(&tables);
    }
    let mut script = model(&tables, &inventory, &attributes);
    let mut loads = load(&script.text()).is_ok();
    if !loads && leave_out_what_fails(&mut tables, &attributes, load) {
        inventory = self::inventory(&tables);
        script = model(&tables, &inventory, &attributes);
        loads = load(&script.text()).is_ok();
    }
    if loads {
        script.try_offers(load);
    }
    Ok(Starter {
        loads,
        text: script.text(),
        notes: script.notes,
        materials: inventory.usable().count(),
        attributes: inventory.ranges.len(),
    })
}

fn materials<'t, 'f>(tables: &'t [Surveyed<'f>]) -> Vec<&'t Setup<'f>> {
    let giving = tables
        .iter()
        .filter(|table| matches!(table.use_as, Use::Materials));
    giving.map(|table| &table.setup).collect()
}

fn inventory(tables: &[Surveyed]) -> Inventory {
    Inventory::read(&materials(tables)).unwrap_or_default()
}

fn no_materials(tables: Vec<Surveyed>, first: File) -> Box<(Diagnostic, Source)> {
    let refused = tables.into_iter().find_map(|table| match table.use_as {
        Use::Unreadable(refusal) => Some((table.setup.file, *refusal)),
        _ => None,
    });
    let (file, (error, text)) = refused.unwrap_or_else(|| {
        let message = format!("`{}` is not a table of materials", first.path.display());
        let hint = "give a table with a row or a column for each material too";
        (
            first,
            (
                Diagnostic::error("table-header", message).hint(hint),
                String::new(),
            ),
        )
    });
    Box::new((
        error,
        Source {
            path: file.path.to_owned(),
            text,
        },
    ))
}

/// Takes the tables in one by one. One with which the model does not load is tried without its
/// columns of limits, and else left out. Returns whether two materials are left to blend.
fn leave_out_what_fails(tables: &mut [Surveyed], attributes: &Attributes, load: Loader) -> bool {
    let mut pending: Vec<usize> = (0..tables.len())
        .filter(|&at| matches!(tables[at].use_as, Use::Materials))
        .collect();
    pending.sort_by_key(|&at| {
        !Inventory::read(&[&tables[at].setup]).is_some_and(|alone| alone.has_costs)
    });
    pending
        .iter()
        .for_each(|&at| tables[at].use_as = Use::Unrelated);
    let loads = |tables: &[Surveyed]| load(&model(tables, &inventory(tables), attributes).text());
    for at in pending {
        tables[at].use_as = Use::Materials;
        if let Err(error) = loads(tables) {
            tables[at].setup.ignore_limits(&error);
            if loads(tables).is_err() {
                let error = Diagnostic::error("table-header", error);
                tables[at].use_as = Use::Unreadable(Box::new((error, String::new())));
            }
        }
    }
    inventory(tables).usable().count() > 1
}

fn model(tables: &[Surveyed], inventory: &Inventory, attributes: &Attributes) -> Script {
    let mut script = Script::default();
    script.comment("The cheapest blend of these materials. Check how their columns are read, then set your limits.");
    script.line("", None);
    let mut position = 0;
    for table in tables {
        match table.use_as {
            Use::Materials => {
                materials_statement(&mut script, &table.setup, inventory, position);
                position += 1;
            }
            _ => left_out(&mut script, table),
        }
    }
    if !inventory.has_costs {
        script
            .notes
            .push("no column of costs was found, so each material costs 1".to_owned());
    }
    script.line("", None);
    let excluded = product(&mut script, inventory, |script| {
        for setup in materials(tables) {
            constraints(script, setup, attributes);
        }
    });
    for table in tables {
        products_statement(&mut script, table, attributes, inventory, &excluded);
    }
    script.line("", None);
    script.line("minimize cost", None);
    script
}
