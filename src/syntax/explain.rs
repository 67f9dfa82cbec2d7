//! Turns the place where parsing stopped into a message that names the likely cause.

use super::mistakes::{Context, common_mistake, decimal_comma, mistyped_keyword, starts_item};
use super::nodes::Callee;
use super::parser::Parser;
use super::recovery;
use super::token::{
    self, COMPARISON, Cause, ITEM_END, KEYWORDS, Lines, MAX_NESTING, Mistake, NEXT_STATEMENT,
    OPERAND, STATEMENT,
};
use super::tree::Tree;
use crate::diagnostic::{Diagnostic, Span, closest, shorten};

impl<'a> Parser<'a> {
    /// Reports an error in the statement that starts `statement`, and returns its place.
    pub(super) fn report(
        self,
        statement: &'a str,
        error: nom::Err<Mistake<'a>>,
        tree: &mut Tree<'a>,
    ) -> &'a str {
        let Mistake { at, cause } = match error {
            nom::Err::Error(mistake) | nom::Err::Failure(mistake) => mistake,
            nom::Err::Incomplete(_) => Mistake {
                at: statement,
                cause: Cause::Expected(STATEMENT),
            },
        };
        let after = after_found(at);
        let context = Context {
            before: &statement[..statement.len() - at.len()],
            at,
            found: &at[..at.len() - after.len()],
            span: self.span(at, after),
            starts_line: recovery::starts_line(&self.source[..self.position(at)]),
        };
        tree.errors.push(self.explain(&context, cause));
        at
    }

    fn explain(self, context: &Context, cause: Cause) -> Diagnostic {
        let (span, found) = (context.span, shorten(context.found));
        match cause {
            Cause::HugeNumber => Diagnostic::error("number-too-large", "this number is too large")
                .at(span, "above 1.8e308")
                .hint("for no limit, leave the limit out"),
            Cause::TooDeep => Diagnostic::error(
                "nesting-too-deep",
                format!("parentheses and powers nest more than {MAX_NESTING} deep"),
            )
            .at(span, "too deep from here")
            .hint("give the inner parts names with `attribute` or `param`"),
            Cause::UnknownFunction => unknown_function(&found, span),
            Cause::Arguments(count) => {
                let wanted = if count == 1 { "two or more arguments" } else { "one argument" };
                Diagnostic::error("wrong-arguments", format!("`{found}` takes {wanted}"))
                    .at(span, format!("called with {count}"))
            }
            Cause::TightComma => decimal_comma(span)
                .hint("write a decimal point, as in `0.5`, or a space between two arguments, as in `0, 5`"),
            Cause::MixedChain => Diagnostic::error("mixed-chain", "this chain of comparisons changes direction")
                .at(span, "points the other way")
                .hint("write `low <= x <= high`, or two limits"),
            Cause::RaisedPoint => Diagnostic::error("raised-point", "this dot could be a decimal point or a multiplication")
                .at(span, "between digits")
                .hint("write `0.5` or `2*5`"),
            Cause::Unclosed(position) => common_mistake(context, true).unwrap_or_else(|| {
                let open = &self.source[position..];
                Diagnostic::error("unclosed-parenthesis", "this parenthesis is never closed")
                    .at(self.span(open, &open[1..]), "opened here")
                    .at(end_of(context), "expected `)`")
            }),
            Cause::Expected(what) => {
                let after_operand = [NEXT_STATEMENT, ITEM_END, COMPARISON].contains(&what);
                mistyped_keyword(context, what)
                    .or_else(|| common_mistake(context, after_operand))
                    .unwrap_or_else(|| unexpected(context, what))
            }
        }
    }
}

fn unknown_function(found: &str, span: Span) -> Diagnostic {
    let known: Vec<&str> = Callee::all()
        .map(|known| known.0)
        .chain(["flow", "used"])
        .collect();
    let hint = match (found, closest(found, known.iter().copied())) {
        ("log", _) => "say which logarithm: `ln` or `log10`".to_owned(),
        ("pow" | "power", _) => "a power is written `a^b`".to_owned(),
        (_, Some(near)) if found.len() > 3 || found.eq_ignore_ascii_case(near) => {
            format!("did you mean `{near}`?")
        }
        _ => format!(
            "to multiply, write `{found}*(…)`; the functions are `{}`",
            known.join("`, `")
        ),
    };
    Diagnostic::error("unknown-function", format!("`{found}` is not a function"))
        .at(span, "followed by `(`")
        .hint(hint)
}

fn after_found(at: &str) -> &str {
    let two_signs = ["=<", "=>", "<=", ">=", "!=", "<>", "//"]
        .iter()
        .find_map(|signs| at.strip_prefix(signs));
    if at.starts_with('\n') {
        at
    } else if at.starts_with(|letter: char| letter.is_ascii_digit()) {
        at.trim_start_matches(|letter: char| letter.is_ascii_digit() || ".eE".contains(letter))
    } else {
        two_signs.unwrap_or_else(|| recovery::after_token(at))
    }
}

/// The last character of what was read, which is where something is missing.
fn end_of(context: &Context) -> Span {
    let (mut input, mut last) = (context.before, context.span);
    while !input.is_empty() {
        let rest = recovery::after_token(input);
        let start = context.span.start - input.len() as u32;
        let end = context.span.start - rest.len() as u32;
        last = Span {
            start,
            end,
            ..context.span
        };
        input = Lines::AreSpace.skip(rest);
    }
    last
}

fn unexpected(context: &Context, what: &str) -> Diagnostic {
    let Context {
        before, at, found, ..
    } = *context;
    let is_keyword = KEYWORDS.contains(&found);
    if is_keyword && !context.starts_line && (what == OPERAND || what.starts_with("a name")) {
        return Diagnostic::error(
            "reserved-name",
            format!("`{found}` is a keyword, and cannot be a name"),
        )
        .at(context.span, format!("expected {what}"))
        .hint(format!(
            "choose another name, or write it in quotes: `\"{found}\"`"
        ));
    }
    let described = match at.chars().next() {
        None => "the end of the file".to_owned(),
        Some('\n') => "the end of the line".to_owned(),
        Some(letter) if found.len() == letter.len_utf8() && !letter.is_ascii_graphic() => {
            format!("`{}` (U+{:04X})", letter.escape_debug(), letter as u32)
        }
        Some(_) => format!("`{}`", shorten(found)),
    };
    let diagnostic = Diagnostic::error(
        "unexpected-text",
        format!("expected {what}, found {described}"),
    );
    let diagnostic = if found.is_empty() || (is_keyword && context.starts_line) {
        diagnostic.at(end_of(context), "something is missing after this")
    } else {
        diagnostic.at(context.span, "not expected here")
    };
    let continues = |text: &str| text.starts_with(token::continues_line) && !text.starts_with('(');
    let hint = match found {
        "//" | "/" if at.starts_with("//") || at.starts_with("/*") => "a comment starts with `#`",
        "'" | "‘" | "’" | "`" => "names are quoted with double quotes",
        "%" => "`%` follows a number, as in `65%`",
        ":" => "a value is given with `=`, and a list of names follows its keyword directly",
        "," if what == ITEM_END => "statements are separated by `;` or a line end",
        "}" if what == STATEMENT || what == NEXT_STATEMENT => "no block is open here",
        "materials" | "attributes" if what == STATEMENT => {
            "a table is read with `materials from \"file\"` or `attributes from \"file\"`"
        }
        _ if what == STATEMENT => {
            "statements start with `material`, `attribute`, `pool`, `product`, `param`, `group`, `variable`, `require`, `maximize` or `minimize`"
        }
        _ if what == ITEM_END && starts_item(at) => "statements are separated by `;` or a line end",
        _ if what == "`{` or `,`" && !context.starts_line => {
            "a name with spaces or signs needs double quotes; a body stands in braces"
        }
        _ if [COMPARISON, OPERAND].contains(&what)
            && (continues(if before.is_empty() { at } else { before })
                || (found.is_empty() && continues(Lines::AreSpace.skip(at)))) =>
        {
            "in a block, a statement goes on in the next line only if its line ends in an operator or a comma"
        }
        _ => return diagnostic,
    };
    diagnostic.hint(hint)
}
