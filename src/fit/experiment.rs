//! The runs of an experiment, with their components as fractions.

use super::point::Point;
use super::term::Term;
use crate::table::{Runs, Units};

#[derive(Clone, Debug)]
pub struct Experiment {
    pub components: Vec<String>,
    pub process: Vec<String>,
    /// The units in which the table gave the components.
    pub units: Units,
    pub points: Vec<Point>,
    /// The row of each run in its file.
    pub rows: Vec<usize>,
    /// The name of each response, and what was measured in each run.
    pub responses: Vec<(String, Vec<Option<f64>>)>,
}

impl From<Runs> for Experiment {
    fn from(runs: Runs) -> Self {
        let point = |(run, fractions)| Point {
            fractions,
            settings: runs.process.iter().map(|(_, values)| values[run]).collect(),
        };
        let points = runs.fractions.into_iter().enumerate();
        Self {
            points: points.map(point).collect(),
            components: runs.components.into_iter().map(|it| it.text).collect(),
            process: runs.process.into_iter().map(|it| it.0).collect(),
            units: runs.units,
            rows: runs.rows,
            responses: runs.responses,
        }
    }
}

impl Experiment {
    pub fn name_of(&self, term: Term) -> String {
        term.name(&self.components, &self.process)
    }
}
