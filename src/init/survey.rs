//! Finds the tables in the files, and decides what each is to the model.

use super::attributes::Attributes;
use super::blocks;
use super::layout::Outline;
use super::setup::{File, Refusal, Setup};
use super::solver_sheet;
use super::specifications::{self, Specifications};
use crate::table::grid::Row;
use crate::table::heading::fold;
use crate::table::workbook;
use rustc_hash::FxHashSet;

/// What the model does with a table.
pub enum Use {
    Materials,
    /// It holds nothing but specifications.
    Products,
    Fit,
    /// The table has no costs, and shares no name with a table that has costs.
    Unrelated,
    /// The table gives prices for materials that another table has priced.
    PricedTwice,
    SolverReport,
    HiddenSheet,
    Unreadable(Refusal),
}

pub struct Surveyed<'f> {
    /// The settings that read it as a table of materials.
    pub setup: Setup<'f>,
    pub use_as: Use,
    /// How to read the specifications in it, if it has any.
    pub specifications: Option<Specifications<'f>>,
}

/// A table that has been read by itself.
struct Found<'f> {
    /// The setup with the table's header and shape, but not yet its orientation or its column of names.
    shaped: Setup<'f>,
    outline: Option<Outline>,
    table: Surveyed<'f>,
}

impl Found<'_> {
    /// Its outline, if it gives materials.
    fn materials(&self) -> Option<&Outline> {
        self.outline
            .as_ref()
            .filter(|_| matches!(self.table.use_as, Use::Materials))
    }
}

/// One for each table of each text file and worksheet, and the attributes of those that give materials.
pub fn survey<'f>(files: &[File<'f>]) -> (Vec<Surveyed<'f>>, Attributes) {
    let mut found: Vec<Found> = Vec::new();
    for &file in files {
        let (setup, sheets) = (Setup::new(file), workbook::sheet_names(file.bytes));
        let visible = sheets.iter().filter(|sheet| sheet.1).count();
        if visible < 2 {
            let sheet = sheets
                .iter()
                .find(|sheet| sheet.1)
                .map(|sheet| sheet.0.clone());
            found.extend(tables_of(&Setup {
                sheet,
                ..setup.clone()
            }));
        }
        for (name, is_visible) in &sheets {
            match is_visible {
                true if visible < 2 => {}
                true => found.extend(tables_of(&setup.in_sheet(name))),
                false => found.push(left_out(setup.in_sheet(name), Use::HiddenSheet)),
            }
        }
    }
    let priced = choose_prices(&mut found);
    join(&mut found, priced);
    let names = found
        .iter()
        .filter_map(Found::materials)
        .flat_map(|outline| &outline.names);
    let mut attributes = Attributes::new(names.cloned().collect());
    let mut tables: Vec<Surveyed> = found.into_iter().map(|found| found.table).collect();
    for table in &mut tables {
        let complete = match table.use_as {
            Use::Materials => table
                .setup
                .with_roles()
                .and_then(|setup| attributes.add(&setup)),
            Use::Unrelated | Use::PricedTwice => table.setup.with_roles(),
            _ => continue,
        };
        match complete {
            Ok(setup) => table.setup = setup,
            Err(refusal) => table.use_as = Use::Unreadable(refusal),
        }
    }
    (tables, attributes)
}

fn left_out(setup: Setup, use_as: Use) -> Found {
    Found {
        shaped: setup.clone(),
        outline: None,
        table: Surveyed {
            setup,
            use_as,
            specifications: None,
        },
    }
}

/// A `range` is written only where it is needed: for one of several tables, or to find the costs.
fn tables_of<'f>(sheet: &Setup<'f>) -> Vec<Found<'f>> {
    let rows = sheet.rows();
    if solver_sheet::is_report(&rows) {
        return vec![left_out(sheet.clone(), Use::SolverReport)];
    }
    let complete = without_constraints(sheet, &rows);
    if matches!(complete.table.use_as, Use::Fit) {
        return vec![complete];
    }
    let ranges = blocks::tables(&rows);
    let has_costs = |found: &Found| found.materials().is_some_and(|outline| outline.has_costs);
    if ranges.is_empty() || (ranges.len() == 1 && has_costs(&complete)) {
        return vec![complete];
    }
    let parts: Vec<Found> = ranges
        .iter()
        .map(|range| {
            let part = sheet.with([format!("range \"{range}\"")]);
            without_constraints(&part, &part.rows())
        })
        .collect();
    let is_better = match &parts[..] {
        [only] => has_costs(only) || (complete.outline.is_none() && only.outline.is_some()),
        several => several.iter().any(has_costs) || !has_costs(&complete),
    };
    if is_better { parts } else { vec![complete] }
}

/// The table, with a `range` that leaves out a solver's constraints if it has any beside it.
fn without_constraints<'f>(table: &Setup<'f>, rows: &[Row]) -> Found<'f> {
    let narrowed = solver_sheet::constraints(rows).map(|(range, constraints)| {
        let mut narrowed = Setup {
            constraints,
            ..table.clone()
        };
        narrowed
            .settings
            .retain(|setting| !setting.text.starts_with("range "));
        narrowed.add_with_remark(
            format!("range \"{range}\""),
            "without the sheet's constraints".to_owned(),
        );
        alone(&narrowed)
    });
    narrowed
        .filter(|found| found.materials().is_some())
        .unwrap_or_else(|| alone(table))
}

fn alone<'f>(table: &Setup<'f>) -> Found<'f> {
    let headed = table.with_header();
    let shaped = headed.reshaped();
    let (setup, outline, use_as) = match shaped.alone() {
        Ok((setup, outline)) if outline.lists_terms => (setup, None, Use::Fit),
        Ok((setup, outline)) => (setup, Some(outline), Use::Materials),
        Err(refusal) => (shaped.clone(), None, Use::Unreadable(refusal)),
    };
    let specifications = match use_as {
        Use::Fit => None,
        _ => specifications::find(&headed, &setup, outline.as_ref()),
    };
    let use_as = match &specifications {
        Some(found) if found.fill_the_table || outline.is_none() => Use::Products,
        _ => use_as,
    };
    Found {
        shaped,
        outline,
        table: Surveyed {
            setup,
            use_as,
            specifications,
        },
    }
}

/// Of tables that price the same materials, one gives the costs: the first with one price for each
/// material, and with attributes if any has them. Returns the names that have a cost, folded.
fn choose_prices(found: &mut [Found]) -> FxHashSet<String> {
    let mut tables: Vec<&mut Found> = (found.iter_mut())
        .filter(|found| found.materials().is_some_and(|outline| outline.has_costs))
        .collect();
    tables.sort_by_key(|found| {
        let has_attributes = found
            .materials()
            .is_some_and(|outline| outline.has_attributes);
        (
            found.table.setup.setting("where ").is_some(),
            !has_attributes,
        )
    });
    let mut priced = FxHashSet::default();
    for found in tables {
        let names: Vec<String> = found
            .outline
            .iter()
            .flat_map(|outline| &outline.names)
            .map(|name| fold(name))
            .collect();
        match 2 * names.iter().filter(|name| priced.contains(*name)).count() > names.len() {
            true => found.table.use_as = Use::PricedTwice,
            false => priced.extend(names),
        }
    }
    priced
}

/// A table without costs gives materials if it shares names with those that have costs. If none has,
/// every table does, and the first one's names stand in for those with costs.
fn join(found: &mut [Found], mut known: FxHashSet<String>) {
    let has_costs = !known.is_empty();
    let is_plain = |found: &&mut Found| {
        found.materials().is_some()
            && found
                .table
                .specifications
                .as_ref()
                .is_none_or(|found| !found.are_implied)
    };
    let first = found.iter_mut().filter(|_| !has_costs).find(is_plain);
    let first = first.map(|found| {
        known.extend(
            found
                .outline
                .iter()
                .flat_map(|outline| &outline.names)
                .map(|name| fold(name)),
        );
        found.table.setup.place()
    });
    for found in found
        .iter_mut()
        .filter(|found| Some(found.table.setup.place()) != first)
    {
        let is_open = matches!(found.table.use_as, Use::Materials | Use::Products);
        if !is_open
            || found
                .outline
                .as_ref()
                .is_some_and(|outline| outline.has_costs)
        {
            continue;
        }
        let table = &mut found.table;
        match found.shaped.joined(&|name| known.contains(&fold(name))) {
            // `name, Min, Max` with the names of materials holds their limits, and no specification.
            Some((setup, outline))
                if matches!(table.use_as, Use::Materials)
                    || !outline
                        .names
                        .iter()
                        .any(|name| !known.contains(&fold(name))) =>
            {
                table
                    .specifications
                    .take_if(|found| found.fill_the_table || found.are_implied);
                (table.setup, table.use_as, found.outline) = (setup, Use::Materials, Some(outline));
            }
            _ if table.specifications.is_some() && !known.is_empty() => {
                table.use_as = Use::Products
            }
            _ if has_costs => table.use_as = Use::Unrelated,
            _ => {}
        }
    }
    // Ranges such as `C min` and `C max` may describe materials too, if nothing else does.
    let lists_limits = |found: &&mut Found| {
        found
            .outline
            .as_ref()
            .is_some_and(|outline| outline.lists_limits)
    };
    if found.iter().all(|found| found.materials().is_none())
        && let Some(found) = found.iter_mut().find(lists_limits)
    {
        (found.table.use_as, found.table.specifications) = (Use::Materials, None);
        found.table.setup.may_list_products = true;
    }
}
