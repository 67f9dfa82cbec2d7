//! How far a running search has got.

use crate::report::{cut, precise, progress_line};
use crate::search;

/// The state of a search at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub(super) search: search::Progress,
    pub(super) swept: Option<f64>,
}

impl Progress {
    /// The seconds since this search began.
    pub fn seconds(&self) -> f64 {
        self.search.seconds
    }

    /// The objective of the best verified recipe so far.
    pub fn objective(&self) -> Option<f64> {
        self.search.objective
    }

    /// The dual bound: no recipe has a better objective.
    pub fn bound(&self) -> Option<f64> {
        self.search.bound
    }

    /// `|bound - objective| / |objective|`, where that is finite.
    pub fn gap(&self) -> Option<f64> {
        self.search.gap()
    }

    /// In a [sweep](crate::Model::sweep): the value of the param that this search is for.
    pub fn swept(&self) -> Option<f64> {
        self.swept
    }

    /// The report before the search knows anything.
    pub(crate) fn at_start(swept: Option<f64>) -> Self {
        let search = crate::report::SweepPoint::unsolved(0.0).result;
        Self { search, swept }
    }

    /// False for a report that `earlier`, of the same search, has overtaken.
    pub(crate) fn follows(&self, earlier: &Self) -> bool {
        self.swept != earlier.swept || self.seconds() >= earlier.seconds()
    }

    /// At most `width` columns. `param` is the one that is swept, if any.
    pub(crate) fn line(&self, param: &str, elapsed: f64, width: usize) -> String {
        let label = self.swept.map(|value| assignment(param, value) + " ");
        cut(
            &(label.unwrap_or_default() + &progress_line(self.search, elapsed)),
            width,
        )
    }
}

pub fn assignment(param: &str, value: f64) -> String {
    format!("{} = {}", param.escape_debug(), precise(value))
}
