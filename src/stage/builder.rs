//! A `Milp` under construction, whose rows are scaled and cleaned as they are added.

use super::meaning::Meaning;
use crate::algebra::Interval;
use crate::algebra::Sense;
use crate::milp::{ColumnId, Milp};

/// Solvers drop entries up to 1e-9 silently. So a term with an entry below this is removed, and its range is moved
/// into the row's sides.
const SMALLEST_ENTRY: f64 = 2e-9;
/// A row without entries counts as satisfied if it is violated by no more than this.
const ROUNDING: f64 = 1e-9;

pub type Entries = Vec<(ColumnId, f64)>;

pub struct MilpBuilder {
    pub milp: Milp,
    pub meanings: Vec<Meaning>,
    /// Whether some column's bounds exceed 1 in magnitude; see `scaling`.
    pub has_wide_columns: bool,
    /// For each column, its place among the entries of the row that is being merged, from 1.
    places: Vec<u32>,
}

impl MilpBuilder {
    pub fn new(sense: Sense) -> Self {
        Self {
            milp: Milp::new(sense),
            meanings: Vec::new(),
            has_wide_columns: false,
            places: Vec::new(),
        }
    }

    pub fn column(
        &mut self,
        label: &[&str],
        bounds: Interval,
        integer: bool,
        meaning: Meaning,
    ) -> ColumnId {
        self.meanings.push(meaning);
        self.places.push(0);
        self.milp.add_column(label, bounds, integer)
    }

    pub fn bounds(&self, column: ColumnId) -> Interval {
        self.milp.columns[column as usize].bounds
    }

    /// The start of a column's name, such as `x12`, by which other names refer to it.
    pub fn tag(column: ColumnId) -> String {
        format!("x{column}")
    }

    /// Sums repeated columns, and returns the largest magnitude.
    pub fn merge(&mut self, entries: &mut Entries) -> f64 {
        let mut kept = 0;
        for position in 0..entries.len() {
            let (column, value) = entries[position];
            match self.places[column as usize] {
                0 => {
                    entries[kept] = (column, value);
                    kept += 1;
                    self.places[column as usize] = kept as u32;
                }
                place => entries[place as usize - 1].1 += value,
            }
        }
        entries.truncate(kept);
        entries.iter().fold(0.0, |largest, &(column, value)| {
            self.places[column as usize] = 0;
            largest.max(value.abs())
        })
    }

    pub fn reach(&self, entries: &[(ColumnId, f64)]) -> Interval {
        entries
            .iter()
            .fold(Interval::point(0.0), |sum, &(column, value)| {
                sum + self.bounds(column).scaled(value)
            })
    }

    /// The divisor of a row: its largest entry, or less if that would drop the small entry of a column with wide
    /// bounds.
    fn unit(&self, entries: &Entries, largest: f64) -> f64 {
        if !self.has_wide_columns {
            return largest;
        }
        let matters = |&&(column, value): &&(ColumnId, f64)| {
            let magnitude = self.bounds(column).magnitude();
            magnitude > 1.0 && magnitude * value.abs() > SMALLEST_ENTRY * largest
        };
        let units = entries
            .iter()
            .filter(matters)
            .map(|entry| entry.1.abs() / (2.0 * SMALLEST_ENTRY));
        units.fold(largest, f64::min)
    }

    /// Adds a row with its largest entry at 1, unless the columns' bounds imply it. Empties `entries`.
    pub fn row(&mut self, label: &[&str], allowed: Interval, entries: &mut Entries) {
        let largest = self.merge(entries);
        if largest == 0.0 {
            entries.clear();
            if allowed.distance(0.0) > ROUNDING {
                self.contradiction(label);
            }
            return;
        }
        let unit = self.unit(entries, largest);
        let mut allowed = Interval::new(allowed.lower / unit, allowed.upper / unit);
        entries.retain_mut(|(column, value)| {
            *value /= unit;
            let tiny = value.abs() < SMALLEST_ENTRY;
            if tiny {
                allowed = allowed + self.bounds(*column).scaled(-*value);
            }
            !tiny
        });
        let reach = self.reach(entries);
        if allowed.lower > reach.upper + 1.0 || allowed.upper < reach.lower - 1.0 {
            // The row cannot be satisfied, and its side could be so large that a solver takes it for infinity.
            self.contradiction(label);
        } else if reach.lower < allowed.lower || reach.upper > allowed.upper {
            self.milp.push_row(label, allowed, entries.iter().copied());
        }
        entries.clear();
    }

    pub fn short_row(
        &mut self,
        label: &[&str],
        allowed: Interval,
        entries: impl IntoIterator<Item = (ColumnId, f64)>,
    ) {
        self.row(label, allowed, &mut entries.into_iter().collect());
    }

    /// Adds an infeasible row, in a form that every solver reads.
    fn contradiction(&mut self, label: &[&str]) {
        let never = self.column(
            &["never"],
            Interval::point(0.0),
            false,
            Meaning::Sum(Vec::new()),
        );
        self.milp
            .push_row(label, Interval::at_least(1.0), [(never, 1.0)]);
    }
}
