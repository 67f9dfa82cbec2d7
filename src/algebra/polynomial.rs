//! Sparse polynomials of degree at most 3.

use super::{Interval, MAX_DEGREE, Monomial, Var};

/// Terms in ascending order of monomial, none repeated and none zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial {
    terms: Vec<(Monomial, f64)>,
}

impl Polynomial {
    /// Adds up terms given in any order. Repeats are summed in the order given.
    pub fn new(mut terms: Vec<(Monomial, f64)>) -> Self {
        if !terms.is_sorted_by_key(|term| term.0) {
            terms.sort_by_key(|term| term.0);
        }
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += later.1;
            }
            same
        });
        terms.retain(|term| term.1 != 0.0);
        Self { terms }
    }

    pub fn constant(value: f64) -> Self {
        Self::new(vec![(Monomial::ONE, value)])
    }

    pub fn variable(var: Var) -> Self {
        Self::new(vec![(Monomial::of(var), 1.0)])
    }

    pub fn terms(&self) -> &[(Monomial, f64)] {
        &self.terms
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_finite(&self) -> bool {
        self.terms.iter().all(|term| term.1.is_finite())
    }

    pub fn as_constant(&self) -> Option<f64> {
        matches!(self.terms[..], [] | [(Monomial::ONE, _)]).then(|| self.constant_term())
    }

    /// The variable, if this is one alone with the coefficient 1.
    pub fn as_variable(&self) -> Option<Var> {
        match self.terms[..] {
            [(monomial, 1.0)] => monomial.as_var(),
            _ => None,
        }
    }

    pub fn renamed(&self, mut rename: impl FnMut(Var) -> Var) -> Self {
        let terms = self.terms.iter();
        (terms.map(|&(monomial, c)| (monomial.renamed(&mut rename), c))).collect()
    }

    pub fn degree(&self) -> usize {
        self.terms
            .iter()
            .map(|term| term.0.degree())
            .max()
            .unwrap_or(0)
    }

    pub fn constant_term(&self) -> f64 {
        match self.terms.last() {
            Some(&(Monomial::ONE, value)) => value,
            _ => 0.0,
        }
    }

    /// Removes the constant term and returns it.
    pub fn take_constant(&mut self) -> f64 {
        self.terms
            .pop_if(|term| term.0 == Monomial::ONE)
            .map_or(0.0, |term| term.1)
    }

    /// Every factor of every term, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = Var> + '_ {
        self.terms
            .iter()
            .flat_map(|term| term.0.factors().iter().copied())
    }

    /// The terms of `factor * self`, to be summed with others by `collect`.
    pub fn scaled_terms(&self, factor: f64) -> impl Iterator<Item = (Monomial, f64)> + '_ {
        self.terms
            .iter()
            .map(move |&(monomial, coefficient)| (monomial, coefficient * factor))
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.scaled_terms(factor).collect()
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        self.scaled_terms(1.0)
            .chain(other.scaled_terms(factor))
            .collect()
    }

    /// `None` if the degree would pass 3.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let pairs = self
            .terms
            .iter()
            .flat_map(|a| other.terms.iter().map(move |b| (a, b)));
        pairs
            .map(|(a, b)| Some((a.0.times(b.0)?, a.1 * b.1)))
            .collect()
    }

    pub fn value(&self, point: &[f64]) -> f64 {
        self.terms
            .iter()
            .fold(0.0, |sum, &(monomial, c)| sum + c * monomial.value(point))
    }

    /// As `value`, where `at` gives the value of each variable.
    pub fn value_by(&self, at: impl Fn(Var) -> f64) -> f64 {
        let term = |&(monomial, c): &(Monomial, f64)| {
            (monomial.factors().iter()).fold(c, |product, &var| product * at(var))
        };
        self.terms
            .iter()
            .map(term)
            .fold(0.0, |sum, term| sum + term)
    }

    /// The value where `var` is 1 and all other variables are 0.
    pub fn at_unit_vector(&self, var: Var) -> f64 {
        let coefficient = |degree: usize| {
            let power = Monomial::product(&[var; MAX_DEGREE][..degree]);
            let found = self.terms.binary_search_by_key(&power, |term| term.0);
            found.map_or(0.0, |at| self.terms[at].1)
        };
        (0..=MAX_DEGREE).map(coefficient).sum()
    }

    /// Calls `add(var, slope)` with parts that sum to the gradient at `point`.
    pub fn gradient(&self, point: &[f64], mut add: impl FnMut(Var, f64)) {
        let at = |var: Var| point[var as usize];
        for &(monomial, c) in &self.terms {
            match *monomial.factors() {
                [x] => add(x, c),
                [x, y] => {
                    add(x, c * at(y));
                    add(y, c * at(x));
                }
                [x, y, z] => {
                    add(x, c * at(y) * at(z));
                    add(y, c * at(x) * at(z));
                    add(z, c * at(x) * at(y));
                }
                _ => {}
            }
        }
    }

    /// An interval that holds every value over a box.
    pub fn range(&self, bounds: &[Interval]) -> Interval {
        let parts = self
            .terms
            .iter()
            .map(|&(monomial, c)| monomial.range(bounds).scaled(c));
        parts.fold(Interval::point(0.0), |sum, part| sum + part)
    }
}

impl FromIterator<(Monomial, f64)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, f64)>>(terms: I) -> Self {
        Self::new(terms.into_iter().collect())
    }
}
