//! Which headings of a table of products are limits, and on what.

use crate::diagnostic::Diagnostic;
use crate::syntax::End;
use crate::table::advice::{self};
use crate::table::cells::Log;
use crate::table::column::Column;
use crate::table::heading::{Heading, fold, is_among};
use crate::table::units::Unit;
use crate::table::words::{DEMAND, LEAST, MOST, PRICING};

/// Whether a heading is that of a limit on a product.
pub fn is_specification(title: &str) -> bool {
    limit_words(&Heading::new(title), title).is_some()
}

pub fn subject(column: &Column) -> Option<(Option<End>, [String; 2])> {
    match &column.meaning {
        Some(meaning) => Some((meaning.end, [meaning.name.clone(), meaning.name.clone()])),
        None if column.heading.bare == "volume" => {
            Some((None, ["volume".to_owned(), "volume".to_owned()]))
        }
        None => limit_words(&column.heading, &column.title).map(|(end, names)| (Some(end), names)),
    }
}

/// Of `min X`, `X min` or `X (min)`, the end and X.
fn limit_words(heading: &Heading, title: &str) -> Option<(End, [String; 2])> {
    let end_of = |word: &str| match () {
        () if fold(word).len() < 3 => None,
        () if is_among(word, LEAST) => Some(End::Min),
        () if is_among(word, MOST) => Some(End::Max),
        () => None,
    };
    let spelled = title
        .replace("<=", " max")
        .replace('≤', " max")
        .replace(">=", " min")
        .replace('≥', " min");
    let mut words: Vec<&str> = spelled
        .split(|letter: char| !letter.is_alphanumeric())
        .collect();
    words.extend(heading.words.iter().map(String::as_str));
    let word = words.into_iter().find(|word| end_of(word).is_some())?;
    // The word may also stand inside another, as `min` does in `Vitamin A min`.
    let is_alone = |&(start, _): &(usize, &str)| !spelled[..start].ends_with(char::is_alphabetic);
    let start = spelled
        .match_indices(word)
        .find(is_alone)
        .or_else(|| spelled.rmatch_indices(word).next())?
        .0;
    let rest =
        format!("{} {}", &spelled[..start], &spelled[start + word.len()..]).replace("( )", "");
    let full = rest.trim_matches(|letter: char| " _.,:-".contains(letter));
    let bare = Heading::new(full).words.join("_");
    Some((end_of(word)?, [full.to_owned(), bare]))
        .filter(|_| !fold(full).is_empty() && !Heading::new(full).bare.is_empty())
}

pub fn unclear(column: &Column, log: &Log) -> Diagnostic {
    let name = advice::written(&advice::plain_name(&column.heading));
    let heading = &column.heading;
    let meanings = if heading.has_word(PRICING) || heading.measure.currency.is_some() {
        vec!["price".to_owned(), "max cost".to_owned()]
    } else if heading.has_word(DEMAND) || heading.unit == Some(Unit::Amount) {
        ["volume", "min volume", "max volume"]
            .map(str::to_owned)
            .to_vec()
    } else {
        vec![format!("min {name}"), format!("max {name}"), name]
    };
    let said = meanings
        .iter()
        .map(|meaning| advice::alias(&column.title, meaning));
    let lines: Vec<String> = said.chain([advice::ignore(&column.title)]).collect();
    let message = format!(
        "{}: the heading is not `price`, `volume`, `min …` or `max …`, so the column is not applied",
        log.place(column, None)
    );
    Diagnostic::warning("table-unclear-column", message)
        .at(column.span, "unclear")
        .hint(log.request.advice.paste("to say what it is", &lines))
}
