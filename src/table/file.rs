//! From the bytes of a file to its grid. Their content decides the format, not the file's ending.

use super::advice::quoted;
use super::grid::{Cell, Finder, Grid, Row};
use super::request::Request;
use super::{delimited, filter, header, layout, workbook};
use crate::diagnostic::{Diagnostic, shorten};
use crate::text::{self, CodePage};

/// The grid of a table of materials or products. A row with the usual headings of names and costs is the header, in
/// whichever sheet it is. Failing that, the header is a row of words over columns of numbers.
pub fn list_grid(bytes: &[u8], request: &Request, text: &mut String) -> Result<Grid, Diagnostic> {
    let lacks_header = |error: &Diagnostic| error.code == "table-header";
    match grid(bytes, request, &header::with_name_and_cost, text) {
        Err(error) if lacks_header(&error) || error.code == "table-row" => {}
        found => return found,
    }
    let error = match grid(bytes, request, &header::over_numbers, text) {
        Err(error) if lacks_header(&error) => error,
        found => return found,
    };
    let quoted_text = std::mem::take(text);
    aligned(bytes, request, text).ok_or_else(|| {
        *text = quoted_text;
        error
    })
}

/// Spaces cannot show an empty cell, so they separate only where every row is as long as the header.
fn aligned(bytes: &[u8], request: &Request, text: &mut String) -> Option<Grid> {
    if request.delimiter.is_some() {
        return None;
    }
    let request = Request {
        delimiter: Some(b' '),
        ..request.clone()
    };
    let grid = grid(bytes, &request, &header::over_numbers, text).ok()?;
    let mut rows = grid
        .rows
        .iter()
        .filter(|row| !row.cells[0].text.starts_with('#'));
    rows.all(|row| row.cells.len() == grid.rows[0].cells.len())
        .then_some(grid)
}

/// Applies `range`, `transposed` and `headings`. Writes to `text` what the spans point into.
pub fn grid(
    bytes: &[u8],
    request: &Request,
    find: Finder,
    text: &mut String,
) -> Result<Grid, Diagnostic> {
    let named = request.named_headings();
    let find = |rows: &[Row]| match () {
        () if !request.headings.is_empty() => header::first_values(rows),
        () if request.range.is_some() && !request.transposed => header::top_of_range(rows),
        // The settings of a long layout name its headings, which identifies the header.
        () if request.pivot.is_some() => header::with_headings(rows, &named).or_else(|| find(rows)),
        () => find(rows).or_else(|| header::with_headings(rows, &named)),
    };
    let mut grid = match request.transposed {
        false => as_saved(bytes, request, &find, text)?,
        true => {
            let top = if request.range.is_some() {
                header::top_of_range
            } else {
                header::top_row
            };
            let mut grid = as_saved(bytes, request, &top, text)?;
            filter::before_transposing(&mut grid, request)?;
            let mut rows =
                layout::transposed(std::mem::take(&mut grid.rows), grid.delimiter, request)?;
            let header = find(&rows).or_else(|| header::over_numbers(&rows));
            grid.rows = rows.split_off(header.unwrap_or(0));
            (grid.report.skipped_rows)
                .extend(rows.iter().map(|row| row.skipped("before the headings")));
            std::mem::swap(&mut grid.hidden.rows, &mut grid.hidden.columns);
            grid
        }
    };
    if !request.headings.is_empty() {
        grid.rows.insert(0, supplied_header(&grid.rows, request)?);
    }
    Ok(grid)
}

/// The model's headings go to the columns that are not empty, from left to right.
fn supplied_header(rows: &[Row], request: &Request) -> Result<Row, Diagnostic> {
    let mut filled: Vec<&Cell> = rows.iter().flat_map(|row| &row.cells).collect();
    filled.sort_by_key(|cell| cell.column);
    filled.dedup_by_key(|cell| cell.column);
    if let Some(extra) = request.headings.get(filled.len()) {
        let message = format!(
            "`{}` has {} columns, but {} headings are given",
            request.path.display(),
            filled.len(),
            request.headings.len()
        );
        return Err(Diagnostic::error("table-setting", message)
            .at(extra.span, "no column is left for this"));
    }
    let cells = filled
        .iter()
        .zip(&request.headings)
        .map(|(&cell, heading)| Cell {
            text: heading.text.to_owned(),
            stored: None,
            ..cell.clone()
        });
    Ok(Row {
        cells: cells.collect(),
        width: rows.iter().map(|row| row.width).max().unwrap_or(0),
        ..rows[0]
    })
}

/// Every row of a text file or of one worksheet, with the separator that suits its table.
pub fn all_rows(bytes: &[u8], request: &Request) -> Option<Vec<Row>> {
    let find = |rows: &[Row]| header::over_numbers(rows).or_else(|| header::first_values(rows));
    let mut grid = as_saved(bytes, request, &find, &mut String::new()).ok()?;
    grid.above.append(&mut grid.rows);
    Some(grid.above)
}

fn as_saved(
    bytes: &[u8],
    request: &Request,
    find: Finder,
    text: &mut String,
) -> Result<Grid, Diagnostic> {
    text::check_size(request.path, bytes.len())?;
    if workbook::is_workbook(bytes) {
        return workbook::read(bytes, request, find, text);
    }
    let aliased = request.named_headings();
    let code_page = text::is_legacy(bytes).then(|| match request.encoding {
        Some(encoding) => CodePage {
            encoding,
            rivals: Vec::new(),
        },
        None => text::code_page(bytes, request.spellings.all().chain(aliased)),
    });
    *text = match &code_page {
        Some(page) => text::decode_in(request.path, bytes, page.encoding)?,
        None => text::decode(request.path, bytes.to_vec())?,
    };
    let mut grid = delimited::read(text, request, find)?;
    let in_doubt = code_page.filter(|page| !page.rivals.is_empty());
    grid.warnings
        .extend(in_doubt.map(|page| encoding_in_doubt(&page, text, request)));
    Ok(grid)
}

fn encoding_in_doubt(page: &CodePage, text: &str, request: &Request) -> Diagnostic {
    let is_gap = |letter: char| letter.is_ascii() && !letter.is_ascii_alphanumeric();
    let letter = text.find(|letter: char| !letter.is_ascii()).unwrap_or(0);
    let start = text[..letter].rfind(is_gap).map_or(0, |gap| gap + 1);
    let end = text[letter..]
        .find(is_gap)
        .map_or(text.len(), |gap| letter + gap);
    let message = format!(
        "`{}` does not say what its encoding is; read as {}, it has the word `{}`",
        request.path.display(),
        page.encoding.name(),
        shorten(&text[start..end])
    );
    let lines: Vec<String> = page
        .rivals
        .iter()
        .map(|rival| format!("encoding {}", quoted(rival.name())))
        .collect();
    Diagnostic::warning("table-encoding", message)
        .at(request.span(start..end), "is this right?")
        .hint(
            request
                .advice
                .paste("save it as UTF-8; or, to say which it is", &lines),
        )
}
