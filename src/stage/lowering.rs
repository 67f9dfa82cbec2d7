//! What all stages but `tight` share: a column for each variable and each distinct monomial.

use super::builder::{Entries, MilpBuilder};
use super::compiled::{Compiled, DecisionColumn};
use super::envelope::Curve;
use super::meaning::Meaning;
use super::options::{Stage, StageOptions};
use super::scaling::{Scaling, Units, coarseness, scaling, stretches};
use super::variables::{VariableColumn, add_variables, curves};
use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::milp::ColumnId;
use crate::program::{Program, Role, without_fixed};
use rustc_hash::FxHashMap;

/// Propagation leaves bounds such as 0.9000000000000016. Rows that are then nearly parallel, and not
/// quite, mislead solvers' presolve; twelve digits are far finer than any solver's tolerance.
fn without_noise(bounds: Interval) -> Interval {
    let rounded = |bound: f64| format!("{bound:.11e}").parse().unwrap_or(bound);
    Interval::new(rounded(bounds.lower), rounded(bounds.upper))
}

/// Variable k has column k. The column of a monomial is the product of its factors' columns.
pub struct Lowering<'a> {
    pub program: &'a Program,
    pub builder: MilpBuilder,
    pub scalings: Vec<Scaling>,
    /// The columns of products, in order, each with its monomial.
    pub products: Vec<(ColumnId, Monomial)>,
    pub curves: Vec<Curve>,
    /// For each pool, the variables of its composition.
    pub fractions: Vec<Vec<Var>>,
    /// A cache: each monomial without offsets as a multiple of a column, or as a constant if there is no column.
    known: FxHashMap<Monomial, (Option<ColumnId>, f64)>,
    column_bounds: Vec<Interval>,
    decisions: Vec<DecisionColumn>,
    has_offsets: bool,
    units: Units,
}

impl<'a> Lowering<'a> {
    pub fn new(program: &'a Program, units: Units, is_integer: impl Fn(Role) -> bool) -> Self {
        let bounds: Vec<Interval> = program.bounds.iter().copied().map(without_noise).collect();
        let plain = |var: usize| scaling(program.roles[var], bounds[var]);
        let column = |(var, stretch): (usize, f64)| {
            let (scaling, bounds) = (plain(var).stretched(stretch), bounds[var]);
            VariableColumn {
                scaling,
                bounds: Interval::new(scaling.column(bounds.lower), scaling.column(bounds.upper)),
                whole: is_integer(program.roles[var]),
            }
        };
        let stretches = stretches(program, units, |var| plain(var).scale);
        let columns: Vec<VariableColumn> = stretches.into_iter().enumerate().map(column).collect();
        let mut fractions = vec![Vec::new(); program.structure.pools.len()];
        for (var, role) in program.variables() {
            if let Role::PoolFraction(pool, _) = role {
                fractions[pool].push(var);
            }
        }
        let mut builder = MilpBuilder::new(program.structure.sense);
        Self {
            program,
            decisions: add_variables(&mut builder, program, &columns),
            builder,
            scalings: columns.iter().map(|column| column.scaling).collect(),
            products: Vec::new(),
            curves: curves(program, &columns),
            fractions,
            known: FxHashMap::default(),
            column_bounds: columns.iter().map(|column| column.bounds).collect(),
            has_offsets: columns.iter().any(|column| column.scaling.offset != 0.0),
            units,
        }
    }

    /// The unit of a variable's column.
    pub fn scale(&self, var: Var) -> f64 {
        self.scalings[var as usize].scale
    }

    pub fn monomial_scale(&self, monomial: Monomial) -> f64 {
        monomial
            .factors()
            .iter()
            .map(|&var| self.scale(var))
            .product()
    }

    /// Whether it is a binary times one other variable, which McCormick's planes state exactly.
    pub fn is_switched(&self, monomial: Monomial) -> bool {
        let is_binary = |&var: &Var| self.program.roles[var as usize].is_binary();
        monomial.degree() == 2 && monomial.factors().iter().any(is_binary)
    }

    pub fn existing_column(&self, monomial: Monomial) -> Option<ColumnId> {
        monomial.as_var().or_else(|| self.known.get(&monomial)?.0)
    }

    /// The column of a monomial without fixed variables, which is not constant.
    pub fn column(&mut self, monomial: Monomial) -> ColumnId {
        if let Some(column) = self.existing_column(monomial) {
            return column;
        }
        let label = self.program.monomial_label(monomial);
        let column = self.builder.column(
            &label,
            monomial.range(&self.column_bounds),
            false,
            Meaning::Product(monomial),
        );
        self.products.push((column, monomial));
        self.known
            .insert(monomial, (Some(column), self.monomial_scale(monomial)));
        column
    }

    fn term(&mut self, monomial: Monomial) -> (Option<ColumnId>, f64) {
        if let Some(&known) = self.known.get(&monomial) {
            return known;
        }
        let (free, factor) = without_fixed(monomial, &self.program.bounds);
        let column = (free != Monomial::ONE && factor != 0.0).then(|| self.column(free));
        let term = (column, factor * self.monomial_scale(free));
        self.known.insert(monomial, term);
        term
    }

    /// The terms of a polynomial in the variables less their offsets. Like terms are left apart.
    fn less_offsets(&self, polynomial: &Polynomial) -> Vec<(Monomial, f64)> {
        let mut terms = Vec::new();
        for &(monomial, c) in polynomial.terms() {
            let first = terms.len();
            terms.push((monomial, c));
            for (position, &var) in monomial.factors().iter().enumerate().rev() {
                let offset = self.scalings[var as usize].offset;
                for term in (first..terms.len()).filter(|_| offset != 0.0) {
                    terms.push((terms[term].0.without(position), terms[term].1 * offset));
                }
            }
        }
        terms
    }

    /// Appends the entries of a row, and returns its sides.
    pub fn row_entries(
        &mut self,
        polynomial: &Polynomial,
        allowed: Interval,
        entries: &mut Entries,
    ) -> Interval {
        let (constant, size) = self.entries(polynomial, entries);
        let (allowed, rounding) = allowed.less_constant(constant, size);
        // The constant's rounding error matters only if all entries are tiny, since scaling the row then magnifies it.
        let is_felt =
            rounding > 0.0 && entries.iter().all(|entry| 1e-11 * entry.1.abs() < rounding);
        if is_felt {
            allowed.widened(rounding)
        } else {
            allowed
        }
    }

    /// Appends the polynomial's entries, and returns its constant with the sum of its parts' magnitudes.
    fn entries(&mut self, polynomial: &Polynomial, entries: &mut Entries) -> (f64, f64) {
        let (mut constant, mut size) = (0.0, 0.0);
        let shifted = self.has_offsets.then(|| self.less_offsets(polynomial));
        for &(monomial, c) in shifted.as_deref().unwrap_or(polynomial.terms()) {
            match self.term(monomial) {
                (Some(column), factor) => entries.push((column, c * factor)),
                (None, factor) => {
                    (constant, size) = (constant + c * factor, size + (c * factor).abs())
                }
            }
        }
        (constant, size)
    }

    /// Adds the objective and every row, each with its monomials as columns.
    pub fn lower_program(&mut self) {
        self.lower_program_with_margin(0.0);
    }

    /// Like `lower_program`, with each redundant equation relaxed to a range that reaches `margin` to each side.
    pub fn lower_program_with_margin(&mut self, margin: f64) {
        let (program, mut entries) = (self.program, Entries::new());
        self.set_objective(&program.objective);
        for row in &program.rows {
            let allowed = self.row_entries(&row.polynomial, row.allowed, &mut entries);
            let position = self.builder.milp.rows.len();
            (self.builder).row(&program.row_label(row.origin), allowed, &mut entries);
            if let Some(scaled) = self.builder.milp.rows.get_mut(position)
                && row.origin.is_redundant()
                && row.allowed.is_point()
                && margin > 0.0
            {
                *scaled = scaled.widened(margin);
            }
        }
    }

    pub fn set_objective(&mut self, minimised: &Polynomial) {
        let (sign, mut entries) = (self.program.structure.sense.sign(), Entries::new());
        self.builder.milp.constant = sign * self.entries(minimised, &mut entries).0 + 0.0;
        for (column, cost) in entries {
            self.builder.milp.columns[column as usize].cost += sign * cost;
        }
    }

    pub fn finish(self, stage: Stage, options: StageOptions) -> Compiled {
        let warning =
            (self.units == Units::Natural).then(|| coarseness(self.program, &self.scalings));
        Compiled {
            stage,
            options,
            milp: self.builder.milp,
            decisions: self.decisions,
            cutoff: None,
            at: None,
            warnings: warning.flatten().into_iter().collect(),
            meanings: self.builder.meanings,
        }
    }
}
