//! Workbooks in xlsx, xls and ods: the sheet that holds the table, as rows.

mod archive;
mod book;
mod number_format;
mod ods;
mod worksheet;
mod xls;
mod xlsx;

pub use book::is_workbook;

use super::advice::quoted;
use super::grid::{self, Cell, Finder, Grid, Row};
use super::request::Request;
use crate::diagnostic::Diagnostic;
use crate::text;
use book::Book;
use std::panic::{AssertUnwindSafe, catch_unwind};
use worksheet::{Cells, Fault};

/// Writes the chosen sheet to `text`, for diagnostics to quote.
pub fn read(
    bytes: &[u8],
    request: &Request,
    find: Finder,
    text: &mut String,
) -> Result<Grid, Diagnostic> {
    // calamine can panic on a damaged file, since it indexes with numbers that it takes from the file.
    catch_unwind(AssertUnwindSafe(|| {
        choose_sheet(bytes, request, find, text)
    }))
    .unwrap_or_else(|_| Err(explain(Fault::unreadable("it is damaged"), request)))
}

/// The name of each worksheet, and whether it is visible. A text file has none.
pub fn sheet_names(bytes: &[u8]) -> Vec<(String, bool)> {
    let tabs = || Some(Book::open(bytes).ok()?.tabs());
    let tabs = is_workbook(bytes).then(|| catch_unwind(AssertUnwindSafe(tabs)).ok()?);
    let tabs = tabs.flatten().into_iter().flatten();
    tabs.map(|tab| (text::clean(tab.name), tab.visible))
        .collect()
}

fn explain(fault: Fault, request: &Request) -> Diagnostic {
    let path = request.path.display();
    match fault {
        Fault::Unreadable(cause) => Diagnostic::error(
            "table-workbook",
            format!("cannot read `{path}` as a workbook: {cause}"),
        )
        .hint("save it as xlsx, xls or ods without a password, or as CSV"),
        Fault::TooManyCells => grid::too_large(request),
        Fault::UnpacksTooLarge => {
            let most = archive::MAX_UNPACKED_BYTES >> 20;
            Diagnostic::error(
                "table-too-large",
                format!("`{path}` unpacks to more than {most} MiB"),
            )
        }
    }
}

/// The sheet that the statement names, or else the only visible one with the right header.
fn choose_sheet(
    bytes: &[u8],
    request: &Request,
    find: Finder,
    text: &mut String,
) -> Result<Grid, Diagnostic> {
    let mut book = Book::open(bytes).map_err(|fault| explain(fault, request))?;
    let sheets = book.tabs();
    let candidates = sheets.iter().filter(|sheet| match request.sheet {
        Some(wanted) => {
            text::clean(sheet.name.trim().to_lowercase()) == wanted.text.trim().to_lowercase()
        }
        None => sheet.visible,
    });
    let sheet_error = |problem: String| {
        let line = |name: &str| format!("sheet {}", quoted(name));
        let lines: Vec<String> = sheets.iter().map(|sheet| line(&sheet.name)).collect();
        Diagnostic::error(
            "table-sheet",
            format!("`{}` {problem}", request.path.display()),
        )
        .hint(request.advice.paste("to choose the sheet", &lines))
    };
    let mut chosen: Option<(&str, Grid)> = None;
    let mut no_header = None;
    for sheet in candidates {
        let (cells, hidden) = book.cells(sheet).map_err(|fault| explain(fault, request))?;
        let (sheet_text, mut rows) = lay_out(cells, request);
        grid::crop(&mut rows, request);
        match (find(&rows), &chosen) {
            (Some(_), Some((first, _))) => {
                return Err(sheet_error(format!(
                    "has such a table in both `{first}` and `{}`",
                    sheet.name
                )));
            }
            (Some(header), None) => {
                let mut grid = Grid {
                    hidden,
                    ..Grid::new(rows, header, None)
                };
                let others = sheets.iter().filter(|other| other.name != sheet.name);
                grid.report.other_sheets = others.map(|other| other.name.clone()).collect();
                grid.report.sheet = Some(grid::tidy(&text::clean(sheet.name.clone())));
                (*text, chosen) = (sheet_text, Some((sheet.name.as_str(), grid)))
            }
            (None, None) if no_header.is_none() => {
                (*text, no_header) = (sheet_text, Some(grid::no_header(&rows, request)))
            }
            (None, _) => {}
        }
    }
    match (chosen, no_header, request.sheet) {
        (Some((_, grid)), ..) => Ok(grid),
        (_, Some(error), _) => Err(error),
        (.., Some(wanted)) => {
            Err(sheet_error(format!("has no sheet `{}`", wanted.text))
                .at(wanted.span, "no such sheet"))
        }
        _ => Err(sheet_error("has no visible sheet".to_owned())),
    }
}

/// The sheet as text, in which the line of a row has the row's number.
fn lay_out(cells: Cells, request: &Request) -> (String, Vec<Row>) {
    let mut text = String::new();
    let mut rows: Vec<Row> = Vec::new();
    for ((row, column), (content, stored)) in cells {
        let (number, line) = (row as usize + 1, rows.last().map_or(1, |row| row.number));
        if rows.is_empty() || number > line {
            text.extend(std::iter::repeat_n('\n', number - line));
            rows.push(Row {
                number,
                cells: Vec::new(),
                width: 0,
                span: request.span(text.len()..text.len()),
            });
        } else {
            text.push_str(" | ");
        }
        let span = request.span(text.len()..text.len() + content.len());
        text.push_str(&content);
        if let Some(row) = rows.last_mut() {
            (row.width, row.span) = (column as usize + 1, row.span.to(span));
            row.cells.push(Cell {
                column: column as usize,
                text: content,
                stored,
                span,
            });
        }
    }
    (text, rows)
}
