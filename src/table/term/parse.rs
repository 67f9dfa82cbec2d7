//! Parses one term, and multiplies it out on the way.

use super::coding::Coding;
use super::expansion::{self, MAX_DEGREE, degree_too_high, product_of};
use super::vocabulary::Vocabulary;
use crate::algebra::{Expansion, Var};
use crate::diagnostic::{Diagnostic, shorten};
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case};
use nom::character::complete::{char, digit0, digit1, one_of, space0};
use nom::combinator::{opt, recognize, value};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

const MAX_NESTING: usize = 16;

/// How far a coding that is printed in a term, with rounded numbers, may differ from the declared one.
const ROUNDING: f64 = 2e-3;

type Step<'t, T> = Result<(&'t str, T), Diagnostic>;

pub struct Term {
    pub expansion: Expansion,
    /// Each material or variable named, and whether it has an inline coding such as `(a-0.3)/0.36`.
    pub materials: Vec<(Var, bool)>,
}

struct TermParser<'a> {
    vocabulary: &'a Vocabulary<'a>,
    coding: &'a Coding,
    materials: Vec<(Var, bool)>,
}

pub fn term(text: &str, vocabulary: &Vocabulary, coding: &Coding) -> Result<Term, Diagnostic> {
    let mut parser = TermParser {
        vocabulary,
        coding,
        materials: Vec::new(),
    };
    // Design-Expert's equations put the sign of multiplication before each term.
    let (rest, expansion) = parser.product(after(text, "*").unwrap_or(text), 0)?;
    if !rest.trim().is_empty() {
        return Err(unreadable(rest));
    }
    Ok(Term {
        expansion,
        materials: parser.materials,
    })
}

impl TermParser<'_> {
    fn sum<'t>(&mut self, input: &'t str, depth: usize) -> Step<'t, Expansion> {
        let (mut input, mut sign) = signed(input).unwrap_or((input, 1.0));
        let mut sum = Expansion::default();
        loop {
            let (rest, product) = self.product(input, depth)?;
            sum = sum.plus(sign, &product);
            match signed(rest) {
                Some(next) => (input, sign) = next,
                None => return Ok((rest, sum)),
            }
        }
    }

    fn product<'t>(&mut self, mut input: &'t str, depth: usize) -> Step<'t, Expansion> {
        let mut factors: Vec<Expansion> = Vec::new();
        loop {
            let (mut rest, (factor, is_letter)) = match (
                after(input, "(").and_then(|rest| after(after(rest, "-")?, ")")),
                &factors[..],
            ) {
                // Minitab's `a*b*(-)` is a*b*(a-b).
                (Some(rest), [a, b]) => (rest, (a.plus(-1.0, b), false)),
                _ => self.power(input.trim_start(), depth)?,
            };
            factors.push(factor);
            while let Some(divisor) = after(rest, "/") {
                let (next, divisor) = number(divisor)
                    .ok()
                    .filter(|parsed| parsed.1 != 0.0)
                    .ok_or_else(|| unreadable(rest))?;
                factors.push(Expansion::constant(1.0 / divisor));
                rest = next;
            }
            let side_by_side = rest.starts_with('(')
                || (is_letter
                    && rest
                        .trim_start()
                        .starts_with(|next: char| next.is_alphabetic() || next == '('));
            match after(rest, "*×·:") {
                Some(next) => input = next,
                None if side_by_side => input = rest,
                None => return Ok((rest, product_of(&factors)?)),
            }
        }
    }

    /// Also tells whether the base was a letter, which the next may follow without a sign.
    fn power<'t>(&mut self, input: &'t str, depth: usize) -> Step<'t, (Expansion, bool)> {
        let (rest, (base, is_letter)) = self.atom(input, depth)?;
        let Ok((rest, exponent)) = exponent(rest) else {
            return Ok((rest, (base, is_letter)));
        };
        if exponent > MAX_DEGREE {
            return Err(degree_too_high());
        }
        Ok((rest, (product_of(&vec![base; exponent])?, is_letter)))
    }

    fn atom<'t>(&mut self, input: &'t str, depth: usize) -> Step<'t, (Expansion, bool)> {
        if depth > MAX_NESTING {
            return Err(Diagnostic::error(
                "table-term",
                format!("a term nests at most {MAX_NESTING} parentheses"),
            ));
        }
        let (rest, expansion) = if let Some((rest, material, origin, range)) =
            self.inline_coding(input)
        {
            (rest, self.coded_material(material, origin, range)?)
        } else if let Some(inner) = input.strip_prefix("cubic(") {
            let (rest, a) = self.product(inner, depth + 1)?;
            let (rest, b) = self.product(
                after(rest, ",;").ok_or_else(|| unreadable(rest))?,
                depth + 1,
            )?;
            let difference = a.plus(-1.0, &b);
            (closed(rest)?, product_of(&[a, b, difference])?)
        } else if let Some((rest, material, is_letter)) = self
            .vocabulary
            .material(input)
            .filter(|_| !input.starts_with("I("))
        {
            return Ok((
                without_remark(rest),
                (self.plain_material(material), is_letter),
            ));
        } else if let Some(inner) = input.strip_prefix("I(").or_else(|| input.strip_prefix('(')) {
            let (rest, sum) = self.sum(inner, depth + 1)?;
            (closed(rest)?, sum)
        } else if let Ok((rest, constant)) = number(input) {
            (rest, Expansion::constant(constant))
        } else if input
            .starts_with(|first: char| first.is_alphanumeric() || "_`\"'".contains(first))
        {
            return Err(self.vocabulary.unknown(input));
        } else {
            return Err(unreadable(input));
        };
        Ok((rest, (expansion, false)))
    }

    /// JMP's `(a-0.3)/0.36`, or `a/0.36` where the origin is 0: the material, origin and range.
    fn inline_coding<'t>(&self, input: &'t str) -> Option<(&'t str, Var, f64, f64)> {
        if let Some(found) = self.coded_by_ends(input) {
            return Some(found);
        }
        let (rest, material, origin) = match after(input, "(") {
            Some(inner) => {
                let (rest, material, _) = self.vocabulary.material(inner.trim_start())?;
                let (rest, origin) = match signed(rest) {
                    Some((rest, sign)) => {
                        number(rest).ok().map(|(rest, size)| (rest, -sign * size))?
                    }
                    None => (rest, 0.0),
                };
                (after(rest, ")")?, material, origin)
            }
            None => self
                .vocabulary
                .material(input)
                .map(|(rest, material, _)| (rest, material, 0.0))?,
        };
        let (rest, range) = number(after(rest, "/")?).ok()?;
        (range != 0.0 && exponent(rest).is_err()).then_some((
            without_remark(rest),
            material,
            origin,
            range,
        ))
    }

    /// JMP's `heat(20,80)` runs from -1 to 1 between those ends.
    fn coded_by_ends<'t>(&self, input: &'t str) -> Option<(&'t str, Var, f64, f64)> {
        let (rest, variable, _) = self.vocabulary.material(input)?;
        let (ends, rest) = rest.strip_prefix('(')?.split_once(')')?;
        let (low, high) = ends.split_once(',')?;
        let (low, high): (f64, f64) = (low.trim().parse().ok()?, high.trim().parse().ok()?);
        let (middle, reach) = ((low + high) / 2.0, (high - low) / 2.0);
        (self.vocabulary.is_variable(variable) && reach > 0.0 && reach.is_finite()).then_some((
            without_remark(rest),
            variable,
            middle,
            reach,
        ))
    }

    fn plain_material(&mut self, material: Var) -> Expansion {
        self.materials.push((material, false));
        match self.vocabulary.is_variable(material) {
            true => Coding::Fraction.expansion(material),
            false => self.coding.expansion(material),
        }
    }

    fn coded_material(
        &mut self,
        material: Var,
        origin: f64,
        range: f64,
    ) -> Result<Expansion, Diagnostic> {
        self.materials.push((material, true));
        let pseudo = match self.coding {
            _ if self.vocabulary.is_variable(material) => {
                return Ok(expansion::coded(material, 1.0, origin, range));
            }
            Coding::Fraction => return Ok(expansion::coded(material, 1.0, origin, range)),
            Coding::Percent => return Ok(expansion::coded(material, 100.0, origin, range)),
            Coding::Pseudo(pseudo) => pseudo,
        };
        let declared = pseudo.origin(material);
        let agrees = |unit: f64| {
            (origin / unit - declared)
                .abs()
                .max((range / unit - pseudo.range).abs())
                <= ROUNDING * pseudo.range.abs()
        };
        if agrees(1.0) || agrees(100.0) {
            return Ok(expansion::coded(material, 1.0, declared, pseudo.range));
        }
        let name = shorten(self.vocabulary.name(material));
        let message = format!(
            "the term's coding is not the declared ({name} - {declared})/{:.6}",
            pseudo.range
        );
        Err(Diagnostic::error("table-coding", message)
            .hint("`pseudo` must give every lower bound that is not 0"))
    }
}

fn unreadable(rest: &str) -> Diagnostic {
    let message = match rest.trim() {
        "" => "the term ends too early".to_owned(),
        rest => format!("the term cannot be read from `{}` on", shorten(rest)),
    };
    Diagnostic::error("table-term", message)
        .hint("terms look like `a`, `a*b`, `a:b`, `a^2`, `I(a^2)`, `cubic(a, b)`, `a*b*(a-b)` or `(a-0.3)/0.36`")
}

/// What follows, if the next character is one of `signs`.
fn after<'t>(input: &'t str, signs: &str) -> Option<&'t str> {
    input
        .trim_start()
        .strip_prefix(|letter| signs.contains(letter))
}

fn closed(input: &str) -> Result<&str, Diagnostic> {
    after(input, ")").ok_or_else(|| unreadable(input))
}

fn signed(input: &str) -> Option<(&str, f64)> {
    after(input, "+")
        .map(|rest| (rest, 1.0))
        .or_else(|| after(input, "-−–").map(|rest| (rest, -1.0)))
}

/// With a decimal point or comma.
fn number(input: &str) -> IResult<&str, f64> {
    let mantissa = alt((recognize((digit0, one_of(".,"), digit1)), digit1));
    let written = recognize((mantissa, opt((one_of("eE"), opt(one_of("+-")), digit1))));
    preceded(space0, written)
        .map_res(|text: &str| text.replace(',', ".").parse())
        .parse(input)
}

fn exponent(input: &str) -> IResult<&str, usize> {
    let mark = delimited(space0, alt((tag("^"), tag("**"))), space0);
    alt((
        preceded(mark, nom::character::complete::usize),
        value(2, char('²')),
        value(3, char('³')),
    ))
    .parse(input)
}

/// JMP marks effects as `a(Mixture)` or `a&RS`.
fn without_remark(input: &str) -> &str {
    let remark = alt((
        tag_no_case("(Mixture)"),
        tag("&RS"),
        tag("& RS"),
        tag("&Mixture"),
        tag("& Mixture"),
    ));
    let parsed: IResult<&str, _> = nom::multi::many0_count(preceded(space0, remark)).parse(input);
    parsed.map_or(input, |(rest, _)| rest)
}
