//! The statements that read tables, with the settings that say how.

use super::braces::comma;
use super::item::Item;
use super::nodes::Name;
use super::parser::Parser;
use super::settings::{Alias, End, HiddenRows, Import, ImportKind, Scale, Setting};
use super::token::{self, Lines, Parsed, expect, keyword};
use super::tree::{Block, BlockKind, Statement, Tree};
use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, peek, recognize, value, verify};
use nom::multi::separated_list1;
use nom::sequence::{preceded, separated_pair, terminated};

const LINES: Lines = Lines::EndStatement;

/// What the braces after a file's name may hold.
enum Entry<'a> {
    Setting(Setting<'a>),
    ForEachRow(Item<'a>),
}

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
            has_braces: false,
            settings: Vec::new(),
        };
        let mut items = Vec::new();
        let path = preceded(peek(token::quoted), |input| self.name(input));
        let parsed = expect("a file name in double quotes", path)(input).map(|(mut rest, path)| {
            let errors_before = tree.errors.len();
            let brace = Lines::AreSpace.skip(rest);
            import.has_braces = brace.starts_with('{');
            if import.has_braces {
                let entries;
                (rest, entries) = self.braces(brace, |input| self.entry(input, kind), tree);
                for (entry, span) in entries {
                    match entry {
                        Entry::Setting(setting) => import.settings.push((setting, span)),
                        Entry::ForEachRow(item) => items.push((item, span)),
                    }
                }
            }
            import.path = (tree.errors.len() == errors_before).then_some(path);
            (rest, ())
        });
        tree.statements.push(Statement::Import(import));
        if kind == ImportKind::Products || !items.is_empty() {
            let kind = if kind == ImportKind::Products {
                BlockKind::Product
            } else {
                BlockKind::Material
            };
            tree.statements.push(Statement::Block(Block {
                kind,
                names: Vec::new(),
                items,
            }));
        }
        parsed
    }

    fn entry(self, input: &'a str, kind: ImportKind) -> Parsed<'a, Entry<'a>> {
        let common = (|input| self.setting(input)).map(Entry::Setting);
        let item = (|input| self.item(input)).map(Entry::ForEachRow);
        match kind {
            ImportKind::Materials => {
                let start = alt((
                    keyword("cost"),
                    keyword("usage"),
                    keyword("fraction"),
                    value("", token::number),
                ));
                let wanted = "`\"HEADING\" as`, `ignore`, `where`, `headings`, `transposed`, `sheet`, `range`, `decimal` or `encoding`";
                expect(wanted, alt((common, preceded(peek(start), item))))(input)
            }
            ImportKind::Products | ImportKind::Runs => alt((common, item)).parse(input),
            ImportKind::Attributes => expect(
                "`\"HEADING\" as`, `ignore`, `transposed`, `sheet`, `decimal`, `encoding`, `letters`, `in percent`, `pseudo` or `total`",
                alt((
                    common,
                    (|input| self.setting_of_fits(input)).map(Entry::Setting),
                )),
            )(input),
        }
    }

    /// No word of these is reserved: before an operator, each is a name in a limit.
    pub(super) fn setting(self, input: &'a str) -> Parsed<'a, Setting<'a>> {
        let ends = |rest: &'a str| rest.is_empty() || rest.starts_with([';', '}', '\n']);
        let no_operator = verify(nom::combinator::rest, |rest: &str| {
            !rest.starts_with(token::continues_line)
        });
        let mut no_operator = peek(no_operator);
        let (rest, first) = terminated(|input| self.name(input), LINES.space()).parse(input)?;
        no_operator.parse(rest)?;
        if let Ok((meaning, _)) = (keyword("as"), LINES.space()).parse(rest)
            && !ends(meaning)
            && !meaning.starts_with(',')
        {
            return self.meaning(meaning, first);
        }
        let name = |what| expect(what, move |input| self.name(input));
        let mark = alt((value(',', keyword("comma")), value('.', keyword("point"))));
        match first.text {
            _ if first.quoted => {}
            "sheet" => return name("the name of a sheet").map(Setting::Sheet).parse(rest),
            "encoding" => {
                return name("an encoding, such as \"windows-1251\"")
                    .map(Setting::Encoding)
                    .parse(rest);
            }
            "decimal" => {
                return expect("`comma` or `point`", mark)
                    .map(Setting::Decimal)
                    .parse(rest);
            }
            "ignore" => {
                return (|input| self.names(input, LINES))
                    .map(Setting::Ignore)
                    .parse(rest);
            }
            "transposed" => return Ok((&input[first.text.len()..], Setting::Transposed)),
            _ => return self.layout_setting(input),
        }
        nom::combinator::fail().parse(input)
    }

    /// Each of these words starts a setting only if a name follows it, which no limit can have there.
    fn layout_setting(self, input: &'a str) -> Parsed<'a, Setting<'a>> {
        let word = |word| (keyword(word), LINES.space());
        let before_name = |first| (word(first), peek(token::name));
        let name = move |input| self.name(input);
        let names = move |input| self.names(input, LINES);
        let number = move |input| {
            let (rest, _) = recognize((opt(char('-')), token::number)).parse(input)?;
            Ok((rest, Name::at(self.source, self.span(input, rest))))
        };
        let cell = expect("a number, or a text in double quotes", alt((name, number)));
        let for_each = preceded(
            (LINES.space(), word("for"), expect("`each`", word("each"))),
            expect("the heading of the column of names", name),
        );
        let hidden = alt((
            value(HiddenRows::Read, word("read")),
            value(HiddenRows::Skip, word("skip")),
        ));
        alt((
            preceded(before_name("range"), name).map(Setting::Range),
            preceded(
                before_name("where"),
                separated_pair(name, equals, separated_list1(comma(LINES), cell)),
            )
            .map(|(column, cells)| Setting::Where(column, cells)),
            preceded(
                (word("headings"), before_name("from")),
                (name, opt(for_each)),
            )
            .map(|(headings, names)| Setting::HeadingsFrom(headings, names)),
            preceded(before_name("headings"), names).map(Setting::Headings),
            preceded((word("values"), before_name("from")), names).map(Setting::ValuesFrom),
            terminated(hidden, keyword("hidden")).map(Setting::Hidden),
        ))
        .parse(input)
    }

    /// What follows `as`.
    fn meaning(self, input: &'a str, heading: Name<'a>) -> Parsed<'a, Setting<'a>> {
        let space = LINES.space();
        let name = move |input| self.name(input);
        let end = alt((
            value(End::Min, keyword("min")),
            value(End::Max, keyword("max")),
        ));
        // A reserved word, as in `as product`, is left to the message about it.
        let named = alt((
            (end.map(Some), preceded(space, name)),
            name.map(|name| (None, name)),
        ));
        let factor = expect(
            "a number above 0",
            verify(token::number, |number| *number > 0.0),
        );
        let scale =
            (space, one_of("*×/÷"), space, factor).map(|((), sign, (), number)| match sign {
                '*' | '×' => Scale::Times(number),
                _ => Scale::Over(number),
            });
        let alias = (named, opt(scale)).map(|((end, name), scale)| {
            Setting::Alias(Alias {
                heading,
                end,
                name,
                scale,
            })
        });
        let substitute = token::number.map(|number| Setting::Substitute(heading, number));
        expect(
            "`name`, `cost`, a limit such as `max fraction`, a name for the column, or a number",
            alt((substitute, alias)),
        )(input)
    }

    fn setting_of_fits(self, input: &'a str) -> Parsed<'a, Setting<'a>> {
        let after = |word| (keyword(word), LINES.space());
        let material = expect("a material", move |input| self.name(input));
        let expression = |input| self.expression(input, LINES);
        alt((
            preceded(after("letters"), self.pairs(material)).map(Setting::Letters),
            preceded(after("in"), expect("`percent`", keyword("percent")))
                .map(|_| Setting::Percent),
            preceded(after("pseudo"), self.pairs(expression)).map(Setting::Pseudo),
            preceded((keyword("total"), equals), expression).map(Setting::Total),
        ))
        .parse(input)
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
