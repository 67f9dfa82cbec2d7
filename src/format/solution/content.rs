//! A parsed solution file, and the check that it belongs to a given compiled file.

use super::claim::Claim;
use super::fault::Fault;
use crate::diagnostic::shorten;
use crate::format::solvers::Solver;
use crate::format::stamp::Stamp;
use crate::milp::{ColumnId, position_of};

#[derive(Debug)]
pub struct Solution {
    /// `None` for AMPL's format, which many solvers write.
    pub solver: Option<Solver>,
    pub claim: Claim,
    /// The objective, in the file's sense.
    pub objective: Option<f64>,
    pub(super) stamp: Option<Stamp>,
    /// The values, by the columns' positions. Columns at 0 may be missing.
    pub(super) values: Vec<(usize, f64)>,
    /// The first column name that blendc cannot have written.
    pub(super) foreign: Option<String>,
}

impl Solution {
    pub(super) fn new(solver: Solver) -> Self {
        Self {
            solver: Some(solver),
            claim: Claim::Feasible,
            objective: None,
            stamp: None,
            values: Vec::new(),
            foreign: None,
        }
    }

    pub(super) fn unnamed(claim: Claim, values: Vec<f64>) -> Self {
        Self {
            solver: None,
            claim,
            objective: None,
            stamp: None,
            values: values.into_iter().enumerate().collect(),
            foreign: None,
        }
    }

    pub(super) fn has_point(&self) -> bool {
        matches!(self.claim, Claim::Optimal | Claim::Feasible)
    }

    pub(super) fn add(&mut self, name: &str, value: f64) {
        if let Some(position) = position_of(name) {
            self.values.push((position, value));
        } else if let Some(stamp) = Stamp::in_name(name) {
            self.stamp = Some(stamp);
        } else if self.foreign.is_none() {
            self.foreign = Some(name.into());
        }
    }

    /// The value of each column of the file that has this stamp.
    pub fn point(&self, stamp: Stamp, columns: usize) -> Result<Vec<f64>, Fault> {
        let of_another = |sign: String| Err(Fault::OfAnotherFile(sign));
        match (self.stamp, &self.foreign) {
            (Some(found), _) if found != stamp => {
                return of_another(format!("its stamp is {found}, not {stamp}"));
            }
            _ if self.solver.is_none() => return of_another("it is of an `.nl` file".into()),
            _ if !self.has_point() => return Err(Fault::NoPoint(self.claim)),
            (_, Some(name)) => return of_another(format!("it has a column `{}`", shorten(name))),
            // The stamp's column is the last, and is never 0, so a solution without it is truncated.
            (None, None) => return Err(Fault::CutOff),
            (Some(_), None) => {}
        }
        let mut point = vec![0.0; columns];
        for &(position, value) in &self.values {
            match point.get_mut(position) {
                Some(place) => *place = value,
                None => return of_another(format!("it has more than {columns} columns")),
            }
        }
        Ok(point)
    }

    /// The same for a solution without names. `order` has the column at each of its places.
    pub fn point_in_order(&self, stamp: Stamp, order: &[ColumnId]) -> Result<Vec<f64>, Fault> {
        let count = self.values.len();
        if count == 0 {
            return Err(Fault::NoPoint(self.claim));
        } else if count != order.len() {
            let sign = format!("it has {count} columns, not {}", order.len());
            return Err(Fault::OfAnotherFile(sign));
        }
        let mut point = vec![0.0; count];
        for &(place, value) in &self.values {
            point[order[place] as usize] = value;
        }
        let mark = point.pop().unwrap_or_default();
        if !self.has_point() {
            Err(Fault::NoPoint(self.claim))
        } else if stamp.has_mark(mark) {
            Ok(point)
        } else {
            let sign = format!("its stamp's column is {mark}, not {}", stamp.mark());
            Err(Fault::OfAnotherFile(sign))
        }
    }
}
