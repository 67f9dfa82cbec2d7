//! Excel's older xls. calamine gives the values; the number formats, which it does not, come from
//! a pass over the records of [MS-XLS].

use super::number_format;
use super::worksheet::{Address, Fault, Tab, Value, Worksheet};
use crate::table::grid::{Hidden, MAX_CELLS};
use calamine::{Data, DataRef, Reader};
use encoding_rs::{UTF_16LE, WINDOWS_1252};
use rustc_hash::FxHashMap;
use std::io::{Cursor, Read, Write};

const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000a;
const FILE_PASS: u16 = 0x002f;
const UNCALCED: u16 = 0x005e;
const COL_INFO: u16 = 0x007d;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00bd;
const R_STRING: u16 = 0x00d6;
const XF: u16 = 0x00e0;
const LABEL_SST: u16 = 0x00fd;
const DIMENSIONS: u16 = 0x0200;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BOF: u16 = 0x0809;
const UNKNOWN: u16 = 0xffff;

/// 65,536 rows of 256 columns.
const FULL_SHEET: usize = 1 << 24;

pub struct Xls {
    workbook: calamine::Xls<Cursor<Vec<u8>>>,
    globals: Globals,
    /// In the order of calamine's sheets.
    layouts: Vec<Layout>,
}

#[derive(Default)]
struct Globals {
    codes: FxHashMap<u16, String>,
    /// The number format of each style.
    styles: Vec<u16>,
    /// Where the records of each sheet start.
    offsets: Vec<usize>,
}

#[derive(Default)]
struct Layout {
    styles: FxHashMap<Address, u16>,
    /// The formulas whose saved value may be a placeholder rather than a result.
    placeholders: Vec<Address>,
    hidden: Hidden,
    has_computed_formula: bool,
    is_marked_uncomputed: bool,
    /// The number of cells in the bounding rectangle of the sheet, for all of which calamine allocates memory.
    area: usize,
    /// Where the records that state the sheet's size start.
    dimensions: Vec<usize>,
}

impl Xls {
    pub fn open(bytes: &[u8]) -> Result<Self, Fault> {
        let mut stream = workbook_stream(bytes)?;
        let globals = Globals::read(&stream)?;
        let (mut layouts, mut area) = (Vec::new(), 0);
        for &offset in &globals.offsets {
            let layout = Layout::read(stream.get(offset..).unwrap_or_default())?;
            area += layout.area;
            if area > FULL_SHEET + MAX_CELLS {
                return Err(Fault::TooManyCells);
            }
            // calamine would reserve room for as many cells as such a record claims.
            for record in &layout.dimensions {
                stream[offset + record..][..2].copy_from_slice(&UNKNOWN.to_le_bytes());
            }
            layouts.push(layout);
        }
        // If one formula has a computed value, the program that saved the file has computed them all.
        if layouts.iter().any(|layout| layout.has_computed_formula) {
            for layout in layouts.iter_mut().filter(|it| !it.is_marked_uncomputed) {
                layout.placeholders.clear();
            }
        }
        let container = container(&stream).map_err(Fault::unreadable)?;
        Ok(Self {
            workbook: calamine::Xls::new(container).map_err(Fault::unreadable)?,
            globals,
            layouts,
        })
    }

    pub fn tabs(&self) -> Vec<Tab> {
        super::xlsx::tabs(self.workbook.sheets_metadata())
    }

    pub fn read(&mut self, name: &str, sheet: &mut Worksheet) -> Result<(), Fault> {
        let range = (self.workbook.worksheet_range(name)).map_err(Fault::unreadable)?;
        let (_, layout) = (self.workbook.sheets_metadata().iter().zip(&self.layouts))
            .find(|(sheet, _)| sheet.name == name)
            .ok_or(Fault::unreadable("it is damaged"))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let address = (top + row as u32, left + column as u32);
            let code = (layout.styles.get(&address)).map_or("", |&style| self.globals.code(style));
            let value = match data {
                Data::Int(value) => Value::new(&DataRef::Int(*value), code),
                Data::Float(value) => Value::new(&DataRef::Float(*value), code),
                Data::Bool(value) => Value::new(&DataRef::Bool(*value), code),
                Data::DateTime(date) => Value::new(&DataRef::DateTime(*date), code),
                Data::DateTimeIso(text) | Data::DurationIso(text) => Value::Date(text.clone()),
                other => Value::Text(other.to_string()),
            };
            sheet.set(address, &value)?;
        }
        sheet.hidden = layout.hidden.clone();
        for &address in &layout.placeholders {
            sheet.set(address, &Value::Uncomputed)?;
        }
        let areas = (self.workbook.merge_cells_by_sheet_name(name)).map_err(Fault::unreadable)?;
        let corners: Vec<_> = areas.iter().map(|area| (area.start, area.end)).collect();
        sheet.merge(&corners)
    }
}

fn has_password() -> Fault {
    Fault::unreadable("it has a password")
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(Fault::unreadable)?;
    // An xlsx file with a password has the same container.
    if file.is_stream("EncryptedPackage") {
        return Err(has_password());
    }
    let name = (["Workbook", "Book"].into_iter())
        .find(|name| file.is_stream(name))
        .ok_or(Fault::unreadable("it is another kind of Office document"))?;
    let mut stream = Vec::new();
    file.open_stream(name)
        .and_then(|part| part.take(bytes.len() as u64).read_to_end(&mut stream))
        .map_err(Fault::unreadable)?;
    Ok(stream)
}

/// A file of the stream alone, so that calamine reads just what was inspected.
fn container(stream: &[u8]) -> std::io::Result<Cursor<Vec<u8>>> {
    let empty = Cursor::new(Vec::new());
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, empty)?;
    let mut part = file.create_stream("Workbook")?;
    part.write_all(stream)?;
    part.flush()?;
    drop(part);
    file.flush()?;
    Ok(file.into_inner())
}

/// The little-endian number at `offset`, or 0 past the end.
fn word(data: &[u8], offset: usize) -> u16 {
    (data.get(offset..offset + 2)).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
}

fn long(data: &[u8], offset: usize) -> usize {
    usize::from(word(data, offset)) | usize::from(word(data, offset + 2)) << 16
}

/// The offset, kind and data of the records of one substream, without those of the charts inside it.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, u16, &[u8])> {
    let (mut depth, size) = (0, stream.len());
    std::iter::from_fn(move || {
        loop {
            let (kind, length) = (word(stream, 0), usize::from(word(stream, 2)));
            let (offset, data);
            offset = size - stream.len();
            (data, stream) = stream.get(4..)?.split_at_checked(length)?;
            depth += i32::from(kind == BOF) - i32::from(kind == EOF);
            match depth {
                ..=0 if kind == EOF => return None,
                ..=1 => return Some((offset, kind, data)),
                _ => {}
            }
        }
    })
}

impl Globals {
    fn read(stream: &[u8]) -> Result<Self, Fault> {
        let (mut globals, mut is_unicode) = (Self::default(), true);
        for (_, kind, data) in records(stream) {
            match kind {
                BOF => is_unicode = word(data, 0) >= 0x0600,
                FILE_PASS => return Err(has_password()),
                BOUND_SHEET => globals.offsets.push(long(data, 0)),
                XF => globals.styles.push(word(data, 2)),
                FORMAT => {
                    let (encoding, start) = match data.get(4) {
                        _ if !is_unicode => (WINDOWS_1252, 3),
                        Some(flags) if flags & 1 == 1 => (UTF_16LE, 5),
                        _ => (WINDOWS_1252, 5),
                    };
                    let letters = data.get(start..).unwrap_or_default();
                    let code = encoding.decode_without_bom_handling(letters).0;
                    globals.codes.insert(word(data, 0), code.into_owned());
                }
                _ => {}
            }
        }
        Ok(globals)
    }

    fn code(&self, style: u16) -> &str {
        let id = self.styles.get(usize::from(style)).copied().unwrap_or(0);
        (self.codes.get(&id)).map_or(number_format::built_in(id.into()), String::as_str)
    }
}

impl Layout {
    fn read(stream: &[u8]) -> Result<Self, Fault> {
        let mut layout = Self::default();
        let (mut rows, mut columns) = (0, 0);
        for (offset, kind, data) in records(stream) {
            let (row, column) = (u32::from(word(data, 0)), u32::from(word(data, 2)));
            let count = match kind {
                NUMBER | RK | FORMULA | LABEL | LABEL_SST | R_STRING | BOOL_ERR => 1,
                MUL_RK => data.len().saturating_sub(6) / 6,
                _ => 0,
            };
            for index in 0..count {
                let address = (row, column + index as u32);
                layout.styles.insert(address, word(data, 4 + 6 * index));
                (rows, columns) = (rows.max(row + 1), columns.max(address.1 + 1));
            }
            match kind {
                // The flags are `fDyZero` and `fHidden`.
                ROW if word(data, 12) & 0x20 != 0 => {
                    layout.hidden.rows.push(row as usize + 1..=row as usize + 1)
                }
                COL_INFO if word(data, 8) & 1 != 0 => {
                    let [first, last] = [0, 2].map(|offset| usize::from(word(data, offset)) + 1);
                    layout.hidden.columns.push(first..=last);
                }
                UNCALCED => layout.is_marked_uncomputed = true,
                FORMULA => layout.add_formula((row, column), data),
                DIMENSIONS => layout.dimensions.push(offset),
                _ => {}
            }
        }
        if columns > 256 {
            return Err(Fault::outside_the_sheet());
        }
        layout.area = rows as usize * columns as usize;
        Ok(layout)
    }

    /// Libraries that cannot compute save an empty text, or a 0 and a request to compute on loading.
    fn add_formula(&mut self, address: Address, data: &[u8]) {
        const COMPUTE_ON_LOAD: u16 = 0b11;
        const SHARED: u16 = 0b1000;
        const EMPTY_TEXT_TOKEN: [u8; 2] = [0x17, 0];
        let (flags, tokens) = (word(data, 14), data.get(22..).unwrap_or_default());
        match data.get(6..14).unwrap_or_default() {
            [0, 0, 0, 0, 0, 0, 0, 0] => {
                if flags & COMPUTE_ON_LOAD != 0 || self.is_marked_uncomputed {
                    self.placeholders.push(address);
                }
            }
            [3, .., 0xff, 0xff] => {
                if flags & SHARED == 0 && !tokens.windows(2).any(|it| it == EMPTY_TEXT_TOKEN) {
                    self.placeholders.push(address);
                }
            }
            _ => self.has_computed_formula = true,
        }
    }
}
