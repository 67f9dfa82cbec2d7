//! Turns a long layout, with a row for each name and heading, into one with a row for each name.
//!
//! | the table has | the setting | the new headings |
//! |---|---|---|
//! | `material, nutrient, value` | `headings from nutrient for each material` | `protein` |
//! | `Nutrient, Min, Max` | `headings from Nutrient` | `min protein`, `max protein` |
//! | `Grade, Limit, C, Si`, with rows `Min` and `Max` | `headings from Limit for each Grade` | `min C`, `max C` |

use super::advice;
use super::cells::Log;
use super::column::Column;
use super::grid::{self, Cell, MAX_CELLS};
use super::header::ROWS_BELOW;
use super::heading::{Heading, end_of_limit};
use super::meanings::{find_one, titles};
use super::request::Pivot;
use super::units::is_unit;
use super::words::{PRICING, STOCK};
use crate::diagnostic::{ColumnRole, Diagnostic, shorten};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// The rows of the long table that belong to each name, with the cell that gives the name.
type Groups = Vec<(Cell, Vec<usize>)>;

/// Gives the new columns, and makes the log's rows those of the new table.
pub fn widen(
    mut columns: Vec<Column>,
    pivot: &Pivot,
    log: &mut Log,
) -> Result<Vec<Column>, Diagnostic> {
    let request = log.request;
    let mut take =
        |name| Ok::<_, Diagnostic>(columns.remove(find_one(&titles(&columns), name, request)?));
    let (headings, names) = (
        take(pivot.headings)?,
        pivot.names.map(&mut take).transpose()?,
    );
    let mut values: Vec<Column> = pivot
        .values
        .iter()
        .copied()
        .map(take)
        .collect::<Result<_, _>>()?;
    if values.is_empty() {
        values.extend(columns.extract_if(.., |column| {
            column.holds_numbers() && !column.heading.is_identifier()
        }));
    }
    let units = columns
        .iter()
        .position(holds_units)
        .map(|position| columns.remove(position));
    log.describe(&headings, ColumnRole::Layout, "its cells are headings");
    units
        .iter()
        .for_each(|units| log.describe(units, ColumnRole::Layout, "its cells are units"));
    values
        .iter()
        .for_each(|values| log.describe(values, ColumnRole::Layout, "its cells are values"));
    log.refuse_broken_rows();
    let groups = groups(names.as_ref(), &headings, log);
    if groups.is_empty() || values.is_empty() {
        let message = format!(
            "`{}` has no values for the headings in `{}`",
            request.path.display(),
            shorten(&headings.title)
        );
        return Err(
            Diagnostic::error("table-setting", message).at(pivot.headings.span, "no long layout")
        );
    }
    let spread = spread(&groups, &headings, &values, units.as_ref(), log)?;

    let name_cells = groups.iter().map(|group| Some(group.0.clone())).collect();
    let mut names = match names {
        Some(names) => Column {
            cells: name_cells,
            ..names
        },
        None => log.add_column(
            "(name of the table)".to_owned(),
            headings.span,
            None,
            name_cells,
        ),
    };
    names.heading.stem = "name".to_owned();
    let mut wide = vec![names];
    wide.extend(
        columns
            .into_iter()
            .filter_map(|column| carried(column, &groups, log)),
    );
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    spread
        .keys()
        .for_each(|key| *counts.entry(key.0.clone()).or_default() += 1);
    for (key, new) in spread {
        // A database may list `Energy` both in kcal and in kJ.
        let title = match new.unit {
            Some(unit) if counts[&key.0] > 1 => format!("{} ({unit})", new.title),
            _ => new.title,
        };
        wide.push(log.add_column(title, new.heading.span, new.unit, new.cells));
    }
    let lines = groups.iter().map(|group| log.lines[group.1[0] + 1]);
    log.lines = std::iter::once(log.lines[0]).chain(lines).collect();
    Ok(wide)
}

pub fn holds_units(column: &Column) -> bool {
    let sample = || column.texts().take(ROWS_BELOW);
    let known = || {
        sample()
            .filter(|text| is_unit(&text.to_lowercase()))
            .count()
    };
    !column.has_numbers()
        && (column.heading.has_word("unit units uom") || 2 * known() > sample().count())
}

/// A row without a name belongs to the name above it, as under a merged cell. A table without a
/// column of names is one group, which is named after its worksheet or file.
fn groups(names: Option<&Column>, headings: &Column, log: &mut Log) -> Groups {
    let stem = log
        .request
        .path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    let table_name = Cell {
        column: 0,
        text: log.report.sheet.clone().unwrap_or(stem.into_owned()),
        stored: None,
        span: headings.span,
    };
    let mut groups: IndexMap<String, (Cell, Vec<usize>)> = IndexMap::new();
    let mut name = names.is_none().then_some(&table_name);
    for row in 0..headings.cells.len() {
        let written = names.and_then(|names| names.cells[row].as_ref());
        name = written
            .filter(|cell| !cell.text.starts_with("(merged with"))
            .or(name);
        match (name, &headings.cells[row]) {
            (Some(name), Some(_)) => groups
                .entry(name.text.trim_end_matches('.').to_lowercase())
                .or_insert((name.clone(), Vec::new()))
                .1
                .push(row),
            (None, Some(heading)) => log.skip(row, &heading.text, "no name"),
            (_, None) => log.skip(row, written.map_or("", |cell| &cell.text), "no heading"),
        }
    }
    groups.into_values().collect()
}

struct NewColumn<'c> {
    title: String,
    heading: &'c Cell,
    unit: Option<&'c str>,
    cells: Vec<Option<Cell>>,
}

/// The new columns, by their titles and units in lower case.
fn spread<'c>(
    groups: &Groups,
    headings: &'c Column,
    values: &'c [Column],
    units: Option<&'c Column>,
    log: &mut Log,
) -> Result<IndexMap<(String, String), NewColumn<'c>>, Diagnostic> {
    let mut spread: IndexMap<(String, String), NewColumn> = IndexMap::new();
    let mut titles: FxHashMap<(&str, usize), String> = FxHashMap::default();
    let rows = groups
        .iter()
        .enumerate()
        .flat_map(|(group, (_, rows))| rows.iter().map(move |&row| (group, row)));
    for (group, row) in rows {
        for column in values {
            let Some((heading, cell)) =
                headings.cells[row].as_ref().zip(column.cells[row].as_ref())
            else {
                continue;
            };
            let title = titles
                .entry((&heading.text, column.id))
                .or_insert_with(|| title(&heading.text, &column.title, values.len() == 1));
            let in_title = || {
                Some(column.title.as_str())
                    .filter(|_| column.heading.in_percent || !column.heading.measure.is_empty())
            };
            let unit = units
                .and_then(|units| Some(&*units.filled(row)?.text))
                .or(column.heading.unit_apart.as_deref())
                .or_else(in_title);
            if (spread.len() + 1).saturating_mul(groups.len()) > MAX_CELLS {
                return Err(grid::too_large(log.request));
            }
            let key = (
                title.to_lowercase(),
                unit.unwrap_or_default().to_lowercase(),
            );
            let new = spread.entry(key).or_insert_with(|| NewColumn {
                title: title.clone(),
                heading,
                unit,
                cells: vec![None; groups.len()],
            });
            let first = new.cells[group].get_or_insert_with(|| cell.clone());
            log.moved_cells.insert(cell.span, log.lines[row + 1].0);
            if first.text != cell.text && !log.disputed_cells.contains_key(&first.span) {
                let message = format!(
                    "`{}` has a second value for `{}`",
                    shorten(&groups[group].0.text),
                    shorten(title)
                );
                let error = Diagnostic::error("table-duplicate", message)
                    .hint("remove one of the rows, or pick the rows by another column with `where \"HEADING\" = \"TEXT\"`");
                let error = log.placed(column, row, error).at(first.span, "the first");
                log.disputed_cells.insert(first.span, error);
            }
        }
    }
    Ok(spread)
}

/// The heading for the values under `column` in the rows that say `cell`.
fn title(cell: &str, column: &str, is_only_column: bool) -> String {
    match (
        end_of_limit(&Heading::new(column)),
        end_of_limit(&Heading::new(cell)),
    ) {
        (Some(end), _) => format!("{} {cell}", end.word()),
        (None, Some(end)) => format!("{} {column}", end.word()),
        (None, None) if is_only_column => cell.to_owned(),
        (None, None) => format!("{cell} {column}"),
    }
}

/// Any other column is kept if it has one value for each name: in every row, as a database repeats a price, or only in
/// the first, as a merged cell does.
fn carried(mut column: Column, groups: &Groups, log: &mut Log) -> Option<Column> {
    let text = |row: usize| column.filled(row).map(|cell| &cell.text);
    let is_one_value = |rows: &[usize]| {
        rows.iter().all(|&row| text(row) == text(rows[0]))
            || rows[1..].iter().all(|&row| text(row).is_none())
    };
    if let Some((name, _)) = groups.iter().find(|group| !is_one_value(&group.1)) {
        let cause = format!("it differs between the rows of `{}`", shorten(&name.text));
        if column.has_numbers()
            && (column.heading.has_word(PRICING) || column.heading.has_word(STOCK))
        {
            let message = format!(
                "{}: the column is not read, as {cause}",
                log.place(&column, None)
            );
            let purpose = "give it one value for each name; or, to leave it out";
            let hint = log
                .request
                .advice
                .paste(purpose, &[advice::ignore(&column.title)]);
            log.push(
                Diagnostic::warning("table-unclear-column", message)
                    .at(column.span, "not read")
                    .hint(hint),
            );
        }
        log.describe(&column, ColumnRole::Unused, cause);
        return None;
    }
    column.cells = groups
        .iter()
        .map(|group| column.cells[group.1[0]].clone())
        .collect();
    Some(column)
}
