//! The search for recipes: local solves from random starts, from relaxed points, and from changes
//! to the good recipes found so far.

mod descend;
mod moves;
mod rounding;

use super::board::{Board, lock};
use super::tools::Tools;
use crate::model::Recipe;
pub use descend::{Descent, Found};
pub use moves::{Start, random_start};
use std::sync::Mutex;

/// A walk that has not gained in this many tries for each pool and product starts afresh.
const PATIENCE: usize = 6;
/// The first walks take one step each, to find a good place to start.
const FIRST_STARTS: usize = 6;

/// Points that other parts of the search think promising.
#[derive(Default)]
pub struct Hints(Mutex<Vec<Recipe>>);

impl Hints {
    pub fn add(&self, recipe: Recipe) {
        let mut hints = lock(&self.0);
        if hints.len() >= 4 {
            hints.remove(0);
        }
        hints.push(recipe);
    }
}

/// One thread's iterated local search.
#[derive(Default)]
pub struct Walk {
    current: Option<Found>,
    tries: usize,
    failures: usize,
    /// The best objective on the board when this walk last looked.
    seen: Option<f64>,
}

impl Walk {
    pub fn tries(&self) -> usize {
        self.tries
    }

    /// One local solve.
    pub fn step(&mut self, board: &Board, tools: &mut Tools, hints: &Hints) {
        let before = board.objective();
        if self.seen.is_none_or(|seen| before < seen)
            && let Some(recipe) = board.recipe()
        {
            self.seen = Some(before);
            if self
                .current
                .as_ref()
                .is_none_or(|current| current.is_worse_than(before, 0.0))
            {
                self.current = Some(Found {
                    recipe: (*recipe).clone(),
                    objective: before,
                    infeasibility: 0.0,
                });
            }
        }
        let blends = board.model.pools.len() + board.model.products.len();
        if self.failures > crate::tune("patience", PATIENCE as f64) as usize * blends {
            self.failures = 0;
            self.current = None;
        }
        self.tries += 1;
        let first_starts = if blends > 40 { 1 } else { FIRST_STARTS };
        let hint = if self.tries.is_multiple_of(3) {
            lock(&hints.0).pop()
        } else {
            None
        };
        let start = match (&self.current, hint) {
            (_, Some(hint)) => Start::at(hint),
            (Some(current), None) if self.tries > first_starts => {
                moves::changed(board, current, &mut tools.descent.random)
            }
            _ => random_start(board, &mut tools.descent.random),
        };
        // A step slightly uphill is taken now and then, to leave a hollow.
        let slack = crate::tune("slack", 0.01) * tools.descent.random.f64().powi(3) / blends as f64;
        let feasible = self
            .current
            .as_ref()
            .filter(|current| current.infeasibility == 0.0);
        let cutoff = feasible.map_or(f64::INFINITY, |current| {
            current.objective + slack * current.objective.abs()
        });
        self.failures += 1;
        let kind = start.kind;
        let t0 = board.elapsed();
        let found = tools.descent.run(board, start, cutoff);
        if crate::tune("trace", 0.0) > 0.0 {
            eprintln!(
                "try {} kind {kind} {:?} {:?} cur {:?} best {before}",
                self.tries,
                board.elapsed() - t0,
                found.as_ref().map(|f| (f.objective, f.infeasibility)),
                self.current.as_ref().map(|f| f.objective)
            );
        }
        if let Some(found) = found {
            let gains = self.current.as_ref().is_none_or(|current| {
                current.is_worse_than(
                    found.objective + 1e-4 * found.objective.abs(),
                    found.infeasibility,
                )
            });
            if gains {
                self.failures = 0;
            }
            if gains || (found.infeasibility == 0.0 && found.objective < cutoff) {
                self.current = Some(found);
            }
        }
    }
}
