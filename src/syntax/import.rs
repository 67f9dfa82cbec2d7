//! `materials from` and `attributes from`, with the settings that say how to read the table.

use super::block::comma;
use super::token::{self, Lines, Parsed, expect, keyword};
use super::{Import, ImportKind, Name, Parser, Setting, Statement, Tree};
use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::char;
use nom::combinator::{peek, value};
use nom::multi::separated_list1;
use nom::sequence::{preceded, separated_pair};

const LINES: Lines = Lines::EndStatement;

impl<'a> Parser<'a> {
    pub(super) fn import(
        self,
        input: &'a str,
        kind: ImportKind,
        tree: &mut Tree<'a>,
    ) -> Parsed<'a, ()> {
        let mut import = Import {
            kind,
            path: None,
            settings: Vec::new(),
        };
        let path = preceded(peek(token::quoted), |input| self.name(input));
        let parsed = expect("a file name in double quotes", path)(input).map(|(mut rest, path)| {
            let errors_before = tree.errors.len();
            let brace = Lines::AreSpace.skip(rest);
            if brace.starts_with('{') {
                (rest, import.settings) =
                    self.braces(brace, |input| self.setting(input, kind), tree);
            }
            import.path = (tree.errors.len() == errors_before).then_some(path);
            (rest, ())
        });
        tree.statements.push(Statement::Import(import));
        parsed
    }

    fn setting(self, input: &'a str, kind: ImportKind) -> Parsed<'a, Setting<'a>> {
        let after = |word| (keyword(word), LINES.space());
        let name = |what| expect(what, move |input| self.name(input));
        let expression = |input| self.expression(input, LINES);
        let mark = alt((value(',', keyword("comma")), value('.', keyword("point"))));
        let common = alt((
            preceded(after("sheet"), name("the name of a sheet")).map(Setting::Sheet),
            preceded(after("decimal"), expect("`comma` or `point`", mark)).map(Setting::Decimal),
            preceded(after("ignore"), |input| self.names(input, LINES)).map(Setting::Ignore),
        ));
        let of_fits = alt((
            preceded(after("letters"), self.pairs(name("a material"))).map(Setting::Letters),
            preceded(after("in"), expect("`percent`", keyword("percent")))
                .map(|_| Setting::Percent),
            preceded(after("pseudo"), self.pairs(expression)).map(Setting::Pseudo),
            preceded((keyword("total"), equals), expression).map(Setting::Total),
        ));
        match kind {
            ImportKind::Materials => expect("`sheet`, `decimal` or `ignore`", common)(input),
            ImportKind::Attributes => expect(
                "`sheet`, `decimal`, `ignore`, `letters`, `in percent`, `pseudo` or `total`",
                alt((common, of_fits)),
            )(input),
        }
    }

    /// `name = value, name = value`
    fn pairs<T>(
        self,
        value: impl FnMut(&'a str) -> Parsed<'a, T>,
    ) -> impl nom::Parser<&'a str, Output = Vec<(Name<'a>, T)>, Error = token::Mistake<'a>> {
        let name = expect("a name", move |input| self.name(input));
        separated_list1(comma(LINES), separated_pair(name, equals, value))
    }
}

fn equals(input: &str) -> Parsed<'_, ()> {
    value(
        (),
        (
            LINES.space(),
            expect("`=`", char('=')),
            Lines::AreSpace.space(),
        ),
    )
    .parse(input)
}
