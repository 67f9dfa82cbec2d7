//! Tables with their names across the top, and headers that take several rows.

use super::grid::{Cell, Row};
use super::header::ROWS_BELOW;
use super::heading::{has_stem, is_among};
use super::number;
use super::request::Request;
use super::units::is_unit;
use super::words::{COST, LEAST, MOST, NAME, TERM};
use crate::diagnostic::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The columns of the grid as rows, each with its column's number.
pub fn transposed(
    rows: Vec<Row>,
    delimiter: Option<u8>,
    request: &Request,
) -> Result<Vec<Row>, Diagnostic> {
    let (height, width) = (rows.len(), rows[0].width);
    let mut columns: BTreeMap<usize, Vec<Cell>> = BTreeMap::new();
    for (position, row) in rows.into_iter().enumerate() {
        let spills = row
            .cells
            .last()
            .is_some_and(|cell| cell.column >= width && cell.is_number());
        if spills && delimiter.is_some() {
            return Err(too_many_cells(&row, request));
        }
        for cell in row.cells {
            let column = columns.entry(cell.column).or_default();
            column.push(Cell {
                column: position,
                ..cell
            });
        }
    }
    let row = |(column, cells): (usize, Vec<Cell>)| Row {
        number: column + 1,
        width: height,
        span: cells[0].span,
        cells,
    };
    Ok(columns.into_iter().map(row).collect())
}

pub fn too_many_cells(row: &Row, request: &Request) -> Diagnostic {
    let message = format!(
        "`{}`, row {}: the row has more cells than the header has headings",
        request.path.display(),
        row.number
    );
    Diagnostic::error("table-row", message)
        .at(row.span, "too many cells")
        .hint("a cell that holds the separator, as `1,5` does in a file with commas, needs double quotes")
}

/// Makes one header of the rows that belong to it, and takes them from `above` and `below`. Returns the units
/// that stood in a row of their own, by column.
pub fn complete_header(
    header: &mut Row,
    above: &mut Vec<Row>,
    below: &mut Vec<Row>,
) -> FxHashMap<usize, String> {
    let sample = || below.iter().take(ROWS_BELOW).flat_map(|row| &row.cells);
    let filled: FxHashSet<usize> = sample().map(|cell| cell.column).collect();
    let numeric: FxHashSet<usize> = sample()
        .filter(|cell| cell.is_number())
        .map(|cell| cell.column)
        .collect();
    // A heading that is merged over two rows is stored in the upper one.
    let is_adjacent = |row: &Row| {
        row.cells.len() > 1
            && row.number + 1 == header.number
            && row.cells.iter().all(Cell::is_word)
    };
    // Excel's Solver breaks headings such as `Reduced Cost` over two rows.
    for title in header
        .cells
        .iter_mut()
        .filter(|title| has_stem(&title.text, COST))
    {
        let upper = above
            .last()
            .filter(|row| is_adjacent(row))
            .and_then(|row| row.cell(title.column));
        if let Some(upper) = upper.filter(|upper| is_among(&upper.text, "reduced shadow")) {
            title.text = format!("{} {}", upper.text, title.text);
        }
    }
    let is_keyed = header.cells.iter().any(is_key);
    let starts_further_left = |row: &Row| {
        let first = row.cells.iter().find(|cell| filled.contains(&cell.column));
        first.is_some_and(|cell| cell.column < header.cells[0].column)
    };
    if let Some(mut upper) =
        above.pop_if(|row| !is_keyed && is_adjacent(row) && starts_further_left(row))
    {
        upper.cells.retain(|cell| filled.contains(&cell.column));
        std::mem::swap(header, &mut upper);
        return join_rows(header, upper);
    }
    match below.first() {
        Some(row) if is_units(row, header, &numeric) => {
            let units = below.remove(0).cells.into_iter();
            units.map(|cell| (cell.column, cell.text)).collect()
        }
        Some(row) if is_lower_half(row, header, &numeric) => join_rows(header, below.remove(0)),
        _ => FxHashMap::default(),
    }
}

fn is_key(title: &Cell) -> bool {
    has_stem(&title.text, NAME) || has_stem(&title.text, TERM)
}

/// A row of units has no numbers. It has nothing where the names are, or else mostly known units.
fn is_units(row: &Row, header: &Row, numeric: &FxHashSet<usize>) -> bool {
    let may_be_unit = |cell: &Cell| {
        !cell.text.contains(|letter: char| letter.is_ascii_digit()) || cell.text.contains('/')
    };
    let beside_key = |cell: &Cell| header.cell(cell.column).is_some_and(|title| !is_key(title));
    let over_numbers = || {
        row.cells
            .iter()
            .filter(|cell| numeric.contains(&cell.column) && !number::is_blank(&cell.text))
    };
    let known = over_numbers()
        .filter(|cell| is_unit(&cell.text.to_lowercase()))
        .count();
    let has_no_name = header.cells.iter().any(is_key) || over_numbers().count() == row.cells.len();
    let has_limits = row
        .cells
        .iter()
        .any(|cell| is_among(&cell.text, LEAST) || is_among(&cell.text, MOST));
    (has_no_name
        && !has_limits
        && row
            .cells
            .iter()
            .all(|cell| may_be_unit(cell) && beside_key(cell)))
        || (known > 0
            && 2 * known >= over_numbers().count()
            && !row.cells.iter().any(Cell::is_number)
            && over_numbers().all(|cell| header.cell(cell.column).is_some()))
}

/// Whether the row has the headings that stand under those of groups, as `Ca` and `P` under `Minerals`.
fn is_lower_half(row: &Row, header: &Row, numeric: &FxHashSet<usize>) -> bool {
    row.cells.len() > 1
        && row.cells[0].column > header.cells[0].column
        && row
            .cells
            .iter()
            .all(|cell| !cell.is_number() && numeric.contains(&cell.column))
}

/// A lower heading replaces the upper one, unless it is a unit or says too little alone.
fn join_rows(header: &mut Row, lower: Row) -> FxHashMap<usize, String> {
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    for cell in &lower.cells {
        *counts.entry(cell.text.clone()).or_default() += 1;
    }
    let mut units = FxHashMap::default();
    let mut titles: BTreeMap<usize, Cell> = BTreeMap::new();
    for mut cell in lower.cells {
        let upper = header.cells[..header
            .cells
            .partition_point(|upper| upper.column <= cell.column)]
            .last();
        let is_weak =
            counts[&cell.text] > 1 || is_among(&cell.text, LEAST) || is_among(&cell.text, MOST);
        let is_unit =
            is_unit(&cell.text.to_lowercase()) && !["Mg", "DM"].contains(&cell.text.as_str());
        match upper {
            Some(upper) if is_unit && upper.column == cell.column => {
                units.insert(cell.column, cell.text);
                continue;
            }
            Some(upper) if is_unit => cell.text = format!("{} ({})", upper.text, cell.text),
            Some(upper) if is_weak => cell.text = format!("{} {}", upper.text, cell.text),
            _ => {}
        }
        titles.insert(cell.column, cell);
    }
    for cell in header.cells.drain(..) {
        titles.entry(cell.column).or_insert(cell);
    }
    header.cells = titles.into_values().collect();
    header.width = header.width.max(lower.width);
    units
}
