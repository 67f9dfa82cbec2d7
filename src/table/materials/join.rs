//! Makes one set of materials and attributes of all the tables of a model.

use super::draft::Draft;
use super::roster::{drop_rows, drop_unpriced, unify_names};
use super::table::{MaterialTable, Quality, Value};
use super::units::{priced_in_several_units, units_differ};
use crate::diagnostic::{ColumnRole, Diagnostic, Span, shorten};
use crate::table::advice;
use crate::table::column::Column;
use crate::table::heading::Heading;
use crate::table::names::NamedRow;
use crate::table::spellings::Spellings;
use rustc_hash::{FxHashMap, FxHashSet};

/// Gives each draft's table. What is wrong goes to the drafts' logs. `terms` are those of all fits, folded.
pub fn join(drafts: &mut [Draft], spellings: &Spellings, terms: &str) -> Vec<MaterialTable> {
    unify_names(drafts, spellings);
    drop_rows(drafts, spellings);
    let unpriced = drop_unpriced(drafts, spellings, terms);
    let rows = drafts.iter().flat_map(|draft| &draft.rows);
    let materials: FxHashMap<String, Span> = rows
        .rev()
        .map(|row| (row.name.text.clone(), row.name.span))
        .collect();
    let names: Vec<Vec<Option<Named>>> = drafts
        .iter_mut()
        .map(|draft| name_columns(draft, spellings, &materials))
        .collect();
    warn_of_units(drafts, &names);
    let mut tables: Vec<MaterialTable> = drafts
        .iter_mut()
        .zip(&names)
        .map(|(draft, names)| table(draft, names))
        .collect();
    drop_conflicts(&mut tables, drafts, spellings);
    for (table, names) in tables.iter_mut().zip(unpriced) {
        table.unpriced = names;
    }
    tables
}

/// A column's name as an attribute.
struct Named {
    name: String,
    /// Whether the model uses the name.
    is_wanted: bool,
}

fn name_columns(
    draft: &mut Draft,
    spellings: &Spellings,
    materials: &FxHashMap<String, Span>,
) -> Vec<Option<Named>> {
    let is_taken =
        |name: &str| materials.contains_key(name) || spellings.declared.contains_key(name);
    let spelled = spellings.names_of(&draft.others, is_taken);
    let mut first_columns: FxHashMap<&str, &Column> = FxHashMap::default();
    let mut names = Vec::new();
    for (column, spelled) in draft.others.iter().zip(spelled) {
        let name = spelled.unwrap_or(&column.title);
        let is_wanted = spellings.is_in_expression(name);
        let is_attribute = if is_taken(name) && column.meaning.is_none() {
            if is_wanted && column.has_numbers() {
                draft
                    .log
                    .push(name_taken(draft, column, name, materials.get(name)));
            }
            false
        } else if spelled.is_none() && (is_wanted || !column.has_numbers()) {
            false
        } else if let Some(first) = first_columns.insert(name, column) {
            let message = format!(
                "{}: `{}` could also be the column `{}`",
                draft.log.place(column, None),
                shorten(name),
                shorten(&first.title)
            );
            let lines =
                [first, column].map(|column| advice::alias(&column.title, &advice::written(name)));
            let hint = match column.meaning {
                Some(_) => "give each column a different name".to_owned(),
                None => draft
                    .log
                    .request
                    .advice
                    .paste("to say which is meant", &lines),
            };
            draft.log.push(
                Diagnostic::error("table-duplicate", message)
                    .at(column.span, "this one")
                    .at(first.span, "or this")
                    .hint(hint),
            );
            false
        } else {
            true
        };
        if !is_attribute && column.has_numbers() {
            let cause = format!("`{}` is the name of something else", shorten(name));
            draft.log.describe(column, ColumnRole::Unused, cause);
        }
        names.push(is_attribute.then(|| Named {
            name: name.to_owned(),
            is_wanted,
        }));
    }
    names
}

fn name_taken(draft: &Draft, column: &Column, name: &str, material: Option<&Span>) -> Diagnostic {
    let what = if material.is_some() {
        "a material"
    } else {
        "declared in the model"
    };
    let message = format!(
        "`{}` is {what}, and also a column of `{}`",
        shorten(name),
        draft.log.request.path.display()
    );
    let other = advice::written(&advice::other_name(&column.heading));
    let mut error = Diagnostic::error("duplicate-name", message).at(column.span, "the column");
    error
        .labels
        .extend(material.map(|&span| (span, "the material".to_owned())));
    let purpose = format!("write `{other}` where you mean the column, and to give it that name");
    error.hint(
        draft
            .log
            .request
            .advice
            .paste(&purpose, &[advice::alias(&column.title, &other)]),
    )
}

fn warn_of_units(drafts: &mut [Draft], names: &[Vec<Option<Named>>]) {
    let mut first_columns: FxHashMap<String, (&Draft, &Column)> = FxHashMap::default();
    let mut warnings = Vec::new();
    for (position, (draft, names)) in drafts.iter().zip(names).enumerate() {
        let costs = draft.costs.iter().map(|column| ("cost".to_owned(), column));
        let usages = draft.limits.iter().filter(|limits| limits.bound.is_usage());
        let usages = usages.map(|limits| (limits.bound.words().to_owned(), &limits.column));
        let attributes = names
            .iter()
            .zip(&draft.others)
            .filter_map(|(named, column)| Some((advice::written(&named.as_ref()?.name), column)));
        for (meaning, column) in costs.chain(usages).chain(attributes) {
            let first = first_columns
                .entry(meaning.clone())
                .or_insert((draft, column));
            warnings.extend(
                units_differ(*first, (draft, column), &meaning).map(|warning| (position, warning)),
            );
            if first.1.added_measure().is_empty() {
                *first = (draft, column);
            }
        }
        warnings.extend(priced_in_several_units(draft).map(|warning| (position, warning)));
    }
    for (position, warning) in warnings {
        drafts[position].log.push(warning);
    }
}

fn table(draft: &mut Draft, names: &[Option<Named>]) -> MaterialTable {
    let mut attributes = Vec::new();
    for (column, named) in draft.others.iter().zip(names) {
        let Some(Named { name, is_wanted }) = named else {
            continue;
        };
        // An attribute with empty cells would be reported with too low a value.
        let has_gap = |row: &&NamedRow| draft.value(column, row.position).number().is_none();
        if let Some(row) = draft.rows.iter().find(has_gap).filter(|_| !is_wanted) {
            let cause = format!(
                "the model does not name it, and `{}` has no number in it",
                shorten(&row.name.text)
            );
            draft.log.describe(column, ColumnRole::Unused, cause);
            continue;
        }
        let usage = if *is_wanted { "" } else { " (only reported)" };
        draft
            .log
            .describe(column, ColumnRole::Attribute, format!("{name}{usage}"));
        let quality = draft.quality(column, name);
        let mut values = vec![0.0; column.cells.len()];
        for (row, value) in draft.rows.iter().zip(&quality.values) {
            values[row.position] = value.number().unwrap_or(0.0);
        }
        draft.log.warn_of_mixed_percent(column, &values);
        if *is_wanted {
            draft.log.warn_of_brackets(column, &values);
        }
        attributes.push(quality);
    }
    let numeric = draft
        .others
        .iter()
        .filter(|column| column.has_numbers() && column.meaning.is_none());
    MaterialTable {
        advice: draft.log.request.advice.clone(),
        header: draft.log.lines[0].1,
        rows: draft.material_rows(),
        unpriced: FxHashSet::default(),
        speaks_of_money: draft.speaks_of_money,
        attributes,
        titles: numeric.map(|column| column.title.clone()).collect(),
        cost_settings: cost_settings(draft),
    }
}

/// The settings that would each give costs to a table without any.
fn cost_settings(draft: &Draft) -> Vec<String> {
    if let Some(shape) = &draft.price_series {
        return vec![shape.line()];
    }
    let is_dual_value = |title: &&String| Heading::new(title).has_word("reduced shadow");
    let columns = draft
        .possible_costs
        .iter()
        .filter(|title| !is_dual_value(title));
    let sheets = draft
        .log
        .report
        .other_sheets
        .iter()
        .filter(|_| draft.log.request.sheet.is_none());
    let sheets = sheets.map(|sheet| format!("sheet {}", advice::quoted(sheet)));
    columns
        .map(|title| advice::alias(title, "cost"))
        .chain(sheets)
        .collect()
}

/// Two tables may number their rows differently. That matters only if the model uses the numbers.
fn drop_conflicts(tables: &mut [MaterialTable], drafts: &mut [Draft], spellings: &Spellings) {
    let mut seen: FxHashMap<(&str, &str), f64> = FxHashMap::default();
    let mut conflicting = FxHashSet::default();
    for table in tables.iter().filter(|_| tables.len() > 1) {
        for Quality { name, values, .. } in table
            .attributes
            .iter()
            .filter(|quality| !spellings.is_in_expression(&quality.name.text))
        {
            for (row, value) in table
                .rows
                .iter()
                .zip(values)
                .filter(|(row, _)| row.faults.is_empty())
            {
                if let Value::Number(value) = *value
                    && *seen.entry((&name.text, &row.name.text)).or_insert(value) != value
                {
                    conflicting.insert(name.text.clone());
                }
            }
        }
    }
    for (table, draft) in tables.iter_mut().zip(drafts) {
        for quality in table
            .attributes
            .extract_if(.., |quality| conflicting.contains(&quality.name.text))
        {
            for column in draft
                .others
                .iter()
                .filter(|column| column.title == quality.title)
            {
                let cause = "the model does not name it, and another table gives other values";
                draft.log.describe(column, ColumnRole::Unused, cause);
            }
        }
    }
}
