//! Excel's xlsx. Cells are streamed, since a small file can describe a vast sheet.

use super::archive::{self, Part, attribute, flag};
use super::number_format;
use super::worksheet::{Fault, Tab, Value, Worksheet};
use crate::table::grid::{Hidden, MAX_CELLS};
use calamine::{DataRef, Reader, SheetType, SheetVisible};
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use std::io::Cursor;

pub struct Xlsx {
    workbook: calamine::Xlsx<Cursor<Vec<u8>>>,
    /// Whether the program that wrote the formulas saved no value for them, or a 0, and left them for Excel to
    /// compute.
    left_to_excel: bool,
    index: Index,
}

/// What calamine does not give: the hidden rows and columns, and the way to them from a sheet's name.
#[derive(Default)]
struct Index {
    /// The relationship id of each sheet.
    ids: FxHashMap<String, String>,
    /// The file name of the part for each of the workbook's relationship ids.
    parts: FxHashMap<String, String>,
    /// By the file name of a sheet's part.
    hidden: FxHashMap<String, Hidden>,
    /// The number of the last row, since a row need not state its own.
    row: usize,
}

impl Index {
    fn add(&mut self, part: &str, element: &BytesStart) {
        let file_name = |path: &str| {
            path.rsplit(['/', '\\'])
                .next()
                .unwrap_or(path)
                .to_lowercase()
        };
        let number = |name| {
            attribute(element, name)?
                .trim()
                .parse::<u32>()
                .ok()
                .map(|number| number as usize)
        };
        let is_hidden = || flag(element, "hidden") == Some(true);
        match element.local_name().as_ref() {
            "sheet" => {
                let mut attributes = element.attributes().flatten();
                let key = attributes.find(|found| found.key.local_name().as_ref() == "id");
                let id = key.and_then(|found| attribute(element, found.key.as_ref()));
                self.ids.extend(attribute(element, "name").zip(id));
            }
            "Relationship" if file_name(part) == "workbook.xml.rels" => {
                let target = attribute(element, "Target").map(|target| file_name(&target));
                self.parts.extend(attribute(element, "Id").zip(target));
            }
            "sheetData" => self.row = 0,
            "row" => {
                self.row = number("r").unwrap_or(self.row + 1);
                if is_hidden() {
                    self.hidden
                        .entry(file_name(part))
                        .or_default()
                        .rows
                        .push(self.row..=self.row);
                }
            }
            "col" if is_hidden() => {
                let columns = number("min")
                    .zip(number("max"))
                    .map(|(first, last)| first..=last);
                self.hidden
                    .entry(file_name(part))
                    .or_default()
                    .columns
                    .extend(columns);
            }
            _ => {}
        }
    }

    fn hidden(&self, sheet: &str) -> Option<&Hidden> {
        self.hidden.get(self.parts.get(self.ids.get(sheet)?)?)
    }
}

impl Xlsx {
    pub fn open(mut parts: Vec<Part>) -> Result<Self, Fault> {
        let (mut left_to_excel, mut index) = (false, Index::default());
        for part in &mut parts {
            left_to_excel |= prepare(&mut part.bytes, |element| index.add(&part.name, element))?;
        }
        let packed = Cursor::new(archive::pack(parts)?);
        Ok(Self {
            workbook: calamine::Xlsx::new(packed).map_err(Fault::unreadable)?,
            left_to_excel,
            index,
        })
    }

    pub fn tabs(&self) -> Vec<Tab> {
        tabs(self.workbook.sheets_metadata())
    }

    pub fn read(&mut self, name: &str, sheet: &mut Worksheet) -> Result<(), Fault> {
        sheet.hidden = self.index.hidden(name).cloned().unwrap_or_default();
        let workbook = &mut self.workbook;
        let mut reader = (workbook.worksheet_cells_reader(name)).map_err(Fault::unreadable)?;
        while let Some((cell, style)) =
            (reader.next_cell_with_style_id()).map_err(Fault::unreadable)?
        {
            let style = reader.styles().get(style);
            let code = match style.and_then(|style| style.number_format.as_ref()) {
                Some(format) if format.format_code == "General" => {
                    number_format::built_in(format.format_id.unwrap_or_default())
                }
                Some(format) => &format.format_code,
                None => "",
            };
            sheet.set(cell.get_position(), &Value::new(cell.get_value(), code))?;
        }
        drop(reader);
        let mut reader = (workbook.worksheet_cells_reader(name)).map_err(Fault::unreadable)?;
        while let Some(cell) =
            (reader.next_cell_with_formula_metadata()).map_err(Fault::unreadable)?
        {
            let is_placeholder =
                self.left_to_excel && matches!(cell.value, DataRef::Int(0) | DataRef::Float(0.0));
            if cell.formula.is_some() && (cell.value == DataRef::Empty || is_placeholder) {
                sheet.set(cell.pos, &Value::Uncomputed)?;
            }
        }
        drop(reader);
        let areas = (workbook.merge_cells_by_sheet_name(name)).map_err(Fault::unreadable)?;
        let corners: Vec<_> = areas.iter().map(|area| (area.start, area.end)).collect();
        sheet.merge(&corners)
    }
}

/// The sheets with cells, as opposed to charts and macros.
pub fn tabs(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let tab = |sheet: &calamine::Sheet| Tab {
        name: sheet.name.clone(),
        visible: sheet.visible == SheetVisible::Visible,
    };
    let with_cells = |sheet: &&calamine::Sheet| sheet.typ == SheetType::WorkSheet;
    sheets.iter().filter(with_cells).map(tab).collect()
}

/// Makes a part safe for calamine, and tells whether it asks Excel to compute the formulas.
///
/// calamine fails on the error values of newer Excels, such as `#SPILL!`, so all become text.
fn prepare(part: &mut Vec<u8>, mut visit: impl FnMut(&BytesStart)) -> Result<bool, Fault> {
    if !part.iter().take(8).any(|&byte| byte == b'<') {
        return Ok(false);
    }
    let xml = String::from_utf8_lossy(part);
    let mut reader = quick_xml::Reader::from_str(&xml);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    let (mut asks, mut mended, mut copied) = (false, String::new(), 0);
    loop {
        let start = reader.buffer_position() as usize;
        // What is not well formed is for calamine to report, if it reads this part at all.
        let element = match reader.read_event() {
            Ok(Event::Start(element) | Event::Empty(element)) => element,
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => continue,
        };
        visit(&element);
        asks |= inspect(&element)?;
        if element.local_name().as_ref() == "c" && attribute(&element, "t").as_deref() == Some("e")
        {
            let end = reader.buffer_position() as usize;
            let (before, tag) = (xml.get(copied..start), xml.get(start..end));
            let (before, tag) = before.zip(tag).ok_or(Fault::unreadable("it is damaged"))?;
            mended += before;
            mended += &tag.replace("\"e\"", "\"str\"").replace("'e'", "'str'");
            copied = end;
        }
    }
    if copied > 0 {
        *part = (mended + &xml[copied..]).into_bytes();
    }
    Ok(asks)
}

fn inspect(element: &BytesStart) -> Result<bool, Fault> {
    match element.local_name().as_ref() {
        "calcPr" | "sheetCalcPr" => {
            return Ok(flag(element, "fullCalcOnLoad") == Some(true)
                || flag(element, "calcCompleted") == Some(false));
        }
        // calamine reserves room for as many shared strings as the file claims to have.
        "sst" => {
            let claimed = attribute(element, "uniqueCount").unwrap_or_default();
            if (claimed.trim().parse::<f64>()).is_ok_and(|count| count > MAX_CELLS as f64) {
                return Err(Fault::TooManyCells);
            }
        }
        "c" | "row" => check_addresses(attribute(element, "r"))?,
        "f" | "dimension" | "mergeCell" => check_addresses(attribute(element, "ref"))?,
        _ => {}
    }
    Ok(false)
}

/// calamine would let an address such as `B4294967299` wrap round to another cell.
fn check_addresses(range: Option<String>) -> Result<(), Fault> {
    let is_overlong = |address: &str| {
        address.bytes().filter(u8::is_ascii_digit).count() > 7
            || address.bytes().filter(u8::is_ascii_alphabetic).count() > 3
    };
    match range.is_some_and(|range| range.split([':', ' ']).any(is_overlong)) {
        true => Err(Fault::outside_the_sheet()),
        false => Ok(()),
    }
}
