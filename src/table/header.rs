//! Finds the header row, which titles and notes may precede. Every finder gives each of the first
//! rows a score, and takes the first row with the best.

use super::grid::{Cell, MAX_HEADER_ROW, Row};
use super::heading::{fold, has_stem};
use super::words::{COST, NAME};
use rustc_hash::FxHashSet;

/// What a column holds is judged by this many rows.
pub const ROWS_BELOW: usize = 60;

/// The first of the rows with the highest score, if that is at least `least`. `score` sees the rows
/// from the bottom up, and gives `None` for one that cannot be a header.
pub fn best_row(
    rows: &[Row],
    least: usize,
    mut score: impl FnMut(&Row) -> Option<usize>,
) -> Option<usize> {
    let top = rows.iter().take(MAX_HEADER_ROW + ROWS_BELOW).enumerate();
    let scores = top
        .rev()
        .filter_map(|(position, row)| Some((position, score(row)?)));
    let fitting = scores.filter(|&(position, score)| position < MAX_HEADER_ROW && score >= least);
    Some(fitting.max_by_key(|&(_, score)| score)?.0)
}

/// The first row that passes a test.
fn first_row(rows: &[Row], test: impl Fn(&Row) -> bool) -> Option<usize> {
    best_row(rows, 0, |row| test(row).then_some(0))
}

fn has_heading(row: &Row, stems: &[&str]) -> bool {
    row.cells.iter().any(|cell| has_stem(&cell.text, stems))
}

pub fn with_name_and_cost(rows: &[Row]) -> Option<usize> {
    first_row(rows, |row| has_heading(row, NAME) && has_heading(row, COST))
}

/// The row with the most different words over columns of numbers.
pub fn over_numbers(rows: &[Row]) -> Option<usize> {
    let mut numbers_below: FxHashSet<usize> = FxHashSet::default();
    best_row(rows, 1, |row| {
        let is_heading = |cell: &&Cell| numbers_below.contains(&cell.column) && cell.is_word();
        let words: FxHashSet<&str> = row
            .cells
            .iter()
            .filter(is_heading)
            .map(|cell| &*cell.text)
            .collect();
        let has_name = row
            .cells
            .iter()
            .take(8)
            .any(|cell| has_stem(&cell.text, NAME));
        let has_columns = row.cells.len() > 1 || (row.cells[0].column > 0 && row.width == 2);
        let numbers = row.cells.iter().filter(|cell| cell.is_number());
        numbers_below.extend(numbers.map(|cell| cell.column));
        has_columns.then_some(words.len() + usize::from(has_name))
    })
}

/// The row that has all of these headings.
pub fn with_headings(rows: &[Row], headings: &[&str]) -> Option<usize> {
    let has_all = |row: &Row| {
        let texts: Vec<String> = row.cells.iter().map(|cell| fold(&cell.text)).collect();
        texts.len() > 1
            && headings
                .iter()
                .all(|heading| texts.contains(&fold(heading)))
    };
    if headings.is_empty() {
        return None;
    }
    let first = first_row(rows, has_all)?;
    // A note over the table may repeat a heading.
    over_numbers(rows)
        .filter(|&row| has_all(&rows[row]))
        .or(Some(first))
}

/// The first row of a table that has its names across the top.
pub fn top_row(rows: &[Row]) -> Option<usize> {
    let widest = rows[best_row(rows, 0, |row| Some(row.cells.len()))?]
        .cells
        .len();
    let is_wide = |row: &Row| row.cells.len() > 1 && 2 * row.cells.len() > widest;
    let first_wide = first_row(rows, is_wide)?;
    // The names may be numbers, and rows such as the item numbers may stand over them.
    let mut first = over_numbers(rows)
        .filter(|&names| names < first_wide || is_wide(&rows[names]))
        .unwrap_or(first_wide);
    while first > 0 && is_wide(&rows[first - 1]) && rows[first - 1].number + 1 == rows[first].number
    {
        first -= 1;
    }
    Some(first)
}

/// The first row of values, in a table whose headings the model supplies.
pub fn first_values(rows: &[Row]) -> Option<usize> {
    first_row(rows, |row| {
        row.cells.len() > 1 && row.cells.iter().any(Cell::is_number)
    })
}

/// The header of a `range`: its first row that is more than a title in its leftmost column.
pub fn top_of_range(rows: &[Row]) -> Option<usize> {
    let left = rows.iter().map(|row| row.cells[0].column).min()?;
    first_row(rows, |row| row.cells.iter().any(|cell| cell.column > left))
}
