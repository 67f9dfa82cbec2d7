//! Warns where numbers that are added up are not in one unit.

use super::draft::Draft;
use crate::diagnostic::{Diagnostic, shorten};
use crate::table::advice;
use crate::table::column::Column;
use crate::table::units::{Measure, is_unit};

/// `meaning` is what follows `as` for both columns.
pub fn units_differ(
    (first_table, first): (&Draft, &Column),
    (table, column): (&Draft, &Column),
    meaning: &str,
) -> Option<Diagnostic> {
    let in_cells = |column: &Column| column.scale().is_none() && column.has_percent_signs();
    let (wanted, measure) = (first.added_measure(), column.added_measure());
    if !measure.contradicts(&wanted) {
        return None;
    }
    let described = |table: &Draft, column: &Column| {
        let cells = if in_cells(column) {
            ", whose cells have `%`,"
        } else {
            ""
        };
        format!(
            "`{}` of `{}`{cells}",
            shorten(&column.title),
            table.log.request.path.display()
        )
    };
    let message = format!(
        "{} and {} are both read as {meaning}, but their units differ",
        described(first_table, first),
        described(table, column)
    );
    let (purpose, factor) = match measure.factor_to(&wanted) {
        Some(factor) => ("to convert the second", advice::factor(factor)),
        None => (
            "to convert the second, with your factor in place of 1",
            "* 1".to_owned(),
        ),
    };
    let hint = column.paste(
        &table.log.request.advice,
        purpose,
        &format!("{meaning} {factor}"),
    );
    Some(
        Diagnostic::warning("table-units-differ", message)
            .at(column.span, "taken as written")
            .at(first.span, "and so is this")
            .hint(hint),
    )
}

/// A price list may say in a column of its own what each price is for.
pub fn priced_in_several_units(table: &Draft) -> Option<Diagnostic> {
    const HEADINGS: [&str; 10] = [
        "unit",
        "units",
        "per",
        "uom",
        "currency",
        "priceunit",
        "costunit",
        "priceper",
        "einheit",
        "unidad",
    ];
    table.costs.as_ref()?;
    let mut columns = table
        .others
        .iter()
        .filter(|column| HEADINGS.contains(&column.heading.folded.as_str()));
    columns.find_map(|column| {
        let cells =
            (0..column.cells.len()).filter_map(|row| Some((row, &column.filled(row)?.text)));
        let mut units = cells.filter(|(_, text)| is_unit(&text.to_lowercase()));
        let first = units.next()?.1;
        let (row, other) =
            units.find(|(_, other)| Measure::of(other).contradicts(&Measure::of(first)))?;
        let message = format!(
            "this row is in `{}` and an earlier one in `{}`, but costs are not converted",
            shorten(other),
            shorten(first)
        );
        let hint = table.log.request.advice.paste(
            "give all costs in one unit; or, if they are",
            &[advice::ignore(&column.title)],
        );
        Some(table.log.placed(
            column,
            row,
            Diagnostic::warning("table-units-differ", message).hint(hint),
        ))
    })
}
