//! OpenDocument spreadsheets, read from their XML since calamine keeps neither the signs of their
//! numbers nor their merged cells.

use super::archive::{Part, attribute, flag};
use super::number_format::Decoration;
use super::worksheet::{Fault, SHEET_COLUMNS, SHEET_ROWS, Tab, Value, Worksheet};
use crate::table::number::Readings;
use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashSet;
use std::ops::Range;

pub struct Ods {
    content: String,
    /// With where the rows of each lie in `content`.
    tables: Vec<(Tab, Range<usize>)>,
}

/// A cell that is not empty, with its repeats.
struct Run {
    columns: Range<u32>,
    value: Value,
    /// The rows and columns that it is merged over.
    spans: (u32, u32),
}

pub fn is_ods(parts: &[Part]) -> bool {
    (parts.iter()).any(|part| ["content.xml", "encrypted-package"].contains(&part.name.as_str()))
}

impl Ods {
    pub fn open(parts: Vec<Part>) -> Result<Self, Fault> {
        let is_encrypted = |part: &Part| {
            part.name == "META-INF/manifest.xml"
                && String::from_utf8_lossy(&part.bytes).contains("encryption-data")
        };
        if parts.iter().any(is_encrypted) {
            return Err(Fault::unreadable("it has a password"));
        }
        let content = parts.into_iter().find(|part| part.name == "content.xml");
        let content = String::from_utf8(content.map(|part| part.bytes).unwrap_or_default())
            .map_err(Fault::unreadable)?;
        let content = content.trim_start_matches('\u{feff}').to_owned();
        let mut reader = reader(&content);
        let (mut tables, mut hidden, mut style) = (Vec::new(), FxHashSet::default(), None);
        loop {
            let element = match reader.read_event().map_err(Fault::unreadable)? {
                Event::Start(element) => element,
                Event::Eof => break,
                _ => continue,
            };
            match element.name().as_ref() {
                "style:style" => style = attribute(&element, "style:name"),
                "style:table-properties" if flag(&element, "table:display") == Some(false) => {
                    hidden.extend(style.clone());
                }
                "table:table" => {
                    let rows = (reader.read_to_end(element.name())).map_err(Fault::unreadable)?;
                    let style = attribute(&element, "table:style-name").unwrap_or_default();
                    let tab = Tab {
                        name: attribute(&element, "table:name").unwrap_or_default(),
                        visible: !hidden.contains(&style),
                    };
                    tables.push((tab, rows.start as usize..rows.end as usize));
                }
                _ => {}
            }
        }
        Ok(Self { content, tables })
    }

    pub fn tabs(&self) -> Vec<Tab> {
        self.tables.iter().map(|table| table.0.clone()).collect()
    }

    pub fn read(&self, name: &str, sheet: &mut Worksheet) -> Result<(), Fault> {
        let table = self.tables.iter().find(|table| table.0.name == name);
        let rows = table.and_then(|table| self.content.get(table.1.clone()));
        let mut reader = reader(rows.unwrap_or_default());
        let (mut row, mut column, mut merged) = (0_u32, 0_usize, Vec::new());
        let is_hidden = |element: &BytesStart| {
            attribute(element, "table:visibility").is_some_and(|visibility| visibility != "visible")
        };
        loop {
            let element = match reader.read_event().map_err(Fault::unreadable)? {
                Event::Start(element) if element.name().as_ref() == "table:table-row" => element,
                Event::Start(element) if element.name().as_ref() == "table:table-column" => {
                    let first = column + 1;
                    column += count(&element, "table:number-columns-repeated") as usize;
                    sheet
                        .hidden
                        .columns
                        .extend(is_hidden(&element).then_some(first..=column));
                    continue;
                }
                Event::Eof => return sheet.merge(&merged),
                _ => continue,
            };
            let end = row.saturating_add(count(&element, "table:number-rows-repeated"));
            sheet
                .hidden
                .rows
                .extend(is_hidden(&element).then_some(row as usize + 1..=end as usize));
            for run in runs(&mut reader)? {
                if end > SHEET_ROWS || run.columns.end > SHEET_COLUMNS {
                    return Err(Fault::outside_the_sheet());
                }
                for first in (row..end).flat_map(|y| run.columns.clone().map(move |x| (y, x))) {
                    sheet.set(first, &run.value)?;
                    if run.spans != (1, 1) {
                        let last = |start: u32, span: u32| start.saturating_add(span - 1);
                        let corner = (last(first.0, run.spans.0), last(first.1, run.spans.1));
                        merged.push((first, corner));
                    }
                }
            }
            row = end;
        }
    }
}

fn reader(xml: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    reader
}

/// At least 1.
fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name).map_or(1, |text| text.trim().parse().unwrap_or(u32::MAX).max(1))
}

/// The cells up to the end of the row.
fn runs(reader: &mut Reader<&[u8]>) -> Result<Vec<Run>, Fault> {
    let (mut runs, mut column) = (Vec::new(), 0_u32);
    loop {
        let cell = match reader.read_event().map_err(Fault::unreadable)? {
            Event::Start(cell) => cell,
            Event::End(_) | Event::Eof => return Ok(runs),
            _ => continue,
        };
        let shown = paragraphs(reader)?;
        if !cell.name().as_ref().ends_with("table-cell") {
            continue;
        }
        let end = column.saturating_add(count(&cell, "table:number-columns-repeated"));
        runs.extend(value(&cell, shown)?.map(|value| Run {
            columns: column..end,
            value,
            spans: (
                count(&cell, "table:number-rows-spanned"),
                count(&cell, "table:number-columns-spanned"),
            ),
        }));
        column = end;
    }
}

/// The text up to the end of the cell, without its comments and drawings. `None` if it has no
/// paragraph.
fn paragraphs(reader: &mut Reader<&[u8]>) -> Result<Option<String>, Fault> {
    let (mut shown, mut depth) = (None::<String>, 0);
    loop {
        let piece = match reader.read_event().map_err(Fault::unreadable)? {
            Event::Start(element) if element.name().as_ref().starts_with("text:") => {
                depth += 1;
                let is_space =
                    ["p", "h", "s", "tab", "line-break"].contains(&element.local_name().as_ref());
                if is_space { " " } else { "" }.to_owned()
            }
            Event::Start(element) => {
                (reader.read_to_end(element.name())).map_err(Fault::unreadable)?;
                continue;
            }
            Event::End(_) if depth > 0 => {
                depth -= 1;
                continue;
            }
            Event::End(_) | Event::Eof => return Ok(shown),
            Event::Text(text) if depth > 0 => text.xml10_content().into_owned(),
            Event::CData(text) if depth > 0 => text.xml10_content().into_owned(),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(Fault::unreadable)? {
                Some(letter) => letter.to_string(),
                None => (resolve_predefined_entity(&name.xml10_content()))
                    .unwrap_or_default()
                    .to_owned(),
            },
            _ => continue,
        };
        shown.get_or_insert_default().push_str(&piece);
    }
}

fn value(cell: &BytesStart, shown: Option<String>) -> Result<Option<Value>, Fault> {
    let get = |name| attribute(cell, name).filter(|value| !value.is_empty());
    let number = get("office:value").map(|text| text.trim().parse::<f64>());
    let number = number.transpose().map_err(Fault::unreadable)?;
    // A program that computes a formula also writes what its cell shows.
    let is_uncomputed = get("table:formula").is_some()
        && shown.is_none()
        && get("office:string-value").is_none()
        && number.is_none_or(|number| number == 0.0);
    let is_error = get("calcext:value-type").as_deref() == Some("error");
    let kind = get("office:value-type").unwrap_or_default();
    let shown = shown.unwrap_or_default();
    Ok(Some(match (kind.as_str(), number) {
        _ if is_uncomputed => Value::Uncomputed,
        _ if is_error => Value::Text(shown),
        ("date" | "time", _) => Value::Date(
            get("office:date-value")
                .or(get("office:time-value"))
                .unwrap_or("(a date)".to_owned()),
        ),
        ("boolean", _) => {
            let truth = flag(cell, "office:boolean-value") == Some(true);
            Value::Text(truth.to_string().to_uppercase())
        }
        ("percentage", Some(number)) => Value::Number(number, Decoration::Percent),
        ("float" | "currency", Some(number)) => {
            let stated = get("office:currency").unwrap_or_default();
            Value::Number(number, decoration(number, &shown, &stated))
        }
        _ => match get("office:string-value").unwrap_or(shown) {
            text if text.trim().is_empty() => return Ok(None),
            text => Value::Text(text),
        },
    }))
}

fn decoration(number: f64, shown: &str, currency: &str) -> Decoration {
    let signs = shown.replace(|letter: char| letter.is_ascii_digit() || letter == ',', " ");
    let is_scaled = |read: f64| (read - number).abs() < (100.0 * read - number).abs();
    match Decoration::of_text(&signs.replace(" .", " ")) {
        Decoration::Plain => Decoration::of_text(currency),
        Decoration::PercentSign => match Readings::of(shown.trim()) {
            Some(readings)
                if readings
                    .with_point
                    .or(readings.with_comma)
                    .is_some_and(is_scaled) =>
            {
                Decoration::Percent
            }
            _ => Decoration::PercentSign,
        },
        other => other,
    }
}
