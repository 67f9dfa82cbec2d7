//! A check of the search against a known recipe, for tests, like HiGHS's `HighsDebugSol`.
//!
//! Every narrowing, cut and bound must keep each feasible point of its box that is below the cutoff.
//! The recipe supplies one such point, and the first technique that cuts it off is named. A search
//! without `Settings::known` does none of this work.

use crate::algebra::{Interval, Polynomial, Var};
use crate::network::{PoolId, Recipe};
use crate::program::{Application, Program, Row};
use crate::relax::{Lifting, Relaxation};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

/// A point is feasible if it misses no row by more than this share of the row's terms. That is far
/// inside the tolerance of `verify`, which a proof does not allow for.
const FEASIBILITY: f64 = 1e-10;
/// A point is cut off once it is missed by this share, which `FEASIBILITY` cannot explain.
const VIOLATION: f64 = 1e-6;
/// The renamings of like pools that are tried.
const MOST_RENAMINGS: usize = 120;

#[derive(Debug, Default)]
struct Log {
    checks: AtomicU64,
    first_fault: OnceLock<String>,
}

#[derive(Clone, Debug)]
pub struct KnownRecipe {
    recipe: Recipe,
    log: Arc<Log>,
}

/// The known recipe as a feasible point of one program.
#[derive(Clone)]
pub struct KnownPoint {
    values: Vec<f64>,
    log: Arc<Log>,
}

#[cfg(test)]
impl KnownRecipe {
    /// Clones share their findings.
    pub fn new(recipe: Recipe) -> Self {
        Self {
            recipe,
            log: Arc::default(),
        }
    }

    /// The first technique that cut the recipe off, a colon, and how.
    pub fn first_fault(&self) -> Option<&str> {
        self.log.first_fault.get().map(String::as_str)
    }

    /// How many steps were taken on a box that held the recipe.
    pub fn checks(&self) -> u64 {
        self.log.checks.load(Ordering::Relaxed)
    }
}

impl KnownRecipe {
    /// `None` if the program does not hold the recipe, as when it is for another assignment. Programs
    /// by assignment hold a recipe only up to a renaming of like pools, so those are tried. The point is
    /// moved into the bounds, since a component fixes the variables of the others: any feasible point serves.
    pub fn point_in(&self, program: &Program) -> Option<KnownPoint> {
        let within_bounds = |recipe: &Recipe| -> Vec<f64> {
            let values = program.point(recipe).into_iter().zip(&program.bounds);
            values.map(|(value, range)| range.clamp(value)).collect()
        };
        let values = (self.renamings(program).iter().map(within_bounds))
            .find(|values| is_feasible(program, values))?;
        Some(KnownPoint {
            values,
            log: Arc::clone(&self.log),
        })
    }

    /// Each permutation arises once, by swapping each pool in turn with an earlier one or with none.
    fn renamings(&self, program: &Program) -> Vec<Recipe> {
        let (pools, mut all) = (&program.structure.pools, vec![self.recipe.clone()]);
        for later in 0..pools.len() {
            let alike = (0..later).filter(|&earlier| pools[earlier].class == pools[later].class);
            let renamed: Vec<Recipe> = alike
                .flat_map(|earlier| all.iter().map(move |it| swapped(it, earlier, later)))
                .take(MOST_RENAMINGS - all.len())
                .collect();
            all.extend(renamed);
        }
        all
    }
}

fn swapped(recipe: &Recipe, a: PoolId, b: PoolId) -> Recipe {
    let mut recipe = recipe.clone();
    recipe.pools.swap(a, b);
    let products = recipe.products.iter_mut().map(|product| &mut product.mix);
    for mix in recipe.pools.iter_mut().chain(products) {
        mix.pools.swap(a, b);
    }
    recipe
}

/// The sum of the magnitudes of the terms.
fn size(polynomial: &Polynomial, values: &[f64]) -> f64 {
    let terms = polynomial.terms().iter();
    terms
        .map(|term| (term.1 * term.0.value(values)).abs())
        .sum()
}

fn is_feasible(program: &Program, values: &[f64]) -> bool {
    let holds = |row: &Row| {
        row.allowed.distance(row.polynomial.value(values))
            <= FEASIBILITY * size(&row.polynomial, values)
    };
    let is_exact = |applied: &Application| {
        let [operand, value] = [applied.operand, applied.value].map(|var| values[var as usize]);
        (applied.function.value(operand) - value).abs() <= FEASIBILITY * value.abs()
    };
    let is_integral =
        |(var, value): (usize, &f64)| !program.roles[var].is_whole() || value.fract() == 0.0;
    program.rows.iter().all(holds)
        && program.applications.iter().all(is_exact)
        && values.iter().enumerate().all(is_integral)
}

impl KnownPoint {
    pub fn value(&self, objective: &Polynomial) -> f64 {
        objective.value(&self.values)
    }

    /// Whether its objective is lower than `limit` by more than rounding explains.
    pub fn is_below(&self, objective: &Polynomial, limit: f64) -> bool {
        self.value(objective) + VIOLATION * (1.0 + size(objective, &self.values)) < limit
    }

    fn first_outside(&self, bounds: &[Interval], tolerance: f64) -> Option<Var> {
        let is_outside = |(range, &value): (&Interval, &f64)| {
            range.distance(value) > tolerance * (1.0 + value.abs())
        };
        let position = bounds.iter().zip(&self.values).position(is_outside);
        position.map(|var| var as Var)
    }

    /// Whether a step on this box is to be checked, which is counted.
    fn is_in(&self, bounds: &[Interval]) -> bool {
        let is_in = self.first_outside(bounds, 0.0).is_none();
        (self.log.checks).fetch_add(u64::from(is_in), Ordering::Relaxed);
        is_in
    }

    fn report(&self, technique: &str, fault: std::fmt::Arguments) {
        (self.log.first_fault).get_or_init(|| format!("{technique}: {fault}"));
    }

    /// `after` is `None` for a box that was found empty. A narrowing against a cutoff is to be checked
    /// only if the point [is below](Self::is_below) that.
    pub fn check_narrowing(
        &self,
        technique: &str,
        before: &[Interval],
        after: Option<&[Interval]>,
    ) {
        if !self.is_in(before) {
            return;
        }
        let Some(after) = after else {
            return self.report(
                technique,
                format_args!("a box with the recipe is called empty"),
            );
        };
        if let Some(var) = self.first_outside(after, VIOLATION) {
            let (value, range) = (self.values[var as usize], after[var as usize]);
            let fault = format_args!("variable {var} is {value}, and is narrowed to {range:?}");
            self.report(technique, fault);
        }
    }

    /// `bound` is claimed for the objective over the box.
    pub fn check_bound(
        &self,
        technique: &str,
        bounds: &[Interval],
        objective: &Polynomial,
        bound: f64,
    ) {
        if self.is_in(bounds) && self.is_below(objective, bound) {
            let value = self.value(objective);
            let fault = format_args!("a box with a recipe of {value} has the bound {bound}");
            self.report(technique, fault);
        }
    }

    /// The `parts` are to hold every point of the box whose objective is below `closed`.
    pub fn check_cover<'a>(
        &self,
        technique: &str,
        bounds: &[Interval],
        mut parts: impl Iterator<Item = &'a [Interval]>,
        (objective, closed): (&Polynomial, f64),
    ) {
        if !parts.any(|part| self.first_outside(part, VIOLATION).is_none()) {
            self.check_bound(technique, bounds, objective, closed);
        }
    }

    /// The cut `constant + entries ≥ 0`, in the columns of a lifting on the box.
    pub fn check_cut(
        &self,
        technique: &str,
        (lifting, bounds): (&Lifting, &[Interval]),
        constant: f64,
        entries: &[(u32, f64)],
    ) {
        if !self.is_in(bounds) {
            return;
        }
        let (mut slack, mut tolerance) = (constant, VIOLATION * constant.abs());
        for &(column, coefficient) in entries {
            let (mut product, mut error) = (1.0, VIOLATION);
            for &var in lifting.columns[column as usize].monomial.factors() {
                let (range, value) = (bounds[var as usize], self.values[var as usize]);
                if range.is_point() {
                    product = 0.0;
                } else {
                    // A narrow range magnifies the error of a position within it.
                    product *= (value - range.lower) / range.width();
                    error += 10.0 * FEASIBILITY * range.magnitude() / range.width();
                }
            }
            slack += coefficient * product;
            tolerance += coefficient.abs() * error;
        }
        if slack < -tolerance {
            self.report(
                technique,
                format_args!("the recipe misses a cut by {}", -slack),
            );
        }
    }

    /// Every cut in the relaxation's LP, under the name of its separator.
    pub fn check_cuts(&self, relaxation: &Relaxation, lifting: &Lifting) {
        relaxation.for_each_cut(lifting, |separator, bounds, constant, entries| {
            self.check_cut(separator, (lifting, bounds), constant, entries);
        });
    }
}
