//! Algorithm 2: rounds over every pool and every pair of materials, until the gain is negligible.

use super::pairs::{improve_pair, pairs};
use super::stages::recipe_step;
use crate::search::local::Start;
use crate::search::outcome::Step;
use crate::search::state::Search;
use crate::search::worker::Worker;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

/// Returns a step for each round.
pub fn run(search: &Search, time_limit: Duration) -> Vec<Step> {
    let deadline = search.elapsed().saturating_add(time_limit);
    let memory = AtomicUsize::new(0);
    let mut worker = Worker::new(search, search.settings.seed, &memory);
    let mut steps = Vec::new();
    let has_time = || search.elapsed() < deadline && !search.should_stop();
    while let Some(recipe) = search.recipe().filter(|_| has_time()) {
        let (started, before) = (search.elapsed(), search.objective());
        let finished = pairs(search, &recipe).into_iter().all(|pair| {
            improve_pair(search, &mut worker, pair);
            has_time()
        });
        // As in Algorithm 1, a new recipe ends with a local solve.
        if let Some(recipe) = search.recipe().filter(|_| search.objective() < before) {
            worker
                .sub_nlp
                .run(search, Start::near((*recipe).clone()), f64::INFINITY);
        }
        let name = format!(
            "algorithm 2, round {}{}",
            steps.len() + 1,
            if finished { "" } else { " (unfinished)" }
        );
        steps.push(recipe_step(search, name, started));
        if before - search.objective() <= search.settings.paper.negligible * before.abs() {
            break;
        }
    }
    steps
}
