//! Which rows of all the tables are materials, and under what name.

use super::draft::Draft;
use crate::diagnostic::{Diagnostic, shorten};
use crate::table::column::Column;
use crate::table::heading::fold;
use crate::table::names::{BARE, NamedRow, retain_rows};
use crate::table::spellings::{Declared, Spellings};
use rustc_hash::{FxHashMap, FxHashSet};

/// `Oats` in one table is `oats` in another, unless both rows have a cost and so may be two materials.
pub fn unify_names(drafts: &mut [Draft], spellings: &Spellings) {
    let key = |name: &str| name.to_lowercase().replace([' ', '_'], "");
    let mut alike: FxHashMap<String, Vec<(usize, usize)>> = FxHashMap::default();
    for (table, draft) in drafts.iter().enumerate().filter(|_| drafts.len() > 1) {
        for (row, named) in draft
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| !row.is_bare)
        {
            alike
                .entry(key(&named.name.text))
                .or_default()
                .push((table, row));
        }
    }
    for places in alike.into_values() {
        let name = |&(table, row): &(usize, usize)| drafts[table].rows[row].name.text.as_str();
        let in_different_tables = places.windows(2).all(|pair| pair[0].0 != pair[1].0);
        let priced = places
            .iter()
            .filter(|place| drafts[place.0].costs.is_some())
            .count();
        let mentioned: FxHashSet<&str> = places
            .iter()
            .map(name)
            .filter(|name| spellings.listed.contains(name))
            .collect();
        if in_different_tables && priced <= 1 && mentioned.len() <= 1 {
            let chosen = mentioned
                .into_iter()
                .next()
                .unwrap_or(name(&places[0]))
                .to_owned();
            for (table, row) in places {
                drafts[table].rows[row].name.text.clone_from(&chosen);
            }
        }
    }
}

/// Leaves out subheadings, and rows that the model does not use and whose names mean something else.
pub fn drop_rows(drafts: &mut [Draft], spellings: &Spellings) {
    let columns = drafts
        .iter()
        .flat_map(|draft| &draft.others)
        .filter(|column| column.has_numbers());
    let attribute_name = |column: &Column| match &column.meaning {
        Some(meaning) => Some(meaning.name.clone()),
        None => Some(
            spellings
                .find(&column.title, &column.heading)
                .filter(|fit| fit.0 == 0)?
                .1
                .to_owned(),
        ),
    };
    let attributes: FxHashSet<String> = columns.filter_map(attribute_name).collect();
    for draft in drafts {
        let with_values: FxHashSet<String> = draft
            .rows
            .iter()
            .filter(|row| !row.is_bare)
            .map(|row| row.name.text.clone())
            .collect();
        retain_rows(&mut draft.rows, &mut draft.log, |row, log| {
            let name = row.name.text.as_str();
            let is_listed = spellings.listed.contains(name);
            let is_taken = spellings
                .declared
                .get(name)
                .is_some_and(|kind| *kind != Declared::Material);
            if row.is_bare {
                return (!is_listed || is_taken || with_values.contains(name)).then_some(BARE);
            }
            if is_taken {
                let message = format!(
                    "{}: the model declares `{}` as something else, so the row is not read",
                    row.name.place,
                    shorten(name)
                );
                log.push(
                    Diagnostic::warning("table-row-skipped", message).at(row.name.span, "skipped"),
                );
            }
            let is_attribute =
                !is_listed && spellings.all_but.is_none() && attributes.contains(name);
            (is_taken || is_attribute).then_some("the model uses its name for something else")
        });
    }
}

/// A row that has no cost and no use is dropped, so that no report shows it as a free material. Returns
/// the names of the dropped rows of each table.
pub fn drop_unpriced(
    drafts: &mut [Draft],
    spellings: &Spellings,
    terms: &str,
) -> Vec<FxHashSet<String>> {
    let mut priced = FxHashSet::default();
    for draft in drafts.iter() {
        let cost = |row: &&NamedRow| draft.log.read(draft.costs.as_ref()?, row.position)?.ok();
        priced.extend(
            draft
                .rows
                .iter()
                .filter(|row| cost(row).is_some())
                .map(|row| row.name.text.clone()),
        );
    }
    let is_idle = |row: &NamedRow| {
        let name = &row.name.text;
        !priced.contains(name) && !spellings.may_use(name) && !terms.contains(&fold(name))
    };
    let dropped = |draft: &mut Draft| {
        let mut names = FxHashSet::default();
        retain_rows(&mut draft.rows, &mut draft.log, |row, _| {
            is_idle(row).then(|| {
                names.insert(row.name.text.clone());
                "no cost, and the model does not use it"
            })
        });
        names
    };
    drafts.iter_mut().map(dropped).collect()
}
