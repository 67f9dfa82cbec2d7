//! Names in messages: the one that was meant, and one that is too long to show.

use std::borrow::Cow;

const LONGEST_QUOTED: usize = 60;

/// Edit distance is quadratic in length, and nobody mistypes a longer name by hand.
const LONGEST_COMPARED: usize = 100;
const MOST_CANDIDATES: usize = 10_000;

/// The candidate that differs least from `name`, if it is near enough to be a typing error.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > LONGEST_COMPARED {
        return None;
    }
    let allowed = if length < 2 {
        0
    } else {
        (length / 3).clamp(1, 3)
    };
    let folded = name.to_lowercase();
    candidates
        .into_iter()
        .take(MOST_CANDIDATES)
        .filter(|candidate| *candidate != name)
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| {
            (
                strsim::osa_distance(&folded, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The text, cut short if it would swamp a message.
pub fn shorten(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(LONGEST_QUOTED) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}
