//! Writes the statement for each table, and accounts for what it does not use.

use super::attributes::Attributes;
use super::inventory::Inventory;
use super::script::{Offer, Script, number};
use super::setup::Setup;
use super::survey::{Surveyed, Use};
use crate::diagnostic::{ColumnRole, TableReport};
use crate::table::advice::{self, listed, quoted};
use crate::table::{ABOVE_THE_TABLE, NOT_PICKED};
use indexmap::IndexMap;

/// `position` is that of the table among those of materials.
pub fn materials_statement(
    script: &mut Script,
    setup: &Setup,
    inventory: &Inventory,
    position: usize,
) {
    let place = setup.place();
    if setup.may_list_products {
        script.notes.push(format!("{place} seems to hold specifications, but is read as materials since no other table has any"));
    }
    script.braces(format!("materials from {}", quoted(setup.file.name)), |script| {
        for setting in &setup.settings {
            script.line(&setting.text, setting.remark.clone());
            if let Some(remark) = setting.remark.as_ref().filter(|_| setting.is_in_doubt) {
                script.notes.push(format!("check the line `{}` ({remark})", setting.text));
            }
        }
        if !inventory.has_costs {
            let remark = "a stand-in: replace it with `\"HEADING\" as cost`, or with a table of prices";
            script.line("cost = 1", Some(remark.to_owned()));
        }
        for (line, title) in &setup.possible_limits {
            script.notes.push(format!("the column `{title}` of {place} limits nothing; if it should, add the line `{line}`"));
            let remark = "if this column limits each material".to_owned();
            script.offer(Offer::Other, format!("`{title}` as a limit"), line.clone(), Some(remark));
        }
        let cells = match inventory.empty_cells.get(position) {
            None | Some(0) => None,
            Some(1) => Some("the empty cell means".to_owned()),
            Some(count) => Some(format!("the {count} empty cells mean")),
        };
        if let Some(cells) = cells {
            let remark = format!("if {cells} none, rather than not known");
            script.offer(Offer::Cells, "a value for empty cells".to_owned(), "empty as 0".to_owned(), Some(remark));
        }
        for line in &setup.stand_ins {
            let remark = "or the number that such a cell stands for".to_owned();
            script.offer(Offer::Cells, "a value for a cell of text".to_owned(), line.clone(), Some(remark));
        }
    });
    if let Some(report) = inventory.reports.get(position) {
        account(script, setup, report);
    }
}

/// A comment for each column that the statement does not use, and for each reason to skip rows.
fn account(script: &mut Script, setup: &Setup, report: &TableReport) {
    let (row, column) = if report.transposed {
        ("column", "row")
    } else {
        ("row", "column")
    };
    let mut by_reason: IndexMap<(&str, &str), Vec<&str>> = IndexMap::new();
    for unused in report
        .columns
        .iter()
        .filter(|column| column.role == ColumnRole::Unused)
    {
        let (heading, cause) = (&unused.heading, unused.detail.as_str());
        let is_offered = setup
            .possible_limits
            .iter()
            .any(|offered| offered.1 == *heading);
        if is_offered || cause.starts_with("`ignore`") {
            continue;
        } else if [NOT_PICKED, ABOVE_THE_TABLE].contains(&cause) {
            by_reason.entry((column, cause)).or_default().push(heading);
            continue;
        }
        let cause = match cause.starts_with("the model does not name it") {
            true => "too few of its cells are numbers",
            false => cause,
        };
        script.comment(&format!("Not used: the {column} `{heading}`, as {cause}."));
        if !["it holds text", "it is empty"].contains(&cause) {
            script.notes.push(format!(
                "the {column} `{heading}` of {} is not used, as {cause}",
                setup.place()
            ));
        }
    }
    for skipped in &report.skipped_rows {
        by_reason
            .entry((row, skipped.reason))
            .or_default()
            .push(&skipped.text);
    }
    for ((line, reason), texts) in by_reason {
        let lines = match (texts.len(), reason) {
            (1, NOT_PICKED) => format!("1 {line}"),
            (count, NOT_PICKED) => format!("{count} {line}s"),
            (1, _) => format!("the {line} {}", listed(texts)),
            _ => format!("the {line}s {}", listed(texts)),
        };
        script.comment(&format!("Skipped {lines}: {reason}."));
    }
}

pub fn left_out(script: &mut Script, table: &Surveyed) {
    let mut setup = table.setup.clone();
    let (cause, kind) = match &table.use_as {
        Use::Materials | Use::Products => return,
        Use::Fit => {
            setup
                .settings
                .retain(|setting| !setting.text.ends_with(" as name"));
            (
                "it seems to list fitted terms".to_owned(),
                Some("attributes"),
            )
        }
        Use::Unrelated => {
            setup.add("cost = 1".to_owned());
            (
                "it has no costs, and none of the materials that have".to_owned(),
                Some("materials"),
            )
        }
        Use::PricedTwice => {
            if let Ok(Some(title)) =
                setup.with_draft(|draft| Some(draft.costs.as_ref()?.title.clone()))
            {
                setup
                    .settings
                    .retain(|setting| setting.text != advice::alias(&title, "cost"));
                setup.add(advice::alias(&title, "other_cost"));
            }
            (
                "another table prices the same materials".to_owned(),
                Some("materials"),
            )
        }
        Use::SolverReport => ("it is a report of a spreadsheet's solver".to_owned(), None),
        Use::HiddenSheet => ("the sheet is hidden".to_owned(), None),
        Use::Unreadable(refusal) => (refusal.0.message.clone(), None),
    };
    let place = table.setup.place();
    script.notes.push(format!("{place} is left out: {cause}"));
    script.comment(&format!("Left out: {place}, as {cause}."));
    if let Some(kind) = kind {
        script.offer(
            Offer::Other,
            format!("a statement for {place}"),
            setup.statement(kind),
            None,
        );
    }
}

pub fn products_statement(
    script: &mut Script,
    table: &Surveyed,
    attributes: &Attributes,
    inventory: &Inventory,
    excluded: &[String],
) {
    let place = table.setup.place();
    let Some(products) = table
        .specifications
        .as_ref()
        .and_then(|found| found.products(attributes))
    else {
        if matches!(table.use_as, Use::Products) {
            script.notes.push(format!(
                "{place} is left out: it seems to hold specifications, but they cannot be read"
            ));
        }
        return;
    };
    let mut note = format!(
        "{place} seems to hold specifications, which are offered as products but not applied"
    );
    let guesses = products
        .setup
        .settings
        .iter()
        .filter(|setting| setting.is_in_doubt && setting.text.contains(" as "));
    let guesses: Vec<String> = guesses
        .map(|setting| format!("`{}`", setting.text))
        .collect();
    if !guesses.is_empty() {
        note += &format!("; check {}", guesses.join(", "));
    }
    if !products.ignored.is_empty() {
        note += &format!(
            "; the materials have no attribute for {}",
            listed(products.ignored.iter().map(String::as_str))
        );
    }
    script.notes.push(note);
    let volume = (!products.has_volume)
        .then(|| format!("volume = {}", number(inventory.volume().unwrap_or(1.0))));
    let direct = match excluded {
        [] => "direct all".to_owned(),
        names => format!("direct all but {}", names.join(", ")),
    };
    let statement = products
        .setup
        .with(volume.into_iter().chain([direct]))
        .statement("products");
    script.line("", None);
    script.comment(&format!(
        "The specifications in {place}, which can take the place of the product above:"
    ));
    script.offer(
        Offer::Other,
        format!("the products of {place}"),
        statement,
        None,
    );
}
