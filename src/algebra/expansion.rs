//! Polynomials of any degree, which arise on the way when products are multiplied out.

use super::monomial::{MAX_DEGREE, Monomial, Var};
use super::polynomial::Polynomial;
use std::collections::BTreeMap;

/// The terms up to degree 3, which are nearly all, are kept apart since they need no allocation.
#[derive(Clone, Debug, Default)]
pub struct Expansion {
    low: Polynomial,
    /// The factors are in ascending order, and no coefficient is 0.
    high: BTreeMap<Vec<Var>, f64>,
}

impl Expansion {
    pub fn constant(value: f64) -> Self {
        Polynomial::constant(value).into()
    }

    /// The factors, in ascending order, and the coefficient of every term.
    pub fn monomials(&self) -> impl Iterator<Item = (&[Var], f64)> {
        let low = (self.low.terms().iter()).map(|(monomial, c)| (monomial.factors(), *c));
        low.chain(self.high.iter().map(|(factors, c)| (&factors[..], *c)))
    }

    pub fn term_count(&self) -> usize {
        self.low.terms().len() + self.high.len()
    }

    pub fn degree(&self) -> usize {
        let degrees = self.monomials().map(|(factors, _)| factors.len());
        degrees.max().unwrap_or(0)
    }

    /// `None` if the degree is above 3.
    pub fn as_cubic(&self) -> Option<&Polynomial> {
        self.high.is_empty().then_some(&self.low)
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        let scaled = other.monomials().map(|(factors, c)| (factors, factor * c));
        self.monomials().chain(scaled).collect()
    }

    pub fn times(&self, other: &Self) -> Self {
        if let Some(product) = (self.as_cubic().zip(other.as_cubic())).and_then(|(a, b)| a.times(b))
        {
            return product.into();
        }
        let times_other = |(left, a): (&[Var], f64)| -> Vec<(Vec<Var>, f64)> {
            (other
                .monomials()
                .map(|(right, b)| ([left, right].concat(), a * b)))
            .collect()
        };
        self.monomials().flat_map(times_other).collect()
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

/// Adds up terms, whose factors may be in any order.
impl<F: AsRef<[Var]>> FromIterator<(F, f64)> for Expansion {
    fn from_iter<I: IntoIterator<Item = (F, f64)>>(terms: I) -> Self {
        let (mut low, mut high) = (Vec::new(), BTreeMap::new());
        for (factors, c) in terms {
            if factors.as_ref().len() <= MAX_DEGREE {
                low.push((Monomial::product(factors.as_ref()), c));
            } else {
                let mut factors = factors.as_ref().to_vec();
                factors.sort_unstable();
                *high.entry(factors).or_default() += c;
            }
        }
        high.retain(|_, c| *c != 0.0);
        Self {
            low: Polynomial::new(low),
            high,
        }
    }
}
