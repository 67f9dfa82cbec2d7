//! A column for each monomial and each of its divisors, and the change of variables on a box.

use super::lifted::{BySubset, LiftedColumn, LiftedRow};
use super::qualities::{Feeds, feeds};
use crate::algebra::{Interval, Monomial, Polynomial, Shape, Var};
use crate::program::{Application, Program};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub struct Lifting {
    /// A monomial comes after its divisors.
    pub columns: Vec<LiftedColumn>,
    pub rows: Vec<LiftedRow>,
    pub objective: Vec<(u32, f64)>,
    /// The columns of xy, x² and y², where all three exist.
    pub pairs: Vec<[u32; 3]>,
    /// The function applications whose operand is not fixed.
    pub applications: Vec<Application>,
    /// The variables that are operands, or factors of a product of variables.
    pub nonlinear: Vec<Var>,
    /// The inflows of each product that blends a pool with something else under linear limits.
    pub feeds: Vec<Feeds>,
    index: IndexMap<Monomial, u32, FxBuildHasher>,
}

impl Lifting {
    pub fn new(program: &Program) -> Self {
        Self::with_terms(program, &[]).0
    }

    /// A lifting that also has the monomials of `others`. Returns each of `others` as entries of its columns.
    pub fn with_terms(program: &Program, others: &[Polynomial]) -> (Self, Vec<Vec<(u32, f64)>>) {
        let mut lifting = Self {
            columns: Vec::new(),
            rows: Vec::new(),
            objective: Vec::new(),
            pairs: Vec::new(),
            applications: (program.applications.iter().copied())
                .filter(|applied| !program.bounds[applied.operand as usize].is_point())
                .collect(),
            nonlinear: Vec::new(),
            feeds: Vec::new(),
            index: IndexMap::default(),
        };
        lifting.add(Monomial::ONE);
        for var in (0..program.bounds.len()).filter(|&var| !program.bounds[var].is_point()) {
            lifting.add(Monomial::of(var as Var));
        }
        lifting.objective = lifting.add_terms(&program.objective);
        let others = others
            .iter()
            .map(|other| lifting.add_terms(other))
            .collect();
        for (source, row) in program
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| program.can_bind(row))
        {
            let entries = lifting.add_terms(&row.polynomial);
            lifting.rows.push(LiftedRow {
                source,
                entries,
                allowed: row.allowed,
            });
        }
        let mut nonlinear = vec![false; program.bounds.len()];
        for (column, lifted) in lifting
            .columns
            .iter()
            .enumerate()
            .filter(|(_, lifted)| lifted.subsets > 2)
        {
            lifted
                .monomial
                .factors()
                .iter()
                .for_each(|&var| nonlinear[var as usize] = true);
            let square = |var| lifting.column(Monomial::product(&[var, var]));
            if let Shape::Bilinear(x, y) = lifted.monomial.shape()
                && let (Some(xx), Some(yy)) = (square(x), square(y))
            {
                lifting.pairs.push([column as u32, xx, yy]);
            }
        }
        for applied in &lifting.applications {
            nonlinear[applied.operand as usize] = true;
        }
        lifting.nonlinear = (0..nonlinear.len() as Var)
            .filter(|&var| nonlinear[var as usize])
            .collect();
        lifting.feeds = feeds(program, &lifting.rows, |monomial| lifting.column(monomial));
        (lifting, others)
    }

    fn add_terms(&mut self, polynomial: &Polynomial) -> Vec<(u32, f64)> {
        polynomial
            .terms()
            .iter()
            .map(|&(monomial, c)| (self.add(monomial), c))
            .collect()
    }

    pub(super) fn add(&mut self, monomial: Monomial) -> u32 {
        if let Some(column) = self.column(monomial) {
            return column;
        }
        let (degree, mut divisors) = (monomial.degree(), [0; 8]);
        let subsets = 1 << degree;
        for (subset, divisor) in divisors.iter_mut().enumerate().take(subsets - 1) {
            let left_out = (0..degree).rev().filter(|factor| subset >> factor & 1 == 0);
            *divisor = self.add(left_out.fold(monomial, Monomial::without));
        }
        let column = self.columns.len() as u32;
        divisors[subsets - 1] = column;
        self.columns.push(LiftedColumn {
            monomial,
            divisors,
            subsets,
        });
        self.index.insert(monomial, column);
        column
    }

    /// The columns of degree 2 or 3.
    pub fn products(&self) -> impl Iterator<Item = (u32, &LiftedColumn)> {
        (0..)
            .zip(&self.columns)
            .filter(|(_, lifted)| lifted.subsets > 2)
    }

    pub fn column(&self, monomial: Monomial) -> Option<u32> {
        self.index.get(&monomial).copied()
    }
}

/// The product of `constant + slope * t` over up to three factors, as coefficients by subset.
pub fn multiply_out(factors: impl Iterator<Item = (f64, f64)>) -> BySubset<f64> {
    let mut product = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    for (position, (constant, slope)) in factors.enumerate() {
        for subset in 0..1 << position {
            product[subset | 1 << position] = product[subset] * slope;
            product[subset] *= constant;
        }
    }
    product
}

/// A box, with each monomial expanded in the variables t of the unit cube, where x = lower + width·t.
#[derive(Default)]
pub struct Frame {
    pub bounds: Vec<Interval>,
    expansions: Vec<BySubset<f64>>,
    /// A dense accumulator for the columns, which is all zero between calls.
    sums: Vec<f64>,
}

impl Frame {
    pub fn set(&mut self, lifting: &Lifting, bounds: &[Interval]) {
        self.bounds.clear();
        self.bounds.extend_from_slice(bounds);
        let factor = |&var: &Var| (bounds[var as usize].lower, bounds[var as usize].width());
        self.expansions.clear();
        self.expansions.extend(
            lifting
                .columns
                .iter()
                .map(|column| multiply_out(column.monomial.factors().iter().map(factor))),
        );
        self.sums.resize(lifting.columns.len(), 0.0);
    }

    /// Rewrites `terms` in t, into `entries`. Returns an interval that encloses the constant and its rounding error.
    pub fn rewrite(
        &mut self,
        lifting: &Lifting,
        terms: &[(u32, f64)],
        entries: &mut Vec<(u32, f64)>,
    ) -> Interval {
        entries.clear();
        let (mut constant, mut magnitude) = (0.0, 0.0);
        for &(column, c) in terms {
            let (lifted, expansion) = (
                &lifting.columns[column as usize],
                &self.expansions[column as usize],
            );
            constant += c * expansion[0];
            magnitude += (c * expansion[0]).abs();
            for (&divisor, &share) in lifted.divisors[1..lifted.subsets]
                .iter()
                .zip(&expansion[1..])
            {
                let sum = &mut self.sums[divisor as usize];
                if *sum == 0.0 && share != 0.0 {
                    entries.push((divisor, 0.0));
                }
                *sum += c * share;
                magnitude += (c * share).abs();
            }
        }
        // A column whose sum cancelled to 0 on the way is listed twice, and its second listing reads 0.
        entries.retain_mut(|(column, value)| {
            *value = std::mem::take(&mut self.sums[*column as usize]);
            *value != 0.0
        });
        // A term takes up to eight operations, and any one sum has at most one part from each term.
        let rounding = (12.0 + 0.5 * terms.len() as f64) * f64::EPSILON * magnitude;
        Interval::new(constant - rounding, constant + rounding)
    }

    /// Adds `c` times a monomial in the original variables to `entries`, and returns its constant.
    pub fn add_monomial(
        &self,
        lifting: &Lifting,
        column: u32,
        c: f64,
        entries: &mut Vec<(u32, f64)>,
    ) -> f64 {
        let parts = self.expansions[column as usize].map(|share| c * share);
        lifting.columns[column as usize].spread(parts, entries)
    }

    /// The value of a monomial in the original variables at a point of the LP.
    pub fn monomial_value(&self, lifting: &Lifting, column: usize, point: &[f64]) -> f64 {
        let lifted = &lifting.columns[column];
        let parts = lifted.divisors[..lifted.subsets]
            .iter()
            .zip(&self.expansions[column]);
        parts
            .map(|(&divisor, share)| share * point[divisor as usize])
            .sum()
    }

    /// The value of one of the program's variables at a point of the LP.
    pub fn variable_value(&self, lifting: &Lifting, var: Var, point: &[f64]) -> f64 {
        let column = lifting.column(Monomial::of(var));
        self.bounds[var as usize]
            .at(column.map_or(0.0, |column| point[column as usize].clamp(0.0, 1.0)))
    }

    /// A point of the LP in the program's variables.
    pub fn point(&self, lifting: &Lifting, values: &[f64]) -> Vec<f64> {
        let variables = 0..self.bounds.len() as Var;
        variables
            .map(|var| self.variable_value(lifting, var, values))
            .collect()
    }

    /// The width of the range of a monomial in the original variables over the box.
    pub fn monomial_width(&self, column: usize) -> f64 {
        self.expansions[column][1..]
            .iter()
            .map(|share| share.abs())
            .sum()
    }

    /// The t of a value, which may lie outside the box.
    pub fn position(&self, var: Var, value: f64) -> f64 {
        let bounds = self.bounds[var as usize];
        if bounds.is_point() {
            0.5
        } else {
            (value - bounds.lower) / bounds.width()
        }
    }
}
