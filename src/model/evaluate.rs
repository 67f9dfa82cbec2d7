//! The exact check of a recipe against the model.

use super::{Model, Recipe};

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub objective: f64,
    /// The value of each limit's expression; `None` where the limit lapses.
    pub limits: Vec<Option<f64>>,
}

impl Evaluation {
    /// Whether every limit, rule, route and sum holds.
    pub fn is_feasible(&self) -> bool {
        todo!()
    }
}

pub fn evaluate(_model: &Model, _recipe: &Recipe) -> Evaluation {
    todo!()
}
