//! The components of an experiment's runs, as fractions of their sum.

use super::cells::Log;
use super::column::Column;
use super::number::Readings;
use crate::diagnostic::{Diagnostic, shorten};

/// Sums that differ by less than this share count as equal, since the table's numbers are rounded: 3 × 0.33 stands for
/// 1.
const ROUNDING: f64 = 0.0151;
/// The square of a number, summed over all runs, must not overflow.
const LARGEST: f64 = 1e50;

/// What the components were written in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Units {
    Fractions,
    Percentages,
    /// Amounts, with the least and the greatest sum of a run. The two are equal if all sums agree up to rounding.
    Amounts(f64, f64),
}

pub fn number(column: &Column, row: usize, log: &mut Log) -> Option<f64> {
    let value = log.number(column, row)?;
    if value.abs() > LARGEST {
        let message = format!("a number of a run is at most {LARGEST:e}");
        log.reject(column, row, Diagnostic::error("table-bad-value", message));
        return None;
    }
    Some(value)
}

/// The sum that most runs have, and the share of them that have it.
fn usual(sums: &[f64]) -> (f64, f64) {
    let mut sorted = sums.to_vec();
    let median = *sorted
        .select_nth_unstable_by(sums.len() / 2, f64::total_cmp)
        .1;
    let agreeing = sums.iter().filter(|&&sum| agrees(sum, median)).count();
    (median, agreeing as f64 / sums.len() as f64)
}

fn agrees(sum: f64, usual: f64) -> bool {
    (sum - usual).abs() <= ROUNDING * usual
}

fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// For each of `rows` its fractions. `others` are the columns that are not read.
pub fn read(
    components: &[&Column],
    others: &[Column],
    rows: &[usize],
    log: &mut Log,
) -> Option<(Vec<Vec<f64>>, Units)> {
    let mut amounts: Vec<Vec<f64>> = (rows.iter())
        .map(|&row| components.iter().map(|it| amount(it, row, log)).collect())
        .collect();
    if rows.is_empty() {
        let message = format!("`{}` has no runs", log.request.path.display());
        log.push(Diagnostic::error("table-header", message).at(log.lines[0].1, "the header"));
    }
    let in_percent = check_one_unit(components, rows, &amounts, log);
    convert_units(components, &mut amounts, log);
    if log.has_errors() {
        return None;
    }
    let sums: Vec<f64> = amounts.iter().map(|run| run.iter().sum()).collect();
    let (sum, share) = usual(&sums);
    let is_whole = agrees(sum, 1.0) || agrees(sum, 100.0);
    // If most runs have the same sum, the others are probably typing errors.
    let is_constant = share == 1.0 || (is_whole && share > 0.5) || share >= 0.9;
    for (&row, &run_sum) in rows.iter().zip(&sums) {
        let (number, span) = log.lines[row + 1];
        let place = || format!("`{}`, row {number}", log.request.path.display());
        let empty = components
            .iter()
            .find(|column| column.cells[row].is_none() || is_unknown(column, row));
        if run_sum == 0.0 {
            let message = format!("{}: the run has none of any component", place());
            log.push(Diagnostic::error("table-bad-value", message).at(span, "no mixture"));
        } else if let Some(column) = empty.filter(|_| !(is_constant && agrees(run_sum, sum))) {
            let error = Diagnostic::error(
                "table-empty-cell",
                "the run has no amount of this component",
            );
            log.reject(
                column,
                row,
                error.hint("write 0 if that is meant, or remove the row"),
            );
        } else if is_constant && !agrees(run_sum, sum) {
            let (run_sum, sum) = (rounded(run_sum), rounded(sum));
            let message = format!(
                "{}: the components sum to {run_sum}, and in most runs to {sum}",
                place()
            );
            let warning = Diagnostic::warning("fit-uneven-sum", message).at(span, "this run");
            log.push(warning.hint("check the row; it is divided by its own sum, like every run"));
        }
    }
    if share < 1.0 || !is_whole {
        warn_of_missing_component(others, rows, &sums, share, log);
    }
    let units = match is_constant {
        true if agrees(sum, 1.0) && !in_percent => Units::Fractions,
        true if is_whole => Units::Percentages,
        true => Units::Amounts(rounded(sum), rounded(sum)),
        false => {
            let extreme = |of: fn(f64, f64) -> f64| rounded(sums.iter().copied().fold(sum, of));
            Units::Amounts(extreme(f64::min), extreme(f64::max))
        }
    };
    for (run, sum) in amounts.iter_mut().zip(sums) {
        run.iter_mut().for_each(|amount| *amount /= sum);
    }
    Some((amounts, units))
}

/// Whether a cell's value is unknown, as with `NA`. A dash instead means 0.
fn is_unknown(column: &Column, row: usize) -> bool {
    let is_dash = |text: &str| text.chars().all(|letter| "-–—".contains(letter));
    (column.cells[row].as_ref()).is_some_and(|cell| {
        !cell.text.starts_with(|first: char| first.is_ascii_digit())
            && column.filled(row).is_none()
            && !is_dash(&cell.text)
    })
}

fn amount(column: &Column, row: usize, log: &mut Log) -> f64 {
    let value = column.filled(row).and_then(|_| number(column, row, log));
    // A spreadsheet's `1 - a - b` may miss 0 by a rounding.
    if value.is_some_and(|value| value < -1e-12) {
        let error = Diagnostic::error("table-bad-value", "a component cannot be negative");
        log.reject(
            column,
            row,
            error.hint("a setting such as a temperature is no component"),
        );
    }
    value.unwrap_or_default().max(0.0)
}

/// Brings the components whose headings state a unit into that of the first.
fn convert_units(components: &[&Column], amounts: &mut [Vec<f64>], log: &mut Log) {
    let measures = components.iter().map(|column| column.measure());
    let mut stated = measures.enumerate().filter(|it| !it.1.is_empty());
    let Some((first, unit)) = stated.next() else {
        return;
    };
    for (index, measure) in stated.filter(|it| it.1.contradicts(&unit)) {
        if let Some(factor) = measure.factor_to(&unit) {
            amounts.iter_mut().for_each(|run| run[index] *= factor);
            continue;
        }
        let message = format!(
            "{}: its unit is not that of `{}`",
            log.place(components[index], None),
            shorten(&components[first].title)
        );
        let error = Diagnostic::error("table-bad-value", message)
            .at(components[index].span, "this heading");
        log.push(error.hint("the components of a run are added up, so give all in one unit"));
    }
}

/// Whether the cells are in percent. It is an error if only some are.
fn check_one_unit(
    components: &[&Column],
    rows: &[usize],
    amounts: &[Vec<f64>],
    log: &mut Log,
) -> bool {
    let cells = || {
        let runs = rows.iter().zip(amounts);
        runs.flat_map(|(&row, run)| {
            components
                .iter()
                .zip(run)
                .map(move |(&it, &size)| (it, row, size))
        })
    };
    // A workbook may store 20 and only print the sign.
    let is_scaled = |&(column, row, size): &(&Column, usize, f64)| {
        let text = column.cells[row].as_ref().map_or("", |cell| &cell.text);
        text.ends_with('%') && text != format!("{size}%")
    };
    let in_percent = cells().any(|cell| is_scaled(&cell));
    if in_percent && let Some((column, row, size)) = cells().find(|it| it.2 > 1.0 && !is_scaled(it))
    {
        let message = format!("this is read as {size}, while other components are in percent");
        let error = Diagnostic::error("table-bad-value", message);
        log.reject(
            column,
            row,
            error.hint("write `%` in all cells of the components, or in none"),
        );
    }
    in_percent
}

/// Warns of an unread column that seems to be a component. Without it, each run would be taken for another mixture.
fn warn_of_missing_component(
    others: &[Column],
    rows: &[usize],
    sums: &[f64],
    share: f64,
    log: &mut Log,
) {
    const SAMPLE: usize = 200;
    let completes = |column: &&Column| {
        let value = |row: usize| match column.filled(row) {
            Some(cell) => cell.stored.or_else(|| {
                let readings = Readings::of(&cell.text)?;
                readings
                    .with_point
                    .into_iter()
                    .chain(readings.with_comma)
                    .reduce(f64::min)
            }),
            None => Some(0.0),
        };
        let runs = rows.iter().zip(sums).take(SAMPLE);
        let totals: Option<Vec<f64>> = runs.map(|(&row, sum)| Some(sum + value(row)?)).collect();
        totals.is_some_and(|totals| {
            let (total, all) = usual(&totals);
            let is_whole = agrees(total, 1.0) || agrees(total, 100.0);
            let is_exact = totals.iter().all(|it| (it - total).abs() <= 1e-4 * total);
            all == 1.0 && (is_whole || (share < 1.0 && is_exact))
        })
    };
    if let Some(column) = others.iter().find(completes).filter(|_| rows.len() > 2) {
        let message = format!(
            "{}: with it every run has the same sum, but it is not taken as a component",
            log.place(column, None)
        );
        let hint = format!(
            "the other components are divided by their own sum; if `{}` is part of the mixture, make it a component",
            shorten(&column.title)
        );
        log.push(
            Diagnostic::warning("fit-missing-component", message)
                .at(column.span, "left out")
                .hint(hint),
        );
    }
}
