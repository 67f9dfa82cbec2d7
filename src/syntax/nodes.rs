//! The parts that statements are made of: names, lists and expressions.

use super::token::{Comparison, is_opening_quote};
use crate::algebra::Function;
use crate::diagnostic::Span;

/// Names whose meaning is fixed. In quotes they are ordinary names.
const BUILT_IN: [&str; 7] = [
    "cost", "volume", "usage", "fraction", "pooled", "revenue", "profit",
];

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    /// Without quotes.
    pub text: &'a str,
    /// A quoted name is never a keyword or a built-in name.
    pub quoted: bool,
    pub span: Span,
}

impl<'a> Name<'a> {
    /// The name that the parser found at `span`.
    pub fn at(source: &'a str, span: Span) -> Self {
        let written = &source[span.start as usize..span.end as usize];
        let mut letters = written.chars();
        let quoted = letters.next().is_some_and(is_opening_quote);
        let text = if quoted {
            letters.next_back();
            letters.as_str()
        } else {
            written
        };
        Self { text, quoted, span }
    }

    pub fn is_word(&self, word: &str) -> bool {
        !self.quoted && self.text == word
    }

    #[inline]
    pub fn is_built_in(&self) -> bool {
        !self.quoted && BUILT_IN.contains(&self.text)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    Inputs,
    From,
    FromOneOf,
    Direct,
}

/// `NAMES` or `NAMES but NAMES`. Whether `all` is a word here depends on what the model declares.
#[derive(Debug)]
pub struct List<'a> {
    /// Never empty.
    pub names: Vec<Name<'a>>,
    pub but: Vec<Name<'a>>,
}

/// `variable NAME from LOW to HIGH`, perhaps `whole`.
#[derive(Debug)]
pub struct Variable<'a> {
    pub name: Name<'a>,
    pub ends: [Expression; 2],
    pub whole: bool,
}

impl Variable<'_> {
    /// From the name to the greatest value.
    pub fn span(&self) -> Span {
        self.name.span.to(self.ends[1].span)
    }
}

/// There is one side more than there are comparisons, and at least one comparison.
#[derive(Debug)]
pub struct Chain {
    pub sides: Vec<Expression>,
    pub comparisons: Vec<Comparison>,
}

/// A sum of products, kept flat: its length costs no stack, and a term no allocation.
#[derive(Debug)]
pub struct Expression {
    /// Never empty.
    pub factors: Vec<Factor>,
    pub span: Span,
}

impl Expression {
    pub fn terms(&self) -> impl Iterator<Item = &[Factor]> {
        self.factors.chunk_by(|_, next| next.join != Join::Plus)
    }

    /// Visits each name that stands for a value, which an owner's or a flow's end does not.
    pub fn visit_names(&self, visit: &mut impl FnMut(Span)) {
        self.factors
            .iter()
            .for_each(|factor| factor.visit_names(visit));
    }

    /// The name, if the expression is nothing else.
    pub fn as_name<'a>(&self, source: &'a str) -> Option<Name<'a>> {
        match &self.factors[..] {
            [only] if matches!(only.atom, Atom::Name) && !only.negated => {
                Some(Name::at(source, only.span))
            }
            _ => None,
        }
    }
}

/// How a factor is joined to what precedes it. A minus is `Plus` with the factor negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    Plus,
    Times,
    Over,
}

#[derive(Debug)]
pub struct Factor {
    pub join: Join,
    pub negated: bool,
    pub atom: Atom,
    /// The span of the atom, without signs.
    pub span: Span,
}

impl Factor {
    fn visit_names(&self, visit: &mut impl FnMut(Span)) {
        match &self.atom {
            Atom::Name => visit(self.span),
            Atom::Member(names) => visit(names[1]),
            Atom::Group(inner) => inner.visit_names(visit),
            Atom::Power(parts) => parts.iter().for_each(|part| part.visit_names(visit)),
            Atom::Call(call) => {
                (call.arguments.iter()).for_each(|argument| argument.visit_names(visit))
            }
            Atom::Number(_) | Atom::Flow(_) | Atom::Used(_) => {}
        }
    }
}

/// Names are kept as spans for `Name::at`, because a large model has millions.
#[derive(Debug)]
pub enum Atom {
    Number(f64),
    Name,
    /// `owner.name`
    Member(Box<[Span; 2]>),
    /// `flow(from, to)`
    Flow(Box<[Span; 2]>),
    /// `used(name)` or `used(from, to)`
    Used(Box<(Span, Option<Span>)>),
    Call(Box<Call>),
    Group(Box<Expression>),
    /// The base and the exponent.
    Power(Box<[Factor; 2]>),
}

#[derive(Debug)]
pub struct Call {
    pub callee: Callee,
    /// Two or more for `min` and `max`, and else one.
    pub arguments: Vec<Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Callee {
    Function(Function),
    Min,
    Max,
    Mean,
    Total,
}

impl Callee {
    /// Each with its name.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let functions = Function::NAMED
            .iter()
            .map(|&function| (function.name(), Self::Function(function)));
        functions.chain([
            ("min", Self::Min),
            ("max", Self::Max),
            ("mean", Self::Mean),
            ("total", Self::Total),
        ])
    }
}
