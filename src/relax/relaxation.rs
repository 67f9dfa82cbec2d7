//! The LP of one box: loading it, and adding violated rows until the bound settles.

use super::lifting::{Frame, Lifting};
use super::separators::{Cut, LpPoint, SEPARATORS};
use crate::algebra::{Interval, Monomial};
use crate::simplex::{Effort, LpStatus, Place, Simplex};
use std::time::{Duration, Instant};

/// Rows that are violated by less than this share of their largest entry are not added.
const ROW_VIOLATION: f64 = 1e-7;
/// Rows with more slack than this are left out of the warm start for the next box.
const KEPT_SLACK: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowKey {
    /// One of `Lifting::rows`.
    Program(u32),
    Cut(Cut),
    /// The objective is at most the cutoff.
    Cutoff,
}

pub struct WarmStart {
    columns: Box<[Place]>,
    rows: Box<[(RowKey, Place)]>,
}

impl WarmStart {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.columns) + size_of_val(&*self.rows)
    }
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// Stop once the bound reaches this.
    pub cutoff: f64,
    /// An improvement of the bound by less than this is negligible.
    pub precision: f64,
    /// Stop adding rows once a round closes less than this share of the gap between the bound and the cutoff.
    pub stall: f64,
    /// Add the program's rows and the bound-factor products until none is violated, however little the bound rises.
    pub thorough: bool,
    /// Stop once `Relaxation::work` passes this.
    pub most_work: u64,
    pub stop: &'a dyn Fn() -> bool,
}

/// The statistics and the state of one separator.
#[derive(Clone, Copy, Default)]
pub struct Separation {
    /// Whether the separator is turned off, which only an optional one can be.
    pub is_off: bool,
    pub calls: u64,
    pub cuts: u64,
    pub time: Duration,
}

/// One thread's LP and workspace, which are reused for one `Lifting` after another.
#[derive(Default)]
pub struct Relaxation {
    /// For each of `SEPARATORS`.
    pub separations: [Separation; SEPARATORS.len()],
    pub(super) simplex: Simplex,
    pub(super) frame: Frame,
    pub(super) keys: Vec<RowKey>,
    pub(super) objective: Vec<(u32, f64)>,
    pub(super) constant: f64,
    is_loaded: Vec<bool>,
    /// The entries in t of the program's rows that are loaded, with their rows in the LP.
    loaded_entries: Vec<(u32, u32, f64)>,
    entries: Vec<(u32, f64)>,
    work: u64,
}

impl Relaxation {
    pub fn load(&mut self, lifting: &Lifting, bounds: &[Interval], warm: Option<&WarmStart>) {
        self.load_objective(lifting, &lifting.objective, bounds, warm);
    }

    /// `objective` has the coefficients of the monomials in the original variables.
    pub fn load_objective(
        &mut self,
        lifting: &Lifting,
        objective: &[(u32, f64)],
        bounds: &[Interval],
        warm: Option<&WarmStart>,
    ) {
        self.frame.set(lifting, bounds);
        self.simplex.clear();
        self.keys.clear();
        self.loaded_entries.clear();
        self.is_loaded.clear();
        self.is_loaded.resize(lifting.rows.len(), false);
        for column in 0..lifting.columns.len() {
            let place = warm.map_or(Place::Lower, |warm| warm.columns[column]);
            self.simplex.add_column(
                0.0,
                if column == 0 {
                    Interval::point(1.0)
                } else {
                    Interval::UNIT
                },
                place,
            );
        }
        self.constant = self
            .frame
            .rewrite(lifting, objective, &mut self.objective)
            .lower;
        for &(column, cost) in &self.objective {
            self.simplex.set_cost(column, cost);
        }
        for &(key, place) in warm.iter().flat_map(|warm| &warm.rows) {
            self.add(lifting, key, place);
        }
        self.work += 30 * lifting.columns.len() as u64;
    }

    fn add(&mut self, lifting: &Lifting, key: RowKey, place: Place) {
        let allowed = match key {
            RowKey::Program(row) => {
                let (lifted, position) = (&lifting.rows[row as usize], self.keys.len() as u32);
                let constant = self
                    .frame
                    .rewrite(lifting, &lifted.entries, &mut self.entries);
                self.is_loaded[row as usize] = true;
                self.loaded_entries.extend(
                    self.entries
                        .iter()
                        .map(|&(column, value)| (position, column, value)),
                );
                self.work += 10 * lifted.entries.len() as u64;
                lifted.allowed + constant.scaled(-1.0)
            }
            // The slack covers the rounding of the coefficients.
            RowKey::Cut(cut) => {
                Interval::at_least(-cut.write(lifting, &self.frame, &mut self.entries) - 1e-14)
            }
            RowKey::Cutoff => return,
        };
        self.simplex.add_row(&self.entries, allowed, place);
        self.keys.push(key);
    }

    /// Returns a proven lower bound on the objective over the box: infinite if it holds no point.
    pub fn solve(&mut self, lifting: &Lifting, goal: Goal) -> (f64, LpStatus) {
        let effort = Effort {
            cutoff: (goal.cutoff - self.constant).next_up(),
            precision: goal.precision,
            stop: goal.stop,
            ..Effort::default()
        };
        let (mut best, mut first) = (f64::NEG_INFINITY, None);
        let (mut stalled_rounds, mut rounds) = (0, 0);
        loop {
            let status = self.simplex.solve(Effort {
                most_work: goal.most_work.saturating_sub(self.work()),
                ..effort
            });
            let bound = self.bound();
            let first = *first.get_or_insert(bound);
            let distance = if goal.cutoff.is_finite() {
                goal.cutoff - bound
            } else {
                (bound - first).min(bound.abs())
            };
            let stalled = bound - best < (goal.stall * distance).max(goal.precision);
            best = best.max(bound);
            stalled_rounds = if stalled { stalled_rounds + 1 } else { 0 };
            rounds += 1;
            if status != LpStatus::Optimal {
                return (
                    if status == LpStatus::CutOff {
                        best.max(goal.cutoff)
                    } else {
                        best
                    },
                    status,
                );
            }
            // The program's rows and the required cuts go on for more stalled rounds than the optional cuts, of which
            // there are infinitely many.
            let patience = if goal.thorough { 200 } else { 1 };
            if stalled_rounds >= patience
                || self.separate(lifting, stalled_rounds < 3 && rounds < 60) == 0
            {
                return (best, status);
            }
        }
    }

    /// The lower bound that the LP's last multipliers prove.
    pub(super) fn bound(&self) -> f64 {
        match self.simplex.bound() + self.constant {
            f64::INFINITY => f64::INFINITY,
            sum => sum.next_down(),
        }
    }

    /// Adds rows that the LP's point violates, and returns how many. The optional separators run only if `curves`.
    pub(super) fn separate(&mut self, lifting: &Lifting, curves: bool) -> usize {
        let point = LpPoint {
            lifting,
            frame: &self.frame,
            values: self.simplex.point(),
        };
        let mut keys = self.missed_rows(lifting);
        for (family, separation) in self.separations.iter_mut().enumerate() {
            if SEPARATORS[family].is_optional() && (separation.is_off || !curves) {
                continue;
            }
            let (started, before) = (Instant::now(), keys.len());
            Cut::separate(family, point, &mut |cut| keys.push(RowKey::Cut(cut)));
            separation.calls += 1;
            separation.cuts += (keys.len() - before) as u64;
            separation.time += started.elapsed();
        }
        for &key in &keys {
            self.add(lifting, key, Place::Basic);
        }
        self.work += 40 * lifting.columns.len() as u64;
        keys.len()
    }

    /// The program's rows that are most violated.
    fn missed_rows(&self, lifting: &Lifting) -> Vec<RowKey> {
        let point = self.simplex.point();
        let value = |column| self.frame.monomial_value(lifting, column, point);
        let values: Vec<f64> = (0..lifting.columns.len()).map(value).collect();
        let widths: Vec<f64> = (0..lifting.columns.len())
            .map(|column| self.frame.monomial_width(column))
            .collect();
        let mut missed = Vec::new();
        for (id, row) in lifting
            .rows
            .iter()
            .enumerate()
            .filter(|&(id, _)| !self.is_loaded[id])
        {
            let distance = row.allowed.distance(
                row.entries
                    .iter()
                    .map(|&(column, c)| c * values[column as usize])
                    .sum(),
            );
            if distance > 0.0 || row.allowed.is_point() {
                let size = row.entries.iter().fold(0.0, |size: f64, &(column, c)| {
                    size.max((c * widths[column as usize]).abs())
                });
                if row.allowed.is_point() || distance > 0.01 * ROW_VIOLATION * size {
                    missed.push((
                        if row.allowed.is_point() {
                            f64::INFINITY
                        } else {
                            distance / size
                        },
                        id as u32,
                    ));
                }
            }
        }
        missed.sort_by(|a, b| b.0.total_cmp(&a.0));
        let equations = missed
            .iter()
            .take_while(|entry| entry.0.is_infinite())
            .count();
        missed
            .iter()
            .take(equations + 30 + (missed.len() - equations) / 4)
            .map(|entry| RowKey::Program(entry.1))
            .collect()
    }

    /// The LP's rows and basis as a warm start. Unless `all_rows`, the rows that are far from binding are left out.
    pub fn warm_start(&self, lifting: &Lifting, all_rows: bool) -> WarmStart {
        let kept = self.keys.iter().enumerate().filter(|&(row, key)| {
            let near = |slack: f64| {
                self.simplex.row_place(row) != Place::Basic || self.simplex.row_slack(row) < slack
            };
            match *key {
                RowKey::Cutoff => false,
                _ if all_rows => true,
                RowKey::Program(id) => {
                    lifting.rows[id as usize].allowed.is_point() || near(5.0 * KEPT_SLACK)
                }
                RowKey::Cut(cut) if cut.separator().is_finite() => near(KEPT_SLACK),
                RowKey::Cut(_) => self.simplex.row_place(row) != Place::Basic,
            }
        });
        WarmStart {
            columns: self.simplex.column_places().into(),
            rows: kept
                .map(|(row, &key)| (key, self.simplex.row_place(row)))
                .collect(),
        }
    }

    /// The cuts that bind at the LP's point.
    pub fn binding_cuts(&self) -> impl Iterator<Item = Cut> + '_ {
        self.keys
            .iter()
            .enumerate()
            .filter_map(|(row, key)| match *key {
                RowKey::Cut(cut) if self.simplex.row_place(row) != Place::Basic => Some(cut),
                _ => None,
            })
    }

    /// The LP's point, in the program's variables.
    pub fn point(&self, lifting: &Lifting) -> Vec<f64> {
        self.frame.point(lifting, self.simplex.point())
    }

    /// The box of the LP, and the value of each of its columns.
    pub fn solution(&self) -> (&Frame, &[f64]) {
        (&self.frame, self.simplex.point())
    }

    /// The dual-weighted error of each variable, for branching: over the monomials and functions that contain it, the
    /// error of the column's value times that column's coefficient in the Lagrangian of the program's rows.
    pub fn errors(&self, lifting: &Lifting) -> Vec<f64> {
        let point = self.simplex.point();
        let mut weights = vec![0.0; lifting.columns.len()];
        for &(column, cost) in &self.objective {
            weights[column as usize] = cost;
        }
        for &(row, column, value) in &self.loaded_entries {
            weights[column as usize] -= self.simplex.dual(row as usize) * value;
        }
        // A least weight, so that an error still counts where its multipliers are zero.
        let floor = 1e-4
            * weights
                .iter()
                .fold(f64::MIN_POSITIVE.sqrt(), |largest: f64, weight| {
                    largest.max(weight.abs())
                });
        let mut errors = vec![0.0; self.frame.bounds.len()];
        for (column, lifted) in lifting
            .columns
            .iter()
            .enumerate()
            .filter(|(_, lifted)| lifted.subsets > 2)
        {
            let factors = lifted.monomial.factors();
            let exact: f64 = (0..factors.len())
                .map(|k| point[lifted.divisors[1 << k] as usize])
                .product();
            let error = (point[column] - exact).abs() * (weights[column].abs() + floor);
            if factors
                .iter()
                .all(|&var| !self.frame.bounds[var as usize].is_point())
            {
                factors
                    .iter()
                    .for_each(|&var| errors[var as usize] += error / factors.len() as f64);
            }
        }
        for applied in &lifting.applications {
            let [operand, value] = [applied.operand, applied.value]
                .map(|var| self.frame.variable_value(lifting, var, point));
            let weight = lifting
                .column(Monomial::of(applied.value))
                .map_or(0.0, |column| weights[column as usize].abs());
            let miss = (value - applied.tangent(operand).0).abs()
                / self.frame.bounds[applied.value as usize].width();
            errors[applied.operand as usize] += if miss > 0.0 {
                miss.min(1.0) * (weight + floor)
            } else {
                0.0
            };
        }
        errors
    }

    pub fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }
}
