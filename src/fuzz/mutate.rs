//! Random edits of a file.

use fastrand::Rng;
use std::io::{Cursor, Read, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const MAX_BYTES: usize = 32 << 10;

const SIGNS: &str = "(){}[]\"'`,;:.%^*/+-=<>#\\|\n\r\t 0e≤−×²“”é€\u{301}\u{a0}\u{feff}\0";

const NUMBERS: [&str; 14] = [
    "0",
    "-1",
    "3",
    "0.5",
    "1e308",
    "1e-320",
    "1e999",
    "1,234",
    "1.234",
    "nan",
    "inf",
    "4294967295",
    "999999999",
    "18446744073709551616",
];

/// In a workbook one part is edited, since an edit of the archive would fail at its checksum.
pub fn mutated(input: &[u8], corpus: &[Vec<u8>], rng: &mut Rng) -> Vec<u8> {
    if rng.u8(..8) > 0
        && let Some(archive) = with_edited_part(input, rng)
    {
        return archive;
    }
    edited(input, &corpus[rng.usize(..corpus.len())], rng)
}

fn with_edited_part(input: &[u8], rng: &mut Rng) -> Option<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(input)).ok()?;
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let chosen = rng.choice(0..archive.len())?;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).ok()?;
        let mut part = Vec::new();
        entry.read_to_end(&mut part).ok()?;
        if index == chosen {
            part = edited(&part, &part, rng);
        }
        writer
            .start_file(String::from_utf8_lossy(entry.name_raw()), options)
            .ok()?;
        writer.write_all(&part).ok()?;
    }
    Some(writer.finish().ok()?.into_inner())
}

fn edited(input: &[u8], donor: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = input.to_vec();
    for _ in 0..1 << rng.u8(..3) {
        let at = rng.usize(..=bytes.len());
        let (word, line) = (run_at(&bytes, at, is_word), run_at(&bytes, at, in_line));
        let from = rng.usize(..=donor.len());
        let (range, new) = match rng.u8(..12) {
            0 => (at..(at + 1).min(bytes.len()), vec![rng.u8(..)]),
            1 => (at..(at + rng.usize(1..8)).min(bytes.len()), Vec::new()),
            2 | 3 => {
                let signs: Vec<char> = SIGNS.chars().collect();
                (
                    at..at,
                    signs[rng.usize(..signs.len())].to_string().into_bytes(),
                )
            }
            4 | 5 => (word, NUMBERS[rng.usize(..NUMBERS.len())].into()),
            6 => (word, donor[run_at(donor, from, is_word)].to_vec()),
            7 => (
                word,
                bytes[run_at(&bytes, rng.usize(..=bytes.len()), is_word)].to_vec(),
            ),
            8 => (
                line.start..line.start,
                [&donor[run_at(donor, from, in_line)], b"\n"].concat(),
            ),
            9 => (line, Vec::new()),
            10 => (
                at..at,
                bytes[at..(at + rng.usize(1..12)).min(bytes.len())].repeat(1 << rng.u8(..9)),
            ),
            _ => (at..bytes.len(), Vec::new()),
        };
        bytes.splice(range, new);
    }
    bytes.truncate(MAX_BYTES);
    bytes
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"._".contains(&byte)
}

fn in_line(byte: u8) -> bool {
    byte != b'\n'
}

/// The longest range round `at` whose bytes all pass the test.
fn run_at(bytes: &[u8], at: usize, test: fn(u8) -> bool) -> std::ops::Range<usize> {
    let before = bytes[..at]
        .iter()
        .rev()
        .take_while(|&&byte| test(byte))
        .count();
    at - before..at + bytes[at..].iter().take_while(|&&byte| test(byte)).count()
}
