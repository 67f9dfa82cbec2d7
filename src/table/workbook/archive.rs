//! The zip archive and the XML of which xlsx and ods files are made.

use super::worksheet::Fault;
use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;
use std::io::{Cursor, Read, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

pub const MAX_UNPACKED_BYTES: usize = 256 << 20;

pub struct Part {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Refuses what would fill the memory. The sizes that an archive states may be false.
pub fn unpack(bytes: &[u8]) -> Result<Vec<Part>, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(Fault::unreadable)?;
    let (mut parts, mut left) = (Vec::new(), MAX_UNPACKED_BYTES);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(Fault::unreadable)?;
        if entry.size() > left as u64 {
            return Err(Fault::UnpacksTooLarge);
        }
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let mut bytes = Vec::new();
        (entry.take(left as u64 + 1).read_to_end(&mut bytes)).map_err(Fault::unreadable)?;
        left = (left.checked_sub(bytes.len())).ok_or(Fault::UnpacksTooLarge)?;
        parts.push(Part { name, bytes });
    }
    Ok(parts)
}

pub fn pack(parts: Vec<Part>) -> Result<Vec<u8>, Fault> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for part in parts {
        (writer.start_file(part.name, stored)).map_err(Fault::unreadable)?;
        writer.write_all(&part.bytes).map_err(Fault::unreadable)?;
    }
    Ok(writer.finish().map_err(Fault::unreadable)?.into_inner())
}

/// The value of an attribute, by its name with any prefix that it has.
pub fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.try_get_attribute(name).ok()??;
    let value = found.normalized_value(XmlVersion::Implicit1_0).ok()?;
    Some(value.into_owned())
}

/// XML spells truth in two ways.
pub fn flag(element: &BytesStart, name: &str) -> Option<bool> {
    attribute(element, name).map(|value| ["1", "true"].contains(&value.trim()))
}
