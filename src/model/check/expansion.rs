//! Arithmetic on polynomials whose degree may pass 3 on the way, within a budget of terms.

use crate::algebra::{MAX_DEGREE, Monomial, Polynomial, Var};
use crate::diagnostic::{Diagnostic, Span};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Terms of a degree above 3 may cancel, as in `(a + 1)^4 - a^4`, so they are kept up to this.
pub const MAX_PASSING_DEGREE: usize = 12;

/// How many terms expanding a whole model may make, beyond those that are written out in it.
pub const MAX_TERMS: usize = 20_000_000;

/// A term of high degree takes about this many times the time and memory of another.
const HIGH_TERM_COST: usize = 16;

pub struct Budget(AtomicUsize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    Degree,
    Terms,
}

impl Budget {
    pub fn new() -> Self {
        Self(AtomicUsize::new(MAX_TERMS))
    }

    /// To be called before the terms are made.
    pub fn spend(&self, terms: usize) -> Result<(), Excess> {
        let update = self
            .0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| {
                left.checked_sub(terms)
            });
        update.map(|_| ()).map_err(|_| Excess::Terms)
    }
}

impl Excess {
    pub fn at(self, span: Span) -> Diagnostic {
        match self {
            Self::Degree => Diagnostic::error(
                "degree-too-high",
                format!("the degree here is above {MAX_DEGREE}"),
            )
            .at(span, "degree too high")
            .hint("the degree counts after expansion, with attributes written out"),
            Self::Terms => Diagnostic::error(
                "too-many-terms",
                format!(
                    "expanding the model takes more than {} million terms",
                    MAX_TERMS / 1_000_000
                ),
            )
            .at(span, "the limit is passed here"),
        }
    }
}

/// A polynomial, with its terms of a degree above 3 kept apart.
#[derive(Clone, Debug, Default)]
pub struct Expansion {
    pub low: Polynomial,
    /// The factors are in ascending order, and no coefficient is 0.
    high: BTreeMap<Vec<Var>, f64>,
}

/// Terms on their way to be added up.
#[derive(Default)]
pub struct Sum {
    low: Vec<(Monomial, f64)>,
    high: BTreeMap<Vec<Var>, f64>,
}

impl Sum {
    pub fn with_capacity(terms: usize) -> Self {
        Self {
            low: Vec::with_capacity(terms),
            high: BTreeMap::new(),
        }
    }

    #[inline]
    pub fn add_term(&mut self, monomial: Monomial, coefficient: f64) {
        self.low.push((monomial, coefficient));
    }

    pub fn add(&mut self, factor: f64, expansion: Expansion) {
        self.low.extend(expansion.low.scaled_terms(factor));
        for (factors, coefficient) in expansion.high {
            *self.high.entry(factors).or_default() += factor * coefficient;
        }
    }

    pub fn finish(mut self) -> Expansion {
        self.high.retain(|_, coefficient| *coefficient != 0.0);
        Expansion {
            low: Polynomial::new(self.low),
            high: self.high,
        }
    }
}

impl From<Polynomial> for Expansion {
    fn from(low: Polynomial) -> Self {
        Self {
            low,
            high: BTreeMap::new(),
        }
    }
}

impl Expansion {
    pub fn term(monomial: Monomial, coefficient: f64) -> Self {
        Polynomial::new(vec![(monomial, coefficient)]).into()
    }

    /// The factors and the coefficient of every term.
    pub fn terms(&self) -> impl Iterator<Item = (&[Var], f64)> {
        let low = self
            .low
            .terms()
            .iter()
            .map(|(monomial, c)| (monomial.factors(), *c));
        low.chain(self.high.iter().map(|(factors, c)| (&factors[..], *c)))
    }

    pub fn degree(&self) -> usize {
        self.terms()
            .map(|(factors, _)| factors.len())
            .max()
            .unwrap_or(0)
    }

    pub fn is_cubic_at_most(&self) -> bool {
        self.high.is_empty()
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.terms()
            .all(|(factors, _)| factors.is_empty())
            .then(|| self.low.constant_term())
    }

    pub fn is_finite(&self) -> bool {
        self.terms().all(|(_, coefficient)| coefficient.is_finite())
    }

    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self, Excess> {
        let degree = self.degree() + other.degree();
        let pairs = self.terms().count().saturating_mul(other.terms().count());
        if degree > MAX_PASSING_DEGREE {
            return Err(Excess::Degree);
        }
        if degree <= MAX_DEGREE {
            budget.spend(pairs)?;
            return self
                .low
                .times(&other.low)
                .map(Self::from)
                .ok_or(Excess::Degree);
        }
        // So many terms of high degree are not meant to cancel.
        budget
            .spend(pairs.saturating_mul(HIGH_TERM_COST))
            .map_err(|_| Excess::Degree)?;
        let mut sum = Sum::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let mut factors = [left, right].concat();
                if factors.len() <= MAX_DEGREE {
                    sum.add_term(Monomial::product(&factors), a * b);
                } else {
                    factors.sort_unstable();
                    *sum.high.entry(factors).or_default() += a * b;
                }
            }
        }
        Ok(sum.finish())
    }

    pub fn power(&self, exponent: usize, budget: &Budget) -> Result<Self, Excess> {
        if self.degree().saturating_mul(exponent) > MAX_PASSING_DEGREE {
            return Err(Excess::Degree);
        }
        Self::term(Monomial::ONE, 1.0).times_all(std::iter::repeat_n(self, exponent), budget)
    }

    /// Refuses a product that must pass the budget before any of it is multiplied out.
    pub fn times_all<'e>(
        self,
        mut factors: impl Iterator<Item = &'e Self> + Clone,
        budget: &Budget,
    ) -> Result<Self, Excess> {
        // Up to degree 3, at most 3! choices of terms give the same monomial.
        const ORDERS: usize = 6;
        let degree: usize = factors.clone().map(Self::degree).sum();
        let sizes = factors.clone().map(|factor| factor.low.terms().len());
        if degree <= MAX_DEGREE && sizes.fold(1, usize::saturating_mul) / ORDERS > MAX_TERMS {
            return Err(Excess::Terms);
        }
        factors.try_fold(self, |product, factor| product.times(factor, budget))
    }
}
