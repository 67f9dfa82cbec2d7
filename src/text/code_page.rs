//! Text that is not in Unicode does not say how its letters are encoded.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;

/// The code pages in which Excel saves CSV, and a few other usual ones. An earlier one wins a tie.
const USUAL: [&Encoding; 18] = [
    WINDOWS_1252,
    WINDOWS_1250,
    WINDOWS_1251,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_1258,
    WINDOWS_874,
    GBK,
    BIG5,
    SHIFT_JIS,
    EUC_KR,
    ISO_8859_2,
    KOI8_R,
    IBM866,
    MACINTOSH,
];

/// Enough to tell encodings apart.
const SAMPLE_BYTES: usize = 256 << 10;
const MOST_NAMES: usize = 200;

pub struct CodePage {
    /// The encoding in which the text is to be read.
    pub encoding: &'static Encoding,
    /// The encodings between which it is in doubt, the likelier first. Empty if there is no doubt.
    pub rivals: Vec<&'static Encoding>,
}

/// Takes the names of the Encoding Standard, and Windows' numbers as in `cp936`.
pub fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let label = label.trim().to_lowercase();
    let number = label
        .trim_start_matches("windows")
        .trim_start_matches("cp")
        .trim_start_matches(['-', ' ']);
    let by_number = match number {
        "874" => Some(WINDOWS_874),
        "932" => Some(SHIFT_JIS),
        "936" => Some(GBK),
        "949" => Some(EUC_KR),
        "950" => Some(BIG5),
        _ => Encoding::for_label(format!("cp{number}").as_bytes()),
    };
    Encoding::for_label_no_replacement(label.as_bytes()).or(by_number)
}

/// Detects the code page. `names` are expected to occur in the text, and an encoding in which they do is certain.
/// Without them, Windows-1252 is certain only if the statistics of the letters agree.
pub fn code_page<'n>(bytes: &[u8], names: impl Iterator<Item = &'n str>) -> CodePage {
    let lines = bytes
        .split_inclusive(|byte| b"\r\n".contains(byte))
        .filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    let likely = detector.guess(None, Utf8Detection::Deny);
    let read = |encoding: &'static Encoding| encoding.decode_without_bom_handling(&sample).0;
    let plain = |text: &str| text.to_lowercase().replace(['_', ' '], "");
    let mut names: Vec<String> = names.filter(|name| !name.is_ascii()).map(plain).collect();
    names.sort_unstable();
    names.truncate(MOST_NAMES);
    let found = |encoding| {
        let text = plain(&read(encoding));
        names
            .iter()
            .filter(|name| text.contains(name.as_str()))
            .count()
    };
    let candidates = [likely]
        .into_iter()
        .chain(USUAL)
        .filter(|_| !names.is_empty());
    let best = candidates
        .map(|encoding| (encoding, found(encoding)))
        .rev()
        .max_by_key(|best| best.1);
    let certain = |encoding| CodePage {
        encoding,
        rivals: Vec::new(),
    };
    match best {
        Some((encoding, count)) if count > 0 => certain(encoding),
        _ if read(likely) == read(WINDOWS_1252) => certain(WINDOWS_1252),
        _ => {
            // In Western text few non-ASCII bytes come in a row, whereas words in other scripts consist of them.
            let has_runs = sample
                .windows(3)
                .any(|run| run.iter().all(|byte| !byte.is_ascii()));
            CodePage {
                encoding: if has_runs { likely } else { WINDOWS_1252 },
                rivals: vec![likely, WINDOWS_1252],
            }
        }
    }
}
