//! Algorithm 2: rounds over every pool and every pair of materials, until the gain is negligible.

use super::recipe_step;
use crate::search::Step;
use crate::search::board::Board;
use crate::search::recipes::{Start, improve_pair, pairs};
use crate::search::tools::Tools;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

/// A round that gains less than this share of the objective is the last.
const NEGLIGIBLE: f64 = 1e-5;

/// Returns a step for each round.
pub fn run(board: &Board, time_limit: Duration) -> Vec<Step> {
    let deadline = board.elapsed().saturating_add(time_limit);
    let memory = AtomicUsize::new(0);
    let mut tools = Tools::new(board.settings.seed, &memory);
    let mut steps = Vec::new();
    let has_time = || board.elapsed() < deadline && !board.should_stop();
    while let Some(recipe) = board.recipe().filter(|_| has_time()) {
        let (started, before) = (board.elapsed(), board.objective());
        let finished = pairs(board, &recipe).into_iter().all(|pair| {
            improve_pair(board, &mut tools, pair);
            has_time()
        });
        // As in Algorithm 1, a new recipe ends with a local solve.
        if let Some(recipe) = board.recipe().filter(|_| board.objective() < before) {
            tools
                .descent
                .run(board, Start::near((*recipe).clone()), f64::INFINITY);
        }
        let name = format!(
            "algorithm 2, round {}{}",
            steps.len() + 1,
            if finished { "" } else { " (unfinished)" }
        );
        steps.push(recipe_step(board, name, started));
        if before - board.objective() <= NEGLIGIBLE * before.abs() {
            break;
        }
    }
    steps
}
