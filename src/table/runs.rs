//! The runs of a mixture experiment: a row for each, and a column for each component, process
//! variable and response. Other columns are not read.

use super::cells::Log;
use super::column::{Column, Label};
use super::columns::Columns;
use super::file;
use super::grid::{Cell, Grid, Row};
use super::header::best_row;
use super::heading::{Heading, fold};
use super::mixtures::{self, Units};
use super::request::{Reading, Request};
use super::term::{after_role, without_label};
use crate::diagnostic::{ColumnRole, Diagnostic, closest, shorten};
use rustc_hash::FxHashSet;

/// The first cells of rows that sum up the runs above them.
const SUMMARIES: [&str; 12] = [
    "mean", "average", "avg", "median", "min", "max", "minimum", "maximum", "sd", "stdev",
    "stddev", "total",
];

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    /// Without `components`, those are the columns that Design-Expert heads as `Component 1` and so on.
    Named {
        components: &'a [String],
        process: &'a [String],
        responses: &'a [String],
    },
    /// The components are those of these materials that have a column.
    Among(&'a [&'a str]),
}

pub struct Runs {
    /// By the names that were wanted, where their headings are.
    pub components: Vec<Label>,
    pub units: Units,
    /// For each run, its components divided by their sum.
    pub fractions: Vec<Vec<f64>>,
    /// The number of each run's row.
    pub rows: Vec<usize>,
    pub process: Vec<(String, Vec<f64>)>,
    pub responses: Vec<(String, Vec<Option<f64>>)>,
}

pub fn read_runs(bytes: &[u8], request: &Request, wanted: &Wanted) -> Reading<Runs> {
    let (names, needed): (Vec<&str>, usize) = match *wanted {
        Wanted::Named {
            components,
            process,
            responses,
        } => {
            let names = components.iter().chain(process).chain(responses);
            (names.clone().map(String::as_str).collect(), names.count())
        }
        Wanted::Among(materials) => (materials.to_vec(), 2),
    };
    let aliased = request.aliases.iter().map(|alias| alias.0.heading.text);
    let folded: FxHashSet<String> = names.iter().copied().chain(aliased).map(fold).collect();
    let mut text = String::new();
    let mut grid_with = |least| {
        let find = |rows: &[Row]| header(rows, &folded, least);
        file::grid(bytes, request, &find, &mut text)
    };
    // With a header that lacks some, the error can say which.
    let grid = grid_with(needed).or_else(|error| match error.code {
        "table-header" => grid_with(1)
            .or_else(|_| grid_with(0))
            .map_err(|_| no_header(error, request)),
        _ => Err(error),
    });
    let marked = grid.as_ref().map(marked_components).unwrap_or_default();
    let wanted = &match *wanted {
        Wanted::Named {
            components: [],
            process,
            responses,
        } => Wanted::Named {
            components: &marked,
            process,
            responses,
        },
        other => other,
    };
    match grid.and_then(|grid| Columns::new(grid, request)) {
        Err(error) => Reading::refused(text, error, request),
        Ok(mut columns) => {
            let (all, mut log) = (columns.take_all(|_| true), columns.log);
            let runs = runs(all, wanted, &mut log);
            log.finish(text, runs)
        }
    }
}

/// The first of the rows that have the most of the names, if that is at least `least`.
fn header(rows: &[Row], folded: &FxHashSet<String>, least: usize) -> Option<usize> {
    let count = |row: &Row| {
        let words = (row.cells.iter()).filter(|cell| cell.text.contains(char::is_alphanumeric));
        let is_wanted = |title: &str| {
            let heading = Heading::new(title);
            folded.contains(&heading.folded) || folded.contains(&heading.stem)
        };
        words
            .filter(|cell| {
                is_wanted(&cell.text) || without_label(&cell.text).is_some_and(is_wanted)
            })
            .count()
    };
    best_row(rows, least, |row| (row.cells.len() > 1).then(|| count(row)))
}

/// The names of the columns that have `Component` and a number in their heading, or above it.
fn marked_components(grid: &Grid) -> Vec<String> {
    let is_mark = |cell: &Cell| after_role(&cell.text, "component").is_some();
    let above = |cell: &Cell| grid.above.last()?.cell(cell.column);
    let header = grid.rows.iter().take(1).flat_map(|row| &row.cells);
    (header.filter(|cell| is_mark(cell) || above(cell).is_some_and(is_mark)))
        .map(|cell| without_label(&cell.text).unwrap_or(&cell.text).to_owned())
        .collect()
}

fn no_header(mut error: Diagnostic, request: &Request) -> Diagnostic {
    error.message = format!(
        "`{}` has no header row over its runs",
        request.path.display()
    );
    error.hint(
        "one row must hold a heading for each component, and below it comes a row for each run",
    )
}

/// The positions of the columns that fit a name best: by `as`, exactly, in spelling, without their
/// unit, or without a label such as `A:`.
fn matches(columns: &[Column], name: &str) -> Vec<usize> {
    let folded = fold(name);
    let is_free = |column: &Column| column.meaning.is_none() && !folded.is_empty();
    let tests: [&dyn Fn(&Column) -> bool; 5] = [
        &|column| column.meaning.as_ref().is_some_and(|it| it.name == name),
        &|column| column.meaning.is_none() && column.title == name,
        &|column| is_free(column) && column.heading.folded == folded,
        &|column| is_free(column) && column.heading.stem == folded,
        &|column| {
            let heading = without_label(&column.title).map(Heading::new);
            is_free(column) && heading.is_some_and(|it| it.folded == folded || it.stem == folded)
        },
    ];
    let passing = |test: &dyn Fn(&Column) -> bool| -> Vec<usize> {
        (0..columns.len())
            .filter(|&at| test(&columns[at]))
            .collect()
    };
    let found = tests.into_iter().map(passing).find(|it| !it.is_empty());
    found.unwrap_or_default()
}

/// Removes the column of each name that has one. Names that are headings as they stand choose first.
fn take(columns: &mut Vec<Column>, names: &[&str], log: &mut Log) -> Vec<Option<Column>> {
    let mut taken: Vec<Option<Column>> = names.iter().map(|_| None).collect();
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_cached_key(|&at| !columns.iter().any(|column| column.title == names[at]));
    for at in order {
        let found = matches(columns, names[at]);
        if let [first, second, ..] = found[..] {
            log.heading_twice(&columns[first], &columns[second]);
        }
        taken[at] = found.first().map(|&position| columns.remove(position));
    }
    taken
}

fn no_such_column(name: &str, others: &[Column], log: &Log) -> Diagnostic {
    let message = format!(
        "`{}` has no column `{}`",
        log.request.path.display(),
        shorten(name)
    );
    let titles = || others.iter().map(|column| column.title.as_str());
    let listed: Vec<String> = titles()
        .take(12)
        .map(|it| format!("`{}`", shorten(it)))
        .collect();
    let mut error = Diagnostic::error("table-header", message).at(log.lines[0].1, "the header");
    error.hint = match closest(name, titles()) {
        Some(near) => Some(format!("did you mean `{near}`?")),
        None => {
            (!listed.is_empty()).then(|| format!("its other columns are {}", listed.join(", ")))
        }
    };
    error
}

type Named = Vec<(String, Column)>;

/// The components, the process variables and the responses.
fn choose(others: &mut Vec<Column>, wanted: &Wanted, log: &mut Log) -> Option<[Named; 3]> {
    match *wanted {
        Wanted::Named {
            components,
            process,
            responses,
        } => {
            if components.len() < 2 {
                let path = log.request.path.display();
                let message =
                    format!("no components are named, and `{path}` does not mark two or more");
                let hint = "name their columns, as in `--components water,oil`";
                log.push(Diagnostic::error("bad-option", message).hint(hint));
                return None;
            }
            let all = components.iter().chain(process).chain(responses);
            let names: Vec<&str> = all.map(String::as_str).collect();
            let mut named = Named::new();
            for (name, column) in names.iter().zip(take(others, &names, log)) {
                match column {
                    Some(column) => named.push(((*name).to_owned(), column)),
                    None => log.push(no_such_column(name, others, log)),
                }
            }
            if named.len() < names.len() {
                return None;
            }
            let responses = named.split_off(components.len() + process.len());
            let process = named.split_off(components.len());
            Some([named, process, responses])
        }
        Wanted::Among(materials) => {
            let found = materials.iter().zip(take(others, materials, log));
            let named: Named =
                (found.filter_map(|(&name, it)| Some((name.to_owned(), it?)))).collect();
            if named.len() < 2 {
                let path = log.request.path.display();
                let message = format!("fewer than two columns of `{path}` are materials");
                let error =
                    Diagnostic::error("table-header", message).at(log.lines[0].1, "the header");
                log.push(error.hint("each component's heading must be the name of its material, or be given it after the file name: `{ \"HEADING\" as MATERIAL }`"));
                return None;
            }
            Some([named, Named::new(), Named::new()])
        }
    }
}

fn runs(mut others: Vec<Column>, wanted: &Wanted, log: &mut Log) -> Option<Runs> {
    let [components, process, responses] = choose(&mut others, wanted, log)?;
    let mut rows = Vec::new();
    for row in 0..log.lines.len() - 1 {
        let mut read = components.iter().chain(&process).chain(&responses);
        let mut beside = others
            .iter()
            .filter_map(|column| column.cells[row].as_ref());
        let (number, span) = log.lines[row + 1];
        let is_summary = beside.next().is_some_and(|first| {
            first.span.start <= span.start + 1
                && first.text.starts_with(char::is_alphabetic)
                && SUMMARIES.contains(&fold(&first.text).as_str())
        });
        if is_summary {
            let path = log.request.path.display();
            let message =
                format!("`{path}`, row {number}: a row that sums up the runs is not read");
            log.push(Diagnostic::warning("table-total-row", message).at(span, "skipped"));
            log.skip(row, "", "sums up the runs");
        } else if read.any(|(_, column)| column.filled(row).is_some()) {
            rows.push(row);
        } else {
            log.skip(row, "", "no value for any component");
        }
    }
    log.report.rows_read = rows.len();
    for (name, column) in &components {
        log.describe(column, ColumnRole::Component, name);
    }
    let columns: Vec<&Column> = components.iter().map(|it| &it.1).collect();
    let mixed = mixtures::read(&columns, &others, &rows, log);
    let process = process.into_iter().map(|(name, column)| {
        let values = rows.iter().map(|&row| setting(&column, row, log)).collect();
        (name, values)
    });
    let process = process.collect();
    let responses = responses.into_iter().map(|(name, column)| {
        let values = measurements(&name, &column, &rows, log);
        (name, values)
    });
    let responses = responses.collect();
    let label = |(text, column): (String, Column)| Label {
        text,
        span: column.span,
        place: log.place(&column, None),
    };
    let (fractions, units) = mixed?;
    Some(Runs {
        components: components.into_iter().map(label).collect(),
        units,
        fractions,
        rows: rows.iter().map(|row| log.lines[row + 1].0).collect(),
        process,
        responses,
    })
}

fn setting(column: &Column, row: usize, log: &mut Log) -> f64 {
    if column.filled(row).is_none() {
        let error = Diagnostic::error("table-empty-cell", "the run has no value for this variable");
        log.reject(column, row, error.hint("give it, or remove the row"));
        return 0.0;
    }
    mixtures::number(column, row, log).unwrap_or_default()
}

fn measurements(name: &str, column: &Column, rows: &[usize], log: &mut Log) -> Vec<Option<f64>> {
    const SHOWN: usize = 10;
    // R, pandas and Minitab mark a missing value so.
    let is_missing = |text: &str| text == "*" || text.eq_ignore_ascii_case("nan") || text == "#N/A";
    let has_value = |row: usize| {
        column
            .filled(row)
            .is_some_and(|cell| !is_missing(&cell.text))
    };
    let values: Vec<Option<f64>> = (rows.iter())
        .map(|&row| has_value(row).then(|| mixtures::number(column, row, log))?)
        .collect();
    let mut by_row = vec![0.0; column.cells.len()];
    for (&row, value) in rows.iter().zip(&values) {
        by_row[row] = value.unwrap_or_default();
    }
    log.warn_of_mixed_percent(column, &by_row);
    let empty: Vec<_> = (rows.iter().filter(|&&row| !has_value(row)))
        .map(|row| log.lines[row + 1])
        .collect();
    if let Some(first) = empty.first() {
        let mut numbers: Vec<String> = empty
            .iter()
            .take(SHOWN)
            .map(|it| it.0.to_string())
            .collect();
        if empty.len() > SHOWN {
            numbers.push(format!("and {} more", empty.len() - SHOWN));
        }
        let (rows, runs) = match empty.len() {
            1 => ("row", "that run is"),
            _ => ("rows", "those runs are"),
        };
        let message = format!(
            "`{}`: `{name}` is empty in {rows} {}, so {runs} left out of its fit alone",
            log.request.path.display(),
            numbers.join(", ")
        );
        log.push(Diagnostic::warning("fit-empty-response", message).at(first.1, "not measured"));
    }
    values
}
