//! From files as people save them to clean text.

mod code_page;

pub use code_page::{CodePage, code_page, encoding_named};

use crate::diagnostic::{Diagnostic, SavedText};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc, is_nfc_quick};

/// The size of the largest model, table or recipe.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// The bytes of a file. A huge or endless one is refused before it fills the memory.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let unreadable = |error: std::io::Error| {
        Diagnostic::error(
            "file-unreadable",
            format!("cannot read `{}`: {error}", path.display()),
        )
    };
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let most = MAX_FILE_BYTES as u64 + 1;
    let mut bytes = Vec::with_capacity(size.min(most) as usize);
    file.take(most)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    Ok(bytes)
}

pub fn check_size(path: &Path, bytes: usize) -> Result<(), Diagnostic> {
    if bytes <= MAX_FILE_BYTES {
        return Ok(());
    }
    let message = format!(
        "`{}` is larger than the limit of {} MiB",
        path.display(),
        MAX_FILE_BYTES >> 20
    );
    Err(Diagnostic::error("file-too-large", message))
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and cleans the text.
pub fn decode(path: &Path, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    decode_as_saved(path, bytes).map(clean)
}

/// As `decode`, without cleaning. A byte-order mark stays, as U+FEFF.
pub fn decode_as_saved(path: &Path, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    check_size(path, bytes.len())?;
    let not_text = |reason: &str| {
        Diagnostic::error("not-text", format!("`{}` {reason}", path.display()))
            .hint("save it as plain text in UTF-8")
    };
    let text = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, _)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| {
                not_text(&format!(
                    "starts as {}, but is damaged or cut off",
                    encoding.name()
                ))
            })?
            .into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| not_quite_utf8(error.as_bytes())),
    };
    if text.contains('\0') {
        return Err(not_text("is not a text file"));
    }
    Ok(text)
}

/// Whether the bytes are text in a code page, rather than in Unicode.
pub fn is_legacy(bytes: &[u8]) -> bool {
    Encoding::for_bom(bytes).is_none() && !bytes.contains(&0) && !is_mostly_utf8(bytes)
}

/// As `decode`, for text in a code page.
pub fn decode_in(
    path: &Path,
    bytes: &[u8],
    encoding: &'static Encoding,
) -> Result<String, Diagnostic> {
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or_else(|| {
            Diagnostic::error(
                "not-text",
                format!("`{}` is not in {}", path.display(), encoding.name()),
            )
            .hint("state its `encoding`, or save it as plain text in UTF-8")
        })?;
    Ok(clean(text.into_owned()))
}

/// Windows-1252, or else UTF-8 into which a few bytes of it were pasted.
fn not_quite_utf8(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    if !is_mostly_utf8(bytes) {
        return legacy(bytes).into_owned();
    }
    bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())])
        .collect()
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut in_utf8, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        in_utf8 += chunk
            .valid()
            .chars()
            .filter(|letter| !letter.is_ascii())
            .count();
        stray += chunk.invalid().len();
    }
    stray == 0 || in_utf8 > stray
}

/// Without a byte-order mark, UTF-16 shows by the zero in each ASCII character.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let pairs = || bytes.chunks_exact(2).take(200);
    let mostly = |zero: usize| {
        let ascii = pairs().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0);
        2 * ascii.count() > pairs().count()
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, zero)| mostly(zero))
        .map(|(encoding, _)| (encoding, 0))
}

/// Removes differences that nobody can see: kinds of line end and of space, characters without
/// width, and accents written apart from their letters.
pub fn clean(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS programs end a file with this character.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.is_ascii() {
        return text;
    }
    let text: String = text.chars().filter_map(visible).collect();
    if is_nfc(&text) {
        text
    } else {
        text.nfc().collect()
    }
}

/// What `clean` makes of one character that is no carriage return.
fn visible(letter: char) -> Option<char> {
    match letter {
        '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{ad}' | '\u{200e}' | '\u{200f}' => None,
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if !letter.is_ascii() && letter.is_whitespace() => Some(' '),
        _ => Some(letter),
    }
}

/// The cleaned text, and the way back from it to `saved` if the two differ.
pub fn clean_and_align(saved: String) -> (String, Option<SavedText>) {
    if saved.is_ascii() && !saved.contains('\r') {
        return (clean(saved), None);
    }
    let cleaned = clean(saved.clone());
    if cleaned == saved {
        return (cleaned, None);
    }
    // Normalisation never acts across the start of such a character.
    let is_stable = |letter: char| {
        canonical_combining_class(letter) == 0
            && is_nfc_quick(std::iter::once(letter)) == IsNormalized::Yes
    };
    let (mut anchors, mut from, mut to) = (Vec::new(), 0, 0);
    while from < saved.len() {
        let rest = &saved[from..];
        // All but the last character of a run of plain ASCII stay as they are.
        let plain = rest
            .bytes()
            .position(|byte| !byte.is_ascii() || byte == b'\r');
        let kept = plain.unwrap_or(rest.len());
        let kept =
            kept - usize::from(kept > 0 && plain.is_some_and(|at| !rest.as_bytes()[at].is_ascii()));
        let (length, cleaned_length) = match kept {
            0 if rest.starts_with("\r\n") => (2, 1),
            0 => {
                let mut later = rest.char_indices().skip(1);
                let length = later
                    .find(|&(_, letter)| is_stable(letter))
                    .map_or(rest.len(), |next| next.0);
                (
                    length,
                    rest[..length]
                        .chars()
                        .filter_map(visible)
                        .nfc()
                        .map(char::len_utf8)
                        .sum(),
                )
            }
            _ => (kept, kept),
        };
        if cleaned_length == 0 {
            anchors.push((to as u32, from as u32));
        }
        (from, to) = (from + length, to + cleaned_length);
        if length != cleaned_length {
            anchors.push((to as u32, from as u32));
        }
    }
    (
        cleaned,
        Some(SavedText {
            text: saved,
            anchors,
        }),
    )
}
