//! Common mistakes in writing a model, recognised from the text around a syntax error.

use super::nodes::Callee;
use super::token::{self, COMPARISON, KEYWORDS, NEXT_STATEMENT, STATEMENT};
use crate::diagnostic::{Diagnostic, Span, closest, shorten};

/// The words of statements that are not reserved.
const OTHER_WORDS: &[&str] = &[
    "materials",
    "attributes",
    "group",
    "variable",
    "but",
    "to",
    "whole",
    "inputs",
    "from",
    "direct",
    "one",
    "of",
    "at",
    "most",
    "or",
    "none",
    "sheet",
    "decimal",
    "comma",
    "point",
    "ignore",
    "letters",
    "percent",
    "pseudo",
    "total",
];

/// The text round the place where parsing stopped.
pub struct Context<'a> {
    /// The statement up to the place.
    pub before: &'a str,
    pub at: &'a str,
    /// The token at the place, and its span.
    pub found: &'a str,
    pub span: Span,
    pub starts_line: bool,
}

pub fn decimal_comma(span: Span) -> Diagnostic {
    Diagnostic::error("decimal-comma", "a number cannot hold a comma").at(span, "comma in a number")
}

/// A keyword in capitals or with a typing error.
pub fn mistyped_keyword(context: &Context, what: &str) -> Option<Diagnostic> {
    let (mut written, mut span) = (
        token::word(context.at).ok().map(|(_, word)| word),
        context.span,
    );
    let first = context.before.trim_end();
    let candidates: Vec<&str> = if what == STATEMENT
        || (what == NEXT_STATEMENT && context.starts_line)
    {
        KEYWORDS.iter().chain(&OTHER_WORDS[..4]).copied().collect()
    } else if what == COMPARISON && token::is_plain_name(first) && token::name(context.at).is_ok() {
        // A name and then another: the first was meant to start a statement.
        written = Some(first);
        span.start -= context.before.len() as u32;
        span.end = span.start + first.len() as u32;
        KEYWORDS
            .iter()
            .copied()
            .chain(["inputs", "from", "direct", "at", "variable"])
            .collect()
    } else {
        let same = |word: &&str| written.is_some_and(|written| written.eq_ignore_ascii_case(word));
        OTHER_WORDS.iter().copied().filter(same).collect()
    };
    let written = written.filter(|written| !candidates.contains(written))?;
    let meant = closest(written, candidates)?;
    let hint = if written.eq_ignore_ascii_case(meant) {
        format!("keywords are written in lower case: `{meant}`")
    } else {
        format!("did you mean `{meant}`?")
    };
    let message = format!("`{written}` is not a keyword");
    Some(
        Diagnostic::error("unknown-keyword", message)
            .at(span, "not a keyword")
            .hint(hint),
    )
}

/// Habits from other languages and from print.
pub fn common_mistake(context: &Context, after_operand: bool) -> Option<Diagnostic> {
    let Context {
        before,
        at,
        found,
        span,
        ..
    } = *context;
    let digit = |letter: char| letter.is_ascii_digit();
    let previous = before.trim_end_matches(token::is_name_part);
    let after_number = before[previous.len()..].starts_with(digit);
    let diagnostic = match found {
        "," if after_number && at[1..].starts_with(digit) => decimal_comma(span)
            .hint("write a decimal point, as in `2.5`, and no separator between thousands"),
        "<" | ">" => Diagnostic::error(
            "bad-comparison",
            format!("a limit cannot be strict, as `{found}` is"),
        )
        .at(span, "strict comparison")
        .hint(format!("write `{found}=`")),
        "=<" | "=>" => {
            Diagnostic::error("bad-comparison", format!("`{found}` is not a comparison"))
                .at(span, "the signs are swapped")
                .hint(format!("write `{}=`", &found[1..]))
        }
        "!=" | "<>" | "≠" => Diagnostic::error(
            "bad-comparison",
            "a limit cannot say that two things differ",
        )
        .at(span, "not a comparison")
        .hint("limits use `<=`, `>=` and `=`"),
        _ if at.starts_with(token::is_opening_quote) && token::quoted(at).is_err() => {
            Diagnostic::error("bad-quotes", "this quoted name is empty or never closed")
                .at(span, "starts here")
                .hint("a quoted name ends with `\"` on the line where it starts")
        }
        _ if after_operand && after_number && at.starts_with(['_', '\'', '’']) => {
            Diagnostic::error("unexpected-text", "a number cannot hold a separator")
                .at(span, "not part of a number")
                .hint("write the digits together, as in `1000`")
        }
        "and" | "&" if after_operand => Diagnostic::error(
            "unexpected-text",
            format!("limits are not joined by `{found}`"),
        )
        .at(span, "not expected here")
        .hint("separate them by `;` or a line end, or write `low <= x <= high`"),
        "least" if before.trim_end().ends_with("at") => Diagnostic::error(
            "unexpected-text",
            "there is no rule `at least`",
        )
        .at(span, "not expected here")
        .hint(
            "a count has only `at most`; to demand a material, write a limit such as `soap >= 1%`",
        ),
        _ if other_spelling(context, after_operand).is_some() => Diagnostic::error(
            "unexpected-text",
            format!("`{}` is not expected here", shorten(found)),
        )
        .at(span, "not expected here")
        .hint(other_spelling(context, after_operand).unwrap_or_default()),
        _ if after_operand && starts_operand(at) && !context.starts_line && !starts_item(at) => {
            let hint = if at.starts_with(digit) && before.trim_end().ends_with(digit) {
                "write a number without spaces, or put an operator between two"
            } else if Callee::all().any(|known| known.0 == last_word(before)) {
                "a function takes its argument in parentheses; multiplication needs `*`"
            } else {
                "multiplication needs `*`, as in `2*x`; a name with spaces needs double quotes, and a number takes no unit"
            };
            let message = format!("an operator is missing before `{}`", shorten(found));
            Diagnostic::error("missing-operator", message)
                .at(span, "no operator before this")
                .hint(hint)
        }
        _ => return None,
    };
    Some(diagnostic)
}

fn last_word(text: &str) -> &str {
    let text = text.trim_end();
    &text[text.trim_end_matches(token::is_name_part).len()..]
}

/// This language's form of a word or sign from another language.
fn other_spelling(context: &Context, after_operand: bool) -> Option<&'static str> {
    let Context { before, found, .. } = *context;
    let is_variable = before.starts_with("variable");
    Some(match (last_word(before), found) {
        ("all", "except" | "without" | "excluding") => "write `all but`",
        ("but", _) if after_operand && token::name(context.at).is_ok() => {
            "no comma stands before `but`"
        }
        (_, "integer" | "int" | "binary") if is_variable => {
            "write `whole`; a choice is `from 0 to 1 whole`"
        }
        ("flow", "(") if before.contains("used") => "a route is named by its ends: `used(a, b)`",
        (_, "|") if !after_operand => "write `abs(…)`",
        (_, "√") => "write `sqrt(…)`",
        _ => return None,
    })
}

fn starts_operand(input: &str) -> bool {
    input.starts_with('(') || token::name(input).is_ok() || token::number(input).is_ok()
}

/// Whether this looks like the next statement of a block.
pub fn starts_item(input: &str) -> bool {
    let starters = [
        "inputs", "from", "direct", "at", "or", "price", "cost", "volume", "usage", "fraction",
        "fee", "variable",
    ];
    token::word(input).is_ok_and(|(_, word)| starters.contains(&word))
}
