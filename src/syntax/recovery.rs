//! Finds where parsing can go on after an error, so that one mistake gives one message.

use super::starts::{starts_statement, starts_top_level};
use super::token::{self, Lines};

const LONG_LINE: usize = 1000;

/// What follows the word, quoted text or single character that starts `input`.
pub fn after_token(input: &str) -> &str {
    if let Ok((rest, _)) = token::word(input).or_else(|_| token::quoted(input)) {
        return rest;
    }
    let mut letters = input.chars();
    match letters.next() {
        // In a long line, looking for a closing quote after each later one takes quadratic time.
        Some(quote) if token::is_opening_quote(quote) => {
            let line = input.find('\n').unwrap_or(input.len());
            let statement_end = (line < LONG_LINE).then(|| input[..line].find([';', '}']));
            &input[statement_end.flatten().unwrap_or(line)..]
        }
        _ => letters.as_str(),
    }
}

/// Skips to the next top-level statement. A keyword counts only where a statement is likely to
/// start, since elsewhere it is more often a name that lacks its quotes.
pub fn next_statement(mut input: &str, mut likely: bool) -> &str {
    loop {
        input = Lines::EndStatement.skip(input);
        if input.is_empty() || (likely && starts_statement(input)) {
            return input;
        }
        if let Some(after_block) = input.strip_prefix('}') {
            return after_block;
        }
        likely = input.starts_with(['\n', ';']);
        input = after_token(input);
    }
}

/// Skips to the end of a statement in a block, of which `parsed` has been read.
pub fn next_item<'a>(parsed: &str, mut input: &'a str) -> &'a str {
    let mut open = parsed.matches('(').count() as isize - parsed.matches(')').count() as isize;
    let (mut continued, mut line_start) = (false, starts_line(parsed));
    loop {
        input = Lines::EndStatement.skip(input);
        let Some(next) = input.chars().next() else {
            return input;
        };
        match next {
            ';' | '}' => return input,
            '\n' if !continued && open <= 0 => return input,
            _ if line_start && starts_top_level(input) => return input,
            '(' => open += 1,
            ')' => open -= 1,
            _ => {}
        }
        line_start = next == '\n';
        if !line_start {
            continued = token::continues_line(next);
        }
        input = after_token(input);
    }
}

/// Whether what follows `before` is the first thing on its line.
pub fn starts_line(before: &str) -> bool {
    before.trim_end_matches([' ', '\t']).ends_with('\n')
}

/// The words and quoted names from the start of `input` to the start of `end`.
pub fn names_between<'a>(mut input: &'a str, end: &str) -> Vec<&'a str> {
    let mut names = Vec::new();
    while input.len() > end.len() {
        if let Ok((_, written)) = token::word(input).or_else(|_| token::quoted(input)) {
            names.push(written.trim_matches(token::is_opening_quote));
        }
        input = Lines::AreSpace.skip(after_token(input));
    }
    names
}
