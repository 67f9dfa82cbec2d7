//! Points of relaxations, on their way from the trees to the heuristics.

use super::state::lock;
use crate::network::Recipe;
use std::collections::VecDeque;
use std::sync::Mutex;

/// Only this many hints are kept, since older ones come from nodes that have since been split.
const MOST_HINTS: usize = 6;

/// Points that the trees think promising, each with whether it has been tried.
#[derive(Default)]
pub struct Hints(Mutex<VecDeque<(Recipe, bool)>>);

impl Hints {
    pub fn add(&self, recipe: Recipe) {
        let mut hints = lock(&self.0);
        hints.truncate(MOST_HINTS - 1);
        hints.push_front((recipe, false));
    }

    pub fn untried(&self) -> Option<Recipe> {
        lock(&self.0)
            .iter_mut()
            .find_map(|(recipe, tried)| (!std::mem::replace(tried, true)).then(|| recipe.clone()))
    }

    pub fn any(&self, random: &mut fastrand::Rng) -> Option<Recipe> {
        random
            .choice(lock(&self.0).iter())
            .map(|hint| hint.0.clone())
    }
}
