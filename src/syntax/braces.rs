//! Statements in braces, and lists of names.

use super::nodes::{List, Name};
use super::parser::Parser;
use super::recovery;
use super::starts::{declared_variable, starts_top_level};
use super::token::{Cause, ITEM_END, Lines, Parsed, expect, fail, is_opening_quote, keyword};
use super::tree::Tree;
use crate::diagnostic::{Diagnostic, MAX_DIAGNOSTICS, Span};
use nom::Parser as _;
use nom::character::complete::char;
use nom::combinator::{opt, value};
use nom::multi::separated_list1;
use nom::sequence::{preceded, terminated};

impl<'a> Parser<'a> {
    /// The statements between the brace that starts `start` and its partner. One with an error is
    /// reported and left out.
    pub(super) fn braces<T>(
        self,
        start: &'a str,
        statement: impl Fn(&'a str) -> Parsed<'a, T>,
        tree: &mut Tree<'a>,
    ) -> (&'a str, Vec<(T, Span)>) {
        let mut items = Vec::new();
        let mut input = &start[1..];
        // A statement that ran on to the end of the block has been reported already, so the block gets no second
        // error.
        let mut ran_on = false;
        loop {
            input = Lines::AreSpace.skip(input);
            if let Some(rest) = input.strip_prefix(';') {
                input = rest;
            } else if let Some(rest) = input.strip_prefix('}') {
                return (rest, items);
            } else if input.is_empty() || starts_top_level(input) {
                if !ran_on {
                    tree.errors
                        .push(unclosed_block(self.span(start, &start[1..])));
                }
                return (input, items);
            } else if tree.errors.len() > MAX_DIAGNOSTICS {
                return (input, items);
            } else {
                match terminated(&statement, item_end).parse(input) {
                    Ok((rest, item)) => {
                        items.push((item, self.span(input, rest)));
                        input = rest;
                    }
                    Err(error) => {
                        let at = self.report(input, error, tree);
                        let variable = declared_variable(input);
                        tree.doubtful
                            .extend(variable.map(|name| name.trim_matches(is_opening_quote)));
                        input = recovery::next_item(&input[..input.len() - at.len()], at);
                        ran_on = starts_top_level(input) || input.is_empty();
                    }
                }
            }
        }
    }

    pub(super) fn list(self, input: &'a str, lines: Lines) -> Parsed<'a, List<'a>> {
        let names = move |input| self.names(input, lines);
        let but = preceded((lines.space(), keyword("but"), lines.space()), names);
        (names, opt(but))
            .map(|(names, but)| List {
                names,
                but: but.unwrap_or_default(),
            })
            .parse(input)
    }

    pub(super) fn names(self, input: &'a str, lines: Lines) -> Parsed<'a, Vec<Name<'a>>> {
        separated_list1(comma(lines), expect("a name", |input| self.name(input))).parse(input)
    }
}

pub fn comma<'a>(lines: Lines) -> impl FnMut(&'a str) -> Parsed<'a, ()> {
    move |input| value((), (lines.space(), char(','), Lines::AreSpace.space())).parse(input)
}

fn item_end(input: &str) -> Parsed<'_, ()> {
    let next = Lines::EndStatement.skip(input);
    if next.is_empty() || next.starts_with([';', '}', '\n']) {
        Ok((input, ()))
    } else {
        fail(next, Cause::Expected(ITEM_END))
    }
}

fn unclosed_block(brace: Span) -> Diagnostic {
    Diagnostic::error("unclosed-block", "this block is never closed")
        .at(brace, "opened here")
        .hint("add `}` after its last statement; `require` and other top-level statements stand outside blocks")
}
