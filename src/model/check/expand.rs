//! Multiplies out an expression. `None` means that there is an error, here or in what it uses.

use super::Known;
use super::expansion::{Excess, Expansion, Sum};
use super::findings::Findings;
use super::resolve::Place;
use super::symbols::Symbol;
use crate::algebra::{MAX_DEGREE, Monomial, Polynomial, Var};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::Quantity;
use crate::syntax::{Atom, Expression, Factor, Join, Name};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The variables of a limit or objective, each with the place where it is first named.
pub type Mentions = IndexMap<Quantity, Span, FxBuildHasher>;

/// The value of a factor. The simple kinds, which are nearly all, need no allocation.
pub enum Value {
    Constant(f64),
    /// Never the empty product.
    Monomial(Monomial),
    Compound(Box<Expansion>),
}

impl From<Expansion> for Value {
    fn from(expansion: Expansion) -> Self {
        Self::Compound(Box::new(expansion))
    }
}

impl Value {
    pub fn variable(var: Var) -> Self {
        Self::Monomial(Monomial::of(var))
    }

    fn as_constant(&self) -> Option<f64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Monomial(_) => None,
            Self::Compound(expansion) => expansion.as_constant(),
        }
    }

    fn into_expansion(self) -> Expansion {
        match self {
            Self::Constant(value) => Expansion::term(Monomial::ONE, value),
            Self::Monomial(monomial) => Expansion::term(monomial, 1.0),
            Self::Compound(expansion) => *expansion,
        }
    }
}

pub struct Expander<'a, 'c> {
    pub known: &'c Known<'a>,
    pub place: Place,
    pub findings: &'c mut Findings<'a>,
    /// The variables, unless the place is an attribute: there they are the materials.
    pub mentions: Mentions,
    /// The params and attributes that were named.
    pub uses: Vec<Symbol>,
    /// The first term, innermost, whose degree passed 3.
    high_term: Option<Span>,
}

impl<'a, 'c> Expander<'a, 'c> {
    pub fn new(known: &'c Known<'a>, place: Place, findings: &'c mut Findings<'a>) -> Self {
        Self {
            known,
            place,
            findings,
            mentions: Mentions::default(),
            uses: Vec::new(),
            high_term: None,
        }
    }

    pub fn take_mentions(&mut self) -> Mentions {
        std::mem::take(&mut self.mentions)
    }

    pub fn polynomial(&mut self, expression: &Expression) -> Option<Polynomial> {
        let expansion = self.expansion(expression)?;
        self.cubic(expansion, expression.span)
    }

    /// The expansion, in which an attribute is only ever a term by itself.
    pub fn expansion(&mut self, expression: &Expression) -> Option<Expansion> {
        let expansion = self.sum(expression)?;
        let written_out = self.write_out_attributes(expansion, expression.span)?;
        self.finite(written_out, expression.span)
    }

    /// Checks that no term above degree 3 is left.
    pub fn cubic(&mut self, expansion: Expansion, span: Span) -> Option<Polynomial> {
        let culprit = self.high_term.take().unwrap_or(span);
        if expansion.is_cubic_at_most() {
            return Some(expansion.low);
        }
        let mut diagnostic = Excess::Degree.at(culprit);
        diagnostic.message = format!(
            "the degree here is {}, and at most {MAX_DEGREE} is allowed",
            expansion.degree()
        );
        self.refuse(diagnostic)
    }

    pub fn refuse<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.findings.push(diagnostic);
        None
    }

    pub fn within<T>(&mut self, result: Result<T, Excess>, span: Span) -> Option<T> {
        result.map_or_else(|excess| self.refuse(excess.at(span)), Some)
    }

    pub fn finite(&mut self, expansion: Expansion, span: Span) -> Option<Expansion> {
        if expansion.is_finite() {
            Some(expansion)
        } else {
            self.refuse(overflow(span))
        }
    }

    fn sum(&mut self, expression: &Expression) -> Option<Expansion> {
        let mut sum = Sum::with_capacity(expression.factors.len() / 2);
        let mut valid = true;
        for term in expression.terms() {
            valid &= self.add_term(term, &mut sum).is_some();
        }
        self.finite(valid.then(|| sum.finish())?, expression.span)
    }

    fn add_term(&mut self, factors: &[Factor], sum: &mut Sum) -> Option<()> {
        let span = factors[0].span.to(factors[factors.len() - 1].span);
        let (mut coefficient, mut monomial) = (1.0, Monomial::ONE);
        let mut compounds = Vec::new();
        let mut valid = true;
        for factor in factors {
            if factor.negated {
                coefficient = -coefficient;
            }
            match self.atom(factor) {
                None => valid = false,
                Some(value) if factor.join == Join::Over => match self.divisor(&value, factor.span)
                {
                    Some(divisor) => coefficient /= divisor,
                    None => valid = false,
                },
                Some(Value::Constant(value)) => coefficient *= value,
                Some(Value::Monomial(more)) => match monomial.times(more) {
                    Some(product) => monomial = product,
                    None => compounds.push(Expansion::term(more, 1.0)),
                },
                Some(Value::Compound(expansion)) => compounds.push(*expansion),
            }
        }
        if !valid {
            return None;
        }
        if !coefficient.is_finite() {
            return self.refuse(overflow(span));
        }
        if compounds.is_empty() {
            sum.add_term(monomial, coefficient);
            return Some(());
        }
        let budget = &self.known.budget;
        let product = Expansion::term(monomial, coefficient).times_all(compounds.iter(), budget);
        let product = self.within(product, span)?;
        if !product.is_cubic_at_most() {
            self.high_term.get_or_insert(span);
        }
        sum.add(1.0, product);
        Some(())
    }

    /// The value of a factor without its sign.
    #[inline]
    fn atom(&mut self, factor: &Factor) -> Option<Value> {
        let source = self.known.source;
        let names = |spans: &[Span; 2]| spans.map(|span| Name::at(source, span));
        match &factor.atom {
            Atom::Number(value) => Some(Value::Constant(*value)),
            Atom::Name => self.name(Name::at(source, factor.span)),
            Atom::Member(spans) => self.member(names(spans), factor.span),
            Atom::Flow(spans) => self.flow(names(spans), factor.span),
            Atom::Group(inner) => self.sum(inner).map(Value::from),
            Atom::Power(parts) => self.power(&parts[0], &parts[1], factor.span),
        }
    }

    fn divisor(&mut self, value: &Value, span: Span) -> Option<f64> {
        match value.as_constant() {
            Some(0.0) => self.refuse(division_by_zero(span)),
            Some(divisor) => Some(divisor),
            None => self.refuse(
                Diagnostic::error("not-constant", "only division by a constant is allowed")
                    .at(span, "depends on the recipe")
                    .hint("multiply both sides by it: write `a <= 2*b` for `a/b <= 2`"),
            ),
        }
    }

    fn power(&mut self, base: &Factor, exponent: &Factor, span: Span) -> Option<Value> {
        let (base_value, exponent_value) = (self.atom(base), self.atom(exponent));
        let (base, place) = (base_value?, exponent.span);
        let Some(size) = exponent_value?.as_constant() else {
            return self.refuse(
                Diagnostic::error("not-constant", "an exponent must be a constant")
                    .at(place, "depends on the recipe"),
            );
        };
        let exponent = if exponent.negated { -size } else { size };
        let bad_exponent = |message: &str| {
            Diagnostic::error("bad-exponent", message).at(place, format!("this is {exponent}"))
        };
        match base.as_constant() {
            Some(0.0) if exponent < 0.0 => self.refuse(division_by_zero(span)),
            Some(base) => match base.powf(exponent) {
                power if power.is_nan() => {
                    self.refuse(bad_exponent("a negative number has only whole powers"))
                }
                power if power.is_infinite() => self.refuse(overflow(span)),
                power => Some(Value::Constant(power)),
            },
            None if exponent < 0.0 || exponent.fract() != 0.0 => self.refuse(
                bad_exponent("the exponent must be 0, 1, 2 or 3")
                    .hint("expressions are polynomials: they have no roots or reciprocals"),
            ),
            None => {
                if let Value::Monomial(monomial) = base
                    && let Some(power) =
                        (1..exponent as usize).try_fold(monomial, |power, _| power.times(monomial))
                    && exponent > 0.0
                {
                    return Some(Value::Monomial(power));
                }
                let power = base
                    .into_expansion()
                    .power(exponent as usize, &self.known.budget);
                self.within(power, span).map(Value::from)
            }
        }
    }

    /// Replaces each attribute that is multiplied by something with its polynomial.
    fn write_out_attributes(&mut self, expansion: Expansion, span: Span) -> Option<Expansion> {
        let is_attribute = |var: &Var| {
            matches!(
                self.mentions.get_index(*var as usize),
                Some((Quantity::Attribute(..), _))
            )
        };
        if !expansion
            .terms()
            .any(|(factors, _)| factors.len() > 1 && factors.iter().any(is_attribute))
        {
            return Some(expansion);
        }
        let mut sum = Sum::default();
        for (factors, coefficient) in expansion.terms() {
            if factors.len() <= 1 {
                sum.add_term(Monomial::product(factors), coefficient);
                continue;
            }
            let mut product = Expansion::term(Monomial::ONE, coefficient);
            for &var in factors {
                let factor = self.written_out(var)?;
                product = self.within(product.times(&factor, &self.known.budget), span)?;
            }
            sum.add(1.0, product);
        }
        Some(sum.finish())
    }

    fn written_out(&mut self, var: Var) -> Option<Expansion> {
        let Some((&Quantity::Attribute(blend, attribute), &span)) =
            self.mentions.get_index(var as usize)
        else {
            return Some(Value::variable(var).into_expansion());
        };
        let polynomial = self.known.attributes[attribute].value.as_ref()?;
        self.within(self.known.budget.spend(polynomial.terms().len()), span)?;
        let mut fraction =
            |material: Var| self.mention(Quantity::Fraction(blend, material as usize), span);
        let terms = polynomial
            .terms()
            .iter()
            .map(|&(monomial, c)| (monomial.renamed(&mut fraction), c));
        Some(terms.collect::<Polynomial>().into())
    }

    pub fn mention(&mut self, quantity: Quantity, span: Span) -> Var {
        let entry = self.mentions.entry(quantity);
        let var = entry.index() as Var;
        entry.or_insert(span);
        var
    }
}

pub fn overflow(span: Span) -> Diagnostic {
    Diagnostic::error(
        "number-too-large",
        "the result of this arithmetic is too large",
    )
    .at(span, "above 1.8e308")
}

fn division_by_zero(span: Span) -> Diagnostic {
    Diagnostic::error("division-by-zero", "division by zero").at(span, "this divides by 0")
}
