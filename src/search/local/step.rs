//! One step of the local solve: the tangent LP, and the move limits.

use super::basis::Basis;
use super::options::{LocalSolution, SlpOptions};
use super::tangent::Tangent;
use crate::algebra::{Interval, Polynomial};
use crate::program::{Origin, Program, Role};
use crate::search::settings::SlpSettings;
use crate::simplex::{Effort, LpStatus, Place, Simplex};

struct Constraint {
    row: usize,
    allowed: Interval,
    /// The scale of the row: the range of its largest term.
    size: f64,
    /// The row counts as satisfied if it is violated by less than this share of `size`.
    feasibility: f64,
    /// The penalty is higher on a linear row, whose tangent can be trusted.
    weight: f64,
    value: f64,
    multiplier: f64,
    /// The row's status in the last basis, if the next LP is to start with this row.
    place: Option<Place>,
}

impl Constraint {
    fn miss(&self, value: f64) -> f64 {
        let miss = self.allowed.distance(value) / self.size;
        if miss > self.feasibility { miss } else { 0.0 }
    }
}

/// An elastic column, by which a violated row may stay violated at a penalty.
#[derive(Clone, Copy)]
struct Elastic {
    column: u32,
    /// The violation for each unit of the column, chosen to keep its cost near the other columns' costs.
    unit: f64,
}

/// What the tangent LP predicts.
pub struct Step {
    /// The objective plus the penalty, after the step.
    pub merit: f64,
    /// The predicted decrease of the objective, less the part that comes from restoring feasibility.
    pub gain: f64,
    pub infeasibility: f64,
}

pub struct Stepper<'a> {
    pub settings: &'a SlpSettings,
    program: &'a Program,
    tangent: Tangent<'a>,
    constraints: Vec<Constraint>,
    point: Vec<f64>,
    objective: f64,
    objective_term: f64,
    penalty: f64,
    /// The move limit of each free variable.
    limits: Vec<f64>,
    held: Vec<bool>,
    places: Vec<Place>,
    step: Vec<f64>,
    last_step: Vec<f64>,
    recoveries: usize,
}

fn largest_term(polynomial: &Polynomial, bounds: &[Interval]) -> f64 {
    let widths = polynomial.terms().iter().map(|(monomial, c)| {
        let range = monomial.range(bounds);
        c.abs() * range.width().max(1e-4 * range.magnitude())
    });
    Some(widths.fold(0.0, f64::max))
        .filter(|&largest| largest > 0.0)
        .unwrap_or(1.0)
}

impl<'a> Stepper<'a> {
    pub fn new(
        program: &'a Program,
        settings: &'a SlpSettings,
        start: &[f64],
        options: &SlpOptions,
    ) -> Self {
        let tangent = Tangent::new(program);
        let mut constraints = Vec::new();
        for (id, row) in program.rows.iter().enumerate() {
            // The bounds of defined variables are not enforced, so they imply nothing.
            let has_defined = row
                .polynomial
                .variables()
                .any(|var| tangent.is_defined(var));
            if row.origin.is_redundant()
                || matches!(row.origin, Origin::Defines(_))
                || !(has_defined || program.can_bind(row))
            {
                continue;
            }
            let size = largest_term(&row.polynomial, &program.bounds);
            let margin = (options.margin * size).min(0.25 * row.allowed.width());
            let allowed = Interval::new(row.allowed.lower + margin, row.allowed.upper - margin);
            let weight = if has_defined || row.polynomial.degree() > 1 {
                1.0
            } else {
                100.0
            };
            constraints.push(Constraint {
                row: id,
                allowed,
                size,
                feasibility: settings.feasibility,
                weight,
                value: 0.0,
                multiplier: 0.0,
                place: None,
            });
        }
        let count = tangent.free.len();
        let is_held = |&var: &u32| {
            options.hold_pools && matches!(program.roles[var as usize], Role::PoolFraction(..))
        };
        let objective_term = largest_term(&program.objective, &program.bounds);
        let mut stepper = Self {
            settings,
            program,
            held: tangent.free.iter().map(is_held).collect(),
            tangent,
            constraints,
            point: start
                .iter()
                .zip(&program.bounds)
                .map(|(&value, bounds)| bounds.clamp(value))
                .collect(),
            objective: 0.0,
            objective_term,
            penalty: settings.first_penalty * objective_term,
            limits: vec![options.first_limit; count],
            places: vec![Place::Lower; count],
            step: vec![0.0; count],
            last_step: vec![0.0; count],
            recoveries: 0,
        };
        stepper.evaluate();
        stepper
    }

    pub fn resume(&mut self, basis: &Basis) {
        if basis.variables.len() != self.point.len() {
            return;
        }
        for (place, &var) in self.places.iter_mut().zip(&self.tangent.free) {
            *place = basis.variables[var as usize];
        }
        for constraint in &mut self.constraints {
            constraint.place = basis
                .rows
                .get(&self.program.rows[constraint.row].origin)
                .copied();
        }
    }

    pub fn save(&self, basis: &mut Basis) {
        basis.variables.resize(self.point.len(), Place::Lower);
        for (&place, &var) in self.places.iter().zip(&self.tangent.free) {
            basis.variables[var as usize] = place;
        }
        basis.rows.clear();
        let known = |constraint: &Constraint| {
            Some((self.program.rows[constraint.row].origin, constraint.place?))
        };
        basis.rows.extend(self.constraints.iter().filter_map(known));
    }

    fn evaluate(&mut self) {
        self.program
            .complete(&self.tangent.definitions, &mut self.point);
        self.objective = self.program.objective.value(&self.point);
        for constraint in &mut self.constraints {
            let polynomial = &self.program.rows[constraint.row].polynomial;
            constraint.value = polynomial.value(&self.point);
            self.tangent.work += 3 * polynomial.terms().len() as u64;
        }
        self.tangent.move_to(&self.point);
    }

    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The scale against which changes of the objective are measured.
    pub fn objective_size(&self) -> f64 {
        self.objective.abs().max(1e-3 * self.objective_term)
    }

    pub fn infeasibility(&self) -> f64 {
        self.constraints.iter().fold(0.0, |sum, constraint| {
            sum + constraint.miss(constraint.value)
        })
    }

    pub fn work(&self) -> u64 {
        self.tangent.work
    }

    pub fn solution(&self) -> LocalSolution {
        let mut multipliers = vec![0.0; self.program.rows.len()];
        self.constraints
            .iter()
            .for_each(|constraint| multipliers[constraint.row] = constraint.multiplier);
        LocalSolution {
            point: self.point.clone(),
            objective: self.objective,
            infeasibility: self.infeasibility(),
            multipliers,
        }
    }

    /// Solves the tangent LP: min ∇f·d + penalty·Σ violations, over steps d within the move limits. A satisfied row
    /// must stay satisfied, and a violated one may stay violated, at the penalty. `None` if the LP fails, or is not
    /// solved by the time that the simplex's work is `last_work`.
    pub fn plan(
        &mut self,
        simplex: &mut Simplex,
        options: &SlpOptions,
        last_work: u64,
    ) -> Option<Step> {
        simplex.clear();
        let slopes = self.add_moves(simplex);
        let elastic = self.add_elastic_columns(simplex);
        let is_known = |&id: &usize| {
            let constraint = &self.constraints[id];
            constraint.place.is_some() || elastic[id].is_some() || constraint.allowed.is_point()
        };
        let mut pending: Vec<usize> = (0..self.constraints.len()).filter(is_known).collect();
        let (mut loaded, mut is_loaded) = (Vec::new(), vec![false; self.constraints.len()]);
        let effort = Effort {
            precision: 0.3 * options.tolerance * self.objective_size(),
            stop: options.stop,
            ..Effort::default()
        };
        let mut entries = Vec::new();
        loop {
            for &id in &pending {
                self.add_tangent_row(simplex, id, elastic[id], &mut entries);
                is_loaded[id] = true;
            }
            loaded.append(&mut pending);
            let most_work = last_work.saturating_sub(simplex.work());
            (simplex.solve(Effort {
                most_work,
                ..effort
            }) == LpStatus::Optimal)
                .then_some(())?;
            pending = self.broken_rows(simplex.point(), &is_loaded);
            if pending.is_empty() {
                return Some(self.read_step(simplex, &slopes, &loaded, &elastic));
            }
        }
    }

    /// A column for each free variable. Returns the objective's slopes.
    fn add_moves(&mut self, simplex: &mut Simplex) -> Vec<(u32, f64)> {
        let holding = self.held.contains(&true);
        for (column, &var) in self.tangent.free.iter().enumerate() {
            let (bounds, value) = (self.program.bounds[var as usize], self.point[var as usize]);
            let limit = if holding {
                f64::from(!self.held[column])
            } else {
                self.limits[column]
            };
            let reach = Interval::new(
                (bounds.lower - value) / bounds.width(),
                (bounds.upper - value) / bounds.width(),
            );
            simplex.add_column(
                0.0,
                reach.intersect(Interval::new(-limit, limit)),
                self.places[column],
            );
        }
        let mut slopes = Vec::new();
        self.tangent
            .gradient(&self.program.objective, &self.point, &mut slopes);
        slopes
            .iter()
            .for_each(|&(column, slope)| simplex.set_cost(column, slope));
        slopes
    }

    fn add_elastic_columns(&self, simplex: &mut Simplex) -> Vec<Option<Elastic>> {
        let elastic = |constraint: &Constraint| {
            let miss = Some(constraint.miss(constraint.value)).filter(|&miss| miss > 0.0)?;
            let unit = self.objective_term / (self.penalty * constraint.weight);
            let column = simplex.add_column(
                self.objective_term,
                Interval::new(0.0, miss / unit),
                Place::Lower,
            );
            Some(Elastic { column, unit })
        };
        self.constraints.iter().map(elastic).collect()
    }

    fn add_tangent_row(
        &mut self,
        simplex: &mut Simplex,
        id: usize,
        elastic: Option<Elastic>,
        entries: &mut Vec<(u32, f64)>,
    ) {
        let constraint = &self.constraints[id];
        self.tangent.gradient(
            &self.program.rows[constraint.row].polynomial,
            &self.point,
            entries,
        );
        let mut allowed = constraint.allowed.shifted(-constraint.value);
        match elastic {
            Some(Elastic { column, unit }) => {
                entries.push((column, allowed.clamp(0.0).signum() * unit * constraint.size))
            }
            None => allowed = allowed.hull(Interval::point(0.0)),
        }
        simplex.add_row(entries, allowed, constraint.place.unwrap_or(Place::Basic));
    }

    /// Keeps the solved LP's step, basis and multipliers. `loaded` has the constraint of each of its rows.
    fn read_step(
        &mut self,
        simplex: &Simplex,
        slopes: &[(u32, f64)],
        loaded: &[usize],
        elastic: &[Option<Elastic>],
    ) -> Step {
        let count = self.step.len();
        self.step.copy_from_slice(&simplex.point()[..count]);
        self.places
            .copy_from_slice(&simplex.column_places()[..count]);
        let change: f64 = slopes
            .iter()
            .map(|&(column, slope)| slope * self.step[column as usize])
            .sum();
        let mut step = Step {
            merit: self.objective + change,
            gain: -change,
            infeasibility: 0.0,
        };
        for constraint in &mut self.constraints {
            (constraint.place, constraint.multiplier) = (None, 0.0);
        }
        for (row, &id) in loaded.iter().enumerate() {
            let (constraint, place) = (&mut self.constraints[id], simplex.row_place(row));
            constraint.multiplier = simplex.dual(row);
            constraint.place =
                (place != Place::Basic || simplex.row_slack(row) < 0.02).then_some(place);
            let Some(Elastic { column, unit }) = elastic[id] else {
                continue;
            };
            let left = simplex.point()[column as usize] * unit;
            if left > constraint.feasibility {
                step.infeasibility += left;
                step.merit += self.penalty * constraint.weight * left;
                constraint.place = Some(Place::Basic);
            }
            step.gain += constraint.multiplier.abs()
                * (constraint.allowed.distance(constraint.value) - left * constraint.size);
        }
        step
    }

    /// The rows outside the LP that a step would break most.
    fn broken_rows(&mut self, step: &[f64], is_loaded: &[bool]) -> Vec<usize> {
        let moved = self.tangent.stepped(&self.point, step);
        let mut broken = Vec::new();
        for (id, constraint) in self
            .constraints
            .iter()
            .enumerate()
            .filter(|&(id, _)| !is_loaded[id])
        {
            let polynomial = &self.program.rows[constraint.row].polynomial;
            let miss = constraint.miss(polynomial.value(&moved));
            self.tangent.work += 3 * polynomial.terms().len() as u64;
            if miss > 0.0 {
                broken.push((miss, id));
            }
        }
        broken.sort_by(|a, b| b.0.total_cmp(&a.0));
        broken
            .iter()
            .take(100 + broken.len() / 4)
            .map(|entry| entry.1)
            .collect()
    }

    pub fn advance(&mut self, may_grow: bool) {
        let was_holding = self.held.contains(&true);
        self.held.fill(false);
        for (column, &var) in self.tangent.free.iter().enumerate() {
            let (bounds, step, limit) = (
                self.program.bounds[var as usize],
                self.step[column],
                &mut self.limits[column],
            );
            let value = self.point[var as usize] + step * bounds.width();
            // Rounding must not leave a trace of a material that has gone.
            self.point[var as usize] = if value - bounds.lower < 1e-13 * bounds.width() {
                bounds.lower
            } else {
                bounds.clamp(value)
            };
            if was_holding || step.abs() < 1e-12 {
                continue;
            }
            if step * self.last_step[column] < 0.0 && step.abs() > 0.3 * *limit {
                *limit = (*limit * self.settings.shrink).max(self.settings.smallest_limit);
            } else if step * self.last_step[column] > 0.0 && step.abs() > 0.99 * *limit && may_grow
            {
                *limit = (*limit * self.settings.grow).min(0.5);
            }
            self.last_step[column] = step;
        }
        self.evaluate();
    }

    /// Cuts the move limits down to a fraction of the last step, but leaves room to restore feasibility.
    pub fn shorten(&mut self) {
        let needed = 30.0 * self.infeasibility();
        let longest = self
            .step
            .iter()
            .fold(0.0, |longest: f64, step| longest.max(step.abs()));
        for limit in &mut self.limits {
            *limit = limit
                .min(0.1 * longest)
                .max(needed.min(*limit))
                .max(self.settings.smallest_limit);
        }
    }

    pub fn raise_penalty(&mut self) {
        self.penalty *= 20.0;
    }

    pub fn lengthen(&mut self) {
        self.limits
            .iter_mut()
            .for_each(|limit| *limit = limit.max(1e-3));
    }

    /// After an LP has failed: drops the basis, and shortens the steps. False after three failures.
    pub fn recover(&mut self) -> bool {
        self.places.fill(Place::Lower);
        self.constraints
            .iter_mut()
            .for_each(|constraint| constraint.place = constraint.place.and(Some(Place::Basic)));
        self.limits.iter_mut().for_each(|limit| *limit *= 0.7);
        self.recoveries += 1;
        self.recoveries <= 3
    }
}
