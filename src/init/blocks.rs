//! Finds the tables of a sheet that has several, side by side or one below another, by a recursive
//! XY cut: the sheet is cut at empty columns or rows, but only before a piece that is a table by itself.

use crate::table::grid::{Cell, Row};
use crate::table::header::over_numbers;
use crate::table::heading::{Heading, fold};
use crate::table::range::CellRange;
use crate::table::words::{NAMING, QUALITIES};
use std::collections::BTreeSet;

/// A larger sheet is an export of one table, and no page that someone laid out.
const MOST_CELLS: usize = 50_000;
const MOST_PIECES: usize = 60;
const MOST_CUTS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Axis {
    Columns,
    Rows,
}

/// The range of each table, from its header on. The last in its columns has no last row.
pub fn tables(rows: &[Row]) -> Vec<CellRange> {
    if rows.iter().map(|row| row.cells.len()).sum::<usize>() > MOST_CELLS {
        return Vec::new();
    }
    let sheet = CellRange {
        rows: 1..=usize::MAX,
        columns: 0..=usize::MAX,
    };
    let areas = cut(rows, sheet, MOST_CUTS).into_iter();
    let mut ranges: Vec<CellRange> = areas.filter_map(|area| tightened(rows, &area)).collect();
    ranges.sort_by_key(|range| (*range.rows.start(), *range.columns.start()));
    ranges
}

fn inside(rows: &[Row], area: &CellRange) -> Vec<Row> {
    let cropped = rows
        .iter()
        .filter(|row| area.rows.contains(&row.number))
        .map(|row| Row {
            cells: (row
                .cells
                .iter()
                .filter(|cell| area.columns.contains(&cell.column))
                .cloned())
            .collect(),
            ..*row
        });
    cropped.filter(|row| !row.cells.is_empty()).collect()
}

fn cut(rows: &[Row], area: CellRange, depth: usize) -> Vec<CellRange> {
    for axis in [Axis::Columns, Axis::Rows]
        .into_iter()
        .filter(|_| depth > 0)
    {
        let parts = parts(rows, &area, axis);
        if parts.iter().any(|part| *part != area) {
            return parts
                .into_iter()
                .flat_map(|part| cut(rows, part, depth - 1))
                .collect();
        }
    }
    vec![area]
}

/// The area, cut along one axis. A piece that is no table stays with the table before it, as a
/// further group of rows or columns does. Whatever precedes the first table is left out.
fn parts(rows: &[Row], area: &CellRange, axis: Axis) -> Vec<CellRange> {
    let area_rows = inside(rows, area);
    let filled: BTreeSet<usize> = match axis {
        Axis::Rows => area_rows.iter().map(|row| row.number).collect(),
        Axis::Columns => area_rows
            .iter()
            .flat_map(|row| &row.cells)
            .map(|cell| cell.column)
            .collect(),
    };
    let after_gaps = filled
        .iter()
        .skip(1)
        .filter(|&&line| !filled.contains(&(line - 1)));
    let starts: Vec<usize> = after_gaps.copied().take(MOST_PIECES).collect();
    let between = |first: usize, last: usize| match axis {
        Axis::Rows => CellRange {
            rows: first..=last,
            ..area.clone()
        },
        Axis::Columns => CellRange {
            columns: first..=last,
            ..area.clone()
        },
    };
    let extent = if axis == Axis::Rows {
        &area.rows
    } else {
        &area.columns
    };
    let (mut parts, mut first) = (Vec::new(), *extent.start());
    for (position, &start) in starts.iter().enumerate() {
        let end = starts
            .get(position + 1)
            .map_or(*extent.end(), |next| next - 1);
        let Some(next) = Outline::of(&inside(&area_rows, &between(start, end))) else {
            continue;
        };
        let earlier_rows = inside(&area_rows, &between(first, start - 1));
        match Outline::of(&earlier_rows) {
            Some(earlier) if next.continues(&earlier, axis) => continue,
            Some(_) => parts.push(between(first, start - 1)),
            // The names of a table may stand apart from the rest of it.
            None if axis == Axis::Columns && !next.is_headed_as_names => continue,
            None => {}
        }
        first = start;
    }
    parts.push(between(first, *extent.end()));
    parts
}

/// What makes a piece a table: headings over its numbers, and names beside them.
struct Outline {
    header_row: usize,
    /// Those over numbers, folded.
    headings: Vec<String>,
    last_row: usize,
    is_headed_as_names: bool,
}

impl Outline {
    fn of(rows: &[Row]) -> Option<Self> {
        let header = over_numbers(rows)?;
        let body: Vec<&Row> = rows[header + 1..]
            .iter()
            .filter(|row| row.cells.iter().any(Cell::is_number))
            .collect();
        let cells = || body.iter().flat_map(|row| &row.cells);
        let numeric: BTreeSet<usize> = cells()
            .filter(|cell| cell.is_number())
            .map(|cell| cell.column)
            .collect();
        let names = cells()
            .filter(|cell| cell.is_word() && !numeric.contains(&cell.column))
            .map(|cell| cell.column)
            .min()?;
        let over = rows[header]
            .cells
            .iter()
            .filter(|cell| numeric.contains(&cell.column) && cell.is_word());
        let headings: Vec<String> = over.map(|cell| fold(&cell.text)).collect();
        let is_first = !rows[..header]
            .iter()
            .any(|row| row.cells.len() > 1 && row.cells.iter().any(Cell::is_number));
        let has_names = body
            .iter()
            .filter_map(|row| row.cell(names))
            .any(|cell| !fold(&cell.text).is_empty());
        let corner = rows[header]
            .cell(names)
            .map(|cell| Heading::new(&cell.text));
        (2 * headings.len() > numeric.len()
            && has_names
            && (is_first || header < 3)
            && names < *numeric.last()?)
        .then(|| Self {
            header_row: rows[header].number,
            headings,
            last_row: body[body.len() - 1].number,
            is_headed_as_names: corner.is_none_or(|corner| {
                [NAMING, QUALITIES, "type"]
                    .iter()
                    .any(|list| corner.has_word(list))
            }),
        })
    }

    /// Whether this piece continues an earlier table: below it with the same header, or to its right with further
    /// columns for the same rows.
    fn continues(&self, earlier: &Self, axis: Axis) -> bool {
        match axis {
            Axis::Rows => self.headings == earlier.headings,
            Axis::Columns => {
                (self.header_row, self.last_row) == (earlier.header_row, earlier.last_row)
                    && !self.is_headed_as_names
            }
        }
    }
}

/// From the header to the area's last row, and without the empty columns at the sides.
fn tightened(rows: &[Row], area: &CellRange) -> Option<CellRange> {
    let rows = inside(rows, area);
    let header_row = Outline::of(&rows)?.header_row;
    let mut top = rows.iter().position(|row| row.number == header_row)?;
    let left = rows[top..].iter().map(|row| row.cells[0].column).min()?;
    // In a header of two rows, the heading of the names is in the upper one.
    let is_upper_half =
        |row: &Row| row.number + 1 == header_row && row.cells.len() > 1 && row.cell(left).is_some();
    if top > 0 && rows[top].cell(left).is_none() && is_upper_half(&rows[top - 1]) {
        top -= 1;
    }
    let right = rows[top..]
        .iter()
        .filter_map(|row| Some(row.cells.last()?.column))
        .max()?;
    Some(CellRange {
        rows: rows[top].number..=*area.rows.end(),
        columns: left..=right,
    })
}
