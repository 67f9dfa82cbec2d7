//! Worksheets that were laid out for a spreadsheet's solver.

use crate::table::grid::{Cell, Row};
use crate::table::header::over_numbers;
use crate::table::range::CellRange;
use indexmap::IndexMap;

/// A constraint as such a sheet has it: the left side's value, a comparison, and the right side.
#[derive(Clone)]
pub struct Constraint {
    /// The heading of the quality that it limits.
    pub heading: String,
    pub comparison: &'static str,
    pub bound: String,
}

/// The row of a comparison sign, its cell, and the cell of the right side.
type Comparison<'r> = (&'r Row, &'r Cell, &'r Cell);

/// Whether the rows are those of an answer, sensitivity or limits report, which lists cells such as `$B$3`.
pub fn is_report(rows: &[Row]) -> bool {
    let is_reference = |text: &str| match text.split('$').collect::<Vec<_>>()[..] {
        ["", letters, digits] => {
            letters.bytes().all(|byte| byte.is_ascii_uppercase()) && digits.parse::<u32>().is_ok()
        }
        _ => false,
    };
    let lists_cells = |pair: &[Row]| {
        pair[0].cells.len() > 2
            && pair[0].cells[0].is_word()
            && is_reference(&pair[1].cells[0].text)
    };
    rows.windows(2).take(100).any(lists_cells)
}

/// A sign has the meaning that Excel's Solver gives it, which has no strict inequalities.
fn comparison(cell: &Cell) -> Option<&'static str> {
    match cell.text.trim_start_matches('\'') {
        ">=" | "≥" | ">" | "=>" => Some(">="),
        "<=" | "≤" | "<" | "=<" => Some("<="),
        "=" | "==" => Some("="),
        _ => None,
    }
}

/// The constraints that stand to the right of the materials or below them, and the range of the
/// materials alone. Read with those, the two sides of the constraints would pass for materials.
pub fn constraints(rows: &[Row]) -> Option<(CellRange, Vec<Constraint>)> {
    // By whether they stand in a column, and by that column's or row's number.
    let mut lines: IndexMap<(bool, usize), Vec<Comparison>> = IndexMap::new();
    for (position, row) in rows.iter().enumerate() {
        for sign in row
            .cells
            .iter()
            .filter(|cell| comparison(cell).is_some() && cell.column > 0)
        {
            let beside = [sign.column - 1, sign.column + 1].map(|column| row.cell(column));
            let around = [position.wrapping_sub(1), position + 1]
                .map(|other| rows.get(other)?.cell(sign.column));
            for (line, sides) in [((true, sign.column), beside), ((false, position), around)] {
                if let [Some(left), Some(right)] = sides
                    && (left.is_number() || left.text.starts_with("(formula"))
                    && right.is_number()
                {
                    lines.entry(line).or_default().push((row, sign, right));
                }
            }
        }
    }
    let ((is_column, line), found) = lines.into_iter().max_by_key(|line| line.1.len())?;
    let (bottom, right) = match is_column {
        true => (usize::MAX, line.checked_sub(2)?),
        false => (rows[line - 1].number - 1, usize::MAX),
    };
    let cropped = rows
        .iter()
        .filter(|row| row.number <= bottom)
        .map(|row| Row {
            cells: row
                .cells
                .iter()
                .filter(|cell| cell.column <= right)
                .cloned()
                .collect(),
            ..*row
        });
    let cropped: Vec<Row> = cropped.filter(|row| !row.cells.is_empty()).collect();
    let table = &cropped[over_numbers(&cropped)?..];
    let columns = || {
        table
            .iter()
            .flat_map(|row| &row.cells)
            .map(|cell| cell.column)
    };
    let range = CellRange {
        rows: table[0].number..=table.last()?.number,
        columns: columns().min()?..=columns().max()?,
    };
    let constraint = |(row, sign, bound): Comparison| {
        let heading = if is_column {
            row.name()
        } else {
            &table[0].cell(sign.column)?.text
        };
        let bound = match bound.stored {
            Some(value) if !bound.text.ends_with('%') => value.to_string(),
            _ => bound.text.clone(),
        };
        Some(Constraint {
            heading: heading.to_owned(),
            comparison: comparison(sign)?,
            bound,
        })
    };
    Some((range, found.into_iter().filter_map(constraint).collect()))
}
