//! Which column an unknown name may have been meant for.

use crate::model::imports::Imports;
use crate::table::MaterialTable;
use crate::table::advice::{self, likeness, listed, written};
use crate::text;

/// Adds to the hint for a name outside ASCII that a table's encoding may be the cause.
pub fn with_encoding_hint(hint: String, name: &str, imports: &Imports) -> String {
    let is_legacy = |table: &&MaterialTable| {
        (imports.files.get(&table.advice.file)).is_some_and(|file| text::is_legacy(&file.bytes))
    };
    let Some(table) = imports
        .material_tables()
        .filter(|_| !name.is_ascii())
        .find(is_legacy)
    else {
        return hint;
    };
    let purpose = format!(
        "`{}` is not in Unicode, so its encoding may be the cause. Save it as UTF-8; or, with the name of its own",
        table.advice.file
    );
    format!(
        "{hint}\n{}",
        table
            .advice
            .paste(&purpose, &["encoding \"windows-1250\"".to_owned()])
    )
}

pub fn column_hint(name: &str, imports: &Imports) -> Option<String> {
    let likely = imports.material_tables().filter_map(|table| {
        let mut near: Vec<_> = table
            .titles
            .iter()
            .filter_map(|title| Some((likeness(name, title)?, title.as_str())))
            .collect();
        near.sort_by_key(|near| near.0);
        let best = near.first()?.0;
        near.retain(|near| near.0 == best);
        Some((best, table, near))
    });
    let Some((_, table, near)) = likely.min_by_key(|found| found.0) else {
        let titles: Vec<&str> = imports
            .material_tables()
            .flat_map(|table| &table.titles)
            .map(String::as_str)
            .collect();
        return (!titles.is_empty()).then(|| {
            format!(
                "no material or column has this name; the columns are {}",
                listed(titles)
            )
        });
    };
    let lines: Vec<String> = near
        .iter()
        .map(|near| advice::alias(near.1, &written(name)))
        .collect();
    let purpose = match near[..] {
        [(_, only)] => format!("did you mean the column `{only}`? To give it this name"),
        _ => "to give a column this name".to_owned(),
    };
    Some(table.advice.paste(&purpose, &lines))
}
