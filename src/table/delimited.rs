//! Text with commas, semicolons, tabs or bars between its cells.

use super::grid::{self, Cell, Finder, Grid, MAX_CELLS, MAX_HEADER_ROW, Row};
use super::number::Readings;
use super::request::Request;
use crate::diagnostic::Diagnostic;
use csv_core::{ReadFieldResult, ReaderBuilder};

const DELIMITERS: [u8; 4] = *b"\t;,|";

/// Reads delimited text. Of the delimiters with which some row is a header, the one that gives the most numbers is
/// taken.
pub fn read(text: &str, request: &Request, find: Finder) -> Result<Grid, Diagnostic> {
    if let Some(sheet) = request.sheet {
        let message = format!(
            "`{}` is a text file, and has no sheets",
            request.path.display()
        );
        return Err(Diagnostic::error("table-sheet", message).at(sheet.span, "only for xlsx files"));
    }
    let (mut widest, mut first_error) = (Vec::new(), None);
    let width = |rows: &[Row]| rows.iter().map(|row| row.cells.len()).max();
    let mut best: Option<(usize, u8, usize)> = None;
    let known = request.delimiter.map(|delimiter| vec![delimiter]);
    for delimiter in known.unwrap_or(DELIMITERS.to_vec()) {
        let above = request
            .range
            .as_ref()
            .map_or(0, |range| *range.rows.start());
        let (mut top, error) = split(
            text,
            delimiter,
            above.saturating_add(2 * MAX_HEADER_ROW),
            request,
        );
        grid::crop(&mut top, request);
        if let Some(header) = find(&top) {
            let cells = top[header..].iter().flat_map(|row| &row.cells);
            let numbers = cells.filter_map(|cell| Readings::of(&cell.text)).count();
            if best.is_none_or(|best| numbers > best.0) {
                best = Some((numbers, delimiter, header));
            }
        } else if widest.is_empty() || width(&top) > width(&widest) {
            (widest, first_error) = (top, error);
        }
    }
    let Some((_, delimiter, header)) = best else {
        return Err(first_error.unwrap_or_else(|| grid::no_header(&widest, request)));
    };
    match split(text, delimiter, usize::MAX, request) {
        (_, Some(error)) => Err(error),
        (mut rows, None) => {
            grid::crop(&mut rows, request);
            Ok(Grid::new(rows, header, Some(delimiter)))
        }
    }
}

/// The first `most` rows that are not empty, or those before an error.
pub fn split(
    text: &str,
    delimiter: u8,
    most: usize,
    request: &Request,
) -> (Vec<Row>, Option<Diagnostic>) {
    let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
    let (mut rows, mut cells) = (Vec::new(), Vec::new());
    let (mut position, mut line, mut width, mut count) = (0, 1, 0, 0);
    let (mut row_start, mut row_line) = (0, 1);
    let mut field = Vec::new();
    while rows.len() < most {
        // People type a space after the delimiter, which would hide an opening quote.
        let blank: &[char] = if width == 0 { &[' ', '\n'] } else { &[' '] };
        let start = text.len() - text[position..].trim_start_matches(blank).len();
        line += text[position..start].matches('\n').count();
        if width == 0 {
            (row_start, row_line) = (start, line);
        }
        let Some((length, row_ends)) =
            read_field(&mut reader, &text.as_bytes()[start..], &mut field)
        else {
            break;
        };
        position = start + length;
        let consumed = &text[start..position];
        let written = consumed
            .strip_suffix(if row_ends { '\n' } else { delimiter as char })
            .unwrap_or(consumed);
        let span = request.span(start..start + written.trim_end().len());
        if written.starts_with('"')
            && (written.matches('"').count() % 2 == 1
                || written.contains('\n') && !written.trim_end().ends_with('"'))
        {
            let message = format!(
                "`{}`, row {line}, column {}: a quote is never closed",
                request.path.display(),
                width + 1
            );
            return (
                rows,
                Some(Diagnostic::error("table-row", message).at(span, "opened here")),
            );
        }
        line += consumed.matches('\n').count();
        let content = grid::tidy(&String::from_utf8_lossy(&field));
        if !content.is_empty() {
            cells.push(Cell {
                column: width,
                text: content,
                stored: None,
                span,
            });
        }
        (width, count) = (width + 1, count + 1);
        if count > MAX_CELLS {
            return (rows, Some(grid::too_large(request)));
        }
        if row_ends {
            if !cells.is_empty() {
                let span = request.span(row_start..span.end as usize);
                rows.push(Row {
                    number: row_line,
                    cells: std::mem::take(&mut cells),
                    width,
                    span,
                });
            }
            width = 0;
        }
    }
    (rows, None)
}

/// Puts the next field into `field`. Returns the bytes that it took, and whether it ends its row.
fn read_field(
    reader: &mut csv_core::Reader,
    input: &[u8],
    field: &mut Vec<u8>,
) -> Option<(usize, bool)> {
    let mut chunk = [0; 256];
    let mut taken = 0;
    field.clear();
    loop {
        let (result, read, written) = reader.read_field(&input[taken..], &mut chunk);
        taken += read;
        field.extend_from_slice(&chunk[..written]);
        match result {
            ReadFieldResult::Field { record_end } => return Some((taken, record_end)),
            ReadFieldResult::End => return None,
            ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
        }
    }
}
